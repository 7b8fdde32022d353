"""Smooth trajectories from frame-wise statistics."""

import numpy as np


def deltas(track: np.ndarray) -> np.ndarray:
    """Slopes under the window (-0.5, 0, 0.5), frames first; the edge frames are held."""
    held = np.concatenate([track[:1], track, track[-1:]])
    return 0.5 * (held[2:] - held[:-2])


def mlpg(means: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """The most likely trajectory, given Gaussians over its values and slopes.

    Tokuda et al. (2000), "Speech parameter generation algorithms for HMM-based speech
    synthesis". The slopes of the first and last frame, which would reach outside the
    utterance, are ignored.

    Parameters
    ----------
    means, variances : shape (n_frames, 2 * dims)
        Static columns, then delta columns. Variances are positive.

    Returns
    -------
    ndarray, shape (n_frames, dims), float32
    """
    n_frames, dims = len(means), means.shape[1] // 2
    padded = n_frames + n_frames % 2  # by a frame that is tied to nothing
    diagonal, target, coupling = np.zeros((3, padded, dims))
    np.divide(1, variances[:, :dims], out=diagonal[:n_frames], dtype=np.float64)
    np.multiply(diagonal[:n_frames], means[:, :dims], out=target[:n_frames])
    diagonal[n_frames:], coupling, inside = 1, coupling[:-2], slice(max(n_frames - 2, 0))
    np.divide(0.25, variances[1:-1, dims:], out=coupling[inside], dtype=np.float64)
    pull = 2 * coupling[inside] * means[1:-1, dims:]
    diagonal[2:] += coupling
    diagonal[:-2] += coupling
    target[2:n_frames] += pull
    target[inside] -= pull
    # A slope ties each frame to the next but one, so even and odd frames are separate systems.
    pairs = (array.reshape(-1, 2 * dims) for array in (diagonal, coupling, target))
    return _solve_chain(*pairs).reshape(padded, dims)[:n_frames].astype(np.float32)


def _solve_chain(diagonal: np.ndarray, coupling: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Solve a symmetric tridiagonal system per column; `coupling` is minus the off-diagonal.

    Cyclic reduction: whole-array steps only, so speaking need not import a solver.
    """
    if len(diagonal) <= 1:
        return target / diagonal
    left, right = coupling[::2], coupling[1::2]  # of each odd row
    n_left, n_right = len(left), len(right)
    odd_diagonal, odd_target = diagonal[1::2], target[1::2]
    left_share, right_share = left / odd_diagonal, right / odd_diagonal[:n_right]
    even_diagonal, even_target = diagonal[::2].copy(), target[::2].copy()
    even_diagonal[:n_left] -= left_share * left
    even_diagonal[1:] -= right_share * right
    even_target[:n_left] += left_share * odd_target
    even_target[1:] += right_share * odd_target[:n_right]
    even = _solve_chain(even_diagonal, left_share[:n_right] * right, even_target)
    solution = np.empty_like(target)
    solution[::2] = even
    solution[1::2] = odd_target / odd_diagonal + left_share * even[:n_left]
    solution[1::2][:n_right] += right_share * even[1:]
    return solution
