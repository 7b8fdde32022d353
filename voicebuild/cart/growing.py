"""From a table and targets to one fully grown tree."""

from dataclasses import dataclass

import numpy as np

from voicebuild.cart import splitting
from voicebuild.cart.table import MAX_SYMBOLS, Column, Table
from voicebuild.cart.trees import LEAF, MAX_DEPTH, NUMERIC, Trees
from voicebuild.simd import aligned_zeros


class BinnedTable:
    """A table as one byte a cell. Numbers with over 256 values share bins at their quantiles."""

    def __init__(self, table: Table) -> None:
        if not len(table) or not np.isfinite(table.values).all():
            raise ValueError("a tree needs at least one row, and finite features")
        self.columns = table.columns
        self.symbolic = np.array([column.symbols is not None for column in table.columns])
        self.lower_edges = np.zeros((len(table.columns), splitting.BINS), np.float32)
        lowest, highest = table.values.min(axis=0), table.values.max(axis=0)
        self.codes = np.empty(table.values.shape, np.uint8)
        self.n_bins = np.ones(len(table.columns), np.int64)
        for index, (name, symbols) in enumerate(table.columns):
            cells = table.values[:, index]
            if symbols is not None and len(symbols) > MAX_SYMBOLS:
                raise ValueError(f"{name} has {len(symbols)} symbols; the limit is {MAX_SYMBOLS}")
            if lowest[index] == highest[index]:
                continue  # with one bin, its codes are never read
            if symbols is None:
                edges, cells = _binned(np.ascontiguousarray(cells), lowest[index], highest[index])
                self.lower_edges[index, 1 : len(edges) + 1] = edges
            self.codes[:, index] = cells
            self.n_bins[index] = 1 + int(self.codes[:, index].max())
        self._rooms: dict[int, splitting.Room] = {}

    def room(self, dims: int) -> splitting.Room:
        if dims not in self._rooms:
            self._rooms[dims] = splitting.Room.of(len(self.codes), self.n_bins, dims)
        return self._rooms[dims]


def _binned(cells: np.ndarray, lowest: float, highest: float) -> tuple[np.ndarray, np.ndarray]:
    """The edges between the bins, and each cell's bin."""
    if (
        lowest >= 0
        and highest < splitting.BINS
        and ((whole := cells.astype(np.intp)) == cells).all()
    ):
        seen = np.bincount(whole) > 0  # most features are small counts, which need no sorting
        values = np.flatnonzero(seen).astype(np.float32)
        return (values[:-1] + values[1:]) / 2, (seen.cumsum() - 1)[whole]
    values = np.unique(cells)
    above = np.arange(1, len(values))
    if len(values) > splitting.BINS:
        quantiles = np.sort(cells)[len(cells) * np.arange(1, splitting.BINS) // splitting.BINS]
        above = np.unique(np.searchsorted(values, quantiles).clip(1))
    middles = values[above - 1] / 2 + values[above] / 2
    edges = np.where(middles > values[above - 1], middles, values[above])
    return edges, np.searchsorted(edges, cells, side="right")


@dataclass(frozen=True)
class Growth:
    """When a node may split, and on what."""

    min_leaf: float
    max_depth: int | None = None
    feature_share: float = 1.0
    criterion: int = splitting.SQUARED
    # A many-valued symbol finds a good subset by chance; this charges a subset, for each symbol
    # present beyond two, that share of one row's loss.
    subset_penalty: float = 0.0


@dataclass(frozen=True)
class GrownTree:
    """A tree that still knows every node's mean and gain, so that it can be pruned."""

    columns: tuple[Column, ...]
    feature: np.ndarray
    threshold: np.ndarray
    no_child: np.ndarray
    masks: np.ndarray
    gains: np.ndarray  # the fall in loss from each split, per unit of the tree's weight
    means: np.ndarray

    def parents(self) -> np.ndarray:
        """Each node's parent; the root's is itself."""
        asking = np.flatnonzero(self.feature != LEAF)
        parents = np.zeros(len(self.feature), int)
        parents[asking + 1] = parents[self.no_child[asking]] = asking
        return parents

    def cut(self, splits: np.ndarray | None = None) -> Trees:
        """The tree with only `splits` left, which must hold the ancestors of each."""
        splits = self.feature != LEAF if splits is None else splits
        kept = splits[self.parents()]
        kept[0] = True
        asks = splits[kept]
        feature = np.where(asks, self.feature[kept], LEAF)
        symbolic = asks & self.masks[kept].any(axis=1)
        return Trees(
            self.columns,
            np.zeros(1, np.int32),
            feature.astype(np.int16),
            np.where(asks, self.threshold[kept], 0).astype(np.float32),
            np.where(symbolic, np.cumsum(symbolic) - 1, NUMERIC).astype(np.int32),
            (np.where(asks, kept.cumsum()[self.no_child[kept]], (~asks).cumsum()) - 1).astype("i4"),
            self.masks[kept][symbolic],
            self.means[kept][~asks].astype(np.float32),
        )


def grow_tree(
    binned: BinnedTable,
    targets: np.ndarray,
    weights: np.ndarray,
    growth: Growth,
    rows: np.ndarray | None = None,
    counts: np.ndarray | None = None,
    seed: int = 0,
) -> GrownTree:
    """Grow on distinct `rows` of targets (rows, dims). `counts`, or `weights`, make up min_leaf."""
    targets, weights = (np.require(a, np.float64, ["C", "W"]) for a in (targets, weights))
    counts = weights if counts is None else np.require(counts, np.float64, ["C", "W"])
    if not len(targets) == len(weights) == len(counts) == len(binned.codes):
        raise ValueError("a tree needs a target and a weight for each row of its table")
    rows = np.arange(len(targets)) if rows is None else np.asarray(rows, np.int64)
    rows = rows[weights[rows] > 0]
    if not rows.size:
        raise ValueError("a tree needs a row of positive weight")
    # Centred targets keep the sums of squares from cancelling.
    shares = np.bincount(rows, weights[rows], len(weights))
    centre = shares @ targets / shares.sum() * (growth.criterion == splitting.SQUARED)
    room = binned.room(len(centre))
    splitting.fill_sums(room, rows, targets, weights, counts, centre)
    depth = MAX_DEPTH if growth.max_depth is None else min(MAX_DEPTH, growth.max_depth)
    most_leaves = min(len(rows), counts[rows].sum() / max(growth.min_leaf, 1e-9) + 1, 2.0**depth)
    most = 2 * int(most_leaves) + 1
    nodes, gains = np.zeros((most, 3), np.int64), np.zeros(most)
    masks, totals = (
        np.zeros((most, MAX_SYMBOLS // 8), np.uint8),
        aligned_zeros(most, len(room.axis)),
    )
    size = splitting.grow(
        room,
        binned.codes,
        binned.n_bins,
        binned.symbolic,
        rows,
        float(growth.min_leaf),
        max(1, round(growth.feature_share * len(binned.columns))),
        growth.criterion,
        float(growth.subset_penalty),
        int(seed),
        np.empty((int(depth) + 2, 4), np.int64),
        nodes,
        gains,
        masks,
        totals,
    )
    weight, sums = totals[:size, splitting.WEIGHT], totals[:size, splitting.SUMS :]
    feature, first_no_bin, no_child = nodes[:size].T
    return GrownTree(
        binned.columns,
        feature,
        binned.lower_edges[feature, first_no_bin],
        no_child,
        masks[:size],
        gains[:size] / weight[0],
        centre + sums[:, : len(centre)] / weight[:, None],
    )
