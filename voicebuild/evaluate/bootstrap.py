"""Percentile bootstrap intervals (Efron 1979), seeded so that a report is repeatable."""

import numpy as np

RESAMPLES = 2000


def resampling_weights(n_units: int, seed: int = 0) -> np.ndarray:
    """How often each unit is drawn in each resample: shape (RESAMPLES, n_units)."""
    shares = np.full(n_units, 1 / n_units)
    return np.random.default_rng(seed).multinomial(n_units, shares, RESAMPLES).astype(np.float64)


def central_95(estimates: np.ndarray) -> tuple[float, float]:
    """The middle 95 % of the resamples that gave a figure; NaN if most gave none."""
    usable = estimates[np.isfinite(estimates)]
    if 2 * len(usable) <= len(estimates):
        return np.nan, np.nan
    low, high = np.percentile(usable, [2.5, 97.5])
    return float(low), float(high)
