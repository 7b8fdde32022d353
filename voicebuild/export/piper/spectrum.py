"""The state forests and MLPG in the graph: the twin of `AcousticModel.generate`."""

from typing import NamedTuple

import numpy as np

from voicebuild.cart.table import Column
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import MIN_STDDEV, MOST_NEPERS, AcousticModel
from voicebuild.clustergen.substates import DURATION, PLACE, PLACE_EDGES, PLACES, STATE
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.export.piper.arrays import (
    arange,
    ceil,
    column_stack,
    concatenate,
    flatnonzero,
    repeated,
    take,
)
from voicebuild.export.piper.features import Layout
from voicebuild.export.piper.forests import predict
from voicebuild.export.piper.graph import DOUBLE, FLOAT, Tensor
from voicebuild.export.piper.items import Items
from voicebuild.features.segments import SEGMENTS
from voicebuild.features.sets import SEGMENT
from voicebuild.utterance.structure import STATES_PER_PHONE

_REDUCTIONS = 7  # a frame then feels those within 1.3 s; further ones are below float32's reach


class Spectrum(NamedTuple):
    """A row for each frame."""

    voiced: Tensor
    mcep: Tensor
    strengths: Tensor


def generate(model: AcousticModel, items: Items, state_frames: Tensor) -> Spectrum:
    """The model's global variance must be baked into its leaves."""
    assert model.global_variance is None
    whole = state_frames.reshape(-1, 1)
    inner = ceil((whole - 1).at_least(1).to(DOUBLE) * np.array(PLACE_EDGES)).at_most(whole)
    counts = (concatenate(inner, whole, axis=1) - concatenate(whole * 0, inner, axis=1)).reshape(-1)
    substates = flatnonzero(counts > 0)
    state = substates // len(PLACES)
    segment = state // STATES_PER_PHONE
    layout = Layout(items, {SEGMENTS.features[DURATION]: _seconds(state_frames.sum(1))})
    own = {
        STATE + DURATION: _seconds(state_frames.reshape(-1))[state],
        PLACE: take(PLACES, substates % len(PLACES)),
    }

    def cells(name: str, symbols: tuple[str, ...] | None) -> Tensor:
        if name in own:
            return own[name]
        return layout.column("segment", Column(name.removeprefix(STATE + SEGMENT), symbols))[
            segment
        ]

    table = column_stack([cells(*column) for column in model.trees.columns])
    forest = items.phone_codes[segment] * STATES_PER_PHONE + state % STATES_PER_PHONE
    members = forest.upright * model.trees_per_state + np.arange(model.trees_per_state)
    rows = model.low + model.step * predict(model.trees, table, members)
    frames, places = repeated(counts[substates]), Leaves(np.arange(len(model.low))[None])

    def part(columns: np.ndarray) -> Tensor:
        return rows.columns(slice(int(columns.min()), int(columns.max()) + 1))

    is_speech = items.groups("segment", "syllable").inside[segment]
    voiced = ((part(places.voicing).reshape(-1) > 0.5) & is_speech)[frames]
    stddevs = part(places.stddevs).at_least(MIN_STDDEV)
    mcep = mlpg(part(places.means)[frames], (1 / (stddevs * stddevs))[frames], places.dims)
    strengths = part(places.strengths).clip(0, 1)[frames] * voiced.upright
    return Spectrum(voiced, bounded(mcep), strengths)


def bounded(mcep: Tensor) -> Tensor:
    return mcep / (mcep.apply("Abs").sum(1).upright / MOST_NEPERS).at_least(1)


def _seconds(frames: Tensor) -> Tensor:
    """Rounded as Python's table rounds them, since a threshold may lie on a whole frame."""
    return (frames.to(DOUBLE) * SHIFT_S).to(FLOAT)


def mlpg(means: Tensor, precisions: Tensor, dims: int) -> Tensor:
    """As `dsp.mlpg`, by parallel cyclic reduction: each step doubles the distance between the
    frames that an equation ties, until the ties are too weak to matter."""
    statics, deltas = slice(dims), slice(dims, None)
    frames = arange(means.length)
    # `coupling` ties each frame to the next but one, by the slope of the frame between them.
    has_slope = (frames < frames.length - 2).upright
    coupling = 0.25 * _shifted(precisions.columns(deltas), -1) * has_slope
    pull = 2 * coupling * _shifted(means.columns(deltas), -1)
    diagonal = precisions.columns(statics) + coupling + _shifted(coupling, 2)
    target = precisions.columns(statics) * means.columns(statics) - pull + _shifted(pull, 2)
    for step in range(1, _REDUCTIONS + 1):
        reach, inverse = 2**step, 1 / diagonal
        down, up = coupling * inverse, coupling * _shifted(inverse, -reach)
        diagonal = diagonal - _shifted(down * coupling, reach) - up * coupling
        target = target + _shifted(down * target, reach) + up * _shifted(target, -reach)
        coupling = up * _shifted(coupling, -reach)
    return target / diagonal


def _shifted(rows: Tensor, later: int) -> Tensor:
    padded = rows.apply("Pad", [max(later, 0), 0, max(-later, 0), 0])
    return padded[:-later] if later > 0 else padded[-later:]
