import numpy as np
import pytest
from scipy.spatial.distance import cdist

from voicebuild.dsp.dtw import warp
from voicebuild.dsp.mlpg import deltas, mlpg


@pytest.mark.parametrize("frames", [*range(1, 12), 64, 257])
def test_mlpg_solves_the_normal_equations(frames):
    random = np.random.default_rng(frames)
    means, variances = random.normal(size=(frames, 6)), 10 ** random.uniform(-5, 1, (frames, 6))
    slopes = 0.5 * (np.eye(frames, k=1) - np.eye(frames, k=-1))[1:-1]
    windows = np.vstack([np.eye(frames), slopes])
    for dim, column in enumerate(mlpg(means, variances).T):
        wanted, spread = (np.append(x[:, dim], x[1:-1, 3 + dim]) for x in (means, variances**0.5))
        expected = np.linalg.lstsq(windows / spread[:, None], wanted / spread)[0]
        assert column == pytest.approx(expected, abs=1e-4)


def test_a_track_comes_back_from_its_own_deltas():
    track = np.random.default_rng(0).normal(size=(40, 2))
    assert mlpg(np.hstack([track, deltas(track)]), np.ones((40, 4))) == pytest.approx(track)
    assert deltas(np.array([0.0, 2, 6])).tolist() == [1, 3, 2]
    assert mlpg(np.zeros((0, 4)), np.ones((0, 4))).shape == (0, 2)


@pytest.mark.parametrize(("n_a", "n_b"), [(1, 1), (1, 5), (6, 1), (17, 30), (25, 11)])
def test_warping_finds_the_cheapest_path(n_a, n_b):
    random = np.random.default_rng(n_a)
    a, b = random.normal(size=(n_a, 3)), random.normal(size=(n_b, 3))
    distances = cdist(a, b)
    best = np.full((n_a + 1, n_b + 1), np.inf)
    best[0, 0] = 0
    for i, j in np.ndindex(n_a, n_b):
        best[i + 1, j + 1] = distances[i, j] + min(best[i, j], best[i + 1, j], best[i, j + 1])
    path = np.column_stack(warp(a, b))
    assert path[[0, -1]].tolist() == [[0, 0], [n_a - 1, n_b - 1]]
    assert set(map(tuple, np.diff(path, axis=0).tolist())) <= {(0, 1), (1, 0), (1, 1)}
    assert distances[tuple(path.T)].sum() == pytest.approx(best[-1, -1])


@pytest.mark.parametrize("other", [np.zeros((0, 3)), np.zeros((4, 2)), np.full((4, 3), np.nan)])
def test_tracks_that_cannot_be_paired_are_refused(other):
    with pytest.raises(ValueError, match="cannot warp"):
        warp(np.zeros((4, 3)), other)
