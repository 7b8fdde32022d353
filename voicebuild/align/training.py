"""Training the phone models from a flat start.

Baum-Welch passes with deterministic annealing, after Itaya and others (2005), "Deterministic
annealing EM algorithm in acoustic modeling for speaker and speech recognition", then Viterbi
passes with mixtures. During annealing a phone has one mean and all phones one variance, so that
each model settles on its own sound and not on the way into the next.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import partial

import numpy as np

from voicebuild.align.features import coarse_frames, quiet_frames
from voicebuild.align.graph import PAUSE_MIDDLE, Graph, phone_states, sentence_graph
from voicebuild.align.mixtures import (
    Mixtures,
    fit_mixtures,
    neighbour_weights,
    powers,
    single_gaussians,
    total_moments,
    within_variance,
)
from voicebuild.align.scoring import ABSENT
from voicebuild.align.search import best_path, occupancy
from voicebuild.parallel import Item, batches, parallel_map
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

# An utterance and the `mel_cepstra` of its audio.
Example = tuple[Utterance, np.ndarray]

# Small scales keep many paths alive while the models are still poor.
_ANNEALING_SCALES = (0.05, 0.05, 0.05, 0.07, 0.07, 0.1, 0.1, 0.15, 0.2, 0.2)
# Gaussians a state in each pass: few, until the alignment has settled. More passes drift.
_VITERBI_COMPONENTS = (2, 4)
_PAUSE_COMPONENTS = 4  # a pause may be silence, hum, breath or echo
# In coarse frames.
_FLAT_START_FRAMES = 40_000  # 400 s: every annealing pass goes over all of it
_SHORTEST_QUIET = 15  # 150 ms, longer than most closures of stops
_PAUSE_EDGE = 2  # for each of a pause's outer states
# A phone this many times the median length has swallowed an echo, a breath or a missing word.
_OVERLONG = 3
_LOUD_PERCENTILE = 25  # of the sound that is not quiet
_UNUSED = -1  # in place of a frame's state
_BATCHES = 4  # whatever the number of workers, so that sums come out the same


@dataclass(frozen=True)
class Trellis:
    """An example, ready to be searched. It is small enough to send to a worker for every pass."""

    graph: Graph
    cepstra: np.ndarray
    punctuated: list[bool]  # of each word


def prepare(examples: Sequence[Example], phoneset: PhoneSet) -> list[Trellis]:
    states_of = phone_states(phoneset)
    return [
        Trellis(sentence_graph(u.words, states_of), cepstra, [bool(w.punc) for w in u.words])
        for u, cepstra in examples
    ]


def train_mixtures(trellises: Sequence[Trellis], phoneset: PhoneSet) -> Mixtures:
    """Models for every phone. The flat start uses only the first few minutes."""
    borrowing = neighbour_weights(phoneset)
    each = [coarse_frames(trellis.cepstra) for trellis in trellises]
    ends, frames = np.cumsum([len(own) for own in each]), np.concatenate(each)
    del each
    count = min(int(np.searchsorted(ends, _FLAT_START_FRAMES)) + 1, len(ends))
    mixtures = _flat_start(trellises[:count], frames[: ends[count - 1]], borrowing)
    quiet = quiet_frames(frames, _SHORTEST_QUIET)
    # A pause that learned from words missing in the text would go on to swallow speech.
    loud = frames[:, 0] > np.percentile(frames[~quiet | quiet.all(), 0], _LOUD_PERCENTILE)
    for number, components in enumerate(_VITERBI_COMPONENTS):
        work = partial(_best_states, mixtures)
        states = np.concatenate(list(parallel_map(work, _batched(trellises), "training phones")))
        states = _without_overlong(states if number else _in_thirds(states), quiet)
        states[loud & (states < STATES_PER_PHONE)] = _UNUSED
        if (states != _UNUSED).any():
            mixtures = fit_mixtures(frames, states, borrowing, components)
    return mixtures


def _flat_start(
    trellises: Sequence[Trellis], frames: np.ndarray, borrowing: np.ndarray
) -> Mixtures:
    """All that is known at first is that pauses are quiet, and their model is held to that."""
    quiet = quiet_frames(frames, _SHORTEST_QUIET)
    pause = fit_mixtures(frames, np.where(quiet, 0, _UNUSED), np.ones((1, 1)), _PAUSE_COMPONENTS)
    speech = total_moments(frames[~quiet | quiet.all()])
    phones = single_gaussians(np.tile(speech, (len(borrowing), 1)), borrowing)
    for scale in _ANNEALING_SCALES:
        work = partial(_expected_moments, _with_pause(phones, pause), scale)
        moments = np.sum(list(parallel_map(work, _batched(trellises), "finding phones")), axis=0)
        if not moments.any():
            break
        phones = single_gaussians(np.repeat(moments, STATES_PER_PHONE, axis=0), borrowing)
        phones.variances[:] = within_variance(moments[1:])
    return _with_pause(phones, pause)


def _with_pause(phones: Mixtures, pause: Mixtures) -> Mixtures:
    """The phones' single Gaussians, and the pause's one mixture in each of its states."""

    def joined(of_phones: np.ndarray, of_pause: np.ndarray) -> np.ndarray:
        both = np.repeat(of_phones, _PAUSE_COMPONENTS, axis=0)
        both[:, :STATES_PER_PHONE] = of_pause
        return both

    log_weights = joined(phones.log_weights, pause.log_weights)
    log_weights[1:, STATES_PER_PHONE:] = ABSENT
    means, variances = joined(phones.means, pause.means), joined(phones.variances, pause.variances)
    return Mixtures(log_weights, means, variances)


def _phone_runs(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first frame and the length of each phone in a sequence of states."""
    phones, positions = np.divmod(states, STATES_PER_PHONE)
    is_new = (np.diff(phones, prepend=_UNUSED - 1) != 0) | (np.diff(positions, prepend=0) < 0)
    starts = np.flatnonzero(is_new)
    return starts, np.diff(starts, append=len(states))


