"""Context-dependent states, which settle the boundaries on the 5 ms clock.

A state's mean is its phone's mean plus an offset for the phone on its left and one for the phone
on its right. Offsets shrink to zero as their examples run out, so no context needs clustering.
State lengths are log-normal, as in the semi-Markov models of Zen and others (2007), "A hidden
semi-Markov model-based speech synthesis system".
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.align.graph import PAUSE_MIDDLE
from voicebuild.align.mixtures import powers, shrink, single_gaussians, within_variance
from voicebuild.align.moving import retime
from voicebuild.dsp.sums import sum_by
from voicebuild.utterance.structure import STATES_PER_PHONE

_CONTEXT_PRIOR_FRAMES = 30.0  # a context heard for this long gets half of its offset
_LENGTH_PRIOR_STATES = 5.0  # a state heard this often is halfway from the overall length to its own
# Neighbouring frames repeat each other, so lengths need extra weight to be heard beside them.
_LENGTH_WEIGHT = 6.0


@dataclass(frozen=True)
class ContextModel:
    """Everything is indexed by model state; `offsets` by side, state and neighbouring phone."""

    means: np.ndarray
    offsets: np.ndarray
    variances: np.ndarray
    log_length_means: np.ndarray
    log_length_weights: np.ndarray

    def retime(
        self, frames: np.ndarray, states: np.ndarray, lengths: np.ndarray, reach: int | np.ndarray
    ) -> np.ndarray:
        left, right = _neighbours(states)
        return retime(
            frames,
            lengths,
            self.means[states] + self.offsets[0, states, left] + self.offsets[1, states, right],
            self.variances[states],
            reach,
            self.log_length_means[states],
            self.log_length_weights[states],
        )


def state_moments(frames: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The moments of each stretch of frames."""
    return sum_by(np.repeat(np.arange(len(lengths)), lengths), len(lengths), powers(frames))


def fit_context_model(
    sequences: Sequence[np.ndarray], moments: np.ndarray, borrowing: np.ndarray
) -> ContextModel:
    """Fit to the state sequences of some utterances and their `state_moments`, end to end."""
    states, n_states = np.concatenate(sequences), len(borrowing)
    n_phones = n_states // STATES_PER_PHONE
    sides = np.concatenate([_neighbours(sequence) for sequence in sequences], axis=1)
    counts, (sums, squares) = moments[:, :1], np.split(moments[:, 1:], 2, axis=1)
    totals = sum_by(states, n_states, moments.astype(np.float64))
    means = single_gaussians(totals, borrowing).means[0].astype(np.float32)

    offsets = np.zeros((2, n_states * n_phones, sums.shape[1]), np.float32)
    cells = states * n_phones + sides
    for side in (0, 1, 0, 1):
        rest = means[states] + offsets[1 - side, cells[1 - side]]
        seen = sum_by(cells[side], offsets.shape[1], counts) + _CONTEXT_PRIOR_FRAMES
        offsets[side] = sum_by(cells[side], offsets.shape[1], sums - counts * rest) / seen

    fitted = means[states] + offsets[0, cells[0]] + offsets[1, cells[1]]
    scatter = squares - 2 * fitted * sums + counts * fitted**2
    residuals = sum_by(states, n_states, np.hstack([counts, np.zeros_like(sums), scatter]))
    _, variances = shrink(residuals, np.zeros(1), within_variance(residuals))
    return ContextModel(
        means,
        offsets.reshape(2, n_states, n_phones, -1),
        variances.astype(np.float32),
        *_length_model(states, np.log(counts[:, 0]), n_states),
    )


def _length_model(
    states: np.ndarray, log_lengths: np.ndarray, n_states: int
) -> tuple[np.ndarray, np.ndarray]:
    seen = np.bincount(states, minlength=n_states) + _LENGTH_PRIOR_STATES
    overall = log_lengths.mean()
    means = overall + np.bincount(states, log_lengths - overall, n_states) / seen
    squared = (log_lengths - means[states]) ** 2
    variances = squared.mean() + np.bincount(states, squared - squared.mean(), n_states) / seen
    weights = _LENGTH_WEIGHT * 0.5 / np.maximum(variances, 0.1)
    weights[PAUSE_MIDDLE] = 0  # a pause may have any length
    return means, weights


def _neighbours(states: np.ndarray) -> np.ndarray:
    """The phones to the left and right of each state: shape (2, n_states)."""
    phones, sides = states // STATES_PER_PHONE, np.zeros((2, len(states)), np.int64)
    sides[0, STATES_PER_PHONE:] = phones[:-STATES_PER_PHONE]
    sides[1, :-STATES_PER_PHONE] = phones[STATES_PER_PHONE:]
    return sides
