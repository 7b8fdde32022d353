"""The inner loops of growing a tree (Breiman, Friedman, Olshen and Stone, 1984).

Every row becomes sums: [count, weight, weight x target...], padded to whole vectors. A node adds
them up per value of a feature and scores the splits from those totals. Symbols are ordered by
their mean and cut like numbers, which finds the best subset for one target; for several, we order
them along the first principal axis of the means and try each symbol alone as well.
"""

from typing import NamedTuple

import numpy as np

from voicebuild.simd import (
    DOUBLES,
    ZERO,
    aligned_zeros,
    inner,
    item,
    kernel,
    lane_sum,
    load,
    put,
    splat,
    store,
)

COUNT, WEIGHT, SUMS = 0, 1, 2
SQUARED, ENTROPY = 0, 1  # the criteria; targets are one-hot for ENTROPY
BINS = 256  # one byte a cell
_NEVER = 2**31  # in `constant_from`: no ancestor had only one value
_POWER_STEPS = 2  # towards the principal axis; it only orders symbols, so it may be rough


class Room(NamedTuple):
    """The arrays that `grow` works in. Trees of one table and one width may share them in turn."""

    sums: np.ndarray  # of each row
    squares: np.ndarray  # each row's weight x squared targets
    histogram: np.ndarray  # sums for each bin of each column; all zeros between nodes
    first_bins: np.ndarray  # each column's first row there
    is_target: np.ndarray  # 1 in the lanes that hold targets
    running: np.ndarray
    axis: np.ndarray
    means: np.ndarray  # of the symbols present, from the node's
    places: np.ndarray  # theirs on the axis
    present: np.ndarray  # the bins in use, as rows of `histogram`
    yes: np.ndarray  # for each bin of the best column
    columns: np.ndarray  # in the order of trying
    constant_from: np.ndarray  # the depth of the ancestor in which each had one value, if any
    batch: np.ndarray  # the columns being added up
    batch_starts: np.ndarray
    no_rows: np.ndarray

    @classmethod
    def of(cls, n_rows: int, n_bins: np.ndarray, dims: int) -> "Room":
        width = SUMS + dims
        is_target, running, axis = aligned_zeros(3, width)
        is_target[SUMS:width] = 1
        present, yes = np.empty((2, BINS + 1), np.int64)
        columns, constant_from, batch, batch_starts = np.empty((4, len(n_bins)), np.int64)
        return cls(
            aligned_zeros(n_rows, width),
            np.empty(n_rows),
            aligned_zeros(int(n_bins.sum()), width),
            np.cumsum(n_bins) - n_bins,
            is_target,
            running,
            axis,
            aligned_zeros(BINS, width),
            np.empty(BINS),
            present,
            yes,
            columns,
            constant_from,
            batch,
            batch_starts,
            np.empty(n_rows, np.int64),
        )


@inner
def _entropy_purity(parts: np.ndarray, total: np.ndarray) -> float:
    purity, weight = 0.0, item(parts, WEIGHT)
    for dim in range(SUMS, len(total)):
        if item(total, dim) > 0:
            part = item(parts, dim)
            if part > 1e-9:
                purity += part * np.log(part / weight)
            other = item(total, dim) - part
            if other > 1e-9:
                purity += other * np.log(other / (item(total, WEIGHT) - weight))
    return purity


@inner
def _purity(parts: np.ndarray, total: np.ndarray, is_target: np.ndarray, criterion: int) -> float:
    """Minus the loss, up to a constant, of parting these sums from the rest of `total`."""
    if criterion == ENTROPY:
        return _entropy_purity(parts, total)
    weight = item(parts, WEIGHT)
    rest = item(total, WEIGHT) - weight
    inside, outside, both = splat(1 / weight), splat(1 / rest if rest > 0 else 0.0), splat(0.0)
    for lane in range(0, len(total), DOUBLES):
        part = load(parts, lane)
        other = load(total, lane) - part
        both = both + (part * part * inside + other * other * outside) * load(is_target, lane)
    return lane_sum(both)


