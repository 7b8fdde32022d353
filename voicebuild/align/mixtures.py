"""A mixture of diagonal Gaussians for each HMM state, and its estimation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from voicebuild.align.graph import PAUSE_MIDDLE, phone_states
from voicebuild.align.scoring import ABSENT, Scorer
from voicebuild.parallel import batches, parallel_map
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE

# About three for each dimension; fewer give more, but noisier, Gaussians.
_FRAMES_PER_COMPONENT = 120
# How many frames of its own a Gaussian needs to outweigh what it borrows.
_MEAN_PRIOR_FRAMES = 8.0
_VARIANCE_PRIOR_FRAMES = 40.0
_NEIGHBOURS = 4  # phones to borrow from, each half as much as the last
_VARIANCE_FLOOR = 0.05  # of the prior's, or identical frames would give a spike
_EM_STEPS = 4  # few, since the frames are aligned again afterwards
_STATES_AT_ONCE = 32
_HUSH = 0.5  # in log power: 2 dB under the quietest pause is no speech


@dataclass(frozen=True)
class Mixtures:
    """`log_weights` has shape (n_components, n_states); the others add a last axis, n_dims."""

    log_weights: np.ndarray
    means: np.ndarray
    variances: np.ndarray

    @cached_property
    def densities(self) -> Scorer:
        """From frames to each state's log likelihood, which is 0 for the frame's best state."""
        return Scorer(_coefficients(self.log_weights, self.means, self.variances))

    def scores(self, frames: np.ndarray) -> np.ndarray:
        """`densities`, but a frame well under the pauses heard in training is surely a pause."""
        scores = self.densities(frames)
        in_use = self.log_weights[:, PAUSE_MIDDLE] > ABSENT
        scores[frames[:, 0] < self.means[in_use, PAUSE_MIDDLE, 0].min() - _HUSH, PAUSE_MIDDLE] = 0
        return scores


def powers(frames: np.ndarray) -> np.ndarray:
    """Rows of (1, x, x squared). Their weighted sums, *moments*, determine a Gaussian."""
    ones = np.ones((len(frames), 1), np.float32)
    return np.concatenate([ones, frames, np.square(frames)], axis=1)


def total_moments(frames: np.ndarray) -> np.ndarray:
    ones = np.ones(len(frames), np.float32)
    return np.concatenate([[len(frames)], ones @ frames, ones @ np.square(frames)])


def shrink(
    moments: np.ndarray, prior_means: np.ndarray, prior_variances: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Means and variances that fall back on a prior as the frames run out.

    After Gauvain and Lee (1994), "Maximum a posteriori estimation for multivariate Gaussian
    mixture observations of Markov chains".
    """
    counts, (sums, squares) = moments[..., :1], np.split(moments[..., 1:], 2, axis=-1)
    means = (sums + _MEAN_PRIOR_FRAMES * prior_means) / (counts + _MEAN_PRIOR_FRAMES)
    scatter = np.maximum(squares - 2 * means * sums + counts * means**2, 0)
    pooled = scatter + _VARIANCE_PRIOR_FRAMES * prior_variances
    variances = pooled / (counts + _VARIANCE_PRIOR_FRAMES)
    return means, np.maximum(variances, _VARIANCE_FLOOR * prior_variances)


def within_variance(moments: np.ndarray) -> np.ndarray:
    """The variance of frames about the means of their own rows: shape (n_dims,)."""
    counts, (sums, squares) = moments[:, :1], np.split(moments[:, 1:], 2, axis=-1)
    scatter = (squares - sums**2 / np.maximum(counts, 1e-9)).sum(axis=0)
    return np.maximum(scatter / max(counts.sum(), 1e-9), 1e-6)


def neighbour_weights(phoneset: PhoneSet) -> np.ndarray:
    """Row s says how much state s borrows from the same state of each similar phone."""
    states_of = phone_states(phoneset)
    size = STATES_PER_PHONE * len(states_of)
    weights = np.zeros((size, size))
    for phone, states in states_of.items():
        for rank, other in enumerate([PAUSE] if phone == PAUSE else phoneset.neighbours(phone)):
            # Distant phones count only when the near ones are absent too.
            weights[states, states_of[other]] = 0.5**rank if rank < _NEIGHBOURS else 1e-4
    return weights


def single_gaussians(moments: np.ndarray, borrowing: np.ndarray) -> Mixtures:
    """One Gaussian a state from moments of shape (n_states, 1 + 2 n_dims)."""
    borrowed = borrowing @ moments + 1e-9 * moments.sum(axis=0)
    prior_means = np.split(borrowed[:, 1:], 2, axis=1)[0] / np.maximum(borrowed[:, :1], 1e-30)
    means, variances = shrink(moments, prior_means, within_variance(moments))
    return Mixtures(np.zeros((1, len(moments))), means[None], variances[None])


def fit_mixtures(
    frames: np.ndarray, states: np.ndarray, borrowing: np.ndarray, components: int
) -> Mixtures:
    """Mixtures from frames labelled with states; a state with few frames gets fewer components.

    Frames of a negative state are left out.
    """
    order = np.argsort(states.astype(np.int16), kind="stable")  # short numbers sort by radix
    edges = np.searchsorted(states[order], range(len(borrowing)))
    groups = np.split(frames.take(order, axis=0), edges)[1:]
    moments = np.array([total_moments(group) for group in groups])
    single = single_gaussians(moments, borrowing)
    log_weights = np.full((components, len(groups)), ABSENT)
    log_weights[0] = 0
    means, variances = (np.repeat(a, components, axis=0) for a in (single.means, single.variances))
    sizes = [min(components, len(group) // _FRAMES_PER_COMPONENT) for group in groups]
    rich = [state for state, size in enumerate(sizes) if size > 1]
    jobs = [(groups[s], single.means[0, s], single.variances[0, s], sizes[s]) for s in rich]
    results = parallel_map(_split_each, batches(jobs, _STATES_AT_ONCE), "training phones")
    for state, fitted in zip(rich, chain(*results), strict=True):
        used = slice(sizes[state])
        log_weights[used, state], means[used, state], variances[used, state] = fitted
    return Mixtures(log_weights, means, variances)


def _split_each(
    jobs: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray, int]],
) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    return [_split(*job) for job in jobs]


def _split(
    frames: np.ndarray, mean: np.ndarray, variance: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut the frames into equal slices along their main axis, then improve the slices by EM."""
    standard = ((frames - mean) / np.sqrt(variance)).astype(np.float32)
    axis = np.linalg.eigh(standard.T @ standard)[1][:, -1]
    slices = np.argsort(np.argsort(standard @ axis)) * size // len(frames)
    shares = (np.arange(size)[:, None] == slices).astype(np.float32)
    terms = powers(frames)
    for _ in range(_EM_STEPS):
        moments = (shares @ terms).astype(np.float64)
        log_weights = np.log((moments[:, 0] + 1) / (len(frames) + size))
        means, variances = shrink(moments, mean, variance)
        scores = _coefficients(log_weights, means, variances) @ terms.T
        shares = np.exp(np.maximum(scores - scores.max(axis=0), -30))
        shares /= shares.sum(axis=0)
    return log_weights, means, variances


def _coefficients(log_weights: np.ndarray, means: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """What multiplies `powers` to give a weighted log density."""
    constant = log_weights - 0.5 * (np.log(2 * np.pi * variances) + means**2 / variances).sum(-1)
    parts = [constant[..., None], means / variances, -0.5 / variances]
    return np.concatenate(parts, axis=-1).astype(np.float32)
