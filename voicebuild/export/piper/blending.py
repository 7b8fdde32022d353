"""Blending in recorded frames, in the graph: the twin of `units/blending.py` and its selection."""

from typing import NamedTuple

import numpy as np

from voicebuild.clustergen.global_variance import GlobalVariance
from voicebuild.dsp.melcep import log_amplitudes
from voicebuild.export.piper.arrays import (
    arange,
    column_stack,
    concatenate,
    following,
    previous,
    repeated,
    take,
    where,
)
from voicebuild.export.piper.graph import FLOAT, INT, Graph, Tensor
from voicebuild.export.piper.items import Groups, Items, follow
from voicebuild.export.piper.spectrum import Spectrum, bounded
from voicebuild.units import frame_selection as selection
from voicebuild.units.blending import JOIN_REACH_FRAMES, JOIN_SMOOTHING_FRAMES, SLOW_FRAMES, Blend
from voicebuild.units.frame_store import (
    BEFORE,
    LARGEST_FINE_PITCH,
    PHONE,
    PITCH_SMOOTHING_FRAMES,
    FrameStore,
    gaussian,
)
from voicebuild.units.lattice import UNRECORDED
from voicebuild.utterance.phoneset import PAUSE

_REACH = 8  # a choice feels the phones this far to each side; paths merge well within it
_NO_CANDIDATE = 1e3  # the cost of what fills up a shortlist
_POWER_BINS = 257


def blended(
    blend: Blend, items: Items, frames: Tensor, spectrum: Spectrum, log_f0: Tensor
) -> tuple[Spectrum, Tensor]:
    """The spectrum and pitch after blending, for segments of so many `frames`."""
    store, dims = _Store(frames.graph, blend.store), blend.store.dims
    voiced = spectrum.voiced.to(FLOAT)
    sums = _smoothed(column_stack([log_f0 * voiced, voiced]), PITCH_SMOOTHING_FRAMES)
    fine = voiced * (log_f0 - sums.columns(0) / sums.columns(1).at_least(1e-6))
    fine = fine.clip(-LARGEST_FINE_PITCH, LARGEST_FINE_PITCH)
    target = concatenate(spectrum.mcep, column_stack([fine, log_f0, voiced]), axis=1)
    chosen = _select(store, items, frames, _compared(target))
    gaps = _gaps(store, chosen, frames, target)
    mcep = spectrum.mcep + blend.share * gaps.columns(slice(dims))
    if variance := blend.global_variance:
        speech = items.groups("segment", "syllable").inside[repeated(frames)].upright
        mcep += (variance.delta_scales - 1) * speech * (mcep - _smoothed(mcep, SLOW_FRAMES))
        mcep = where(speech, _spread(variance, mcep, blend.alpha), mcep)
    return spectrum._replace(mcep=bounded(mcep)), log_f0 + gaps.columns(dims)


class _Store(NamedTuple):
    graph: Graph
    own: FrameStore

    def rows(self, numbers: Tensor) -> Tensor:
        levels = self.graph.constant(self.own.levels)[numbers]
        return self.own.low + self.own.step * levels.to(FLOAT)

    def spans(self, phones: Tensor) -> tuple[Tensor, Tensor]:
        edges = np.append(0, self.own.spans[:, 1])
        return take(edges, phones), take(edges, phones + 1)


def _select(store: _Store, items: Items, frames: Tensor, target: Tensor) -> Tensor:
    starts, last = (frames.cumsum() - frames).upright, target.length - 1
    places = (starts + selection.POINTS * frames.upright - 0.5).clip(0, last)
    wanted = _described(_interpolated(target, places.reshape(-1)), frames)
    numbers, costs = _shortlists(store, items, wanted)
    found = costs.columns(slice(1)) < _NO_CANDIDATE
    first, end = store.spans(numbers)
    heads, tails = (
        selection.EDGE_SCALES
        * where(_inserted(found, 2), _compared(store.rows(rows)), target[own.clip(0, last)])
        for rows, own in ((first, starts), (end - 1, starts + frames.upright - 1))
    )
    # joins[t, i, j] is from candidate j of segment t to candidate i of the next.
    heads, tails = heads[1:], tails[:-1]
    squares = _inserted((heads * heads).sum(2), 2) + _inserted((tails * tails).sum(2), 1)
    squares -= 2 * (heads @ tails.apply("Transpose", perm=[0, 2, 1]))
    is_cut = _inserted(where(found, first, -1)[1:], 2) != _inserted(where(found, end, -1)[:-1], 1)
    joins = selection.JOIN_WEIGHT * squares.at_least(0).apply("Sqrt") * is_cut
    best = _cheapest(costs * found, joins)
    return where(found, numbers.apply("GatherElements", best, axis=1), UNRECORDED).reshape(-1)


