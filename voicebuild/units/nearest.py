"""Finding the nearest units without looking at them all."""

import numpy as np
from scipy.spatial import KDTree

_AXES = 12  # a k-d tree gains little over a full search in many dimensions
_SHORTLIST = 4  # times the number wanted
_SLACK = 1.0  # the tree may return a point up to 1 + this times as far as the true one


class NearestRows:
    """A k-d tree on the principal axes draws up a shortlist, which the full distance ranks."""

    def __init__(self, rows: np.ndarray, scales: np.ndarray) -> None:
        self._scales = scales
        self._rows = rows * scales
        centred = self._rows - self._rows.mean(axis=0)
        self._axes = np.linalg.eigh(centred.T @ centred)[1][:, -_AXES:]
        self._tree = KDTree(self._rows @ self._axes)

    def query(self, targets: np.ndarray, count: int) -> np.ndarray:
        """For each target, up to `count` row numbers, nearest first."""
        targets = targets * self._scales
        listed = min(_SHORTLIST * count, len(self._rows))
        shortlists = self._tree.query(targets @ self._axes, listed, eps=_SLACK)[1]
        shortlists = shortlists.reshape(len(targets), listed)
        pairs = zip(shortlists, targets, strict=True)
        squares = [np.square(self._rows[rows] - target).sum(axis=1) for rows, target in pairs]
        return np.take_along_axis(shortlists, np.argsort(squares, kind="stable")[:, :count], 1)
