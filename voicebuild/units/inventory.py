"""A speaker's recordings, cut into units."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import read_archive
from voicebuild.state import State
from voicebuild.units import formants
from voicebuild.units.checks import expect
from voicebuild.units.contours import CONTOURS, column_scales
from voicebuild.units.formants import FormantMap
from voicebuild.units.halves import CONTEXT_BITS, DESCRIPTION_COLUMNS, STRESS, Halves
from voicebuild.units.nearest import NearestRows
from voicebuild.units.segmentation import Segmentation
from voicebuild.units.settings import UnitsSettings
from voicebuild.units.tape import ORDER, Tape

_FORMAT = "voicebuild units 1"


@dataclass(frozen=True)
class Inventory:
    """Frames count along `tape`, on which the recordings lie end to end."""

    settings: UnitsSettings
    recordings: list[str]
    starts: np.ndarray  # each recording's first frame
    tape: Tape
    formant_map: FormantMap
    units: Segmentation
    descriptions: np.ndarray  # one row for each unit
    phones: list[str]  # the pause first; empty, like `halves`, without transcripts
    halves: Halves

    @cached_property
    def nearest(self) -> NearestRows:
        return NearestRows(self.descriptions, column_scales(self.descriptions, self.settings))

    def recording_of(self, frames: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.starts, frames, "right") - 1

    def to_state(self) -> State:
        return {
            "format": _FORMAT,
            "settings": asdict(self.settings),
            "recordings": self.recordings,
            "starts": self.starts,
            "tape": vars(self.tape),
            "formant_map": vars(self.formant_map),
            "segmentation": vars(self.units),
            "descriptions": self.descriptions,
            "phones": self.phones,
            "halves": vars(self.halves),
        }

    @classmethod
    def load(cls, path: Path) -> "Inventory":
        """From an inventory's own file, or from a voice file that carries one."""
        state = read_archive(path)
        carried = state.get("units")
        try:
            return cls.from_state(carried if isinstance(carried, dict) else state)
        except ValueError as error:
            raise VoicebuildError(
                f"the file cannot be used: {error}", "Run `vb units` on the voice directory.", path
            ) from error

    @classmethod
    def from_state(cls, state: State) -> "Inventory":
        """Raises ValueError for anything that `to_state` could not have given."""
        try:
            if state.get("format") != _FORMAT:
                raise ValueError("it holds no units, or those of another version")
            inventory = cls(
                UnitsSettings(**state["settings"]),
                [str(name) for name in state["recordings"]],
                state["starts"],
                Tape(**state["tape"]),
                FormantMap(**state["formant_map"]),
                Segmentation(**state["segmentation"]),
                state["descriptions"],
                [str(name) for name in state["phones"]],
                Halves(**state["halves"]),
            )
            inventory._check()
        except (AttributeError, LookupError, OverflowError, TypeError) as error:
            raise ValueError(f"a part is missing or of the wrong kind: {error}") from error
        return inventory

    def _check(self) -> None:
        """The ranges lie far outside speech, yet keep every sum of squares finite in float32."""
        tape, frames, rate = self.tape, len(self.tape), self.tape.sample_rate
        units, halves, ceiling = (
            len(self.units.spans),
            len(self.halves),
            self.formant_map.ceiling_hz,
        )
        if (type(rate), type(self.settings.coefficients), type(ceiling)) != (int, int, float):
            raise ValueError("one of its numbers is of the wrong kind")
        for name, declared in UnitsSettings.__dataclass_fields__.items():
            value = np.array(getattr(self.settings, name) * 1.0)
            expect(name, value, (), "f8", declared.metadata["option"].within)
        expect("sample rate", np.array(rate), (), "i8", (8000, 48_000))
        expect("samples", tape.samples, (frames * rate // FRAMES_PER_SECOND,), "i2")
        expect("marks", tape.marks, (len(tape.marks),), "i8", (0, len(tape.samples)))
        expect("pitch", tape.log_f0, (frames,), "f4", (0, 8))
        expect("voicing", tape.voiced, (frames,), "b1")
        expect("spectrum", tape.mcep, (frames, ORDER + 1), "f2", (-30, 30))
        expect("starts", self.starts, (len(self.recordings),), "i8", (0, frames))
        expect("formant ceiling", np.array(ceiling), (), "f8", (1000, rate / 2))
        map_shape = (formants.CEPSTRA + 1, formants.FORMANTS)
        expect("formant map", self.formant_map.matrix, map_shape, "f8", (-1e9, 1e9))
        expect("nuclei", self.units.nuclei, (units,), "i8", (0, frames - 1))
        expect("pauses", self.units.pauses, (units,), "b1")
        columns = self.settings.coefficients * CONTOURS + 1
        expect("units", self.descriptions, (units, columns), "f4", (-1e9, 1e9))
        shape = (halves, DESCRIPTION_COLUMNS)
        expect("halves", self.halves.descriptions, shape, "f4", (-1e3, 1e3))
        expect("contexts", self.halves.contexts, (halves, STRESS + 1), "i2", (0, len(self.phones)))
        for spans in (self.units.spans, self.halves.spans):
            expect("spans", spans, (len(spans), 2), "i8", (0, frames - 1))
            if (np.diff(spans) < 1).any():
                raise ValueError("a unit has no length")
        if not units or len(tape.marks) < 3 or (np.diff(tape.marks) < 1).any():
            raise ValueError("it has no units, or its pitch marks are out of order")
        if tape.voiced.sum() < formants.LEAST_FRAMES or len(self.phones) >= 2**CONTEXT_BITS:
            raise ValueError("it has too little voiced speech, or too many phones")
