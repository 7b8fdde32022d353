"""Choosing the gains and delta scales that make a model's speech vary as other speech does.

MLPG is linear in the means, so scaling the deltas moves a track along a straight line. Two tracks
of a sentence therefore give its spread at every scale, and the search generates nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from voicebuild.clustergen.global_variance import GlobalVariance
from voicebuild.clustergen.model import AcousticModel
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.dsp.tracks import Tracks
from voicebuild.utterance.structure import Utterance

_DETAIL_HZ = (10, 30)  # slower changes are from phone to phone, and faster ones mostly noise
# A coefficient that the trees hardly predict would have its errors magnified.
_GAINS = (0.8, 2.5)
_DELTA_SCALES = np.linspace(1, 2.5, 31)
TRIAL_SCALE = 1.75  # near what voices need, so that a vocoder is tried on speech like theirs
_IMITATED_SENTENCES = 40
_SHAPE = slice(1, 25)  # the coefficients that draw the formants


class Spread(NamedTuple):
    """Within a sentence's speech frames, on average; the last axis is the coefficient's."""

    variance: np.ndarray
    detail: np.ndarray  # the power of the changes in `_DETAIL_HZ`

    @classmethod
    def of(cls, mceps: Sequence[np.ndarray], utterances: Sequence[Utterance]) -> "Spread":
        pairs = zip(mceps, utterances, strict=True)
        spreads = [_powers(_varying(mcep, utterance.speech_frames)) for mcep, utterance in pairs]
        variance, detail = np.array(spreads, np.float64).mean(axis=0)
        return cls(variance, detail)


class Reference(NamedTuple):
    """Recorded sentences, and the spread that tracks need for their sound to have the speaker's."""

    utterances: Sequence[Utterance]
    log_f0: Sequence[np.ndarray]
    wanted: Spread


@dataclass(frozen=True)
class Calibration:
    """What a model says with no gains: with its own deltas, and at the trial scale."""

    utterances: Sequence[Utterance]
    plain: list[Tracks]
    trial: list[Tracks]

    @classmethod
    def of(
        cls, model: AcousticModel, utterances: Sequence[Utterance], log_f0: Sequence[np.ndarray]
    ) -> "Calibration":
        ones = np.ones(model.dims, np.float32)
        plain, trial = (
            list(replace(model, global_variance=gains).generate_each(utterances, log_f0))
            for gains in (None, GlobalVariance(0 * ones, ones, TRIAL_SCALE * ones))
        )
        return cls(utterances, plain, trial)

    def spread(self, scales: np.ndarray) -> Spread:
        """With the deltas times each of `scales`: shape (n_scales, dims)."""
        before, at, after = self._along_the_line
        # A power is a parabola along that line.
        steps = (scales[:, None] - 1) / (TRIAL_SCALE - 1)
        return Spread(*at + steps * (after - before) / 2 + steps**2 * ((after + before) / 2 - at))

    @cached_property
    def _along_the_line(self) -> np.ndarray:
        """The spreads a step before `plain`, at it, and at `trial`: shape (3, 2, 1, dims)."""
        sentences = []
        for plain, trial, utterance in zip(self.plain, self.trial, self.utterances, strict=True):
            speech = utterance.speech_frames
            start, end = (_varying(tracks.mcep, speech) for tracks in (plain, trial))
            sentences.append([_powers(parts) for parts in (2 * start - end, start, end)])
        return np.array(sentences, np.float64).mean(axis=0)[:, :, None]

    def before_vocoding(self, wanted: Spread, vocoded: Sequence[np.ndarray]) -> Spread:
        """What the tracks must have for their sound to have `wanted`, given `trial`'s analysis."""
        given = self._along_the_line[2, :, 0]
        return Spread(*np.subtract(wanted, Spread.of(vocoded, self.utterances)) + given)

    def towards(self, wanted: Spread, contrast: float = 1, detail: float = 1) -> GlobalVariance:
        """`contrast` and `detail` are powers of the gains and the scales; 1 gives `wanted`."""
        own = self.spread(_DELTA_SCALES)
        gains = _gains(wanted.variance, own.variance)
        misses = np.log((gains**2 * own.detail + 1e-9) / wanted.detail.clip(1e-9))
        # One scale for the spectrum's shape and one for its level: one each would fit noise.
        scales = np.full(gains.shape[1], _DELTA_SCALES[np.abs(misses[:, _SHAPE].mean(1)).argmin()])
        scales[0] = _DELTA_SCALES[np.abs(misses[:, 0]).argmin()]
        scales **= detail
        gains = _gains(wanted.variance, self.spread(scales[1:2]).variance)[0] ** contrast
        speech = [t.mcep[u.speech_frames] for t, u in zip(self.plain, self.utterances, strict=True)]
        centre = np.concatenate(speech).mean(axis=0)
        return GlobalVariance(centre, gains.astype(np.float32), scales.astype(np.float32))


def imitating(
    student: AcousticModel,
    teacher: AcousticModel,
    utterances: Sequence[Utterance],
    readings: Sequence[Utterance] | None = None,
) -> GlobalVariance:
    """With these, in place of its own, `student` varies and moves as much as `teacher`.

    `readings` are the utterances as the student is given them, if that differs.
    """
    utterances = utterances[-_IMITATED_SENTENCES:]
    flat = [np.zeros(utterance.frames) for utterance in utterances]
    taught = [tracks.mcep for tracks in teacher.generate_each(utterances, flat)]
    own = Calibration.of(student, (readings or utterances)[-_IMITATED_SENTENCES:], flat)
    return own.towards(Spread.of(taught, utterances))


def _gains(wanted: np.ndarray, variances: np.ndarray) -> np.ndarray:
    gains = np.sqrt(wanted.clip(0) / (variances + 1e-9)).clip(*_GAINS)
    gains[:, 0] = 1
    return gains


def _varying(mcep: np.ndarray, speech: np.ndarray) -> np.ndarray:
    """The speech frames less their mean, and their quick changes: shape (2, frames, dims)."""
    frames = np.flatnonzero(speech)  # an analysis of vocoded speech has a frame more
    spoken = mcep[frames]
    return np.array([spoken - spoken.mean(axis=0), _fast(mcep)[frames]], np.float32)


def _powers(parts: np.ndarray) -> np.ndarray:
    return np.square(parts).mean(axis=1)


def _fast(mcep: np.ndarray) -> np.ndarray:
    """Through a second-order Butterworth band-pass filter, forwards and backwards."""
    low, high = _DETAIL_HZ
    hz = np.fft.rfftfreq(len(mcep), SHIFT_S)[:, None]
    passed = (hz * (high - low)) ** 4
    response = passed / (passed + (hz**2 - low * high) ** 4)
    return np.fft.irfft(response * np.fft.rfft(mcep, axis=0), len(mcep), axis=0)
