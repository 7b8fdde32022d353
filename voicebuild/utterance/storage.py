"""Utterances as JSON, one to a line."""

import json
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

from voicebuild.files import write_text
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Break, Phone, Syllable, Utterance, Word


def write_utterances(path: Path, utterances: Iterable[Utterance]) -> None:
    write_text(path, "".join(encode_utterance(utterance) + "\n" for utterance in utterances))


def read_utterances(path: Path, ids: Container[str] | None = None) -> list[Utterance]:
    """Those with the given ids, or all."""
    lines, decoder = path.read_text(encoding="utf-8").splitlines(), json.JSONDecoder()
    # The id opens each line, so the rest of an unwanted one need not be parsed.
    chosen = (line for line in lines if ids is None or decoder.raw_decode(line, 1)[0] in ids)
    return [decode_utterance(line) for line in chosen]


def encode_utterance(utterance: Utterance) -> str:
    words = [
        [
            word.name,
            _encode_syllables(word.syllables),
            word.gpos,
            word.punc,
            word.source,
            [_encode_syllables(variant) for variant in word.variants],
            int(word.break_after),
            word.pause and word.pause.state_frames,
        ]
        for word in utterance.words
    ]
    lead = utterance.lead and utterance.lead.state_frames
    return json.dumps([utterance.id, utterance.text, lead, words], separators=(",", ":"))


def decode_utterance(line: str | bytes) -> Utterance:
    identifier, text, lead, rows = json.loads(line)
    words = [
        Word(
            name,
            _decode_syllables(syllables),
            gpos,
            punc,
            source,
            [_decode_syllables(variant) for variant in variants],
            Break(level),
            _decode_pause(pause),
        )
        for name, syllables, gpos, punc, source, variants, level, pause in rows
    ]
    return Utterance(words, identifier, text, _decode_pause(lead))


def _encode_syllables(syllables: list[Syllable]) -> list[Any]:
    return [[s.stress, [[p.name, p.state_frames] for p in s.phones]] for s in syllables]


def _decode_syllables(rows: list[Any]) -> list[Syllable]:
    return [
        Syllable([Phone(name, tuple(frames)) for name, frames in phones], stress)
        for stress, phones in rows
    ]


def _decode_pause(frames: list[int] | None) -> Phone | None:
    return None if frames is None else Phone(PAUSE, tuple(frames))
