"""Text with times in a long recording, whatever held it: the choice of tier, and the cuts."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from statistics import median

import numpy as np

from voicebuild.corpus.entries import Entry, Fault, Listing
from voicebuild.corpus.folder import name_of, without_audio_suffix
from voicebuild.corpus.layouts.columns import (
    NOT_THE_TEXT,
    ChoiceNeededError,
    are_sentences,
    is_number,
)
from voicebuild.corpus.source import Choices, Source, Transcript
from voicebuild.corpus.spans import overlap_s
from voicebuild.formats.display import some
from voicebuild.formats.prompts import tidy

_PHONE_S = 0.2  # a tier of shorter single symbols holds phones
_TOUCHING_S = 0.01
_OVERLAP_S = 0.2  # less is a boundary placed loosely
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):(\d{1,2}(?:[.,]\d+)?)")
# Toolbox's and FLEx's names for references, translations, glosses, morphemes and notes.
_ANALYSIS = re.compile(
    r"(?:^|[\W_])(?:ref|ft\w?|g[el]|gls|lit|mb|ps|pos|nt|segnum)(?:$|[\W_])", re.IGNORECASE
)
_BAD_TIMES = Fault("malformed-line", "its times are missing or out of order", "Correct them.")
_NO_LENGTH = Fault(
    "malformed-line", "it marks a point in time, not a stretch", "Drag its end to the sentence's."
)


@dataclass(frozen=True)
class Cue:
    start_s: float
    end_s: float
    text: str
    line: int
    speaker: str = ""


@dataclass(frozen=True)
class Tier:
    name: str
    cues: list[Cue]
    kind: str = ""  # ELAN's linguistic type


def seconds_of(text: str) -> float:
    """NaN for what is no time."""
    if clock := _CLOCK.fullmatch(text):
        return round(3600 * int(clock[1] or 0) + 60 * int(clock[2]) + seconds_of(clock[3]), 6)
    return (
        float(text.replace(",", "."))
        if re.fullmatch(r"\d*[.,]?\d+([eE][-+]?\d\d?)?", text)
        else math.nan
    )


def recording_of(path: Path, source: Source, media: Sequence[str] = ()) -> Path | None:
    """The recording that a file names, or shares its name with, or the only one there is."""
    name = without_audio_suffix(name_of(path))
    untagged = name.rpartition(".")[0]  # talk.en.srt
    for reference in filter(None, (*media, name, untagged)):
        if len(found := source.index.find(reference, path.parent)) == 1:
            return found[0]
    return source.index.paths[0] if len(source.index.paths) == 1 else None


def cut_entry(entry: Entry, start_s: float, end_s: float) -> Entry:
    """A part of the entry's recording. Named by its start, it keeps its id when others change."""
    if not (math.isfinite(start_s + end_s) and 0 <= start_s < end_s):
        fault = _NO_LENGTH if start_s == end_s else _BAD_TIMES
        return replace(entry, id=f"{entry.id}_line{entry.line}", fault=fault)
    return replace(entry, id=f"{entry.id}_{round(1000 * start_s):08}", span_s=(start_s, end_s))


def read_cues(
    form: str, cues: Sequence[Cue], audio: Path, path: Path, source: Source
) -> Transcript | None:
    listing = Listing(path, source.index)
    cues = [cue for cue in cues if cue.text.strip()]
    if not cues:
        return None

    def entry(cue: Cue, text: str) -> Entry:
        place = listing.place(cue.line)
        return Entry(name_of(audio), tidy(text), audio, place, cue.speaker, line=cue.line)

    if _are_running_words(cues):
        return Transcript(form, [path], [entry(cues[0], " ".join(cue.text for cue in cues))])
    entries = [cut_entry(entry(cue, cue.text), cue.start_s, cue.end_s) for cue in cues]
    return Transcript(form, [path], entries)


