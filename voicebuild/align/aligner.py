"""Forced alignment in two steps.

Phone mixtures choose pronunciations and pauses on a 10 ms clock. Context-dependent states then
move every boundary on the 5 ms clock.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np

from voicebuild.align.context import ContextModel, fit_context_model, state_moments
from voicebuild.align.features import STRIDE, observations
from voicebuild.align.graph import Graph, phone_states, pronunciations, sentence_graph
from voicebuild.align.mismatch import Fit, measure_fit
from voicebuild.align.mixtures import Mixtures, neighbour_weights
from voicebuild.align.moving import at_least_one_frame, set_state_lengths, state_lengths
from voicebuild.align.search import best_path
from voicebuild.align.training import Example, train_mixtures
from voicebuild.archive import State
from voicebuild.errors import VoicebuildError
from voicebuild.parallel import batches, parallel_map
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Phone, Utterance

_REACH_FRAMES = 8
_REACH_INSIDE_PHONE_FRAMES = 40
_CONTEXT_PASSES = 2
_BATCH = 50


@dataclass(frozen=True)
class Aligner:
    phoneset: PhoneSet
    mixtures: Mixtures
    context: ContextModel

    def align(self, utterance: Utterance, cepstra: np.ndarray) -> tuple[Utterance, Fit] | None:
        """A timed copy with a pause at each end, or None if the audio is too short for the text."""
        frames, states_of = observations(cepstra), phone_states(self.phoneset)
        found = _search(self.mixtures, states_of, utterance, frames)
        if found:
            timed = found[0]
            states, lengths = _states(timed, states_of), state_lengths(timed)
            set_state_lengths(timed, self.context.retime(frames, states, lengths, _REACH_FRAMES))
        return found

    def place_states(self, timed: Utterance, cepstra: np.ndarray) -> None:
        """Move the boundaries inside each phone, and leave those between phones alone."""
        states, lengths = _states(timed, phone_states(self.phoneset)), state_lengths(timed)
        inner = np.arange(1, len(states)) % STATES_PER_PHONE > 0
        reach = _REACH_INSIDE_PHONE_FRAMES * inner
        set_state_lengths(timed, self.context.retime(observations(cepstra), states, lengths, reach))

    def to_state(self) -> State:
        return {
            "phoneset": self.phoneset.to_state(),
            "mixtures": asdict(self.mixtures),
            "context": asdict(self.context),
        }

    @classmethod
    def from_state(cls, state: State) -> "Aligner":
        return cls(
            PhoneSet.from_state(state["phoneset"]),
            Mixtures(**state["mixtures"]),
            ContextModel(**state["context"]),
        )


def train_aligner(examples: Sequence[Example], phoneset: PhoneSet) -> Aligner:
    mixtures, borrowing = train_mixtures(examples, phoneset), neighbour_weights(phoneset)
    work = partial(_first_timings, mixtures, phone_states(phoneset))
    found = parallel_map(work, batches(examples, _BATCH), "aligning training speech")
    timings = [timing for batch in found for timing in batch]
    if not timings:
        raise VoicebuildError(
            "every training recording is too short for its text",
            "Check that the texts belong to these recordings; `vb check` compares their lengths.",
        )
    context = None
    for _ in range(_CONTEXT_PASSES):
        step = partial(_retimed_moments, context)
        moments = list(parallel_map(step, batches(timings, _BATCH), "training contexts"))
        context = fit_context_model([t.states for t in timings], np.vstack(moments), borrowing)
    assert context is not None
    return Aligner(phoneset, mixtures, context)


@dataclass(frozen=True)
class _Timing:
    cepstra: np.ndarray
    states: np.ndarray
    lengths: np.ndarray


def _first_timings(
    mixtures: Mixtures, states_of: Mapping[str, range], examples: Sequence[Example]
) -> list[_Timing]:
    timings = []
    for utterance, cepstra in examples:
        if found := _search(mixtures, states_of, utterance, observations(cepstra)):
            timings.append(_Timing(cepstra, _states(found[0], states_of), state_lengths(found[0])))
    return timings


def _retimed_moments(context: ContextModel | None, timings: Sequence[_Timing]) -> np.ndarray:
    moments = []
    for timing in timings:
        frames, lengths = observations(timing.cepstra), timing.lengths
        if context:
            lengths = context.retime(frames, timing.states, lengths, _REACH_FRAMES)
        moments.append(state_moments(frames, lengths))
    return np.vstack(moments)


def _search(
    mixtures: Mixtures, states_of: Mapping[str, range], utterance: Utterance, frames: np.ndarray
) -> tuple[Utterance, Fit] | None:
    graph = sentence_graph(utterance.words, states_of)
    scores = mixtures.scores(frames[::STRIDE])
    path = best_path(graph, scores)
    if path is None:
        return None
    timed = _chosen_words(utterance, graph, path)
    # The held middle of a pause is several nodes but one state.
    changes = np.flatnonzero(np.diff(graph.states[path])) + 1
    edges = np.concatenate([[0], STRIDE * changes, [len(frames)]])
    missing = STATES_PER_PHONE * (graph.variants[path[[0, -1]]] >= 0)
    lengths = at_least_one_frame(np.pad(np.diff(edges), missing))
    if lengths is None:
        return None
    set_state_lengths(timed, lengths)
    return timed, measure_fit(graph, scores, path)


def _chosen_words(utterance: Utterance, graph: Graph, path: np.ndarray) -> Utterance:
    """A copy with the pronunciations and pauses on the path."""
    nodes = np.unique(path)
    pairs = list(zip(graph.words[nodes].tolist(), graph.variants[nodes].tolist(), strict=True))
    chosen = {word: variant for word, variant in pairs if variant >= 0}
    paused = {word for word, variant in pairs if variant < 0} | {len(utterance.words) - 1}
    words = []
    for index, word in enumerate(utterance.words):
        syllables = pronunciations(word)[chosen[index]]
        pause = Phone(PAUSE) if index in paused else None
        words.append(replace(word, syllables=syllables, variants=[], pause=pause))
    return replace(utterance, words=words, lead=Phone(PAUSE))


def _states(utterance: Utterance, states_of: Mapping[str, range]) -> np.ndarray:
    return np.array([state for phone in utterance.segments for state in states_of[phone.name]])
