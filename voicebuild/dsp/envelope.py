"""The spectral envelope, free of the pitch's ripple in time and in frequency."""

from functools import cache

import numpy as np

from voicebuild.dsp.framing import PAIR, Room, hann_spectrum, in_groups
from voicebuild.dsp.melcep import warping_matrix
from voicebuild.simd import SINGLES, aligned_zeros, clip, item, kernel, load, put, store

WINDOW_PERIODS = 3  # the paper's: the power under such a Hann window is steady through a period
UNVOICED_HZ = 200.0  # sets the window and the smoothing where there is no pitch
_RECOVERY = -0.15  # the paper's q1, which restores the peaks that smoothing lowers
FLOOR_POWER = 2e-11  # a little under the noise of 16-bit samples


def mel_cepstra(
    samples: np.ndarray, centres: np.ndarray, periods: np.ndarray, order: int, alpha: float
) -> np.ndarray:
    """Mel-cepstra (n, order + 1) at `centres`, given the pitch `periods`, both in samples.

    Morise (2015), "CheapTrick, a spectral envelope estimator for high-quality speech
    synthesis". We go from its liftered cepstrum straight to the mel-cepstrum, and use a fixed
    floor where it adds noise.
    """
    samples, warping = np.require(samples, np.float32, ["C", "W"]), warping_matrix(order, alpha)
    sizes = transform_sizes(np.maximum(WINDOW_PERIODS * periods, 2 * len(warping)))
    mcep = np.empty((len(centres), order + 1), np.float32)
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        lengths, bins = in_groups(periods[rows]), size // 2 + 1
        power = np.empty((bins, lengths.size), np.float32)
        mirrored = aligned_zeros(3 * bins, SINGLES, dtype=np.float32)
        windows = in_groups(centres[rows]), WINDOW_PERIODS * lengths
        pitches = (size / lengths).astype(np.float32)
        _smoothed_power(samples, *windows, pitches, Room.of(size), mirrored, power)
        cepstra = _cepstrum_matrix(size, len(warping)) @ np.log(power, out=power)
        angles = (np.pi / lengths).astype(np.float32)
        _lifter(cepstra, angles, np.cos(angles), np.sin(angles))
        mcep[rows] = cepstra.T[: len(rows)] @ warping
    return mcep


def transform_sizes(widths: np.ndarray) -> np.ndarray:
    """The least power of two that holds each window."""
    return 2 ** np.ceil(np.log2(widths + 1)).astype(np.int64)


@cache
def _cepstrum_matrix(size: int, length: int) -> np.ndarray:
    """From log power to the first terms of the one-sided cepstrum of the amplitude."""
    matrix = np.cos(2 * np.pi / size * np.outer(np.arange(size // 2 + 1), np.arange(length)))
    matrix[[0, -1]] /= 2
    matrix[:, 0] /= 2
    return (matrix.T * 2 / size).astype(np.float32, order="C")


@kernel
def _smoothed_power(
    samples: np.ndarray,
    centres: np.ndarray,
    widths: np.ndarray,
    pitches: np.ndarray,
    room: Room,
    power: np.ndarray,
    smoothed: np.ndarray,
) -> None:
    """Fill in the power below the pitch (in bins), then average over two thirds of it.

    `smoothed` is (bins, frames). A group's `power` lies in the middle, between mirror images.
    """
    bins, n_frames = smoothed.shape
    first, last = bins * SINGLES, (2 * bins - 1) * SINGLES
    spectrum = room.spectra[0]
    for group in range(len(centres)):
        hann_spectrum(samples, centres[group], widths[group], room, spectrum)
        for k in range(bins):
            re, im = load(spectrum, k * PAIR), load(spectrum, k * PAIR + SINGLES)
            store(power, first + k * SINGLES, re * re + im * im)
            store(power, k * SINGLES, re * re + im * im)
        reach = 0
        for lane in range(SINGLES):
            pitch = min(item(pitches, group * SINGLES + lane), bins - 2)
            whole, reach = int(pitch), max(reach, int(pitch / 3 + 0.5))
            for k in range(whole + 1):
                at, image = first + k * SINGLES + lane, (whole - k) * SINGLES + lane
                below, above = item(power, image), item(power, image + SINGLES)
                put(power, at, item(power, at) + below + (pitch - whole) * (above - below))
        for k in range(1, reach + 1):
            store(power, first - k * SINGLES, load(power, first + k * SINGLES))
            store(power, last + k * SINGLES, load(power, last - k * SINGLES))
        half = load(pitches, group * SINGLES) / 3
        share = 0.5 / half
        for k in range(bins):
            at = first + k * SINGLES
            total = load(power, at) * clip(2 * half, 0, 1)
            for shift in range(1, reach + 1):
                both = load(power, at - shift * SINGLES) + load(power, at + shift * SINGLES)
                total = total + both * clip(half - (shift - 0.5), 0, 1)
            store(smoothed, k * n_frames + group * SINGLES, total * share + FLOOR_POWER)


@kernel
def _lifter(cepstra: np.ndarray, steps: np.ndarray, cosines: np.ndarray, sines: np.ndarray) -> None:
    """Smooth and recover `cepstra` (quefrencies, frames). `steps` are pi over each period."""
    length, n_frames = cepstra.shape
    for first in range(0, n_frames, SINGLES):
        step, turn_re, turn_im = load(steps, first), load(cosines, first), load(sines, first)
        cosine, sine = turn_re, turn_im
        for quefrency in range(1, length):
            gain = sine / (step * quefrency) * (1 - 4 * _RECOVERY * sine * sine)
            at = quefrency * n_frames + first
            store(cepstra, at, load(cepstra, at) * gain)
            cosine, sine = cosine * turn_re - sine * turn_im, cosine * turn_im + sine * turn_re
