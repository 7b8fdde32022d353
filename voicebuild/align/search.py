"""The Viterbi and forward-backward algorithms over a `Graph`.

See Rabiner (1989), "A tutorial on hidden Markov models and selected applications in speech
recognition". Neither prunes: a sentence's whole trellis costs less than its acoustic scores,
and a wrong transcript cannot push the best path off a beam.
"""

import numpy as np
from numba import njit

from voicebuild.align.graph import Graph

# In place of transition probabilities: a pause is likelier than a phone to last another frame.
_PAUSE_FAVOUR = 2.0


def best_path(graph: Graph, scores: np.ndarray) -> np.ndarray | None:
    """The node at each frame, or None if the frames are too few for any path.

    `scores` are log likelihoods of shape (n_frames, n_model_states). Each frame's best must be
    near 0, so that float32 can add them up.
    """
    if _is_far_too_long(graph, len(scores)):
        return None
    path = _viterbi(
        _favoured(scores, graph),
        graph.states.astype(np.uint32),
        graph.steps,
        graph.entries,
        graph.exits,
        graph.jumps.astype(np.uint32),
        graph.jump_weights,
        np.searchsorted(graph.jumps[:, 1], np.arange(len(graph.states))),
        np.empty((len(scores), len(graph.states)), np.uint8),
        np.empty(len(scores), np.int64),
    )
    return path if path[-1] >= 0 else None


def occupancy(graph: Graph, scores: np.ndarray, scale: float) -> np.ndarray:
    """The probability of each model state at each frame; all zeros if no path fits.

    Scores and arc weights are multiplied by `scale` first, which below 1 keeps more paths alive.
    """
    if _is_far_too_long(graph, len(scores)):
        return np.zeros(scores.shape, np.float32)
    # Every move is weighted to suit the mean speed, or the forward pass would run ahead
    # of all the paths that finish on time, and they would underflow.
    moves = int(np.count_nonzero(graph.variants == 0))
    pace = min(moves / max(len(scores) - moves, 1), 1.0)
    scaled = np.maximum(scale * _favoured(scores, graph), -25)
    return _forward_backward(
        np.exp(scaled, dtype=np.float32),
        graph.states.astype(np.uint32),
        pace * np.exp(scale * graph.steps, dtype=np.float64),
        np.exp(scale * graph.entries, dtype=np.float64),
        np.exp(scale * graph.exits, dtype=np.float64),
        graph.jumps.astype(np.uint32),
        pace * np.exp(scale * graph.jump_weights, dtype=np.float64),
        np.empty((len(scores), len(graph.states))),
        np.zeros(scores.shape, np.float32),
    )


def _is_far_too_long(graph: Graph, n_frames: int) -> bool:
    """A page of text with a second of audio must not get a trellis, which could fill the memory."""
    before_any_exit = graph.variants[: np.isfinite(graph.exits).argmax()]
    return bool(np.count_nonzero(before_any_exit == 0) > 1.5 * n_frames)


def _favoured(scores: np.ndarray, graph: Graph) -> np.ndarray:
    favoured = np.array(scores, np.float32, order="C")
    favoured[:, : graph.n_pause_states] += _PAUSE_FAVOUR
    return favoured


@njit(cache=True, nogil=True)
def _viterbi(
    scores: np.ndarray,
    states: np.ndarray,
    steps: np.ndarray,
    entries: np.ndarray,
    exits: np.ndarray,
    jumps: np.ndarray,
    jump_weights: np.ndarray,
    first_jumps: np.ndarray,
    moves: np.ndarray,
    path: np.ndarray,
) -> np.ndarray:
    # A move is 0 for staying, 1 for a step, and 2 + n for the nth jump into the node.
    n_frames, n_nodes = moves.shape
    before, now = entries.copy(), entries.copy()
    for frame in range(n_frames):
        move, score = moves[frame], scores[frame]
        if frame:
            now[0], move[0] = before[0], 0
            for node in range(n_nodes - 1):
                stepped, stayed = before[node] + steps[node + 1], before[node + 1]
                move[node + 1] = stepped > stayed
                now[node + 1] = stepped if stepped > stayed else stayed
            for jump in range(len(jumps)):
                target = jumps[jump, 1]
                jumped = before[jumps[jump, 0]] + jump_weights[jump]
                if jumped > now[target]:
                    now[target], move[target] = jumped, 2 + jump - first_jumps[target]
        for node in range(n_nodes):
            before[node] = now[node] + score[states[node]]
    best, last = -np.inf, -1
    for node in range(n_nodes):
        if before[node] + exits[node] > best:
            best, last = before[node] + exits[node], node
    path[-1] = last
    for frame in range(n_frames - 1 if last >= 0 else 0, 0, -1):
        node = path[frame]
        taken = moves[frame, node]
        path[frame - 1] = node - taken if taken < 2 else jumps[first_jumps[node] + taken - 2, 0]
    return path


@njit(cache=True, nogil=True, fastmath=True)
def _forward_backward(
    likelihoods: np.ndarray,
    states: np.ndarray,
    steps: np.ndarray,
    entries: np.ndarray,
    exits: np.ndarray,
    jumps: np.ndarray,
    jump_weights: np.ndarray,
    forward: np.ndarray,
    occupancies: np.ndarray,
) -> np.ndarray:
    n_frames, n_nodes = forward.shape
    tiny = 1e-140  # anything smaller becomes zero, since arithmetic on denormals is slow
    reached = entries.copy()
    for frame in range(n_frames):
        now, likelihood, total = forward[frame], likelihoods[frame], 0.0
        for node in range(n_nodes):
            now[node] = reached[node] * likelihood[states[node]]
            total += now[node]
        for node in range(n_nodes):
            now[node] = now[node] / total if now[node] > tiny * total else 0.0
        reached[0] = now[0]
        for node in range(n_nodes - 1):
            reached[node + 1] = now[node + 1] + now[node] * steps[node + 1]
        for jump in range(len(jumps)):
            reached[jumps[jump, 1]] += now[jumps[jump, 0]] * jump_weights[jump]
    backward = exits.copy()
    for frame in range(n_frames - 1, -1, -1):
        now, likelihood, total = forward[frame], likelihoods[frame], 0.0
        for node in range(n_nodes):
            total += now[node] * backward[node]
        if total == 0.0:
            break
        for node in range(n_nodes):
            share, reached[node] = now[node] * backward[node], 0.0
            if share > 1e-12 * total:
                occupancies[frame, states[node]] += share / total
                reached[node] = backward[node] / total * likelihood[states[node]]
        for node in range(n_nodes - 1):
            backward[node] = reached[node] + reached[node + 1] * steps[node + 1]
        backward[-1] = reached[-1]
        for jump in range(len(jumps)):
            backward[jumps[jump, 0]] += reached[jumps[jump, 1]] * jump_weights[jump]
    return occupancies
