"""Choosing, for each phone of a sentence, the stored phone most like what the trees predict."""

from typing import NamedTuple

import numpy as np

from voicebuild.units.frame_store import BEFORE, LOG_F0, PHONE, VOICED, FrameStore, interpolated
from voicebuild.units.lattice import EDGE_LEVEL, EDGE_PITCH, UNRECORDED, Candidates, viterbi

CANDIDATES = 30  # the search's work grows with their square
_COEFFICIENTS = 20  # the later ones mostly add noise to a distance
TENTHS = np.arange(1, 10, 2)  # of their length, where phones are compared
POINTS = TENTHS / 10
# Target costs, in units of the RMS cepstral distance at those points.
_PITCH_SCALE = 2.0  # less than at a join: the stored pitch is not spoken, but it colours the sound
_VOICING_SCALE = 0.7
LENGTH_SCALE = 0.7  # of the log length: stretching a phone slows its movements
CONTEXT_COSTS = np.array([0.1, 0.1, 0.05])  # for another phone before, after, and another stress
JOIN_WEIGHT = 0.3

COLUMNS = np.r_[:_COEFFICIENTS, LOG_F0, VOICED]  # of a row, those that are compared
_SPECTRUM_SCALES = [EDGE_LEVEL, *[1] * (_COEFFICIENTS - 1)]
EDGE_SCALES = np.array([*_SPECTRUM_SCALES, EDGE_PITCH, 1], np.float32)
SCALES = (
    np.array([*_SPECTRUM_SCALES, _PITCH_SCALE, _VOICING_SCALE], np.float32) / len(POINTS) ** 0.5
)


class _Instances(NamedTuple):
    """All the stored phones of one name."""

    numbers: np.ndarray
    descriptions: np.ndarray
    squares: np.ndarray  # of each description's length
    contexts: np.ndarray


class FrameSelector:
    def __init__(self, store: FrameStore) -> None:
        self._store = store
        self._instances: dict[int, _Instances] = {}  # filled as needed, so that loading is quick

    def select(self, contexts: np.ndarray, frames: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Each segment's number in the store, or UNRECORDED if that has no such phone.

        The segments have these `contexts` and so many `frames` each of the rows of `target`.
        """
        starts, target = frames.cumsum() - frames, target[:, COLUMNS]
        points = interpolated(target, starts[:, None] + POINTS * frames[:, None] - 0.5)
        wanted = self._described(points, frames)
        own_edges = target[np.column_stack([starts, starts + frames - 1])] * EDGE_SCALES
        shortlists, lattice = zip(*map(self._shortlist, contexts, wanted, own_edges), strict=True)
        return np.array([own[at] for own, at in zip(shortlists, viterbi(lattice), strict=True)])

    def _shortlist(
        self, context: np.ndarray, wanted: np.ndarray, own_edges: np.ndarray
    ) -> tuple[np.ndarray, Candidates]:
        stored = self._instances_of(int(context[PHONE]))
        if not len(stored.numbers):
            nowhere = np.full((1, 2), UNRECORDED)
            return nowhere[0], Candidates(nowhere, np.zeros(1), own_edges[None], JOIN_WEIGHT)
        squares = stored.squares - 2 * (stored.descriptions @ wanted) + wanted @ wanted
        costs = np.sqrt(squares.clip(0)) + CONTEXT_COSTS @ (
            stored.contexts != context[BEFORE:, None]
        )
        best = np.arange(len(costs))
        if len(costs) > CANDIDATES:
            best = np.flatnonzero(costs <= np.partition(costs, CANDIDATES - 1)[CANDIDATES - 1])
        best = best[:CANDIDATES]
        spans = self._store.spans[stored.numbers[best]]
        edges = self._store.rows(spans - [0, 1])[..., COLUMNS] * EDGE_SCALES
        return stored.numbers[best], Candidates(spans, costs[best], edges, JOIN_WEIGHT)

    def _instances_of(self, phone: int) -> _Instances:
        if phone not in self._instances:
            store = self._store
            numbers = np.flatnonzero(store.contexts[:, PHONE] == phone)
            first, end = store.spans[numbers].T[..., None]
            points = store.rows(first + (end - first) * TENTHS // 10)[..., COLUMNS]
            described = self._described(points, store.frames[numbers].astype(int))
            contexts = store.contexts[numbers, BEFORE:].T.copy()
            self._instances[phone] = _Instances(
                numbers, described, np.square(described).sum(axis=1), contexts
            )
        return self._instances[phone]

    def _described(self, points: np.ndarray, frames: np.ndarray) -> np.ndarray:
        sounds = (points * SCALES).reshape(len(points), len(POINTS) * len(SCALES))
        return np.column_stack([sounds, LENGTH_SCALE * np.log(frames).astype(np.float32)])
