"""The one linguistic structure: phrase > word > syllable > phone > state.

The front end makes the words. The aligner or the prosody models then add pauses, breaks and
state lengths. Phrases and times follow from those and are not stored.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from voicebuild.utterance.phoneset import PAUSE

STATES_PER_PHONE = 3


class Break(IntEnum):
    """What follows a word: no break, a minor one or a major one."""

    NB = 0
    B = 1
    BB = 2


@dataclass(slots=True)
class Phone:
    name: str
    # 5 ms frames in each state, at least one; empty until aligned or predicted.
    state_frames: tuple[int, ...] = ()

    @property
    def frames(self) -> int:
        return sum(self.state_frames)

    @property
    def is_pause(self) -> bool:
        return self.name == PAUSE


@dataclass(slots=True)
class Syllable:
    phones: list[Phone]
    stress: int = 0  # 0 or 1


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

    @property
    def phones(self) -> list[Phone]:
        return [phone for syllable in self.syllables for phone in syllable.phones]


@dataclass(slots=True)
class Utterance:
    words: list[Word]
    id: str = ""
    text: str = ""
    lead: Phone | None = None  # the silence before the first word

    def __reduce__(self) -> tuple[Callable[[str], "Utterance"], tuple[str]]:
        """Travel to workers as JSON, which is several times quicker than object by object."""
        from voicebuild.utterance.storage import decode_utterance, encode_utterance

        return decode_utterance, (encode_utterance(self),)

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
