"""Dynamic time warping."""

import numpy as np
from numba import njit

_BOTH, _ONLY_A, _ONLY_B = 0, 1, 2


def warp(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pair the frames of two tracks so that the sum of Euclidean distances is least.

    Sakoe and Chiba (1978), "Dynamic programming algorithm optimization for spoken word
    recognition", with unweighted steps and no band. It takes one byte per pair of frames.

    Returns
    -------
    rows_a, rows_b
        Row numbers of equal length, each rising from the first frame to the last.
    """
    if not (len(a) and len(b)) or a.shape[1:] != b.shape[1:]:
        raise ValueError(f"cannot warp tracks of shapes {a.shape} and {b.shape}")
    a, b = (np.array(track, np.float32, order="C").reshape(len(track), -1) for track in (a, b))
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise ValueError("cannot warp tracks that are not finite")
    path = _cheapest_path(a, b)[::-1]
    return path[:, 0], path[:, 1]


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _cheapest_path(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    steps = np.empty((len(a), len(b)), np.uint8)
    costs = np.full(len(b), np.inf)
    for i in range(len(a)):
        diagonal, beside = (0.0 if i == 0 else np.inf), np.inf
        for j in range(len(b)):
            square = np.float32(0)
            for k in range(a.shape[1]):
                square += (a[i, k] - b[j, k]) ** 2
            best, step = diagonal, _BOTH
            if costs[j] < best:
                best, step = costs[j], _ONLY_A
            if beside < best:
                best, step = beside, _ONLY_B
            diagonal = costs[j]
            beside = costs[j] = best + np.sqrt(square)
            steps[i, j] = step
    path = np.empty((len(a) + len(b), 2), np.int64)
    i, j, length = len(a) - 1, len(b) - 1, 0
    while i >= 0 and j >= 0:
        path[length, 0], path[length, 1] = i, j
        length += 1
        step = steps[i, j]
        i -= step != _ONLY_B
        j -= step != _ONLY_A
    return path[:length]
