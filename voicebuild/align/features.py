"""What the aligner hears: mel-frequency cepstra on the 5 ms clock.

As in Davis and Mermelstein (1980), "Comparison of parametric representations for monosyllabic
word recognition", with a short window, since boundaries matter more here than phone identity.
"""

from functools import cache

import numpy as np
from scipy import ndimage

from voicebuild.dsp.clock import frame_count
from voicebuild.dsp.framing import PAIR, Room, frame_centres, hann_spectrum, in_groups
from voicebuild.dsp.quantiles import quantile
from voicebuild.simd import SINGLES, item, kernel, load, splat, store

# The search for pauses and pronunciations looks at every second frame.
STRIDE = 2

_SLOPE_REACH = 6  # frames to each side, so 65 ms; narrower slopes made voices no better
CEPSTRA = 13  # with the bands, the custom in speech recognition
_BANDS = 26
_WINDOW_S = 0.02  # of a Hann window
_BAND_HZ = (60.0, 7600.0)  # above hum, and within what a 16 kHz recording holds
# Bands this far under the speech count as equally silent, so that a noise gate or
# digital silence sounds like any other quiet room.
_FLOOR_DB = 65.0
_DEAD_SHARE = 0.05  # of the frames may be digital silence without pulling the threshold down


def mel_cepstra(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """Shape (n_frames, 13), float16. Column 0 is the mean log band power, near 0 when loud."""
    bank, bins, cosines = _analysis_tables(sample_rate)
    n_frames = frame_count(len(samples), sample_rate)
    centres = in_groups(frame_centres(n_frames, sample_rate))
    power = np.empty((_BANDS, centres.size), np.float32)
    widths, room = np.full(SINGLES, _WINDOW_S * sample_rate), Room.of(2 * bank.shape[1] - 2)
    _band_powers(np.array(samples, np.float32), centres, widths, room, bank, bins, power)
    power = power[:, :n_frames]
    levels = power.mean(axis=0)
    sounding = levels[levels >= 1e-3 * quantile(levels, 0.995)]
    level = max(float(quantile(sounding, 0.93)), 1e-14)
    return (np.log(power / level + 10 ** (-_FLOOR_DB / 10)).T @ cosines).astype(np.float16)


def fine_frames(cepstra: np.ndarray, stride: int = 1) -> np.ndarray:
    """Cepstra with their first and second derivatives: shape (n_frames, 39), float32."""
    tracks = np.zeros((3, len(cepstra), SINGLES), np.float32)
    tracks[0, :, :CEPSTRA] = cepstra
    _slopes(tracks[0], tracks[1])
    _slopes(tracks[1], tracks[2])
    return tracks[:, ::stride, :CEPSTRA].transpose(1, 0, 2).reshape(-1, 3 * CEPSTRA)


def coarse_frames(cepstra: np.ndarray) -> np.ndarray:
    return fine_frames(cepstra, STRIDE)


def quiet_frames(frames: np.ndarray, shortest: int) -> np.ndarray:
    """Which rows of cepstra or frames lie in a quiet stretch of at least `shortest` rows.

    The threshold is that of Otsu (1979), "A threshold selection method from gray-level
    histograms". Unlike a margin over the noise floor, it counts a room's echo as quiet.
    """
    loudness = ndimage.grey_closing(frames[:, 0].astype(np.float32), shortest)
    levels = np.sort(loudness).astype(np.float64)
    levels = np.maximum(levels, levels[int(_DEAD_SHARE * len(levels))])
    below = np.arange(1, len(levels) + 1)
    separation = np.cumsum(levels - levels.mean()) ** 2 / (below * (len(levels) + 1 - below))
    return loudness <= levels[separation.argmax()]


@cache
def _analysis_tables(sample_rate: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mel filters, the range of bins that each covers, and the cosine transform."""
    hz = np.fft.rfftfreq(1 << int(_WINDOW_S * sample_rate).bit_length(), 1 / sample_rate)
    low, high = np.log1p(np.minimum(_BAND_HZ, sample_rate / 2) / 700)
    corners = 700 * np.expm1(np.linspace(low, high, _BANDS + 2))
    bank = np.stack([np.interp(hz, corners[b : b + 3], [0, 1, 0]) for b in range(_BANDS)])
    pre_emphasis = np.abs(1 - 0.97 * np.exp(-2j * np.pi * hz / 16000)) ** 2
    bins = np.searchsorted(hz, np.column_stack([corners[:-2], corners[2:]]))
    cosines = np.cos(np.outer(np.arange(_BANDS) + 0.5, np.arange(CEPSTRA)) * np.pi / _BANDS)
    return (bank * pre_emphasis).astype(np.float32), bins, (cosines / _BANDS).astype(np.float32)


@kernel
def _band_powers(
    samples: np.ndarray,
    centres: np.ndarray,
    widths: np.ndarray,
    room: Room,
    bank: np.ndarray,
    bins: np.ndarray,
    power: np.ndarray,
) -> None:
    spectrum = room.spectra[0]
    for group in range(len(centres)):
        hann_spectrum(samples, centres[group], widths, room, spectrum)
        for band in range(_BANDS):
            total = splat(np.float32(0))
            for k in range(bins[band, 0], bins[band, 1]):
                re, im = load(spectrum, k * PAIR), load(spectrum, k * PAIR + SINGLES)
                total = total + (re * re + im * im) * item(bank, band * bank.shape[1] + k)
            store(power, band * power.shape[1] + group * SINGLES, total)


@kernel
def _slopes(track: np.ndarray, slopes: np.ndarray) -> None:
    """Each row is one vector. The first and the last stand for those beyond them."""
    last = len(track) - 1
    for frame in range(len(track)):
        total = splat(np.float32(0))
        for step in range(1, _SLOPE_REACH + 1):
            later, earlier = min(frame + step, last), max(frame - step, 0)
            rise = load(track, later * SINGLES) - load(track, earlier * SINGLES)
            total = total + rise * (step / _SLOPE_REACH)
        store(slopes, frame * SINGLES, total)