@inner
def _order_symbols(room: Room, symbols: int, total: np.ndarray) -> None:
    """Sort `room.present` by where each symbol's mean lies on the means' principal axis."""
    histogram, present, means, places = room.histogram, room.present, room.means, room.places
    width, overall = len(total), splat(1 / total[WEIGHT])
    farthest, spread = 0, -1.0
    for i in range(symbols):
        at = item(present, i) * width
        weight, squares = item(histogram, at + WEIGHT), splat(0.0)
        for lane in range(0, width, DOUBLES):
            mean = load(histogram, at + lane) * splat(1 / weight) - load(total, lane) * overall
            mean = mean * load(room.is_target, lane)
            store(means, i * width + lane, mean)
            squares = squares + mean * mean
        distance = lane_sum(squares) * weight
        farthest, spread = i if distance > spread else farthest, max(distance, spread)
    scale = 1 / (spread + 1e-300)
    for step in range(_POWER_STEPS + 1):
        for lane in range(0, width, DOUBLES):
            axis = splat(0.0) if step else load(means, farthest * width + lane)
            for i in range(symbols if step else 0):
                weight = item(histogram, item(present, i) * width + WEIGHT)
                axis = axis + splat(item(places, i) * weight * scale) * load(
                    means, i * width + lane
                )
            store(room.axis, lane, axis)
        for i in range(symbols):
            products = splat(0.0)
            for lane in range(0, width, DOUBLES):
                products = products + load(room.axis, lane) * load(means, i * width + lane)
            put(places, i, lane_sum(products))
    for i in range(1, symbols):
        key, symbol, j = item(places, i), item(present, i), i
        while j > 0 and item(places, j - 1) > key:
            put(places, j, item(places, j - 1))
            put(present, j, item(present, j - 1))
            j -= 1
        put(places, j, key)
        put(present, j, symbol)


@inner
def _add_up(room: Room, n_batch: int, codes: np.ndarray, rows: np.ndarray) -> None:
    """Fill the histograms of the batch's columns. A row is read once for them all."""
    histogram, batch, starts = room.histogram, room.batch, room.batch_starts
    width, n_columns = histogram.shape[1], codes.shape[1]
    for lane in range(0, width, DOUBLES):
        for k in range(n_batch):
            starts[k] = item(room.first_bins, item(batch, k)) * width + lane
        for i in range(len(rows)):
            row = item(rows, i)
            sums = load(room.sums, row * width + lane)
            for k in range(n_batch):
                at = item(starts, k) + item(codes, row * n_columns + item(batch, k)) * width
                store(histogram, at, load(histogram, at) + sums)


@inner
def _best_cut(
    room: Room,
    n_present: int,
    total: np.ndarray,
    min_leaf: float,
    criterion: int,
    singles: bool,
    subset_cost: float,
) -> tuple[float, int, int]:
    """The best purity, and the run of `room.present` that goes to one side for it."""
    histogram, running, width = room.histogram, room.running, len(total)
    best, first, stop, most = -np.inf, 0, 0, total[COUNT] - min_leaf
    for lane in range(0, width, DOUBLES):
        store(running, lane, splat(0.0))
    for i in range(n_present - 1):
        at = item(room.present, i) * width
        for lane in range(0, width, DOUBLES):
            store(running, lane, load(running, lane) + load(histogram, at + lane))
        if min_leaf <= item(running, COUNT) <= most:
            purity = _purity(running, total, room.is_target, criterion)
            if 0 < i < n_present - 2:
                purity -= subset_cost
            if purity > best:
                best, first, stop = purity, 0, i + 1
        if singles and i > 0 and min_leaf <= item(histogram, at + COUNT) <= most:
            purity = _purity(histogram[item(room.present, i)], total, room.is_target, criterion)
            if purity > best:
                best, first, stop = purity, i, i + 1
    return best, first, stop


@inner
def _partition(room: Room, codes: np.ndarray, column: int, rows: np.ndarray) -> int:
    """Put the YES rows first, in order and without a branch to mispredict; return their number."""
    n_yes = n_no = 0
    for i in range(len(rows)):
        row = item(rows, i)
        yes = item(room.yes, item(codes, row * codes.shape[1] + column))
        put(rows, n_yes, row)
        put(room.no_rows, n_no, row)
        n_yes, n_no = n_yes + yes, n_no + 1 - yes
    for i in range(n_no):
        put(rows, n_yes + i, item(room.no_rows, i))
    return n_yes


@kernel
def fill_sums(
    room: Room,
    rows: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    counts: np.ndarray,
    centre: np.ndarray,
) -> None:
    """Give `room` the sums of these rows, with the targets measured from `centre`."""
    for row in rows:
        sums, weight, square = room.sums[row], weights[row], 0.0
        sums[COUNT], sums[WEIGHT] = counts[row], weight
        for dim in range(len(centre)):
            centred = item(targets, row * len(centre) + dim) - item(centre, dim)
            put(sums, SUMS + dim, weight * centred)
            square += centred * centred
        room.squares[row] = weight * square


