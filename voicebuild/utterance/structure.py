"""The one linguistic structure: token > word > syllable > phone > state.

The front end makes the words. The aligner or the prosody models then add pauses, breaks and
state lengths. Phrases and times follow from those and are not stored.

Copy an item with `dataclasses.replace` or `Syllable.with_phones`, which keep every field. A new
field needs a default, and `storage` then stores it.
"""

import copyreg
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from voicebuild.utterance.phoneset import PAUSE

STATES_PER_PHONE = 3


class Break(IntEnum):
    """What follows a word: no break, a minor one or a major one."""

    NB = 0
    B = 1
    BB = 2


class Stress(IntEnum):
    """Numbered as in CMUdict."""

    NONE = 0
    PRIMARY = 1
    SECONDARY = 2

    @property
    def ipa(self) -> str:
        return ("", "ˈ", "ˌ")[self]


@dataclass(slots=True)
class Phone:
    name: str
    # 5 ms frames in each state, at least one until hastened; empty until aligned or predicted.
    state_frames: tuple[int, ...] = ()
    unknown: bool = False  # the user's labels mark a noise or an unknown word here

    @property
    def frames(self) -> int:
        return sum(self.state_frames)

    @property
    def is_pause(self) -> bool:
        return self.name == PAUSE


@dataclass(slots=True)
class Syllable:
    phones: list[Phone]
    stress: Stress = Stress.NONE
    tone: str = ""  # the language's own name for it, such as "H" or "35"

    @property
    def is_stressed(self) -> bool:
        return self.stress != Stress.NONE

    def with_phones(self, names: Iterable[str]) -> "Syllable":
        """An untimed copy that has these phones."""
        return replace(self, phones=[Phone(name) for name in names])


@dataclass(frozen=True, slots=True)
class Token:
    """Source text that is read as one or more words: `text` is `source[start:end]`."""

    text: str
    start: int
    end: int
    # "rate", "pitch" and "volume" as factors; "break" after it and "lead" before it, in seconds.
    markup: dict[str, float] = field(default_factory=dict)


@dataclass(slots=True)
class Word:
    name: str  # lower case, as looked up
    syllables: list[Syllable]  # never empty
    gpos: str = "content"  # or a function-word class
    punc: str = ""  # the punctuation after the word's token, on its last word only
    source: str = ""  # where the pronunciation came from
    variants: list[list[Syllable]] = field(default_factory=list)  # others, for the aligner
    break_after: Break = Break.NB
    pause: Phone | None = None  # the silence that follows
    token: Token | None = None  # None for a word that came from no text
    pos: str = ""  # its part of speech, where the language tells

    @property
    def phones(self) -> list[Phone]:
        return [phone for syllable in self.syllables for phone in syllable.phones]


@dataclass(slots=True)
class Utterance:
    words: list[Word]
    id: str = ""
    text: str = ""
    lead: Phone | None = None  # the silence before the first word

    @property
    def syllables(self) -> list[Syllable]:
        return [syllable for word in self.words for syllable in word.syllables]

    @property
    def segments(self) -> list[Phone]:
        """Every phone in order, pauses included."""
        segments = [self.lead] if self.lead else []
        for word in self.words:
            segments += word.phones
            if word.pause:
                segments.append(word.pause)
        return segments

    @property
    def phrases(self) -> list[list[Word]]:
        phrases: list[list[Word]] = [[]]
        for word in self.words:
            phrases[-1].append(word)
            if word.break_after and word is not self.words[-1]:
                phrases.append([])
        return phrases

    @property
    def frames(self) -> int:
        return sum(segment.frames for segment in self.segments)

    @property
    def speech_frames(self) -> np.ndarray:
        """For each frame, whether it lies outside the pauses."""
        segments = self.segments
        return np.repeat([not s.is_pause for s in segments], [s.frames for s in segments])

    def spans(self) -> Iterator[tuple[Phone, int, int]]:
        """Each segment with its first frame and the frame after its last."""
        start = 0
        for segment in self.segments:
            yield segment, start, start + segment.frames
            start += segment.frames

    def word_spans(self) -> Iterator[tuple[Word, int, int]]:
        """The same for each word, without the pause after it."""
        start = self.lead.frames if self.lead else 0
        for word in self.words:
            end = start + sum(phone.frames for phone in word.phones)
            yield word, start, end
            start = end + (word.pause.frames if word.pause else 0)


def _pickle_by_position(*kinds: type) -> None:
    """Workers get utterances, and this is twice as quick as the default for slots."""
    for kind in kinds:
        values = attrgetter(*(each.name for each in fields(kind)))
        copyreg.pickle(kind, partial(_constructor_call, values))


def _constructor_call(values: attrgetter, item: object) -> tuple[type, tuple[Any, ...]]:
    return type(item), values(item)


_pickle_by_position(Phone, Syllable, Token, Word, Utterance)
