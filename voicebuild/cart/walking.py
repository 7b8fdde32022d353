"""The compiled walk down trees."""

import numpy as np

from voicebuild.cart.table import MAX_SYMBOLS
from voicebuild.simd import item, kernel, put

_BLOCK = 1024  # rows that go down together, and stay in the processor's cache from tree to tree


def find_leaves(rows: np.ndarray, roots: np.ndarray, *nodes: np.ndarray) -> np.ndarray:
    """Walk the arrays of `Trees`. `roots` has a row for each of `rows`, or one for them all."""
    found = np.empty((len(rows), roots.shape[1]), np.int32)
    order = np.arange(len(rows)) if len(roots) == 1 else np.argsort(roots[:, 0], kind="stable")
    changes = np.flatnonzero(np.diff(roots[order[: len(roots)]], axis=0).any(axis=1)) + 1
    bounds = np.union1d(np.arange(0, len(rows), _BLOCK), [*changes, len(rows)])
    _descend(rows, order, bounds, roots, *nodes, np.empty((4, _BLOCK + 1), np.int64), found)
    return found


@kernel
def _descend(
    rows: np.ndarray,
    order: np.ndarray,
    bounds: np.ndarray,
    roots: np.ndarray,
    feature: np.ndarray,
    threshold: np.ndarray,
    subset: np.ndarray,
    link: np.ndarray,
    subsets: np.ndarray,
    room: np.ndarray,
    found: np.ndarray,
) -> None:
    """The rows of `order` between two `bounds` share their trees, and each question parts them.

    Walking row by row would mispredict a branch at every other step.
    """
    group, no_rows, waiting, stops = room[0], room[1], room[2], room[3]
    width, n_trees = rows.shape[1], roots.shape[1]
    for block in range(len(bounds) - 1):
        first, size = bounds[block], bounds[block + 1] - bounds[block]
        for tree in range(n_trees):
            for i in range(size):
                put(group, i, item(order, first + i))
            waiting[0], stops[0] = roots[min(order[first], len(roots) - 1), tree], size
            start, top = 0, 0
            while top >= 0:
                node, stop = item(waiting, top), item(stops, top)
                column, middle, n_no = item(feature, node), start, 0
                if column < 0:  # a leaf
                    for i in range(start, stop):
                        put(found, item(group, i) * n_trees + tree, item(link, node))
                    start, top = stop, top - 1
                    continue
                limit, members = item(threshold, node), item(subset, node) * (MAX_SYMBOLS // 8)
                for i in range(start, stop):
                    row = item(group, i)
                    value, yes = item(rows, row * width + column), 0
                    if members < 0:  # a question about a number
                        yes = int(value < limit)
                    elif 0 <= value < MAX_SYMBOLS:
                        yes = item(subsets, members + (int(value) >> 3)) >> (int(value) & 7) & 1
                    put(group, middle, row)
                    put(no_rows, n_no, row)
                    middle, n_no = middle + yes, n_no + 1 - yes
                for i in range(n_no):
                    put(group, middle + i, item(no_rows, i))
                put(waiting, top, item(link, node))
                if middle > start:
                    top += n_no > 0
                    put(waiting, top, node + 1)
                    put(stops, top, middle)
