"""The questions that HTS, Merlin and nnmnkwii ask of our labels."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from voicebuild.corpus.hts_names import ABSENT, plain
from voicebuild.export.hts.labels import END_TONES, Labeller, layout
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Utterance

_NUMBER = r"(\d+)"
_Classes = dict[str, list[str]]


def questions(labeller: Labeller, training: Sequence[Utterance], continuous: bool) -> str:
    """With `continuous` a count is one CQS, which Merlin and nnmnkwii read and HTS does not.

    Otherwise it is a QS for each value that the training labels have.
    """
    seen: dict[str, set[str]] = defaultdict(set)
    for utterance in () if continuous else training:
        for fields in labeller.contexts(utterance):
            for field, value in fields.items():
                seen[field].add(str(value))
    lines = []
    for field, pattern in _patterns(layout(labeller.has_tones)):
        classes = _classes(field, labeller, training)
        if classes is None and continuous:
            lines.append(f'CQS "{field}" {{{pattern.format(_NUMBER)}}}\n')
            continue
        for name, values in (_counts(seen[field]) if classes is None else classes).items():
            lines.append(f'QS "{field}{name}" {{{",".join(map(pattern.format, values))}}}\n')
    return "".join(sorted(lines, key=lambda line: line.startswith("CQS")))


def _patterns(form: str) -> list[tuple[str, str]]:
    """Each field, and the wildcard pattern that finds it by the signs on both its sides."""
    parts = re.split("{(.+?)}", form)
    return [
        (field, f"{left and '*' + left}{{}}{right and right + '*'}")
        for left, field, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False)
    ]


def _classes(field: str, labeller: Labeller, training: Sequence[Utterance]) -> _Classes | None:
    """The sets of names to ask about; None for a count."""
    if field.endswith("-Phone"):
        return dict(_phone_classes(labeller, list(labeller.names)))
    if field.endswith("_Vowel"):
        vowels = list(filter(labeller.phoneset.is_vowel, labeller.names))
        return dict(_phone_classes(labeller, vowels)) | _each(["novowel"])
    if field.endswith("_GPOS"):
        return _each(plain(word.gpos) for utterance in training for word in utterance.words)
    if field.endswith("Syl_Tone"):
        return _each(plain(s.tone) or ABSENT for u in training for s in u.syllables)
    return _each(END_TONES) if field == "End_Tone" else None


def _each(values: Iterable[str]) -> _Classes:
    return {f"=={value}": [value] for value in sorted(set(values))}


def _phone_classes(labeller: Labeller, phones: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each phone, and the phones that share one feature's value."""
    groups: _Classes = defaultdict(list)
    for phone in phones:
        row = zip(labeller.phoneset.features, labeller.phoneset.phones[phone], strict=True)
        for feature, value in row if phone != PAUSE else ():
            if value != "0":
                groups[f"_{feature}=={value}"].append(labeller.names[phone])
    yield from sorted(groups.items())
    yield from _each(labeller.names[phone] for phone in phones).items()


def _counts(values: set[str]) -> _Classes:
    counts = sorted((value for value in values if value.isdigit()), key=int)
    classes = {f"=={count}": [count] for count in counts}
    return classes | {f"<={n}": list(map(str, range(int(n) + 1))) for n in counts[1:-1]}
