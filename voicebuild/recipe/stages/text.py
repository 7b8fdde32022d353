"""The text stage: each recording's words, syllables and phones."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from festvox_bridge.utt import format_utt
from voicebuild.corpus.manifest import Problem
from voicebuild.directory.products import PROMPT_UTTS
from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import read_archive
from voicebuild.formats.files import write_bytes, write_text
from voicebuild.recipe.stage import StageRun
from voicebuild.text.characters import Alphabet
from voicebuild.text.losses import dropped_marks, merged_spellings, shown
from voicebuild.text.transcripts import read_transcripts
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.storage import decode_utterance
from voicebuild.utterance.structure import Break, Phone, Utterance

_REMEDY = "Write it out in words in the transcript, or add it to etc/lexicon.txt."
_STRAY = "a stray {} (after another mark, or on a letter that takes none)"
_IF_GARBLED = " If its letters are garbled, import again with --encoding, or set corpus.encoding."


def run(run: StageRun) -> None:
    recordings, prompts = run.products.recordings(), run.products.prompts()
    texts = prompts or {recording.id: recording.text for recording in recordings}
    file = run.products.file("language", "front_end.vb")
    found = read_transcripts(file, texts, run.cache / "transcripts.vb", run.afresh)
    front_end, utterances = read_archive(file), []
    for name, (line, unsaid) in found.items():
        utterance = decode_utterance(line)
        # A word that the speaker said and we cannot would be aligned to its neighbours' phones.
        left_out = not utterance.words or any(map(str.isalnum, "".join(unsaid)))
        if unsaid or left_out:
            reason = f"cannot say {' '.join(unsaid)}" if unsaid else "the text has no words"
            remedy = _REMEDY if reason.isascii() else _REMEDY + _IF_GARBLED
            run.problem(Problem(name, "unsayable-text", reason, remedy, left_out))
        if not left_out:
            utterances.append(utterance)
    if texts and not utterances:
        raise VoicebuildError(
            f"no transcript can be read as {front_end['name']} ({run.problems[0].reason})",
            "Check `language` in voice.toml against `vb languages`." + _IF_GARBLED,
        )
    where = {name: name for name in texts} | {row.id: row.place for row in recordings}
    for problem in _losses(Alphabet.from_state(front_end), utterances, where):
        run.problem(problem)
    write_text(run.out / "utterances.jsonl", "".join(found[u.id][0] + "\n" for u in utterances))
    if prompts:
        _write_for_festival(run.out / PROMPT_UTTS, utterances)


def _write_for_festival(folder: Path, utterances: list[Utterance]) -> None:
    """With no speech to learn phrasing from, a pause stands at each end and at punctuation."""
    from voicebuild.export.festvox import to_utt

    for utterance in utterances:
        words = [
            replace(word, break_after=Break.B, pause=Phone(PAUSE))
            if set(word.punc) & set(",;:.!?") or word is utterance.words[-1]
            else word
            for word in utterance.words
        ]
        phrased = replace(utterance, words=words, lead=Phone(PAUSE))
        write_bytes(folder / f"{utterance.id}.utt", format_utt(to_utt(phrased)))


def _losses(
    alphabet: Alphabet, utterances: list[Utterance], where: dict[str, str]
) -> Iterator[Problem]:
    places: dict[str, dict[str, str]] = defaultdict(dict)
    for utterance in utterances:
        for word, mark in dropped_marks(alphabet, utterance.text):
            places[mark].setdefault(word, where[utterance.id])
    for mark, words in places.items():
        listed = ", ".join(f"{word} ({name})" for word, name in words.items())
        # A mark that the voice does read, such as a tone, is lost only where it is misplaced.
        is_read = alphabet.habits and alphabet.habits.bearers.get(mark)
        lost = _STRAY.format(shown(mark)) if is_read else shown(mark)
        yield Problem(
            "",
            "dropped-marks",
            f"{lost} is dropped from {listed}",
            "Correct any slips in the transcripts. If a mark matters, give it a sound in "
            "etc/letters.txt (letters alone) or in a language pack.",
        )
    if merged := merged_spellings(alphabet, utterances):
        yield Problem(
            "",
            "merged-spellings",
            f"spelt differently but said alike: {', '.join(map(' = '.join, merged))}",
            "If the speaker tells any of them apart, put their sounds in etc/lexicon.txt.",
        )
