"""The pitch and energy contours that annotation and training read."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.dsp.melcep import alpha_for, log_amplitudes
from voicebuild.parallel import batches, parallel_map
from voicebuild.prosody.loudness import SONORANT_BAND_HZ
from voicebuild.utterance.structure import Utterance

_BATCH = 100
_MEDIAN_FRAMES = 9  # the paper's five frames of 10 ms
_FINE_MEDIAN_FRAMES = 5  # shorter than the jump in pitch after a voiceless consonant
_OUTLIER_HZ = 15.0  # from the median: less removes more tracking errors, and more real movement
_LOW_PASS_SIGMA_FRAMES = 2.0  # 10 ms: smooths jitter, and is far shorter than an accent
_ENERGY_WINDOW_S = 0.02
_ENERGY_FLOOR_DB = -100.0
_ENVELOPE_STEP_HZ = 100  # narrower than a formant
_BLACKMAN_HARRIS = (0.35875, -0.48829, 0.14128, -0.01168)
_HANN = np.array([1, 3, 4, 3, 1], np.float32) / 12


@dataclass(frozen=True)
class MeasuredUtterance:
    """An aligned utterance with one value a frame of each contour.

    `log_f0` is stylised, and NaN throughout when no frame is voiced. `f0_hz` keeps the fine
    movements, and is 0 in unvoiced frames.
    """

    utterance: Utterance
    log_f0: np.ndarray
    f0_hz: np.ndarray
    energy_db: np.ndarray

    @property
    def voiced(self) -> np.ndarray:
        return self.f0_hz > 0


def measure_corpus(
    utterances: Sequence[Utterance], store: TrackStore, from_audio: bool = True
) -> list[MeasuredUtterance]:
    """Each utterance must be aligned with its recording in `store`.

    Without `from_audio` the energy comes from the mel-cepstra, at a tenth of the cost.
    """
    jobs = [
        (store.subset(u.id for u in batch), {u.id: u.speech_frames for u in batch}, from_audio)
        for batch in batches(utterances, _BATCH)
    ]
    measured = chain.from_iterable(parallel_map(_measure_batch, jobs, "reading pitch and energy"))
    return [
        MeasuredUtterance(u, *contours) for u, contours in zip(utterances, measured, strict=True)
    ]


def _measure_batch(
    job: tuple[TrackStore, dict[str, np.ndarray], bool],
) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    store, spoken, from_audio = job
    measured = []
    for name, frames in spoken.items():
        tracks = store[name]
        f0_hz = tracks.f0_hz * frames  # hum in a pause is not the speaker's pitch
        if from_audio:
            energy_db = sonorant_energy(store.audio(name), store.sample_rate, len(frames))
        else:
            energy_db = envelope_energy(tracks.mcep, store.sample_rate)
        measured.append((stylise(f0_hz), without_outliers(f0_hz, _FINE_MEDIAN_FRAMES), energy_db))
    return measured


def without_outliers(f0_hz: np.ndarray, median_frames: int) -> np.ndarray:
    """Outliers become the local median, which passes over unvoiced frames."""
    voiced, cleaned = f0_hz > 0, f0_hz.astype(np.float32)
    measured = cleaned[voiced]
    median = ndimage.median_filter(measured, median_frames, mode="mirror")
    cleaned[voiced] = np.where(np.abs(measured - median) > _OUTLIER_HZ, median, measured)
    return cleaned


def stylise(f0_hz: np.ndarray) -> np.ndarray:
    """A smooth, unbroken ln Hz contour from a track with 0 in unvoiced frames.

    Cohen (1997), section 3.3.1: replace outliers by the local median, bridge the gaps with
    straight lines, low-pass. Our median passes over unvoiced frames, which would pull it to 0.
    """
    voiced = np.flatnonzero(f0_hz > 0)
    if not voiced.size:
        return np.full(len(f0_hz), np.nan, np.float32)
    kept = without_outliers(f0_hz, _MEDIAN_FRAMES)[voiced]
    bridged = np.log(np.interp(np.arange(len(f0_hz)), voiced, kept))
    smooth = ndimage.gaussian_filter1d(bridged, _LOW_PASS_SIGMA_FRAMES, mode="nearest")
    return smooth.astype(np.float32)


def sonorant_energy(samples: np.ndarray, sample_rate: int, n_frames: int) -> np.ndarray:
    """Energy from 50 Hz to 2 kHz in each frame, in dB below the loudest.

    Bagshaw (1998), section 2: 20 ms Blackman-Harris frames, then a five-frame median and a
    five-frame Hann smoother.
    """
    width = round(_ENERGY_WINDOW_S * sample_rate)
    phase = 2 * np.pi * np.arange(width) / (width - 1)
    window = np.cos(np.outer(phase, np.arange(4))) @ _BLACKMAN_HARRIS
    starts = np.minimum(np.arange(n_frames) * sample_rate // FRAMES_PER_SECOND, len(samples))
    padded = np.pad(samples.astype(np.float32), (width // 2, width))
    frames = sliding_window_view(padded, width)[starts] * window.astype(np.float32)
    size = 1 << width.bit_length()
    low, high = np.searchsorted(fft.rfftfreq(size, 1 / sample_rate), SONORANT_BAND_HZ)
    band = fft.rfft(frames, size)[:, low:high]
    return _smoothed_db((band.real**2 + band.imag**2).sum(axis=1))


def envelope_energy(mcep: np.ndarray, sample_rate: int) -> np.ndarray:
    """Nearly `sonorant_energy`, from the mel-cepstrum of each frame."""
    bins = sample_rate // (2 * _ENVELOPE_STEP_HZ) + 1
    low, high = np.searchsorted(np.linspace(0, sample_rate / 2, bins), SONORANT_BAND_HZ)
    band = log_amplitudes(mcep, alpha_for(sample_rate), bins)[:, low:high]
    return _smoothed_db(np.exp(2 * band).sum(axis=1))


def _smoothed_db(power: np.ndarray) -> np.ndarray:
    power = power + 1e-20
    level_db = np.maximum(10 * np.log10(power / power.max()), _ENERGY_FLOOR_DB)
    median = ndimage.median_filter(level_db, 5, mode="nearest")
    return ndimage.convolve1d(median, _HANN, mode="nearest")
