"""The likelihood of every frame in every state's mixture: most of the aligner's arithmetic."""

import numpy as np

from voicebuild.simd import SINGLES, aligned_zeros, clip, item, kernel, load, splat, store

ABSENT = -1e9  # the log weight of a component that a state does not use
_FRAMES_AT_ONCE = 4  # enough sums under way to keep the processor's multipliers busy


class Scorer:
    """Holds coefficients of shape (n_components, n_states, 1 + 2 n_dims), a state to each lane.

    They multiply 1, the frame and its square. A state's absent components come last.
    """

    def __init__(self, coefficients: np.ndarray) -> None:
        n_components, n_states, n_terms = coefficients.shape
        n_groups = -(-n_states // SINGLES)
        padded = np.zeros((n_components, n_groups * SINGLES, n_terms), np.float32)
        padded[:, :, 0], padded[:, :n_states] = ABSENT, coefficients
        grouped = padded.reshape(n_components, n_groups, SINGLES, n_terms).transpose(1, 0, 3, 2)
        self._table = aligned_zeros(*grouped.shape, dtype=np.float32)
        self._table[:] = grouped
        self._in_use = (grouped[:, :, 0] > ABSENT / 2).any(axis=2).sum(axis=1)

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        """Each state's best component, less the frame's best of all.

        The shape is (n_frames, n_states rounded up to whole vectors); the spare columns are absent.
        """
        if 1 + 2 * frames.shape[1] != self._table.shape[2]:
            raise ValueError(f"the models are not for frames of {frames.shape[1]} numbers")
        n_rows = -(-len(frames) // _FRAMES_AT_ONCE) * _FRAMES_AT_ONCE
        padded = np.zeros((n_rows, frames.shape[1]), np.float32)
        padded[: len(frames)] = frames
        scores = np.empty((n_rows, len(self._table) * SINGLES), np.float32)
        _best_components(padded, self._table, self._in_use, scores)
        _subtract_best(scores, np.empty(SINGLES, np.float32))
        return scores[: len(frames)]


@kernel
def _best_components(
    frames: np.ndarray, table: np.ndarray, in_use: np.ndarray, scores: np.ndarray
) -> None:
    n_frames, n_dims = frames.shape
    n_groups, n_components, n_terms, _ = table.shape
    width = n_groups * SINGLES
    for group in range(n_groups):
        for frame in range(0, n_frames, _FRAMES_AT_ONCE):
            best_a = best_b = best_c = best_d = splat(np.float32(ABSENT))
            for component in range(in_use[group]):
                first = (group * n_components + component) * n_terms
                a = b = c = d = load(table, first * SINGLES)
                for dim in range(n_dims):
                    linear = load(table, (first + 1 + dim) * SINGLES)
                    square = load(table, (first + 1 + n_dims + dim) * SINGLES)
                    at = frame * n_dims + dim
                    x, y = item(frames, at), item(frames, at + n_dims)
                    a, b = a + (square * x + linear) * x, b + (square * y + linear) * y
                    x, y = item(frames, at + 2 * n_dims), item(frames, at + 3 * n_dims)
                    c, d = c + (square * x + linear) * x, d + (square * y + linear) * y
                best_a, best_b = clip(a, best_a, np.inf), clip(b, best_b, np.inf)
                best_c, best_d = clip(c, best_c, np.inf), clip(d, best_d, np.inf)
            at = frame * width + group * SINGLES
            store(scores, at, best_a)
            store(scores, at + width, best_b)
            store(scores, at + 2 * width, best_c)
            store(scores, at + 3 * width, best_d)


@kernel
def _subtract_best(scores: np.ndarray, lanes: np.ndarray) -> None:
    width = scores.shape[1]
    for row in range(0, scores.size, width):
        highest = load(scores, row)
        for at in range(row + SINGLES, row + width, SINGLES):
            highest = clip(load(scores, at), highest, np.inf)
        store(lanes, 0, highest)
        best = item(lanes, 0)
        for lane in range(1, SINGLES):
            best = max(best, item(lanes, lane))
        for at in range(row, row + width, SINGLES):
            store(scores, at, load(scores, at) - best)
