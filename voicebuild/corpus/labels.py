"""The user's own phone labels: xlabel, HTK or TextGrid."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from festvox_bridge.errors import FormatError
from festvox_bridge.xlabel import parse_xlabel
from voicebuild.corpus.hts_names import phone_names
from voicebuild.errors import VoicebuildError
from voicebuild.formats.text import read_text
from voicebuild.formats.textgrids import Interval, Tiers, parse_textgrid
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.transcription import Notation

UNKNOWN = "<spn>"  # stands for a noise, or a word that an aligner did not know
_NOISES = ("spn", "nsn", "<unk>", "<nib>", "<usb>", "<noise>")
_SILENCES = ("", "#", "_", "h#", "sil", "sp", "ssil", "silence", "brth", "<sil>", "<p:>", "<eps>")
_CMUDICT_SCHWA = {"ah0": "ax"}  # as aligners that were trained on it write
_HTK_UNITS_PER_SECOND = 10_000_000
_OVERLAP_S = 0.001  # what rounding can explain
_IN_CONTEXT = re.compile(r"[^-]*-([^+]+)\+.*")  # an HTK triphone or an HTS full-context label
# Two lines with the same colour number in second place, where HTK would have two end times.
_BARE_XLABEL = re.compile(r"\s*\d*\.\d+[ \t]+(\d+)[ \t].*\n\s*[\d.]+[ \t]+\1[ \t]")
_STATE = re.compile(r"(.+?)(?:\[(\d)\]|_s(\d))")
_PHONE_TIER = re.compile(r"phon|fon|segm|^mau$", re.IGNORECASE)
_LABEL_REMEDY = "Mend the line, or delete the file to have the recording aligned for you."


def read_phones(
    path: Path, phoneset: PhoneSet, written: Mapping[str, Any] | None = None
) -> list[Interval]:
    """Phones of the language from time 0 on, with no gap, no empty one and no two pauses in a row.

    The format is told from the content, since `.lab` is used for more than one. `written` may
    give the `ipa` and the `tones` of the language's `Notation`.
    """
    ipa, tones = ((written or {}).get(key, {}) for key in ("ipa", "tones"))
    symbols = {phone: ipa.get(phone, [phone]) for phone in phoneset.phones}
    notation = Notation(phoneset, symbols, _CMUDICT_SCHWA, tones)
    text = read_text(path)
    if "ooTextFile" in text[:100]:
        intervals = _phone_tier(parse_textgrid(text, path), notation, path)
    elif "#" in (line.strip() for line in text.split("\n")):
        intervals = _xlabel_intervals(text, path)
    elif _BARE_XLABEL.match(text):
        intervals = _xlabel_intervals(text, path, lacks_header=True)
    else:
        intervals = _htk_intervals(text, path)
    phones = _end_to_end(_named_as_in(notation, _states_joined(intervals), path), path)
    if all(phone.text in (PAUSE, UNKNOWN) for phone in phones):
        raise VoicebuildError("the file labels no speech", _LABEL_REMEDY, path)
    return phones


def _xlabel_intervals(text: str, path: Path, lacks_header: bool = False) -> list[Interval]:
    try:
        labels = parse_xlabel("#\n" * lacks_header + text)
    except FormatError as error:
        line = error.line and error.line - lacks_header
        raise VoicebuildError(error.cause, _LABEL_REMEDY, path, line) from error
    lines = [number for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    starts = [0.0, *(label.end_s for label in labels)]
    rows = zip(starts, labels, lines[len(lines) - len(labels) :], strict=False)
    return [Interval(start_s, label.end_s, label.name, line) for start_s, label, line in rows]


def _htk_intervals(text: str, path: Path) -> list[Interval]:
    """Lines of START END NAME, in units of 100 ns as HTK has it or in seconds as Audacity does."""
    intervals: list[Interval] = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if fields in ([], ["."]):
            continue
        try:
            start, end = (float(field.replace(",", ".")) for field in fields[:2])
        except ValueError:
            start = end = math.nan
        if not math.isfinite(start + end):
            cause = f"expected 'START END PHONE' or an xlabel header, found {line.strip()[:40]!r}"
            raise VoicebuildError(cause, _LABEL_REMEDY, path, number)
        name = "".join(fields[2:3])
        if re.fullmatch(r"s\d", name):  # HVite names a state, and its phone beside the first
            named = [field for field in fields[3:] if not re.fullmatch(r"-?[\d.]+", field)]
            phone = named[0] if named else intervals[-1].text[:-3] if intervals else ""
            name = f"{phone}_{name}"
        intervals.append(Interval(start, end, name, number))
    # No recording lasts 50,000 s, and no phone is shorter than that many HTK units.
    units = _HTK_UNITS_PER_SECOND if any(item.end_s >= 50_000 for item in intervals) else 1
    return [replace(i, start_s=i.start_s / units, end_s=i.end_s / units) for i in intervals]


def _states_joined(intervals: Sequence[Interval]) -> list[Interval]:
    """HTS gives each state of a phone a line, numbered as in `NAME[2]`."""
    joined: list[Interval] = []
    last = ("", 0)
    for interval in intervals:
        found = _STATE.fullmatch(interval.text)
        name, state = (found[1], int(found[2] or found[3])) if found else (interval.text, 0)
        if name == last[0] and state > last[1] > 0:
            joined[-1] = replace(joined[-1], end_s=interval.end_s)
        else:
            joined.append(replace(interval, text=name))
        last = (name, state)
    return joined


def _phone_tier(tiers: Tiers, notation: Notation, path: Path) -> list[Interval]:
    """The tier with the most phones of the language in it; a telling name settles a near tie."""

    def merit(name: str) -> float:
        found = (_phone_named(i.text, notation) for i in tiers[name] if i.end_s > i.start_s)
        known = sum(phone not in (None, PAUSE, UNKNOWN) for phone in found)
        return (known + 1) * (3 if _PHONE_TIER.search(name) else 1)

    if not tiers:
        raise VoicebuildError("the TextGrid has no tiers", "Add a tier named phones.", path)
    return tiers[max(tiers, key=merit)]


def _without_context(label: str) -> str:
    centre = _IN_CONTEXT.fullmatch(label.strip())
    return centre[1] if centre else label.strip()


def _phone_named(label: str, notation: Notation) -> str | None:
    name = _without_context(label)
    if name.lower() in _NOISES and name not in notation.ipa:
        return UNKNOWN
    if name.lower() in _SILENCES and name not in notation.by_name:
        return PAUSE
    with suppress(KeyError):
        if len(said := notation.read(name)) == 1:
            return said[0].name
    return None


def _named_as_in(notation: Notation, intervals: Sequence[Interval], path: Path) -> list[Interval]:
    renamed = {name: phone for phone, name in phone_names(notation.ipa).items() if name != phone}
    named = []
    for interval in intervals:
        written = _without_context(interval.text)
        name = renamed.get(written) or _phone_named(interval.text, notation)
        if name is None:
            raise VoicebuildError(
                f"the language has no phone {written[:40]!r}",
                f"{_LABEL_REMEDY} The phones are: {' '.join(notation.ipa)}",
                path,
                interval.line,
            )
        named.append(replace(interval, text=name))
    return named


def _end_to_end(intervals: Sequence[Interval], path: Path) -> list[Interval]:
    phones: list[Interval] = []
    now = 0.0
    for interval in intervals:
        if interval.start_s < now - _OVERLAP_S or interval.end_s < interval.start_s:
            cause = f"the label from {interval.start_s:g} to {interval.end_s:g} s is out of order"
            raise VoicebuildError(cause, _LABEL_REMEDY, path, interval.line)
        pieces = [interval] if interval.end_s > interval.start_s else []
        if interval.start_s > now + _OVERLAP_S:
            pieces.insert(0, Interval(now, interval.start_s, PAUSE, interval.line))
        for piece in pieces:
            if phones and piece.text == PAUSE == phones[-1].text:
                now = phones.pop().start_s
            phones.append(replace(piece, start_s=now, end_s=max(piece.end_s, now)))
            now = phones[-1].end_s
    return phones
