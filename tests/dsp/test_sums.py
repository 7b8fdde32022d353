import numpy as np
import pytest

from voicebuild.dsp.quantiles import quantile
from voicebuild.dsp.sums import mean_of, sum_by


def test_sums_and_means_are_numpys():
    random = np.random.default_rng(0)
    rows, weights = random.normal(size=(50, 19)).astype(np.float32), random.random(50)
    groups, expected = random.integers(0, 7, (50, 3)), np.zeros((8, 19))
    np.add.at(expected, groups, (rows * weights[:, None])[:, None])
    assert sum_by(groups, 8, rows, weights) == pytest.approx(expected, abs=1e-4)
    assert mean_of(rows, groups) == pytest.approx(rows[groups].mean(axis=1), abs=1e-5)
    with pytest.raises(ValueError, match="not one of the 6"):
        sum_by(groups, 6, rows)


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.95, 1])
def test_quantiles_are_numpys(share):
    values = np.random.default_rng(0).normal(size=(30, 4))
    assert quantile(values, share) == pytest.approx(np.quantile(values, share, axis=0))
