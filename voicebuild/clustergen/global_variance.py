"""Restoring the spectral variance and movement that averaging takes away.

As in Silen et al. (2012), "Ways to implement global variance in statistical speech synthesis",
but with gains that are fixed in training, and further ones for the deltas. That works for a single
word as for a sentence, and can be baked into the leaves for other engines.
"""

from dataclasses import dataclass

import numpy as np

from voicebuild.clustergen.leaves import Leaves
from voicebuild.dsp.melcep import log_power
from voicebuild.state import State

_WILD = 100  # no value of a trained model comes near this


@dataclass(frozen=True)
class GlobalVariance:
    """Each has shape (dims,). A delta's mean takes its gain and then its delta scale."""

    centre: np.ndarray
    gains: np.ndarray
    delta_scales: np.ndarray

    def apply(self, leaves: Leaves, chosen: np.ndarray, alpha: float) -> None:
        """Spread the chosen rows and steepen their slopes, in place."""
        leaves.statics[chosen] = self.spread(leaves.statics[chosen], alpha)
        leaves.deltas[chosen] *= self.gains * self.delta_scales

    def spread(self, mcep: np.ndarray, alpha: float) -> np.ndarray:
        """Mel-cepstra moved away from the centre by the gains, each with the power that it had."""
        after = self.centre + self.gains * (mcep - self.centre)
        after[:, 0] += (log_power(mcep, alpha) - log_power(after, alpha)) / 2
        return after

    @classmethod
    def from_state(cls, state: State | None, dims: int) -> "GlobalVariance | None":
        if state is None:
            return None
        vectors = {"delta_scales": np.ones(dims)} | state  # format 1 has none
        return cls(**{name: checked_vector(stored, dims) for name, stored in vectors.items()})


def checked_vector(stored: np.ndarray, length: int) -> np.ndarray:
    vector = np.asarray(stored, np.float32)
    if vector.shape != (length,) or not (np.abs(vector) < _WILD).all():
        raise ValueError("a vector of the spectrum model has the wrong size or wild values")
    return vector