def _shortlists(store: _Store, items: Items, wanted: Tensor) -> tuple[Tensor, Tensor]:
    """Each segment's nearest stored phones, and their costs in rising order."""
    graph, own, count = store.graph, store.own, selection.CANDIDATES
    order = np.argsort(own.contexts[:, PHONE], kind="stable")
    bounds = np.searchsorted(own.contexts[order, PHONE], np.arange(len(items.phoneset.phones) + 1))
    # These follow from constants, so the engine makes them once, as it loads the graph.
    numbers = graph.constant(order, np.int32).to(INT)
    first, end = (edge.upright for edge in store.spans(numbers))
    rows = first + (end - first) * selection.TENTHS // 10
    stored = _described(_compared(store.rows(rows)), take(own.frames, numbers))
    squares, contexts = (stored * stored).sum(1), take(own.contexts[:, BEFORE:], numbers)

    codes, pause = items.phone_codes, list(items.phoneset.phones).index(PAUSE)
    stressed = follow(items.words.stress, items.groups("segment", "syllable").owner) > 0
    around = column_stack([previous(codes, pause), following(codes, pause), stressed.to(INT)])

    def shortlist(segment: Tensor) -> Tensor:
        alike, row = (
            slice(take(bounds, codes[segment]), take(bounds, codes[segment] + 1)),
            wanted[segment],
        )
        gaps = squares[alike] - 2 * (stored[alike] * row).sum(1) + (row * row).sum()
        costs = gaps.at_least(0).apply("Sqrt")
        costs += ((contexts[alike] != around[segment]) * selection.CONTEXT_COSTS).sum(1)
        costs, places = graph.smallest(concatenate(costs, [_NO_CANDIDATE] * count), count)
        return concatenate(concatenate(numbers[alike], [0] * count)[places], costs)

    both = graph.loop(codes.length, shortlist).reshape(-1, 2 * count)
    return both.columns(slice(count)).to(INT), both.columns(slice(count, None))


def _cheapest(costs: Tensor, joins: Tensor) -> Tensor:
    """Viterbi's choices as a column, by passing each segment's best totals to its neighbours."""
    before = after = costs * 0
    for _ in range(_REACH):
        arriving = joins + _inserted((before + costs)[:-1], 1)
        leaving = joins + _inserted((after + costs)[1:], 2)
        before = arriving.apply("ReduceMin", axes=[2], keepdims=0).apply("Pad", [1, 0, 0, 0])
        after = leaving.apply("ReduceMin", axes=[1], keepdims=0).apply("Pad", [0, 0, 1, 0])
    return costs.graph.op("ArgMin", INT, before + costs + after, axis=1)


def _gaps(store: _Store, chosen: Tensor, frames: Tensor, own: Tensor) -> Tensor:
    segment = repeated(frames)
    shares = (arange(segment.length) - (frames.cumsum() - frames)[segment] + 0.5) / frames[segment]
    first, end = store.spans(chosen.at_least(0)[segment])
    # Row numbers are too large for float32 to hold their fractions.
    places = (shares * (end - first) - 0.5).clip(0, end - first - 1)
    below = first + places.to(INT)
    low, high = store.rows(below), store.rows((below + 1).at_most(end - 1))
    recorded = low + (places - places.to(INT)).upright * (high - low)
    gaps = (recorded - own) * (chosen != UNRECORDED)[segment].upright
    run = (chosen - previous(chosen, 0) != 1).cumsum()[segment]
    runs = Groups.starting_at(run != previous(run, -1))
    distance = (runs.before.at_most(runs.after) + 0.5) / JOIN_REACH_FRAMES
    nearness = (-0.5 * distance * distance).apply("Exp").upright
    return gaps + nearness * (_smoothed(gaps, JOIN_SMOOTHING_FRAMES) - gaps)


def _spread(variance: GlobalVariance, mcep: Tensor, alpha: float) -> Tensor:
    unit = np.eye(len(variance.gains), dtype=np.float32)
    after = variance.centre + variance.gains * (mcep - variance.centre)
    had, has = (
        (2 * (rows @ log_amplitudes(unit, alpha, _POWER_BINS)).clip(-40, 40)).apply("Exp").sum(1)
        for rows in (mcep, after)
    )
    return after + (had / has).apply("Log").upright * (unit[0] / 2)


def _compared(rows: Tensor) -> Tensor:
    return rows.apply("Gather", selection.COLUMNS, axis=-1)


def _described(points: Tensor, frames: Tensor) -> Tensor:
    sounds = (points * selection.SCALES).reshape(-1, len(selection.POINTS) * len(selection.SCALES))
    lengths = selection.LENGTH_SCALE * frames.at_least(1).to(FLOAT).apply("Log")
    return concatenate(sounds, lengths.upright, axis=1)


def _interpolated(rows: Tensor, places: Tensor) -> Tensor:
    below = places.to(INT)
    low, high = rows[below], rows[(below + 1).at_most(rows.length - 1)]
    return low + (places - below).upright * (high - low)


def _smoothed(rows: Tensor, sigma_frames: float) -> Tensor:
    kernel = gaussian(sigma_frames).astype(np.float32)
    held = rows[(arange(rows.length + len(kernel) - 1) - len(kernel) // 2).clip(0, rows.length - 1)]
    image = held.apply("Unsqueeze", [0, 1])
    return image.apply("Conv", kernel.reshape(1, 1, -1, 1)).apply("Squeeze", [0, 1])


def _inserted(tensor: Tensor, axis: int) -> Tensor:
    return tensor.apply("Unsqueeze", [axis])
