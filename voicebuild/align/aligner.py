"""Forced alignment in three steps.

Phone mixtures choose pronunciations and pauses on a 10 ms clock. Context-dependent states then
move every boundary on the 5 ms clock. Last, the phone before each pause gets its fade.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain

import numpy as np

from voicebuild.align.context import ContextModel, fit_context_model, state_moments
from voicebuild.align.fades import with_fades
from voicebuild.align.features import STRIDE, fine_frames
from voicebuild.align.graph import phone_states
from voicebuild.align.mismatch import Fit, measure_fit, right_and_wrong_shortfall
from voicebuild.align.mixtures import Mixtures, neighbour_weights
from voicebuild.align.moving import set_state_lengths, state_lengths
from voicebuild.align.search import best_path
from voicebuild.align.timing import Timing
from voicebuild.align.training import Example, Trellis, prepare, train_mixtures
from voicebuild.errors import VoicebuildError
from voicebuild.parallel import batches, parallel_map
from voicebuild.state import State
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

_REACH_FRAMES = 8
_REACH_INSIDE_PHONE_FRAMES = 40
_CONTEXT_PASSES = 2
_BATCH = 50


@dataclass(frozen=True)
class Aligner:
    phoneset: PhoneSet
    mixtures: Mixtures
    context: ContextModel
    contrast: float  # how many times worse a wrong text fits than the training texts do

    def align(self, utterance: Utterance, cepstra: np.ndarray) -> tuple[Utterance, Fit] | None:
        """A timed copy with a pause at each end, or None if the audio is too short for the text."""
        (trellis,), frames = prepare([(utterance, cepstra)], self.phoneset), fine_frames(cepstra)
        found = _search(self.mixtures, self.phoneset, trellis, frames)
        if found is None:
            return None
        (timing, fit), retimed = found, None
        while timing is not retimed:
            retimed = _retimed(self.context, timing, frames)
            timing = retimed.without_short_pauses(trellis.punctuated, self.phoneset)
        faded = timing.with_lengths(with_fades(timing.lengths, timing.pauses, cepstra))
        return faded.applied_to(utterance), fit

    def place_states(self, timed: Utterance, cepstra: np.ndarray) -> None:
        """Move the boundaries inside each phone, and leave those between phones alone."""
        states_of = phone_states(self.phoneset)
        states = np.array([state for phone in timed.segments for state in states_of[phone.name]])
        reach = _REACH_INSIDE_PHONE_FRAMES * (np.arange(1, len(states)) % STATES_PER_PHONE > 0)
        lengths = self.context.retime(fine_frames(cepstra), states, state_lengths(timed), reach)
        set_state_lengths(timed, lengths)

    def to_state(self) -> State:
        return {
            "phoneset": self.phoneset.to_state(),
            "mixtures": asdict(self.mixtures),
            "context": asdict(self.context),
            "contrast": self.contrast,
        }

    @classmethod
    def from_state(cls, state: State) -> "Aligner":
        return cls(
            PhoneSet.from_state(state["phoneset"]),
            Mixtures(**state["mixtures"]),
            ContextModel(**state["context"]),
            state["contrast"],
        )


_Timed = tuple[Timing, np.ndarray]  # with the cepstra


def train_aligner(examples: Sequence[Example], phoneset: PhoneSet) -> Aligner:
    trellises = prepare(examples, phoneset)
    mixtures, borrowing = train_mixtures(trellises, phoneset), neighbour_weights(phoneset)
    work = partial(_first_timings, mixtures, phoneset)
    timings = chain(*parallel_map(work, batches(trellises, _BATCH), "aligning training speech"))
    timed = [(t, trellis.cepstra) for t, trellis in zip(timings, trellises, strict=True) if t]
    if not timed:
        raise VoicebuildError(
            "every training recording is too short for its text",
            "Check that the texts belong to these recordings; `vb check` compares their lengths.",
        )
    context = _next_context(None, timed, borrowing)
    for _ in range(_CONTEXT_PASSES):
        context = _next_context(context, timed, borrowing)
    right, wrong = right_and_wrong_shortfall(mixtures, phoneset, examples)
    return Aligner(phoneset, mixtures, context, wrong / right)


def _first_timings(
    mixtures: Mixtures, phoneset: PhoneSet, trellises: Sequence[Trellis]
) -> list[Timing | None]:
    found = (_search(mixtures, phoneset, t, fine_frames(t.cepstra)) for t in trellises)
    return [pair[0] if pair else None for pair in found]


def _next_context(
    context: ContextModel | None, timed: Sequence[_Timed], borrowing: np.ndarray
) -> ContextModel:
    work = partial(_retimed_moments, context)
    moments = np.vstack(list(parallel_map(work, batches(timed, _BATCH), "training contexts")))
    return fit_context_model([timing.states.ravel() for timing, _ in timed], moments, borrowing)


def _retimed_moments(context: ContextModel | None, timed: Sequence[_Timed]) -> np.ndarray:
    moments = []
    for timing, cepstra in timed:
        frames = fine_frames(cepstra)
        lengths = (_retimed(context, timing, frames) if context else timing).lengths
        moments.append(state_moments(frames, lengths.ravel()))
    return np.vstack(moments)


def _retimed(context: ContextModel, timing: Timing, frames: np.ndarray) -> Timing:
    states, lengths = timing.states.ravel(), timing.lengths.ravel()
    return timing.with_lengths(context.retime(frames, states, lengths, _REACH_FRAMES))


def _search(
    mixtures: Mixtures, phoneset: PhoneSet, trellis: Trellis, frames: np.ndarray
) -> tuple[Timing, Fit] | None:
    scores = mixtures.scores(frames[::STRIDE])
    path = best_path(trellis.graph, scores)
    if path is None or not (timing := Timing.of_path(trellis.graph, path, len(frames))):
        return None
    fit = measure_fit(trellis.graph, scores, path)
    return timing.without_short_pauses(trellis.punctuated, phoneset), fit
