"""The vector operations against numpy's."""

import numpy as np
import pytest
from numba import njit

from voicebuild.simd import aligned_zeros, clip, lane_sum, load, root, splat, store


@njit
def mixed(values, ceiling):
    vector = load(values, 0)
    store(values, 0, root(clip(vector * vector - 0.1, 0, splat(ceiling))) / (2 + vector))
    return lane_sum(vector)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_vectors_agree_with_numpy(dtype):
    values = aligned_zeros(1, dtype=dtype)
    assert (values.nbytes, values.ctypes.data % 64) == (64, 0)
    values[:] = given = np.linspace(-1, 1.5, len(values))
    assert mixed(values, dtype(0.8)) == pytest.approx(given.sum())
    assert values == pytest.approx(np.sqrt((given**2 - 0.1).clip(0, 0.8)) / (2 + given), abs=1e-6)
