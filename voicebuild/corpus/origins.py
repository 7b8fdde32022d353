"""Knowing an utterance again by the stretch of recording that it came from.

Ids will not do. A cut's id holds its start, which moves when a boundary is mended, and a file's
id gains its folder when a second folder has a file of that name.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from voicebuild.corpus.entries import Entry, shown
from voicebuild.corpus.folder import name_of
from voicebuild.corpus.spans import overlap_s
from voicebuild.formats.files import file_digest

# Cuts that share this much of their joint length are one sentence, with a boundary moved.
_SAME_CUT = 0.7
_TO_THE_END_S = 1e6  # for Kaldi's end time of -1


@dataclass(frozen=True)
class Origin:
    recording: str  # the name and digest of the user's file, and the channel if one was chosen
    span_s: tuple[float, float] | None = None


@dataclass
class Succession:
    """How an import's utterances follow those that the voice has from the same recordings."""

    same: dict[str, str] = field(default_factory=dict)  # the voice's id, by the corpus's
    recut: list[str] = field(default_factory=list)  # now split, joined or much shortened
    dropped: list[str] = field(default_factory=list)  # cuts that nothing takes the place of


def origins_of(entries: Iterable[Entry]) -> dict[str, Origin]:
    """By id, for each entry whose recording can be read."""
    known_as = cache(_known_as)
    origins = {}
    for entry in entries:
        if entry.audio and (recording := known_as(entry.audio)):
            span_s = entry.span_s
            if span_s and span_s[1] < 0:
                span_s = (span_s[0], _TO_THE_END_S)
            channel = "" if entry.channel is None else f" {entry.channel}"
            origins[entry.id] = Origin(recording + channel, span_s)
    return origins


def succession(before: Mapping[str, Origin], now: Mapping[str, Origin]) -> Succession:
    found, earlier = Succession(), _by_recording(before)
    for (recording, is_cut), new in _by_recording(now).items():
        if old := earlier.get((recording, is_cut)):
            _follow(old, new, found)
    return found


_Spans = dict[str, tuple[float, float]]


def _by_recording(origins: Mapping[str, Origin]) -> dict[tuple[str, bool], _Spans]:
    groups: dict[tuple[str, bool], _Spans] = defaultdict(dict)
    for name, origin in origins.items():
        groups[origin.recording, bool(origin.span_s)][name] = origin.span_s or (0, _TO_THE_END_S)
    return groups


def _follow(old: _Spans, new: _Spans, found: Succession) -> None:
    names = list(new)
    starts, ends = np.array(list(new.values())).T
    pairs = []
    for name, (start, end) in old.items():
        joint_s = np.maximum(ends, end) - np.minimum(starts, start)
        likeness = overlap_s((start, end), starts, ends) / joint_s.clip(1e-6)
        close = np.flatnonzero(likeness >= _SAME_CUT)
        pairs += [(-likeness[n], names[n] != name, names[n], name) for n in close]
    unpaired = dict(old)
    for *_, new_name, name in sorted(pairs):
        if new_name not in found.same and name in unpaired:
            del unpaired[name]
            found.same[new_name] = name
    is_fresh = np.array([name not in found.same for name in names])
    for name, (start, end) in unpaired.items():
        if (start, end) == (0, _TO_THE_END_S):
            continue  # a whole file that the voice has twice, which `vb check` reports
        shared = overlap_s((start, end), starts, ends)
        is_covered = 2 * shared.sum() > end - start
        holds_a_cut = (is_fresh & (2 * shared > ends - starts)).any()
        (found.recut if is_covered or holds_a_cut else found.dropped).append(name)


def _known_as(path: Path) -> str:
    try:
        if not path.is_file():
            return ""
        digest = file_digest(path)[:16]
    except OSError:  # reported when it is read as audio
        return ""
    return f"{shown(Path(name_of(path)), Path())} {digest}"