@kernel
def grow(
    room: Room,
    codes: np.ndarray,
    n_bins: np.ndarray,
    symbolic: np.ndarray,
    all_rows: np.ndarray,
    min_leaf: float,
    n_tried: int,
    criterion: int,
    subset_penalty: float,
    seed: int,
    pending: np.ndarray,
    nodes: np.ndarray,
    gains: np.ndarray,
    masks: np.ndarray,
    totals: np.ndarray,
) -> int:
    """Grow one tree in preorder over `all_rows`, which are reordered; return its number of nodes.

    `codes` is (rows, columns). `pending` is a stack of (start, stop, depth, waiting parent) with
    two rows more than the greatest depth. Each node fills a row of `nodes` (column or -1, first
    bin of the NO side, NO child), `gains`, `masks` (the YES symbols) and `totals`.
    """
    histogram, present, yes, columns = room.histogram, room.present, room.yes, room.columns
    width, max_depth = histogram.shape[1], len(pending) - 2
    for column in range(len(columns)):
        columns[column], room.constant_from[column] = column, -1 if n_bins[column] < 2 else _NEVER
    pending[0, 0], pending[0, 1], pending[0, 2], pending[0, 3] = 0, len(all_rows), 0, -1
    n_pending, n_nodes, random = 1, 0, seed % 2147483646 + 1
    while n_pending:
        n_pending -= 1
        start, stop = pending[n_pending, 0], pending[n_pending, 1]
        depth, parent = pending[n_pending, 2], pending[n_pending, 3]
        node, total, rows = n_nodes, totals[n_nodes], all_rows[start:stop]
        n_nodes += 1
        nodes[node, 0] = -1
        if parent >= 0:
            nodes[parent, 2] = node
        square = 0.0
        for lane in range(0, width, DOUBLES):
            sums, square = splat(0.0), 0.0
            for i in range(len(rows)):
                sums = sums + load(room.sums, item(rows, i) * width + lane)
                square += item(room.squares, item(rows, i))
            store(total, lane, sums)
        if depth >= max_depth or total[COUNT] < 2 * min_leaf or len(rows) < 2:
            continue
        unsplit = _purity(total, total, room.is_target, criterion)
        loss = square - unsplit if criterion == SQUARED else abs(unsplit)
        if loss <= 1e-10 * square:
            continue

        for column in range(len(columns)):  # forget what other branches found
            since = item(room.constant_from, column)
            put(room.constant_from, column, since if since < depth else _NEVER)
        best, chosen, tried, turn = unsplit + 1e-9 * loss, ZERO - 1, 0, 0
        while turn < len(columns) and (tried < n_tried or chosen < 0):
            n_batch = ZERO
            while turn < len(columns) and n_batch < max(n_tried - tried, 1):
                if n_tried < len(columns):
                    random = random * 48271 % 2147483647
                    step = np.uint32(random) % np.uint32(len(columns) - turn)  # a quick division
                    other = turn + np.int64(step)
                    columns[turn], columns[other] = columns[other], columns[turn]
                room.batch[n_batch] = columns[turn]
                n_batch += room.constant_from[columns[turn]] == _NEVER
                turn += 1
            _add_up(room, n_batch, codes, rows)
            for column in room.batch[:n_batch]:
                first_bin, n_present = room.first_bins[column], ZERO
                for code in range(first_bin, first_bin + n_bins[column]):
                    put(present, n_present, code)
                    n_present += item(histogram, code * width + COUNT) > 0
                tried += n_present > 1
                put(room.constant_from, column, _NEVER if n_present > 1 else depth)
                subsets = symbolic[column] and n_present > 2
                cost = subset_penalty * (n_present - 2) * loss / len(rows) if subsets else 0.0
                if subsets:
                    _order_symbols(room, n_present, total)
                purity, first, last = _best_cut(
                    room, n_present, total, min_leaf, criterion, subsets, cost
                )
                if purity > best:
                    best, chosen, inside = purity, column, 0.0
                    gains[node] = purity - unsplit
                    if first == 0 and 1 < last < n_present - 1:
                        gains[node] += cost
                    for i in range(first, last):
                        inside += histogram[present[i], COUNT]
                    # Unseen symbols go with the larger side, which is NO.
                    flipped = symbolic[column] and 2 * inside > total[COUNT]
                    for code in range(n_bins[column]):
                        yes[code] = 0
                    for i in range(n_present):
                        yes[present[i] - first_bin] = (first <= i < last) != flipped
                    if not symbolic[column]:
                        nodes[node, 1] = (present[last - 1] + present[last] + 1) // 2 - first_bin
                for i in range(n_present):
                    for lane in range(0, width, DOUBLES):
                        store(histogram, item(present, i) * width + lane, splat(0.0))
        if chosen < 0:
            continue

        nodes[node, 0], middle = chosen, start + _partition(room, codes, chosen, rows)
        if symbolic[chosen]:
            for code in range(n_bins[chosen]):
                masks[node, code >> 3] |= yes[code] << (code & 7)
        no_side, yes_side = pending[n_pending], pending[n_pending + 1]
        no_side[0], no_side[1], no_side[2], no_side[3] = middle, stop, depth + 1, node
        yes_side[0], yes_side[1], yes_side[2], yes_side[3] = start, middle, depth + 1, -1
        n_pending += 2
    return n_nodes
