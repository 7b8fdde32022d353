"""Speaking from Python."""

import logging
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import starmap
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from voicebuild.dsp.clock import to_seconds
from voicebuild.dsp.vocoder import VOCODERS, synthesise
from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import read_archive, write_archive
from voicebuild.formats.display import printable
from voicebuild.prosody.markup import frame_factors, has_markup
from voicebuild.prosody.model import RATES
from voicebuild.state import State
from voicebuild.text.losses import dropped_marks_warning
from voicebuild.text.markup import Read, read_ssml
from voicebuild.text.ssml import whole_document
from voicebuild.utterance.structure import Utterance
from voicebuild.voice.batches import sounded
from voicebuild.voice.location import UNITS_FILE, VOICE_FILE, find_voice_file
from voicebuild.voice.model import VoiceModel, checking
from voicebuild.voice.output import limited
from voicebuild.voice.speech import MarkTiming, Speech, joined

if TYPE_CHECKING:
    from voicebuild.units.engine import UnitEngine

log = logging.getLogger(__name__)

_ENGINES = ("clustergen", "units")
_PITCHES = (0.25, 4.0)
_VOLUMES = (0.0, 4.0)
_SAMPLE_RATES = (8000, 192_000)
_MAX_LISTED = 8


class Voice:
    """A trained voice. Get one from `Voice.load`."""

    def __init__(self, _model: VoiceModel, _file: Path, _units: State | None) -> None:
        self._model, self._file, self._stored_units = _model, _file, _units

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Voice":
        """Open a built voice directory or a voice file."""
        file = find_voice_file(Path(path)).absolute()
        state = read_archive(file)
        return cls(VoiceModel.from_state(state, file), file, state.get("units"))

    @property
    def name(self) -> str:
        return self._model.name

    @property
    def language(self) -> str:
        return self._model.front_end.code

    @property
    def sample_rate(self) -> int:
        return self._model.sample_rate

    def save(self, path: str | PathLike[str]) -> None:
        """Write the voice as one file, with its units if it has any."""
        units = self._units_state()
        write_archive(Path(path), self._model.to_state() | ({"units": units} if units else {}))

    def say(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        engine: str = "clustergen",
        vocoder: str = "world",
        volume: float = 1.0,
        sample_rate: int | None = None,
        ssml: bool = False,
    ) -> Speech:
        """Speak a text. `rate`, `pitch` and `volume` multiply the speaker's own.

        What the voice cannot say is logged as a warning and listed in `Speech.unsaid`; a text
        with nothing to say raises VoicebuildError.
        """
        parts = self.stream(
            text,
            rate=rate,
            pitch=pitch,
            engine=engine,
            vocoder=vocoder,
            volume=volume,
            sample_rate=sample_rate,
            ssml=ssml,
        )
        return joined(list(parts))

    def say_each(self, texts: Iterable[str], **manner: Any) -> Iterator[Speech]:
        """One `Speech` for each of several separate texts. It takes the options of `say`."""
        return (self.say(text, **manner) for text in ([texts] if isinstance(texts, str) else texts))

    def stream(
        self,
        text: str | Iterable[str],
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        engine: str = "clustergen",
        vocoder: str = "world",
        volume: float = 1.0,
        sample_rate: int | None = None,
        ssml: bool = False,
    ) -> Iterator[Speech]:
        """As `say`, a sentence at a time, in constant memory.

        `text` may be an open file, or any chunks of one text: they are joined with nothing between.
        """
        _check_range("rate", rate, RATES)
        _check_range("volume", volume, _VOLUMES)
        _check_range("pitch", pitch, _PITCHES)
        _check_choice("engine", engine, _ENGINES)
        _check_choice("vocoder", vocoder, VOCODERS)
        out_rate = self.sample_rate if sample_rate is None else sample_rate
        if not _SAMPLE_RATES[0] <= out_rate <= _SAMPLE_RATES[1]:
            remedy = f"Give {_SAMPLE_RATES[0]} to {_SAMPLE_RATES[1]} Hz."
            raise VoicebuildError(f"the sample rate cannot be {sample_rate}", remedy)
        units = self._unit_engine if engine == "units" else None
        model = self._model.trees_alone if units else self._model

        def sounds(utterances: Sequence[Utterance]) -> Iterator[np.ndarray]:
            performed = model.perform_each(utterances, rate, pitch, even=units is not None)
            for utterance, tracks in zip(utterances, performed, strict=True):
                if units:
                    samples = units.synthesise(utterance, tracks)
                else:
                    samples = synthesise(tracks, self.sample_rate, vocoder)
                yield _resampled(_amplified(samples, utterance, volume), self.sample_rate, out_rate)

        runs = self._read([text] if isinstance(text, str) else text, ssml)
        return self._speak(sounded(runs, sounds), out_rate)

    def _read(self, chunks: Iterable[str], ssml: bool) -> Iterator[Iterator[Read]]:
        front_end = self._model.front_end
        if ssml:
            yield read_ssml(front_end, whole_document(chunks), self._model.mean_hz)
        else:
            yield from (starmap(Read, run) for run in front_end.read_by_chunk(chunks))

    def _speak(
        self, sentences: Iterable[tuple[Read, np.ndarray]], sample_rate: int
    ) -> Iterator[Speech]:
        front_end, spoke, skipped = self._model.front_end, False, False
        for (utterance, unsaid, marks), sound in sentences:
            samples = limited(sound)
            if unsaid:
                listed = ", ".join(map(repr, list(dict.fromkeys(unsaid))[:_MAX_LISTED]))
                log.warning("this voice cannot say %s in %r", listed, utterance.text[:60])
            if warning := dropped_marks_warning(front_end.reader.alphabet, utterance.text):
                log.warning("%s", printable(warning))
            spoke, skipped = spoke or bool(utterance.words), skipped or bool(unsaid)
            if utterance.words or unsaid:
                reached, timed = _mark_times(utterance, marks), ((0.0, utterance),)
                yield Speech(samples, sample_rate, tuple(unsaid), marks=reached, _utterances=timed)
        if skipped and not spoke:
            raise VoicebuildError(
                f"this voice, for language {self.language}, can say none of the text",
                "Write it out in that language's words. Or add the words to etc/lexicon.txt, "
                "or for digits set text.numbers, and rebuild.",
            )
        if not spoke:
            raise VoicebuildError("the text is empty or has no words", "Give some text to say.")

    def _units_state(self) -> State | None:
        beside = self._file.parent / UNITS_FILE
        if self._stored_units is None and self._file.name == VOICE_FILE and beside.is_file():
            return read_archive(beside)
        return self._stored_units

    @cached_property
    def _unit_engine(self) -> "UnitEngine":
        from voicebuild.units.engine import UnitEngine

        state = self._units_state()
        if state is None:
            raise VoicebuildError(
                "this voice has no units", "Run `vb units` on its directory first.", self._file
            )
        with checking(self._file):
            engine = UnitEngine.from_state(state)
        if engine.sample_rate != self.sample_rate:
            raise VoicebuildError(
                "the units are from an older build of this voice", "Run `vb units` again."
            )
        return engine


