"""A speaker's phrasing, rhythm and intonation, predicted from text.

vb_prosody.scm does the same in Festival.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.cart.trees import Trees
from voicebuild.prosody.breaks import BreakModel
from voicebuild.prosody.context import Context
from voicebuild.prosody.durations import DurationModel, StateStatistics, ZScoreDurations
from voicebuild.prosody.intonation import Intonation, IntonationModel, TreeIntonation, spread_gain
from voicebuild.prosody.loudness import Energies
from voicebuild.prosody.markup import segment_factors, set_marked_breaks
from voicebuild.prosody.papers.bagshaw import BagshawDurations
from voicebuild.prosody.papers.batusek import (
    BatusekDurations,
)
from voicebuild.prosody.papers.cohen import FujisakiIntonation
from voicebuild.prosody.papers.stacked import StackedDurations, StackedIntonation
from voicebuild.prosody.timeline import draw_contour, whole_frames
from voicebuild.prosody.word_classes import WordClasses
from voicebuild.state import State
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Break, Phone, Syllable, Utterance, Word

# Fixed, since the silence round a recording says nothing about the speaker.
LEAD_FRAMES = 8
TAIL_FRAMES = 40
RATES = (0.25, 4.0)
LONGEST_STATE_FRAMES = 200  # a second: only a wild prediction reaches it

_DURATION_READERS: dict[str, Callable[[State], DurationModel]] = {
    model.kind: model.from_state
    for model in (ZScoreDurations, BatusekDurations, BagshawDurations, StackedDurations)
}
_INTONATION_READERS: dict[str, Callable[[State], IntonationModel]] = {
    model.kind: model.from_state
    for model in (TreeIntonation, FujisakiIntonation, StackedIntonation)
}


@dataclass(frozen=True)
class Contours:
    """ln Hz in every frame; and, if the duration model gives it, the phones' energies."""

    log_f0: np.ndarray
    energies: Energies | None
    haste: np.ndarray  # how many times shorter each segment has yet to become


