"""Sums over groups of frames."""

import numpy as np

from voicebuild.simd import kernel


def sum_by(
    group: np.ndarray, n_groups: int, rows: np.ndarray, weights: np.ndarray | None = None
) -> np.ndarray:
    """Weighted sums, shape (n_groups, dims). A 2-D `group` puts each row in several."""
    kind = np.float32 if rows.dtype == np.float32 else np.float64
    groups, flat = _checked(group, n_groups), _two_axes(rows, kind)
    weights = np.ones(len(rows), kind) if weights is None else np.array(weights, kind)
    if not len(groups) == len(rows) == len(weights):
        raise ValueError(f"{len(groups)} groups for {len(rows)} rows and {len(weights)} weights")
    sums = np.zeros((n_groups, flat.shape[1]), kind)
    _add(flat, groups, weights, sums, True)
    return sums.reshape(n_groups, *rows.shape[1:])


def mean_of(values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """`values[chosen].mean(axis=1)` as float32, without the large array in between."""
    means = np.zeros((len(chosen), values.shape[1]), np.float32)
    shares = np.full(len(chosen), 1 / chosen.shape[1], np.float32)
    _add(means, _checked(chosen, len(values)), shares, _two_axes(values, np.float32), False)
    return means


def _two_axes(array: np.ndarray, kind: type) -> np.ndarray:
    return np.require(array[:, None] if array.ndim == 1 else array, kind, ["C", "W"])


def _checked(group: np.ndarray, n_groups: int) -> np.ndarray:
    if group.size and not 0 <= group.min() <= group.max() < n_groups:
        raise ValueError(f"a group is not one of the {n_groups}")
    return _two_axes(group, np.int64)


@kernel
def _add(
    rows: np.ndarray, groups: np.ndarray, weights: np.ndarray, totals: np.ndarray, to_totals: bool
) -> None:
    """Add each row to its groups' totals, or else those totals to the row."""
    for i in range(len(rows)):
        weight = weights[i]
        for group in groups[i]:
            source, target = (rows[i], totals[group]) if to_totals else (totals[group], rows[i])
            for k in range(len(source)):
                target[k] += weight * source[k]