def _in_thirds(states: np.ndarray) -> np.ndarray:
    """Share each phone's frames evenly among its states; a pause keeps most for its middle."""
    starts, lengths = _phone_runs(states)
    phones, length = states // STATES_PER_PHONE, np.repeat(lengths, lengths)
    done = np.arange(len(states)) - np.repeat(starts, lengths)
    in_speech = (STATES_PER_PHONE * (done + 0.5) / length).astype(int)
    in_pause = 1 - (done < _PAUSE_EDGE) + (length - done <= _PAUSE_EDGE)
    divided = STATES_PER_PHONE * phones + np.where(phones == 0, in_pause, in_speech)
    return np.where(states == _UNUSED, _UNUSED, divided)


def _without_overlong(states: np.ndarray, quiet: np.ndarray) -> np.ndarray:
    """Give the quiet frames of overlong phones to the pause, and the rest to nothing."""
    _, lengths = _phone_runs(states)
    overlong = np.repeat(lengths > _OVERLONG * np.median(lengths), lengths)
    overlong &= states >= STATES_PER_PHONE
    return np.where(overlong, np.where(quiet, PAUSE_MIDDLE, _UNUSED), states)


def _batched(items: Sequence[Item]) -> list[Sequence[Item]]:
    return batches(items, -(-len(items) // _BATCHES))


def _expected_moments(mixtures: Mixtures, scale: float, batch: Sequence[Trellis]) -> np.ndarray:
    """A row for each phone: the mean over its states, which are all alike as yet."""
    firsts = slice(None, None, STATES_PER_PHONE)
    by_phone = Mixtures(*(array[:, firsts] for array in astuple(mixtures)))
    moments = []
    for trellis in batch:
        frames = coarse_frames(trellis.cepstra)
        shares = occupancy(trellis.graph.tied(), by_phone.densities(frames), scale)
        moments.append(shares.T @ powers(frames))
    return np.array(moments, np.float64).sum(axis=0)[: by_phone.means.shape[1]] / STATES_PER_PHONE


def _best_states(mixtures: Mixtures, batch: Sequence[Trellis]) -> np.ndarray:
    """The model state of every frame; none in an utterance that cannot be aligned."""
    states = []
    for trellis in batch:
        frames = coarse_frames(trellis.cepstra)
        path = best_path(trellis.graph, mixtures.scores(frames))
        states.append(np.full(len(frames), _UNUSED) if path is None else trellis.graph.states[path])
    return np.concatenate(states)