@dataclass(frozen=True)
class Prosody:
    phoneset: PhoneSet
    word_classes: WordClasses
    statistics: StateStatistics
    breaks: BreakModel
    durations: DurationModel
    intonation: Intonation

    def predict(
        self, utterance: Utterance, rate: float = 1.0, fastest: float = RATES[1]
    ) -> Contours:
        """Set the breaks, pauses and state lengths of an utterance that has words.

        What a rate has beyond `fastest` is left in `Contours.haste`.
        """
        return self.predict_each([utterance], rate, fastest)[0]

    def predict_each(
        self, utterances: Sequence[Utterance], rate: float = 1.0, fastest: float = RATES[1]
    ) -> list[Contours]:
        """As `predict` for each, and much quicker: a table costs little more for more rows."""
        self._place_breaks(utterances)
        rates = [self._rates(utterance, rate) for utterance in utterances]
        context = self._context(*utterances)
        energies = self._set_durations(context, [own.clip(max=fastest)[:, None] for own in rates])
        pitches = _by_utterance(self.intonation.predict(context), context)
        return [
            Contours(draw_contour(utterance, pitch), energy, (own / fastest).clip(1))
            for utterance, pitch, energy, own in zip(
                utterances, pitches, energies, rates, strict=True
            )
        ]

    def time_each(self, utterances: Sequence[Utterance]) -> None:
        """As `predict_each` for plain text at a rate of 1, without the cost of the pitch."""
        self._place_breaks(utterances)
        self._set_durations(self._context(*utterances), [1.0] * len(utterances))

    def place_breaks(self, utterance: Utterance) -> None:
        """Set every break, and every pause at its length for a rate of 1."""
        self._place_breaks([utterance])

    def log_f0(self, utterance: Utterance) -> np.ndarray:
        """The contour for the breaks and durations that the utterance has."""
        return self.log_f0_each([utterance])[0]

    def log_f0_each(self, utterances: Sequence[Utterance]) -> list[np.ndarray]:
        context = self._context(*utterances)
        pitches = _by_utterance(self.intonation.predict(context), context)
        return list(map(draw_contour, utterances, pitches))

    def with_pitch_spread(self, wanted: float, measured: float | None) -> "Prosody":
        """`measured` is the intonation model's spread on the validation sentences."""
        intonation = replace(self.intonation, gain=spread_gain(wanted, measured))
        return replace(self, intonation=intonation)

    def named_trees(self) -> dict[str, Trees]:
        parts = (self.breaks, self.durations, self.intonation)
        return {name: trees for part in parts for name, trees in part.named_trees().items()}

    def _context(self, *utterances: Utterance) -> Context:
        return Context(utterances, self.phoneset, self.word_classes)

    def _place_breaks(self, utterances: Sequence[Utterance]) -> None:
        context = self._context(*utterances)
        levels, frames = self.breaks.predict(context)
        frames[context.is_last_word] = TAIL_FRAMES
        for utterance in utterances:
            utterance.lead = self._pause(LEAD_FRAMES)
        for word, level, length in zip(context.layout.words, levels.tolist(), frames, strict=True):
            word.break_after = Break(level)
            word.pause = self._pause(length) if level and length else None

    def _rates(self, utterance: Utterance, rate: float) -> np.ndarray:
        """Set the breaks that markup states, which keep their length, and rate every segment."""
        stated = set(map(id, set_marked_breaks(utterance, self._pause)))
        rates = (rate * segment_factors(utterance, "rate")).clip(*RATES)
        rates[[id(segment) in stated for segment in utterance.segments]] = 1
        return rates

    def _pause(self, frames: float) -> Phone:
        row = np.array([list(self.phoneset.phones).index(PAUSE)])
        states = whole_frames(self.statistics.share_out(row, np.array([frames])))
        return Phone(PAUSE, tuple(states[0].tolist()))

    def _set_durations(
        self, context: Context, rates: Sequence[float | np.ndarray]
    ) -> Sequence[Energies | None]:
        timing = self.durations.predict(context, self.statistics)
        spoken = _by_utterance(timing.state_frames.clip(max=LONGEST_STATE_FRAMES), context)
        for utterance, state_frames, rate in zip(context.utterances, spoken, rates, strict=True):
            _time(utterance.segments, state_frames, rate)
        if timing.energies is None:
            return [None] * len(spoken)
        return [
            replace(timing.energies, db=db) for db in _by_utterance(timing.energies.db, context)
        ]

    def to_state(self) -> State:
        return {
            "phoneset": self.phoneset.to_state(),
            "word_classes": self.word_classes.to_state(),
            "statistics": vars(self.statistics),
            "breaks": self.breaks.to_state(),
            "duration_kind": self.durations.kind,
            "durations": self.durations.to_state(),
            "intonation": self.intonation.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "Prosody":
        """Raises ValueError for anything that could not be spoken with."""
        try:
            phoneset, pitch = PhoneSet.from_state(state["phoneset"]), state["intonation"]
            prosody = cls(
                phoneset,
                WordClasses.from_state(state["word_classes"]),
                StateStatistics.from_state(state["statistics"], phoneset),
                BreakModel.from_state(state["breaks"]),
                _DURATION_READERS[state["duration_kind"]](state["durations"]),
                Intonation.from_state(pitch, _INTONATION_READERS[pitch["kind"]](pitch["model"])),
            )
            # A question reaches every tree, and so shows whether its features can be answered.
            phone = phoneset.neighbours(PAUSE)[0]
            trial = Utterance([Word("a", [Syllable([Phone(phone)])], punc=mark) for mark in ",?"])
            prosody.predict(trial)
            prosody.log_f0(trial)  # without what the duration model gave
        except (ArithmeticError, AttributeError, LookupError, TypeError) as error:
            raise ValueError(f"the prosody model is malformed ({error!r})") from error
        return prosody


def _by_utterance(of_phones: np.ndarray, context: Context) -> list[np.ndarray]:
    counts = context.layout.groups("segment", "utterance").sums(context.is_spoken)
    return np.split(of_phones, counts.cumsum()[:-1])


def _time(segments: Sequence[Phone], spoken: np.ndarray, rate: float | np.ndarray) -> None:
    """`spoken` holds the states' lengths for all but the pauses, which have theirs."""
    pauses = np.array([segment.is_pause for segment in segments])
    lengths = np.empty((len(segments), STATES_PER_PHONE))
    lengths[~pauses] = spoken
    if pauses.any():
        lengths[pauses] = [segment.state_frames for segment in segments if segment.is_pause]
    for segment, frames in zip(segments, whole_frames(lengths / rate).tolist(), strict=True):
        segment.state_frames = tuple(frames)
