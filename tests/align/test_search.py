"""The kernels against an enumeration of every path."""

import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import norm

from voicebuild.align.graph import START, GraphBuilder
from voicebuild.align.moving import at_least_one_frame, retime
from voicebuild.align.search import best_path, occupancy

FIRST, N_STATES = 3, 9  # the states before FIRST are the pause's, which the search favours


def branching_graph(random):
    builder, exits = GraphBuilder({}), [(START, 0.0)]
    for _ in range(2):
        branches = [random.integers(FIRST, N_STATES, 2).tolist() for _ in range(3)]
        exits = [
            way_out
            for states in branches
            for way_out in builder.chain(exits, states, 0, 0, -random.random())
        ]
    return builder.finish(exits)


def every_path(graph, scores):
    arcs = {(n - 1, n): weight for n, weight in enumerate(graph.steps) if np.isfinite(weight)}
    arcs |= dict(zip(map(tuple, graph.jumps.tolist()), graph.jump_weights, strict=True))
    arcs |= {(n, n): 0.0 for n in range(len(graph.states))}
    paths = [([n], weight) for n, weight in enumerate(graph.entries) if np.isfinite(weight)]
    for _ in scores[1:]:
        paths = [([*p, b], w + arc) for p, w in paths for (a, b), arc in arcs.items() if a == p[-1]]
    return [
        (path, weight + scores[range(len(path)), graph.states[path]].sum())
        for path, weight in paths
        if graph.exits[path[-1]] == 0
    ]


@pytest.mark.parametrize("seed", range(8))
def test_viterbi_and_forward_backward_agree_with_enumeration(seed):
    random = np.random.default_rng(seed)
    graph, scores = branching_graph(random), random.normal(0, 2, (8, N_STATES))
    paths = every_path(graph, scores)
    best, _ = max(paths, key=lambda pair: pair[1])
    assert graph.states[best_path(graph, scores)].tolist() == graph.states[best].tolist()

    expected = np.zeros_like(scores)
    for path, weight in paths:
        expected[range(len(path)), graph.states[path]] += np.exp(0.5 * weight)
    expected /= expected.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(occupancy(graph, scores, 0.5), expected, atol=1e-5)


def test_too_few_frames_give_no_path():
    graph, scores = branching_graph(np.random.default_rng(0)), np.zeros((3, N_STATES))
    assert best_path(graph, scores) is None
    assert not occupancy(graph, scores, 1.0).any()


def test_a_book_of_text_is_refused_without_a_trellis():
    builder = GraphBuilder({})
    graph = builder.finish(builder.chain([(START, 0.0)], [3, 4, 5] * 10_000, 0, 0, 0.0))
    scores = np.zeros((2000, 6), np.float32)
    tracemalloc.start()
    assert best_path(graph, scores) is None and not occupancy(graph, scores, 1.0).any()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 2**20


def test_forward_backward_survives_a_minute_of_slow_speech():
    builder = GraphBuilder({})
    graph = builder.finish(builder.chain([(START, 0.0)], [3, 4, 5] * 200, 0, 0, 0.0))
    np.testing.assert_allclose(occupancy(graph, np.zeros((6000, 6)), 0.1).sum(axis=1), 1, atol=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_retime_finds_the_best_boundaries_within_reach(seed):
    random = np.random.default_rng(seed)
    lengths, reach = random.integers(1, 6, 4), random.integers(0, 4, 3)
    frames, means = random.normal(size=(lengths.sum(), 3)), random.normal(size=(4, 3))
    variances, usual, weights = random.uniform(0.5, 2, (4, 3)), random.random(4), random.random(4)

    def likelihood(inner):
        sizes = np.diff([0, *inner, len(frames)])
        state = np.repeat(range(4), sizes)
        heard = norm.logpdf(frames, means[state], np.sqrt(variances[state])).sum()
        return heard - weights @ (np.log(sizes) - usual) ** 2

    allowed = [
        inner
        for inner in combinations(range(1, len(frames)), 3)
        if (abs(inner - np.cumsum(lengths)[:-1]) <= reach).all()
    ]
    moved = retime(frames, lengths, means, variances, reach, usual, weights)
    assert np.cumsum(moved).tolist() == [*max(allowed, key=likelihood), len(frames)]


def test_retime_refuses_lengths_that_do_not_cover_the_frames():
    with pytest.raises(ValueError, match="share out"):
        retime(np.zeros((5, 1)), np.array([2, 2]), np.zeros((2, 1)), np.ones((2, 1)))


def test_empty_states_take_frames_from_their_neighbours():
    assert at_least_one_frame(np.array([0, 0, 5, 4, 0])).tolist() == [1, 1, 3, 3, 1]
    assert at_least_one_frame(np.array([3, 0, 3])).tolist() == [3, 1, 2]
    assert at_least_one_frame(np.array([1, 0])) is None
