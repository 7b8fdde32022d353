"""What a recording sounds like, in the few figures that the checks need."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from voicebuild.corpus.checks.timbre import decay_db, hum, voice_print
from voicebuild.dsp.quantiles import quantile

_FRAME_S = 0.02  # holds a period of the lowest voice, and is shorter than most phones
_SILENCE_DB = -120.0  # under 16-bit rounding noise (-101 dB), so only digital silence is here
# Frames this far below the loud ones count as silence.
_SPEECH_RANGE_DB = 35.0
# In noise the threshold rises to stay clear of it, but never so high that it cuts into vowels.
_OVER_NOISE_DB, _UNDER_LOUD_DB = 8, 15
_NOISE_FRAMES = 3  # averaged, so that one dropout is not taken for the room
_NOISE_WAVER_DB = 2.5  # frames this near the noise's level count as the same quiet
_SPECTRUM_FRAMES = 96  # more would catch a rare hiss, and take longer
_BAND_HZ = 250  # five bins, which evens out the gaps between harmonics
# A band this far below the strongest holds nothing: speech itself falls by 30 to 50 dB.
_EMPTY_BAND_DB = 65.0


@dataclass(frozen=True)
class Measures:
    seconds: float
    sample_rate: int
    level_db: float  # of the speech, from full scale
    noise_db: float  # of the quietest moment that is not digital silence
    quiet_s: float  # how long it stays that quiet; a tightly cut word has no such stretch
    clipped: float  # share of the speech's samples
    lead_s: float
    tail_s: float
    speech_s: float
    bandwidth_hz: int
    pitch_hz: float  # the median, or 0
    bands_db: list[float]  # the shape of the mean spectrum of the vowels
    decay_db: float  # at the sharpest ends of sounds
    hum_db: list[float]  # from full scale, for each of MAINS_HZ

    @property
    def signal_to_noise_db(self) -> float:
        return self.level_db - self.noise_db


def measure(samples: np.ndarray, rate: int) -> Measures:
    size = min(round(_FRAME_S * rate), len(samples))
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    # In pieces, since a chapter's temporaries would be as large as the chapter.
    power = np.concatenate([_power(frames[at : at + 4096]) for at in range(0, len(frames), 4096)])
    power = np.maximum(power.astype(np.float64), 10 ** (_SILENCE_DB / 10))
    decibels = 10 * np.log10(power)
    loud, noise = float(quantile(decibels, 0.99)), _noise_db(power)
    threshold = min(max(loud - _SPEECH_RANGE_DB, noise + _OVER_NOISE_DB), loud - _UNDER_LOUD_DB)
    speech = np.flatnonzero(decibels >= threshold)
    frame_s = size / rate
    pitch_hz, bands_db = voice_print(
        samples, rate, size * np.flatnonzero(decibels >= loud - _UNDER_LOUD_DB)
    )
    return Measures(
        seconds=len(samples) / rate,
        sample_rate=rate,
        level_db=round(float(10 * np.log10(power[speech].mean())), 1),
        noise_db=round(noise, 1),
        quiet_s=round(np.count_nonzero(abs(decibels - noise) < _NOISE_WAVER_DB) * frame_s, 2),
        clipped=round(_clipped_samples(samples) / (len(speech) * size), 5),
        lead_s=round(float(speech[0] * frame_s), 2),
        tail_s=round(float((len(frames) - 1 - speech[-1]) * frame_s), 2),
        speech_s=round(len(speech) * frame_s, 2),
        bandwidth_hz=_bandwidth_hz(frames[speech[:: len(speech) // _SPECTRUM_FRAMES + 1]], rate),
        pitch_hz=pitch_hz,
        bands_db=bands_db,
        decay_db=decay_db(decibels, decibels >= threshold),
        hum_db=hum(samples, rate),
    )


def _power(frames: np.ndarray) -> np.ndarray:
    centred = _centred(frames)
    return np.vecdot(centred, centred) / frames.shape[1]


def _centred(frames: np.ndarray) -> np.ndarray:
    return frames - np.einsum("ij->i", frames)[:, None] / frames.shape[1]


def _noise_db(power: np.ndarray) -> float:
    """Zeros that an editor or a codec added say nothing of the room, so they are passed over."""
    audible = power[power > 10 ** (_SILENCE_DB / 10)]
    if len(audible) < _NOISE_FRAMES:
        return _SILENCE_DB
    smooth = np.convolve(audible, np.ones(_NOISE_FRAMES) / _NOISE_FRAMES, "valid")
    return float(10 * np.log10(quantile(smooth, 0.01)))


def _clipped_samples(samples: np.ndarray) -> int:
    """Samples in flat runs at either extreme, which finds clipping that was scaled down later."""
    count = 0
    for at_limit in (samples >= 0.9999 * samples.max(), samples <= 0.9999 * samples.min()):
        count += int(np.count_nonzero(at_limit[1:] & at_limit[:-1]))
    return count


def _bandwidth_hz(frames: np.ndarray, rate: int) -> int:
    from scipy.fft import rfft

    window, bands = _band_tables(frames.shape[1], rate)
    spectra = rfft(_centred(frames) * window)
    spectrum = np.vecdot(spectra.T, spectra.T).real
    power = np.bincount(bands, spectrum)
    highest = np.flatnonzero(power >= power.max() * 10 ** (-_EMPTY_BAND_DB / 10))[-1]
    return min(int(highest + 1) * _BAND_HZ, rate // 2)


@lru_cache(8)
def _band_tables(size: int, rate: int) -> tuple[np.ndarray, np.ndarray]:
    bands = (np.fft.rfftfreq(size, 1 / rate) // _BAND_HZ).astype(int)
    return np.blackman(size).astype(np.float32), bands