def _amplified(samples: np.ndarray, utterance: Utterance, volume: float) -> np.ndarray:
    if has_markup(utterance, "volume"):
        gains = frame_factors(utterance, "volume")
        samples = samples * np.interp(
            np.linspace(0, len(gains), len(samples)), np.arange(len(gains)) + 0.5, gains
        )
    return np.asarray(samples * volume, np.float32)


def _resampled(samples: np.ndarray, rate: int, wanted: int) -> np.ndarray:
    """A sentence begins and ends in silence, so each can be resampled by itself."""
    if wanted == rate:
        return samples
    import soxr

    return soxr.resample(samples, rate, wanted)


def _mark_times(utterance: Utterance, marks: Sequence[tuple[str, int]]) -> tuple[MarkTiming, ...]:
    spans = list(utterance.word_spans()) if marks else []
    frames = [start for _, start, _ in spans] + [end for _, _, end in spans[-1:]]
    return tuple(MarkTiming(name, to_seconds(frames[index])) for name, index in marks)


def _check_range(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise VoicebuildError(
            f"{name} cannot be {value}", f"Give a factor from {limits[0]} to {limits[1]:g}."
        )


def _check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise VoicebuildError(f"there is no {name} {value!r}", f"Give {' or '.join(choices)}.")
