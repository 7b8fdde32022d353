"""Training the phone models from a flat start.

Baum-Welch passes with deterministic annealing, after Itaya and others (2005), "Deterministic
annealing EM algorithm in acoustic modeling for speaker and speech recognition", then Viterbi
passes with mixtures. The first passes share one Gaussian among a phone's states, so that
each model settles on its own phone and not on the way into the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicebuild.align.features import STRIDE, observations, quiet_frames
from voicebuild.align.graph import Graph, phone_states, sentence_graph
from voicebuild.align.mixtures import (
    Mixtures,
    fit_mixtures,
    neighbour_weights,
    powers,
    single_gaussians,
    within_variance,
)
from voicebuild.align.search import best_path, occupancy
from voicebuild.parallel import batches, parallel_map
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

# An utterance and the `mel_cepstra` of its audio.
Example = tuple[Utterance, np.ndarray]

# The scale of the scores in each Baum-Welch pass, and the mixture size after each Viterbi pass.
_ANNEALING = (0.05, 0.05, 0.05, 0.07, 0.07, 0.1, 0.1, 0.15, 0.2, 0.2)
_COMPONENTS = (2, 4, 4)
_FLAT_START_FRAMES = 40_000
_PIECES = 4
_EVEN = 1
_PAUSE_EDGE = 2
_TIE_VARIANCE = True


@dataclass(frozen=True)
class _Trellis:
    graph: Graph
    frames: np.ndarray


def train_mixtures(examples: Sequence[Example], phoneset: PhoneSet) -> Mixtures:
    """Models for every phone. The flat start uses only the first few minutes of `examples`."""
    states_of, borrowing = phone_states(phoneset), neighbour_weights(phoneset)
    trellises = [
        _Trellis(sentence_graph(utterance.words, states_of), observations(cepstra)[::STRIDE].copy())
        for utterance, cepstra in examples
    ]
    ends = np.cumsum([len(trellis.frames) for trellis in trellises])
    mixtures = _flat_start(trellises[: np.searchsorted(ends, _FLAT_START_FRAMES) + 1], borrowing)
    frames = np.concatenate([trellis.frames for trellis in trellises])
    for number, components in enumerate(_COMPONENTS):
        work = partial(_best_states, mixtures)
        states = np.concatenate(list(parallel_map(work, _pieces(trellises), "training phones")))
        if number < _EVEN:
            states = _in_thirds(states)
        if (aligned := states >= 0).any():
            mixtures = fit_mixtures(frames[aligned], states[aligned], borrowing, components)
    return mixtures


def _flat_start(trellises: Sequence[_Trellis], borrowing: np.ndarray) -> Mixtures:
    mixtures = _silence_and_speech(np.concatenate([t.frames for t in trellises]), len(borrowing))
    for scale in _ANNEALING:
        work = partial(_expected_moments, mixtures, scale)
        moments = np.sum(list(parallel_map(work, _pieces(trellises), "finding phones")), axis=0)
        if not moments.any():
            break
        by_phone = moments.reshape(-1, STATES_PER_PHONE, moments.shape[1]).mean(axis=1)
        moments = np.repeat(by_phone, STATES_PER_PHONE, axis=0)
        mixtures = single_gaussians(moments, borrowing)
        if _TIE_VARIANCE:
            mixtures.variances[:, STATES_PER_PHONE:] = within_variance(moments[STATES_PER_PHONE:])
    return mixtures


def _silence_and_speech(frames: np.ndarray, n_states: int) -> Mixtures:
    """All that is known at first: pauses are quiet, and every phone is like any other."""
    silent = quiet_frames(frames)
    means = np.tile(frames[~silent | silent.all()].mean(axis=0), (1, n_states, 1))
    means[:, :STATES_PER_PHONE] = frames[silent].mean(axis=0)
    variances = np.broadcast_to(frames.var(axis=0) + 1e-6, means.shape)
    return Mixtures(np.zeros((1, n_states)), means, variances)


def _in_thirds(states: np.ndarray) -> np.ndarray:
    """Share each phone's frames evenly among its states; a pause keeps most for its middle."""
    phones, positions = np.divmod(states, STATES_PER_PHONE)
    starts = np.flatnonzero(
        (np.diff(phones, prepend=-2) != 0) | (np.diff(positions, prepend=0) < 0)
    )
    lengths = np.diff(starts, append=len(states))
    length = np.repeat(lengths, lengths)
    done = np.arange(len(states)) - np.repeat(starts, lengths)
    in_speech = (STATES_PER_PHONE * (done + 0.5) / length).astype(int)
    in_pause = 1 - (done < _PAUSE_EDGE) + (length - done <= _PAUSE_EDGE)
    return STATES_PER_PHONE * phones + np.where(phones == 0, in_pause, in_speech)


def _pieces(trellises: Sequence[_Trellis]) -> list[Sequence[_Trellis]]:
    return batches(trellises, -(-len(trellises) // _PIECES))


def _expected_moments(mixtures: Mixtures, scale: float, piece: Sequence[_Trellis]) -> np.ndarray:
    moments = [
        occupancy(t.graph, mixtures.scores(t.frames), scale).T @ powers(t.frames) for t in piece
    ]
    return np.sum(moments, axis=0, dtype=np.float64)


def _best_states(mixtures: Mixtures, piece: Sequence[_Trellis]) -> np.ndarray:
    """The model state of every frame; -1 throughout an utterance that cannot be aligned."""
    states = []
    for trellis in piece:
        path = best_path(trellis.graph, mixtures.scores(trellis.frames))
        failed = np.full(len(trellis.frames), -1)
        states.append(failed if path is None else trellis.graph.states[path])
    return np.concatenate(states)
