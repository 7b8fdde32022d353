"""The figures, each a function of sums that add up over sentences.

A *series* pairs natural values x with synthetic values y (or holds distances in x alone) and is
kept as its six moments. Adding moments pools sentences exactly, so a figure and its bootstrap
interval come from the same few numbers.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np


def moments(x: np.ndarray, y: np.ndarray | None = None) -> list[float]:
    """n and the sums of x, y, xx, yy and xy."""
    x = np.asarray(x, np.float64)
    y = np.zeros_like(x) if y is None else np.asarray(y, np.float64)
    return [float(len(x)), *map(float, (x.sum(), y.sum(), x @ x, y @ y, x @ y))]


def pitch_moments(natural_hz: np.ndarray, made_hz: np.ndarray) -> dict[str, list[float]]:
    """The pitch series, over the frames that are voiced in both of two matching tracks."""
    f0_hz = np.stack([natural_hz, made_hz]).astype(np.float64)
    f0_hz = f0_hz[:, f0_hz.all(axis=0)]
    return {"f0_hz": moments(*f0_hz), "f0_cents": moments(*1200 * np.log2(f0_hz / 100))}


def _mean(sums: np.ndarray) -> np.ndarray:
    return sums[1] / sums[0]


def _rmse(sums: np.ndarray) -> np.ndarray:
    n, _, _, xx, yy, xy = sums
    return np.sqrt(np.maximum(xx - 2 * xy + yy, 0) / n)


def _variance(n: np.ndarray, total: np.ndarray, squares: np.ndarray) -> np.ndarray:
    variance = squares / n - (total / n) ** 2
    # What is left of a constant series after the subtraction is rounding error.
    return np.where(variance > 1e-10 * squares / n, variance, 0.0)


def _correlation(sums: np.ndarray) -> np.ndarray:
    n, x, y, xx, yy, xy = sums
    return (xy / n - x * y / n**2) / np.sqrt(_variance(n, x, xx) * _variance(n, y, yy))


def _spread(sums: np.ndarray) -> np.ndarray:
    n, x, y, xx, yy, _ = sums
    return np.sqrt(_variance(n, y, yy) / _variance(n, x, xx))


@dataclass(frozen=True)
class Measure:
    key: str
    name: str
    series: str
    formula: Callable[[np.ndarray], np.ndarray]
    better: Literal["lower", "higher", "near 1"]
    decimals: int

    def of(self, sums: np.ndarray) -> np.ndarray:
        """The figure from moments of shape (..., 6); NaN where they cannot give one."""
        with np.errstate(divide="ignore", invalid="ignore"):
            value = self.formula(np.moveaxis(sums, -1, 0))
        return np.where(np.isfinite(value), value, np.nan)

    def loss(self, value: np.ndarray | float) -> np.ndarray:
        """The figure turned so that lower is better."""
        value = np.asarray(value)
        if self.better == "near 1":
            return np.abs(value - 1)
        return value if self.better == "lower" else -value


MEASURES = (
    Measure("mcd_db", "Spectral error (MCD), dB", "mcd", _mean, "lower", 2),
    Measure("festvox_mcd_db", "MCD by Festvox's rule, dB", "festvox_mcd", _mean, "lower", 2),
    Measure("dtw_mcd_db", "DTW MCD from text, dB", "dtw_mcd", _mean, "lower", 2),
    Measure("dtw_mcd_c0_db", "DTW MCD from text with c0, dB", "dtw_mcd_c0", _mean, "lower", 2),
    Measure("spectral_contrast", "Spectral contrast", "contrast", _mean, "near 1", 2),
    Measure("f0_rmse_hz", "Pitch error (RMSE), Hz", "f0_hz", _rmse, "lower", 1),
    Measure("f0_rmse_cents", "Pitch error (RMSE), cents", "f0_cents", _rmse, "lower", 0),
    Measure("f0_r", "Pitch correlation", "f0_cents", _correlation, "higher", 3),
    Measure("f0_spread", "Pitch spread", "f0_cents", _spread, "near 1", 2),
    Measure("voicing_error_pct", "Voicing error, %", "voicing", _mean, "lower", 1),
    Measure("duration_rmse_ms", "Phone duration error (RMSE), ms", "duration", _rmse, "lower", 1),
    Measure("duration_r", "Phone duration correlation", "duration", _correlation, "higher", 3),
)
BY_KEY = {measure.key: measure for measure in MEASURES}
