"""What a leaf of a state's tree holds."""

from dataclasses import dataclass

import numpy as np

from voicebuild.dsp.tracks import BANDS


@dataclass(frozen=True)
class Leaves:
    """Named views of rows: means, standard deviations, band strengths and voicing.

    Means and deviations each have the mel-cepstrum and then its deltas. Strengths are those of
    the voiced frames, and voicing is their share.
    """

    rows: np.ndarray

    @classmethod
    def of(
        cls, means: np.ndarray, stddevs: np.ndarray, strengths: np.ndarray, voicing: np.ndarray
    ) -> "Leaves":
        return cls(np.column_stack([means, stddevs, strengths, voicing]))

    @property
    def dims(self) -> int:
        """The length of the mel-cepstrum."""
        return (self.rows.shape[1] - BANDS - 1) // 4

    @property
    def means(self) -> np.ndarray:
        return self.rows[:, : 2 * self.dims]

    @property
    def statics(self) -> np.ndarray:
        return self.rows[:, : self.dims]

    @property
    def deltas(self) -> np.ndarray:
        return self.rows[:, self.dims : 2 * self.dims]

    @property
    def stddevs(self) -> np.ndarray:
        return self.rows[:, 2 * self.dims : 4 * self.dims]

    @property
    def strengths(self) -> np.ndarray:
        return self.rows[:, -BANDS - 1 : -1]

    @property
    def voicing(self) -> np.ndarray:
        return self.rows[:, -1]
