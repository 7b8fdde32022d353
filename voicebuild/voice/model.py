"""A trained voice's models, and their file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from voicebuild import __version__
from voicebuild.clustergen.model import AcousticModel
from voicebuild.dsp.tracks import Tracks
from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import read_archive, write_archive
from voicebuild.prosody.haste import hasten
from voicebuild.prosody.loudness import shape_energy
from voicebuild.prosody.markup import frame_factors, has_markup
from voicebuild.prosody.model import RATES, Prosody
from voicebuild.state import State
from voicebuild.text.frontend import FrontEnd
from voicebuild.units.blending import Blend
from voicebuild.utterance.structure import Utterance
from voicebuild.voice.location import find_voice_file
from voicebuild.voice.migration import VOICE_FORMAT, migrated

_KIND = "voicebuild voice"
_F0_RANGE_HZ = (30.0, 1200.0)
# What a model's own checks, or numpy's, raise on a state that makes no sense.
_SIGNS_OF_DAMAGE = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class VoiceModel:
    name: str
    front_end: FrontEnd
    prosody: Prosody
    acoustic: AcousticModel
    blend: Blend | None = None

    @property
    def trees_alone(self) -> "VoiceModel":
        """Without the speaker's frames: as Festival, Flite and the unit engine take it."""
        return replace(self, blend=None)

    @property
    def sample_rate(self) -> int:
        return self.acoustic.sample_rate

    @property
    def mean_hz(self) -> float:
        return float(np.exp(self.prosody.intonation.mean))

    def plan(self, text: str) -> tuple[Utterance, Tracks]:
        """The timed utterance and the tracks for a text, taken as one sentence."""
        return next(self.plan_each([text]))

    def plan_each(self, texts: Sequence[str]) -> Iterator[tuple[Utterance, Tracks]]:
        utterances = [self.front_end.analyse(text)[0] for text in texts]
        for text, utterance in zip(texts, utterances, strict=True):
            if not utterance.words:
                raise VoicebuildError(f"this voice can say nothing of {text[:60]!r}")
        return zip(utterances, self.perform_each(utterances, 1.0, 1.0, even=False), strict=True)

    def perform(
        self, utterance: Utterance, rate: float = 1.0, pitch: float = 1.0, even: bool = False
    ) -> Tracks:
        """Give an utterance its breaks and durations, in place, and generate its tracks.

        With `even`, a fast rate shortens all states alike and leaves each a frame, as in Festival.
        """
        return next(self.perform_each([utterance], rate, pitch, even))

    def perform_each(
        self, utterances: Sequence[Utterance], rate: float, pitch: float, even: bool
    ) -> Iterator[Tracks]:
        """As `perform` for each, but quicker."""
        contours = self.prosody.predict_each(utterances, rate, fastest=RATES[1] if even else 1)
        log_f0 = [
            _pitched(own.log_f0, utterance, pitch)
            for utterance, own in zip(utterances, contours, strict=True)
        ]
        generated = self.acoustic.generate_each(utterances, log_f0)
        if self.blend:
            generated = map(self.blend.apply, utterances, generated, log_f0)
        for utterance, own, tracks in zip(utterances, contours, generated, strict=True):
            mcep = shape_energy(tracks.mcep, utterance, own.energies)
            yield hasten(utterance, replace(tracks, mcep=mcep), own.haste)

    def to_state(self) -> State:
        return {
            "kind": _KIND,
            "format": VOICE_FORMAT,
            "name": self.name,
            "front_end": self.front_end.to_state(),
            "prosody": self.prosody.to_state(),
            "acoustic": self.acoustic.to_state(),
            "blend": self.blend and self.blend.to_state(),
        }

    def save(self, path: Path) -> None:
        write_archive(path, self.to_state())

    @classmethod
    def load(cls, path: str | Path) -> "VoiceModel":
        """From a voice file or a voice directory."""
        file = find_voice_file(Path(path))
        return cls.from_state(read_archive(file), file)

    @classmethod
    def from_state(cls, state: State, file: Path) -> "VoiceModel":
        if not isinstance(state.get("kind"), str) or state["kind"] != _KIND:
            raise VoicebuildError(
                "this is not a voice file", "Make one with `vb export --format voicebuild`.", file
            )
        if type(state.get("format")) is not int or not 1 <= state["format"] <= VOICE_FORMAT:
            raise VoicebuildError(
                f"this voice has format {state.get('format')}, and voicebuild {__version__} "
                f"reads formats up to {VOICE_FORMAT}",
                "Upgrade voicebuild.",
                file,
            )
        with checking(file):
            state = migrated(state)
            front_end = FrontEnd.from_state(state["front_end"])
            prosody = Prosody.from_state(state["prosody"])
            if prosody.phoneset != front_end.phoneset:
                raise ValueError("its prosody models are for other phones")
            acoustic = AcousticModel.from_state(state["acoustic"], front_end.phoneset)
            stored = state.get("blend")
            blend = None if stored is None else Blend.from_state(stored, acoustic)
            return cls(str(state["name"]), front_end, prosody, acoustic, blend)


def _pitched(log_f0: np.ndarray, utterance: Utterance, pitch: float) -> np.ndarray:
    marked = frame_factors(utterance, "pitch") if has_markup(utterance, "pitch") else 1
    return np.clip(log_f0 + np.log(pitch * marked), *np.log(_F0_RANGE_HZ))


@contextmanager
def checking(file: Path) -> Iterator[None]:
    """Report a state that makes no sense as a fault of its file.

    Only for loading: whatever goes wrong with a model that has loaded is a fault of ours.
    """
    try:
        yield
    except _SIGNS_OF_DAMAGE as error:
        raise VoicebuildError(
            f"this voice is damaged ({type(error).__name__}: {error})",
            "Copy or build it again.",
            file,
        ) from error
