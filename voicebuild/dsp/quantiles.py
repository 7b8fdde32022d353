"""Quantiles of short arrays, for which numpy's own spend most of their time getting ready."""

import numpy as np


def quantile(values: np.ndarray, share: float) -> np.ndarray:
    """As `np.quantile(values, share, axis=0)`."""
    ordered, place = np.sort(values, axis=0), share * (len(values) - 1)
    below = ordered[int(place)]
    return below + (ordered[min(int(place) + 1, len(values) - 1)] - below) * (place % 1)
