"""Moving the boundaries of a known sequence of states to where a model likes them best."""

import numpy as np
from numba import njit

from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance


def state_lengths(utterance: Utterance) -> np.ndarray:
    """The frames in each state of an aligned utterance, pauses included."""
    return np.array([n for phone in utterance.segments for n in phone.state_frames], np.int64)


def set_state_lengths(utterance: Utterance, lengths: np.ndarray) -> None:
    rows = lengths.reshape(-1, STATES_PER_PHONE).tolist()
    for phone, row in zip(utterance.segments, rows, strict=True):
        phone.state_frames = tuple(row)


def at_least_one_frame(lengths: np.ndarray) -> np.ndarray | None:
    """The nearest lengths with the same sum and no empty state, if the frames are enough."""
    if lengths.min() >= 1:
        return lengths
    spare = lengths.sum() - len(lengths)
    if spare < 0:
        return None
    extra = np.maximum.accumulate(np.clip(np.cumsum(lengths - 1), 0, spare))
    return np.diff(extra, prepend=0) + 1


def retime(
    frames: np.ndarray,
    lengths: np.ndarray,
    means: np.ndarray,
    variances: np.ndarray,
    reach: int | np.ndarray = 8,
    log_length_means: np.ndarray | None = None,
    log_length_weights: np.ndarray | None = None,
) -> np.ndarray:
    """The likeliest state lengths near the given ones: a banded semi-Markov Viterbi search.

    Label moving as in Black and Kominek (2009), "Optimizing segment label boundaries for
    statistical speech synthesis". They move each boundary by a frame at a time; we find the
    best joint move in one pass.

    Parameters
    ----------
    frames : shape (n_frames, n_dims)
    lengths : shape (n_states,)
        Frames in each state now: at least one, and `n_frames` in all.
    means, variances : shape (n_states, n_dims)
        A diagonal Gaussian for each state.
    reach : int or shape (n_states - 1,)
        How many frames each inner boundary may move; 0 pins it.
    log_length_means, log_length_weights : shape (n_states,), optional
        A state of n frames costs weight * (log n - mean) ** 2 in log likelihood.

    Returns
    -------
    shape (n_states,)
        New lengths, each at least one, with the same sum.
    """
    if lengths.sum() != len(frames) or lengths.min() < 1:
        raise ValueError(f"the states do not share out the {len(frames)} frames")
    if not means.shape == variances.shape == (len(lengths), frames.shape[1]):
        raise ValueError("each state needs one mean and one variance for each dimension")
    edges = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
    slack = np.zeros_like(edges)
    slack[1:-1] = reach
    if log_length_means is None or log_length_weights is None:
        log_length_means = log_length_weights = np.zeros(len(lengths))
    # Fresh copies give the kernel one signature whatever the caller holds.
    moved = _best_edges(
        np.array(frames, np.float32, order="C"),
        np.array(means, np.float32, order="C"),
        np.array(0.5 / variances, np.float32, order="C"),
        0.5 * np.log(variances).sum(axis=1, dtype=np.float64),
        np.array(log_length_means, np.float64),
        np.array(log_length_weights, np.float64),
        np.log(np.maximum(np.arange(lengths.max() + 2 * slack.max() + 1), 1)),
        np.maximum(edges - slack, 0),
        np.minimum(edges + slack, len(frames)),
        np.zeros((len(edges), 2 * slack.max() + 1), np.int64),
    )
    return np.diff(moved)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _best_edges(
    frames: np.ndarray,
    means: np.ndarray,
    half_precisions: np.ndarray,
    constants: np.ndarray,
    length_means: np.ndarray,
    length_weights: np.ndarray,
    logs: np.ndarray,
    earliest: np.ndarray,
    latest: np.ndarray,
    starts: np.ndarray,
) -> np.ndarray:
    n_states = len(means)
    before, after = np.zeros(starts.shape[1]), np.zeros(starts.shape[1])
    running = np.zeros(len(logs) + 1)
    for state in range(n_states):
        first = earliest[state]
        for frame in range(first, latest[state + 1]):
            distance = np.float32(0.0)
            for dim in range(frames.shape[1]):
                gap = frames[frame, dim] - means[state, dim]
                distance += gap * gap * half_precisions[state, dim]
            running[frame - first + 1] = running[frame - first] + distance + constants[state]
        for end in range(earliest[state + 1], latest[state + 1] + 1):
            best, best_start = np.inf, first
            for start in range(first, min(latest[state] + 1, end)):
                stretch = logs[end - start] - length_means[state]
                cost = before[start - first] + length_weights[state] * stretch * stretch
                cost += running[end - first] - running[start - first]
                if cost < best:
                    best, best_start = cost, start
            after[end - earliest[state + 1]] = best
            starts[state + 1, end - earliest[state + 1]] = best_start
        before, after = after, before
    edges = latest.copy()
    for state in range(n_states, 0, -1):
        edges[state - 1] = starts[state, edges[state] - earliest[state]]
    return edges
