"""Cutting states into substates whose frames answer every question alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.cart.table import Column, Table
from voicebuild.features.layout import Layout
from voicebuild.features.sets import SEGMENT, declared_for, segment_features
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Phone, Syllable, Utterance, Word

STATE = "R:mcep_link.parent."  # from a frame
PLACE = "lisp_cg_state_place"
DURATION = "lisp_cg_duration"

# A frame's substate follows from its place. The edges are ratios that no frame is likely to hit.
PLACE_EDGES = (0.3101, 0.6899)
# What the table says for each substate: a question between two of these falls on an edge.
PLACES = np.array([2 * PLACE_EDGES[0] - 0.5, 0.5, 2 * PLACE_EDGES[1] - 0.5], np.float32)


@dataclass(frozen=True)
class Substates:
    """The substates of some utterances, in order of time."""

    table: Table  # features by their path from a frame
    state: np.ndarray  # phone's place in the phone set x 3 + state's place in the phone
    instance: np.ndarray  # which state of the utterances, counted from the first
    utterance: np.ndarray
    frames: np.ndarray
    is_pause: np.ndarray
    is_vowel: np.ndarray

    @classmethod
    def cut(
        cls, utterances: Sequence[Utterance], phoneset: PhoneSet, paths: Sequence[str] = ()
    ) -> "Substates":
        """The table holds `paths`, or else every feature that a spectrum tree may learn from."""
        cuts = Cuts(Layout(utterances, phoneset), phoneset, paths or _paths(phoneset))
        return cuts.take(slice(None))

    def take(self, rows: np.ndarray) -> "Substates":
        arrays = {name: array[rows] for name, array in vars(self).items() if name != "table"}
        return Substates(self.table.take(rows), **arrays)


class Cuts:
    """Substates without their table, which repeats each segment's row about eight times."""

    def __init__(self, layout: Layout, phoneset: PhoneSet, paths: Sequence[str]) -> None:
        last = np.maximum(layout.state_frames - 1, 1)[:, None]
        inner = np.minimum(np.ceil(last * PLACE_EDGES).astype(int), layout.state_frames[:, None])
        frames = np.diff(inner, prepend=0, append=layout.state_frames[:, None])
        self._instance, self._substate = np.nonzero(frames)
        segment, position = np.divmod(self._instance, STATES_PER_PHONE)
        phone = layout.phone_codes[segment]
        self.state = phone * STATES_PER_PHONE + position
        self.frames = frames[self._instance, self._substate]
        self.is_pause = phone == list(phoneset.phones).index(PAUSE)
        self._utterance = layout.groups("segment", "utterance").owner
        self._is_vowel = layout.is_vowel
        self._segments = _segment_table(layout, paths)
        self._durations = layout.table("state", [DURATION]).values

    @classmethod
    def to_learn_from(
        cls, utterances: Sequence[Utterance], phoneset: PhoneSet, more: Sequence[str]
    ) -> "Cuts":
        """With the features of `shared_columns`, and `more`."""
        layout = Layout(utterances, phoneset)
        return cls(layout, phoneset, list(dict.fromkeys([*_paths(phoneset, layout), *more])))

    def take(self, rows: np.ndarray | slice) -> Substates:
        """The table has the segment's features, and then the state's and the frame's."""
        instance = self._instance[rows]
        segment = instance // STATES_PER_PHONE
        columns = (*self._segments.columns, Column(STATE + DURATION), Column(PLACE))
        own = self._durations[instance], PLACES[self._substate[rows]]
        return Substates(
            Table(columns, np.column_stack([self._segments.values[segment], *own])),
            self.state[rows],
            instance,
            self._utterance[segment],
            self.frames[rows],
            self.is_pause[rows],
            self._is_vowel[segment],
        )


def _paths(phoneset: PhoneSet, data: Layout | None = None) -> list[str]:
    context = [*segment_features(phoneset), *declared_for("spectrum", "segment", data), DURATION]
    return [*(STATE + SEGMENT + path for path in context), STATE + DURATION, PLACE]


def _segment_table(layout: Layout, paths: Sequence[str]) -> Table:
    context = [path for path in paths if path not in (STATE + DURATION, PLACE)]
    if strange := [path for path in context if not path.startswith(STATE + SEGMENT)]:
        raise ValueError(f"a spectrum tree asks about the unknown feature {strange[0][-60:]!r}")
    segments = layout.table("segment", [path.removeprefix(STATE + SEGMENT) for path in context])
    columns = (Column(STATE + SEGMENT + name, symbols) for name, symbols in segments.columns)
    return Table(tuple(columns), segments.values)


def shared_columns(utterances: Sequence[Utterance], phoneset: PhoneSet) -> tuple[Column, ...]:
    """The columns to learn from these utterances, with the symbols of them all."""
    layout = Layout(utterances, phoneset)
    return tuple(
        Column(path) if path == PLACE else layout.column("frame", path)
        for path in _paths(phoneset, layout)
    )


def check_columns(columns: tuple[Column, ...], phoneset: PhoneSet) -> None:
    """Raises ValueError unless a stored tree's columns are features that can be answered."""
    phone = Phone(PAUSE, (1,) * STATES_PER_PHONE)
    trial = Utterance([Word("a", [Syllable([phone])])])
    Substates.cut([trial], phoneset, [column.name for column in columns]).table.coded_as(columns)


def state_names(phoneset: PhoneSet) -> list[str]:
    """Names in the order of `Substates.state`."""
    return [f"{p}_{place + 1}" for p in phoneset.phones for place in range(STATES_PER_PHONE)]
