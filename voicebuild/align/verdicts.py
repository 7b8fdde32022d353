"""What the user is told of how well each transcript fits its recording."""

import logging
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from voicebuild.corpus.manifest import Problem, Recording
from voicebuild.utterance.storage import decode_utterance
from voicebuild.utterance.structure import Utterance

if TYPE_CHECKING:  # reading the scores must not wait for numba
    from voicebuild.align.mismatch import Verdict

log = logging.getLogger(__name__)

_WORDS_SHOWN = 12
# Even with one in eight wrong by chance, a thousand lines seldom hold so many in a row.
_SHORTEST_RUN = 5
_LEAST_CONTRAST = 2.5
_NOTHING_MATCHES = Problem(
    "",
    "unmatched-transcripts",
    "the transcripts as a whole fit the recordings little better than nonsense does",
    "Check that each text is beside its own recording's id, and the language in voice.toml.",
)


@dataclass(frozen=True)
class LabelScore:
    """A row of `scores.json`: a `Verdict`, and what came of it. The user's labels get none."""

    score: float | None
    mismatch: float
    suspect_words: list[int]
    labels: Literal["aligner", "user"]
    wrong: bool
    left_out: bool

    @classmethod
    def of(cls, verdict: "Verdict | None", leave_out: bool) -> "LabelScore":
        if verdict is None:
            return cls(None, 0.0, [], "user", False, False)
        figures = verdict.score, verdict.mismatch, verdict.suspect_words
        return cls(*figures, "aligner", bool(verdict.wrong), bool(verdict.wrong and leave_out))


def transcript_problems(
    encoded: Mapping[str, str],
    recordings: Mapping[str, Recording],
    too_long: Collection[str],
    verdicts: Mapping[str, "Verdict"],
    contrast: float,
    leave_out: bool,
) -> list[Problem]:
    """The wrong transcripts, worst first.

    `encoded` has each utterance by id, and `too_long` names those that could not be aligned at
    all. `contrast` is the aligner's.
    """
    problems = []
    if verdicts and contrast < _LEAST_CONTRAST:
        log.warning("%s. %s", _NOTHING_MATCHES.reason, _NOTHING_MATCHES.remedy)
        problems.append(_NOTHING_MATCHES)
    wrong = [name for name, verdict in verdicts.items() if verdict.wrong]
    for run in _runs(encoded, {*wrong, *too_long}):
        reason = (
            f"{len(run)} transcripts in a row are wrong, from {recordings[run[0]].place} to "
            f"{recordings[run[-1]].place}, so the list is probably shifted there"
        )
        remedy = "Look for a missing or extra line or recording at the first of them."
        log.warning("%s. %s", reason, remedy)
        problems.append(Problem("", "shifted-transcripts", reason, remedy))
    for name in sorted(wrong, key=lambda name: -verdicts[name].mismatch):
        words = written_words(decode_utterance(encoded[name]), verdicts[name].suspect_words)
        shown = " ".join(words[:_WORDS_SHOWN]) + " ..." * (len(words) > _WORDS_SHOWN)
        place = f" of {recordings[name].place}" if recordings[name].cut_from else ""
        reason = (
            f'the text{place} does not match the speech at "{shown}" '
            f"(mismatch {verdicts[name].mismatch:.1f}, over the limit of 1)"
        )
        remedy = (
            "Listen and correct the text, or add the word's pronunciation to etc/lexicon.txt. "
            f"If the text is right, check lab/{name}.TextGrid in Praat and save it."
        )
        problems.append(Problem(name, "wrong-transcript", reason, remedy, leave_out))
    if wrong:
        log.warning(
            "%d of %d transcripts do not seem to be what was said and are %s; see `vb check`",
            *(len(wrong), len(verdicts), "left out" if leave_out else "used all the same"),
        )
    return problems


def written_words(utterance: Utterance, indices: Iterable[int]) -> list[str]:
    """Those words as the transcript spells them; a token of several words comes once."""
    words = [utterance.words[index] for index in indices]
    spellings = {
        word.token.start if word.token else -place: word.token.text if word.token else word.name
        for place, word in enumerate(words, 1)
    }
    return list(spellings.values())


def _runs(ids: Iterable[str], wrong: Collection[str]) -> list[list[str]]:
    """Long rows of wrong ids. Once a row is long, it goes on past one that seems right."""
    runs: list[list[str]] = [[]]
    passed = 0
    for name in ids:
        passed = 0 if name in wrong else passed + 1
        if name in wrong:
            runs[-1].append(name)
        elif runs[-1] and (len(runs[-1]) < _SHORTEST_RUN or passed > 1):
            runs.append([])
    return [run for run in runs if len(run) >= _SHORTEST_RUN]