def read_tiers(
    form: str, tiers: Sequence[Tier], audio: Path, path: Path, source: Source
) -> Transcript | None:
    filled = [replace(t, cues=[cue for cue in t.cues if cue.text.strip()]) for t in tiers]
    chosen = _chosen([tier for tier in filled if tier.cues], source.choices, path)
    cues = sorted((cue for tier in chosen for cue in tier.cues), key=lambda cue: cue.start_s)
    if transcript := read_cues(form, cues, audio, path, source):
        transcript.notes.append(f"Text taken from tier {', '.join(t.name for t in chosen)}")
        transcript.notes += [
            f"Passed over tier {tier.name}: {tidy(tier.cues[0].text)[:60]!r}. --tier would take it"
            for tier in filled
            if not source.choices.tiers
            and tier not in chosen
            and are_sentences([cue.text for cue in tier.cues])
        ]
        transcript.notes += _crosstalk(transcript, cues, [t for t in filled if t not in chosen])
    return transcript


def overlapped(cues: Sequence[Cue], others: Sequence[Cue]) -> list[Cue]:
    """The cues during which one of the others goes on."""
    starts, ends = np.array([(cue.start_s, cue.end_s) for cue in others]).reshape(-1, 2).T
    return [
        cue
        for cue in cues
        if (overlap_s((cue.start_s, cue.end_s), starts, ends) > _OVERLAP_S).any()
    ]


def _crosstalk(transcript: Transcript, cues: Sequence[Cue], others: Sequence[Tier]) -> list[str]:
    """A note on the utterances that a second speaker can be heard in."""
    speakers = {"", *(cue.speaker for cue in cues)}
    spans = set()
    for tier in others:
        if tier.cues and tier.cues[0].speaker not in speakers and _may_be_speech(tier):
            during = overlapped(cues, tier.cues)
            if 2 * len(during) <= len(cues):  # a tier that follows all of them is a translation
                spans |= {(cue.start_s, cue.end_s) for cue in during}
    names = [entry.id for entry in transcript.entries if entry.span_s in spans]
    note = f"Another speaker's tier overlaps {some(names)}. If they are heard, delete those lines"
    return [note] if names else []


def _may_be_speech(tier: Tier) -> bool:
    return not any(NOT_THE_TEXT.search(n) or _ANALYSIS.search(n) for n in (tier.name, tier.kind))


def are_phones(cues: Sequence[Cue]) -> bool:
    said = [cue for cue in cues if cue.text.strip()]
    return (
        bool(said)
        and median(len(cue.text.strip()) for cue in said) <= 3
        and median(cue.end_s - cue.start_s for cue in said) <= _PHONE_S
    )


def _chosen(tiers: Sequence[Tier], choices: Choices, path: Path) -> list[Tier]:
    if choices.tiers:
        wanted = {name.casefold() for name in choices.tiers}
        if named := [tier for tier in tiers if tier.name.casefold() in wanted]:
            return named
        raise _question(f"no tier with text is called {choices.tiers[0]!r}", tiers, path)
    texts = [
        tier
        for tier in tiers
        if (tier.name.lower().endswith("words") or not are_phones(tier.cues))
        and not all(is_number(cue.text) for cue in tier.cues)
    ]
    fit = list(filter(_may_be_speech, texts))
    speakers = {name.casefold() for name in choices.speakers}
    fit = [tier for tier in fit if tier.cues[0].speaker.casefold() in speakers] or fit
    if texts and len(fit) != 1:
        raise _question("it is not clear which tier is what the speaker said", texts, path)
    return fit


def _question(cause: str, tiers: Sequence[Tier], path: Path) -> ChoiceNeededError:
    lines = ["Choose with --tier NAME, repeated if the files call it by several names:"]
    for tier in tiers:
        minutes = sum(c.end_s - c.start_s for c in tier.cues if c.end_s > c.start_s) / 60
        lines.append(f"  {tier.name!r}: {minutes:.1f} minutes, {tidy(tier.cues[0].text)[:60]!r}")
    return ChoiceNeededError(cause, "\n".join(lines), path)


def _are_running_words(cues: Sequence[Cue]) -> bool:
    """An aligner's words make one text, whereas those of a word list stand apart."""
    touching = sum(abs(b.start_s - a.end_s) < _TOUCHING_S for a, b in pairwise(cues))
    single = all(len(cue.text.split()) == 1 for cue in cues)
    return single and 2 * touching >= len(cues) and len({cue.speaker for cue in cues}) == 1
