"""Grown trees: predicting with them, reading them and storing them."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.cart.table import MAX_SYMBOLS, Column, Table
from voicebuild.state import State

LEAF = -1
NUMERIC = -1
MAX_DEPTH = 200  # `nested` and the exports recurse this deep

# Importing numba takes longer than saying a sentence, so small jobs do without it.
_WALKS_WORTH_COMPILING = 200_000


@dataclass(frozen=True)
class Leaf:
    row: int  # in `Trees.values`
    value: np.ndarray


@dataclass(frozen=True)
class Question:
    """Asks `feature in symbols`, or `feature < threshold` when `symbols` is None."""

    feature: str
    symbols: tuple[str, ...] | None
    threshold: float
    yes: "Question | Leaf"
    no: "Question | Leaf"


@dataclass(frozen=True)
class Trees:
    """One tree or many in flat arrays; the prediction is the mean of the leaves reached.

    Nodes lie in preorder, so a question's YES child is the next node.
    """

    columns: tuple[Column, ...]
    roots: np.ndarray  # int32: each tree's first node
    feature: np.ndarray  # int16 per node: the column asked, or LEAF
    threshold: np.ndarray  # float32 per node
    subset: np.ndarray  # int32 per node: a row of `subsets`, or NUMERIC
    link: np.ndarray  # int32 per node: the NO child, or a leaf's row of `values`
    subsets: np.ndarray  # uint8 (subsets, 32): one bit per symbol
    values: np.ndarray  # (leaves, dims)
    classes: tuple[str, ...] = ()  # what each dimension is the probability of, if it classifies

    def __len__(self) -> int:
        return len(self.roots)

    @property
    def n_leaves(self) -> int:
        return len(self.values)

    @property
    def asked(self) -> list[str]:
        """The features that some question asks."""
        return [self.columns[index].name for index in np.unique(self.feature) if index != LEAF]

    def leaves(self, table: Table, trees: np.ndarray | None = None) -> np.ndarray:
        """Rows of `values`, shape (rows, trees); `trees` may give each row its own trees."""
        roots = self.roots[None] if trees is None else self.roots[trees]
        rows = table.coded_as(self.columns)
        if "numba" not in sys.modules and len(rows) * roots.shape[1] < _WALKS_WORTH_COMPILING:
            return self._walk_by_levels(rows, roots)
        from voicebuild.cart.walking import find_leaves

        nodes = self.feature, self.threshold, self.subset, self.link
        return find_leaves(rows, np.ascontiguousarray(roots), *nodes, self.subsets)

    def _walk_by_levels(self, rows: np.ndarray, roots: np.ndarray) -> np.ndarray:
        """Move every walk down one level at a time."""
        shape = len(rows), roots.shape[1]
        ends = np.broadcast_to(roots, shape).flatten()
        walk, node = np.arange(len(ends)), ends.astype(np.intp)
        row_start = walk // shape[1] * rows.shape[1]
        cells, subset_bytes = rows.ravel(), self.subsets.ravel()
        while walk.size:
            feature = self.feature[node]
            if (feature == LEAF).any():
                ends[walk] = node
                going = np.flatnonzero(feature != LEAF)
                walk, node, row_start, feature = (
                    a[going] for a in (walk, node, row_start, feature)
                )
            value, subset = cells[row_start + feature], self.subset[node]
            yes = value < self.threshold[node]
            asks = np.flatnonzero(subset != NUMERIC)
            code = value[asks].astype(np.intp)
            byte = subset_bytes[subset[asks] * self.subsets.shape[1] + (code >> 3 & 31)]
            yes[asks] = (byte >> (code & 7) & 1 == 1) & (code >= 0) & (code < MAX_SYMBOLS)
            node = np.where(yes, node + 1, self.link[node])
        return self.link[ends].reshape(shape)

    def predict(self, table: Table) -> np.ndarray:
        """Shape (rows, dims)."""
        step = max(1, 2**21 // (len(self) * self.values.shape[1]))
        predicted = np.empty((len(table), self.values.shape[1]), np.float32)
        for start in range(0, len(table), step):
            rows = slice(start, start + step)
            predicted[rows] = self.values[self.leaves(table.take(rows))].mean(1, dtype=np.float64)
        return predicted

    def classify(self, table: Table) -> list[str]:
        return [self.classes[best] for best in self.predict(table).argmax(axis=1)]

    def nested(self, tree: int = 0, depth: int = MAX_DEPTH) -> Question | Leaf:
        """Below `depth` questions, a leaf with no row and no value stands for all the rest."""
        return self._node(int(self.roots[tree]), depth)

    def asking(self, feature: int, subset: int) -> tuple[str, tuple[str, ...] | None]:
        """A question's feature by name, and the symbols that answer yes; None if it is numeric."""
        name, symbols = self.columns[feature]
        if symbols is None:
            return name, None
        bits = np.unpackbits(self.subsets[subset], bitorder="little")
        return name, tuple(symbols[code] for code in np.flatnonzero(bits[: len(symbols)]))

    def _node(self, node: int, depth: int) -> Question | Leaf:
        link = int(self.link[node])
        if self.feature[node] == LEAF:
            return Leaf(link, self.values[link])
        if not depth:
            return Leaf(LEAF, self.values[:0])
        name, symbols = self.asking(self.feature[node], self.subset[node])
        threshold = float(self.threshold[node])
        return Question(
            name, symbols, threshold, self._node(node + 1, depth - 1), self._node(link, depth - 1)
        )

    def with_values(self, values: np.ndarray) -> "Trees":
        return replace(self, values=values)

    def trimmed(self) -> "Trees":
        """The same trees without the columns that they never ask (one always stays)."""
        kept = np.unique(self.feature[self.feature != LEAF]) if self.asked else np.zeros(1, int)
        renumbered = np.where(self.feature == LEAF, LEAF, np.searchsorted(kept, self.feature))
        columns = tuple(self.columns[index] for index in kept)
        return replace(self, columns=columns, feature=renumbered.astype(np.int16))

    @classmethod
    def join(cls, parts: Sequence["Trees"]) -> "Trees":
        """All the trees of several models that share their columns."""
        if any(part.columns != parts[0].columns for part in parts):
            raise ValueError("only trees over the same columns can be joined")
        roots, links, subset = [], [], []
        nodes = leaves = subsets = 0
        for part in parts:
            roots.append(part.roots + nodes)
            links.append(part.link + np.where(part.feature == LEAF, leaves, nodes))
            subset.append(np.where(part.subset == NUMERIC, NUMERIC, part.subset + subsets))
            nodes += len(part.feature)
            leaves += part.n_leaves
            subsets += len(part.subsets)
        every = np.concatenate([part.subsets for part in parts])
        _, first, position = np.unique(every.view("V32"), return_index=True, return_inverse=True)
        return cls(
            parts[0].columns,
            np.concatenate(roots).astype(np.int32),
            np.concatenate([part.feature for part in parts]),
            np.concatenate([part.threshold for part in parts]),
            np.append(position, NUMERIC)[np.concatenate(subset)].astype(np.int32),
            np.concatenate(links).astype(np.int32),
            every[first],
            np.concatenate([part.values for part in parts]),
            parts[0].classes,
        )

    def to_state(self) -> State:
        return dict(vars(self))

    @classmethod
    def from_state(cls, state: State) -> "Trees":
        """Raises ValueError unless every walk stays in the arrays and ends in a finite leaf."""
        try:
            columns = tuple(
                Column(str(name), None if symbols is None else tuple(map(str, symbols)))
                for name, symbols in state["columns"]
            )
            arrays = {name: np.array(state[name], dtype) for name, dtype in _NODE_TYPES.items()}
            values, classes = np.asarray(state["values"]), tuple(map(str, state["classes"]))
        except (LookupError, OverflowError, TypeError) as error:
            raise ValueError(f"a part of a tree is missing or misshapen: {error}") from error
        trees = cls(columns, **arrays, values=values, classes=classes)
        trees._check_shapes()
        trees._check_links()
        return trees

    def _check_shapes(self) -> None:
        per_node = (self.feature, self.threshold, self.subset, self.link)
        sound = (
            all(array.shape == (self.feature.size,) for array in per_node)
            and self.roots.ndim == 1
            and len(self) > 0
            and self.subsets.shape[1:] == (MAX_SYMBOLS // 8,)
            and self.values.ndim == 2
            and self.values.size > 0
            and self.values.dtype.kind in "iuf"
            and (np.abs([self.values.min(), self.values.max()]) <= np.finfo(np.float32).max).all()
            and len(self.classes) in (0, self.values.shape[1])
        )
        if not sound:
            raise ValueError("a tree's arrays do not fit together")

    def _check_links(self) -> None:
        leaf = self.feature == LEAF
        asking = np.flatnonzero(~leaf)
        symbolic = np.array([column.symbols is not None for column in self.columns], bool)
        # In a forest, every node is a root or the child of exactly one earlier node.
        reached = np.concatenate([self.roots, asking + 1, self.link[asking]])
        sound = (
            _within(self.feature[asking], 0, len(self.columns))
            and _within(self.subset, NUMERIC, len(self.subsets))
            and _within(self.link[leaf], 0, self.n_leaves)
            and _within(reached, 0, len(leaf))
            and (np.bincount(reached, minlength=len(leaf)) == 1).all()
            and (self.link[asking] > asking).all()
            and (symbolic[self.feature[asking]] == (self.subset[asking] != NUMERIC)).all()
        )
        if not sound:
            raise ValueError("a tree points outside itself")
        level = self.roots
        for _ in range(MAX_DEPTH + 1):
            level = level[~leaf[level]]
            if not level.size:
                return
            level = np.concatenate([level + 1, self.link[level]])
        raise ValueError(f"a tree is deeper than {MAX_DEPTH}")


_NODE_TYPES = {
    "roots": np.int32,
    "feature": np.int16,
    "threshold": np.float32,
    "subset": np.int32,
    "link": np.int32,
    "subsets": np.uint8,
}


def _within(array: np.ndarray, low: int, stop: int) -> bool:
    return array.size == 0 or bool(low <= array.min() and array.max() < stop)
