"""Utterances as JSON, one to a line.

Each item is an object with its fields by name, less those at their defaults. So a line that was
written before a field existed still reads.
"""

import json
from collections.abc import Container, Iterable, Iterator
from dataclasses import MISSING, fields
from functools import cache
from pathlib import Path
from typing import Any

from voicebuild.formats.files import write_text
from voicebuild.state import State
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Break, Phone, Stress, Syllable, Token, Utterance, Word

_OPENING = '{"id":'


def write_utterances(path: Path, utterances: Iterable[Utterance]) -> None:
    write_text(path, "".join(encode_utterance(utterance) + "\n" for utterance in utterances))


def read_utterances(path: Path, ids: Container[str] | None = None) -> list[Utterance]:
    """Those with the given ids, or all."""
    lines = read_encoded(path)
    return [decode_utterance(line) for name, line in lines if ids is None or name in ids]


def read_encoded(path: Path) -> Iterator[tuple[str, str]]:
    """Each id with its line. The id opens the line, so the rest need not be parsed."""
    decoder = json.JSONDecoder()
    for line in path.read_text(encoding="utf-8").splitlines():
        yield decoder.raw_decode(line, len(_OPENING) if line.startswith(_OPENING) else 1)[0], line


def encode_utterance(utterance: Utterance) -> str:
    stored = {"id": utterance.id} | _by_key(utterance)
    return json.dumps(stored, default=_by_key, separators=(",", ":"), check_circular=False)


def decode_utterance(line: str) -> Utterance:
    stored = json.loads(line)
    if isinstance(stored, list):
        stored = _keyed_from_format_1(stored)
    stored["words"] = [_word(word) for word in stored["words"]]
    if stored.get("lead"):
        stored["lead"] = _phone(stored["lead"])
    return Utterance(**stored)


@cache
def _defaults(kind: type) -> list[tuple[str, Any]]:
    return [
        (field.name, field.default if field.default_factory is MISSING else field.default_factory())
        for field in fields(kind)
    ]


def _by_key(item: Any) -> State:
    kind: type = type(item)
    return {
        name: value
        for name, default in _defaults(kind)
        if (value := getattr(item, name)) != default
    }


def _word(stored: State) -> Word:
    word = Word(**stored)
    word.syllables = [_syllable(syllable) for syllable in stored["syllables"]]
    word.variants = [[_syllable(s) for s in variant] for variant in stored.get("variants", ())]
    word.break_after = Break(word.break_after)
    word.pause = _phone(stored["pause"]) if word.pause else None
    word.token = Token(**stored["token"]) if word.token else None
    return word


def _syllable(stored: State) -> Syllable:
    syllable = Syllable(**stored)
    syllable.phones = [_phone(phone) for phone in stored["phones"]]
    syllable.stress = Stress(syllable.stress)
    return syllable


def _phone(stored: State) -> Phone:
    phone = Phone(**stored)
    phone.state_frames = tuple(phone.state_frames)
    return phone


def _keyed_from_format_1(row: list[Any]) -> State:
    """Format 1 stored each field by its position."""

    def syllables(rows: list[Any]) -> list[State]:
        return [
            {"stress": stress, "phones": [{"name": n, "state_frames": f} for n, f in phones]}
            for stress, phones in rows
        ]

    def pause(frames: list[int] | None) -> State | None:
        return None if frames is None else {"name": PAUSE, "state_frames": frames}

    identifier, text, lead, rows = row
    words = [
        {"name": name, "syllables": syllables(said), "gpos": gpos, "punc": punc, "source": source}
        | {"variants": list(map(syllables, others)), "break_after": level, "pause": pause(frames)}
        for name, said, gpos, punc, source, others, level, frames in rows
    ]
    return {"id": identifier, "text": text, "lead": pause(lead), "words": words}
