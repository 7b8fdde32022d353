"""Dynamic time warping."""

import numpy as np

from voicebuild.simd import SINGLES, aligned_zeros, item, kernel, load, put, root, splat, store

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
    columns = aligned_zeros(b.shape[1], len(b), dtype=np.float32)
    columns[:, : len(b)] = b.T
    distances, steps = aligned_zeros(len(b), dtype=np.float32), np.empty((len(a), len(b)), np.uint8)
    path = np.empty((2, len(a) + len(b)), np.int64)
    length = _cheapest_path(a, columns, distances, np.full(len(b), np.inf), steps, path)
    rows_a, rows_b = path[:, length - 1 :: -1]
    return rows_a, rows_b


@kernel
def _cheapest_path(
    a: np.ndarray,
    columns: np.ndarray,
    distances: np.ndarray,
    costs: np.ndarray,
    steps: np.ndarray,
    path: np.ndarray,
) -> int:
    """Fill `path` from the end backwards and return its length. `columns` is b, transposed."""
    (dims, width), n_b = columns.shape, len(costs)
    for i in range(len(a)):
        for first in range(0, n_b, SINGLES):
            squares = splat(np.float32(0))
            for k in range(dims):
                gaps = load(columns, k * width + first) - item(a, i * dims + k)
                squares = squares + gaps * gaps
            store(distances, first, root(squares))
        diagonal, beside = (0.0 if i == 0 else np.inf), np.inf
        for j in range(n_b):
            above = item(costs, j)
            best, step = min(diagonal, above), _ONLY_A * (above < diagonal)
            put(steps, i * n_b + j, max(step, _ONLY_B * (beside < best)))
            diagonal, beside = above, min(best, beside) + item(distances, j)
            put(costs, j, beside)
    i, j, length = len(a) - 1, n_b - 1, 0
    while i >= 0 and j >= 0:
        path[0, length], path[1, length] = i, j
        length += 1
        step = steps[i, j]
        i -= step != _ONLY_B
        j -= step != _ONLY_A
    return length
