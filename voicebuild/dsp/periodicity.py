"""How much of each band repeats from one pitch period to the next."""

import numpy as np

from voicebuild.dsp.bands import band_edges_hz
from voicebuild.dsp.envelope import transform_sizes
from voicebuild.dsp.framing import PAIR, Room, hann_spectrum, in_groups
from voicebuild.dsp.tracks import BANDS
from voicebuild.simd import SINGLES, item, kernel, load, root, splat, store

_WINDOW_PERIODS = 2.5  # in shorter windows noise seems periodic; in longer ones, glides seem noisy


def band_strengths(
    samples: np.ndarray, centres: np.ndarray, periods: np.ndarray, sample_rate: int
) -> np.ndarray:
    """The periodic share of each band's power, shape (n, 5); positions are in samples.

    The band-wise correlation at the pitch lag of McCree and Barnwell (1995), "A mixed
    excitation LPC vocoder model for low bit rate speech coding". We take it from the
    cross-spectrum of two windows a period apart, as a magnitude, so that a small error in the
    period does not read as noise.
    """
    samples = np.require(samples, np.float32, ["C", "W"])
    sizes = transform_sizes(_WINDOW_PERIODS * periods)
    strengths = np.empty((len(centres), BANDS), np.float32)
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        lengths = in_groups(periods[rows])
        lags, starts = np.rint(lengths), in_groups(centres[rows]) - lengths / 2
        windows = np.stack([starts, starts + lags], axis=1), _WINDOW_PERIODS * lengths
        edges = np.rint(band_edges_hz(sample_rate) * size / sample_rate).astype(np.int64)
        edges[-1] = size // 2 + 1
        turns = ((lengths - lags) * 2 * np.pi / size).astype(np.float32)
        found = np.empty((BANDS, lengths.size), np.float32)
        _correlate(samples, *windows, np.cos(turns), np.sin(turns), edges, Room.of(size), found)
        strengths[rows] = found.T[: len(rows)]
    return strengths.clip(0, 1)


@kernel
def _correlate(
    samples: np.ndarray,
    centres: np.ndarray,
    widths: np.ndarray,
    cosines: np.ndarray,
    sines: np.ndarray,
    edges: np.ndarray,
    room: Room,
    found: np.ndarray,
) -> None:
    """The phase turns from bin to bin, for the part of a period that a whole lag leaves over."""
    zero = splat(np.float32(0))
    early, late = room.spectra[0], room.spectra[1]
    for group in range(len(centres)):
        for side in range(centres.shape[1]):
            hann_spectrum(samples, centres[group, side], widths[group], room, room.spectra[side])
        turn_re, turn_im = load(cosines, group * SINGLES), load(sines, group * SINGLES)
        cosine, sine = zero + 1, zero
        for band in range(len(found)):
            sum_re = sum_im = early_power = late_power = zero
            for k in range(item(edges, band), item(edges, band + 1)):
                at = k * PAIR
                early_re, early_im = load(early, at), load(early, at + SINGLES)
                late_re, late_im = load(late, at), load(late, at + SINGLES)
                re = late_re * early_re + late_im * early_im
                im = late_im * early_re - late_re * early_im
                sum_re, sum_im = sum_re + re * cosine - im * sine, sum_im + re * sine + im * cosine
                early_power = early_power + early_re * early_re + early_im * early_im
                late_power = late_power + late_re * late_re + late_im * late_im
                cosine, sine = cosine * turn_re - sine * turn_im, cosine * turn_im + sine * turn_re
            scale = 1 / (root(early_power) * root(late_power) + 1e-20)
            re, im = sum_re * scale, sum_im * scale
            store(found, band * found.shape[1] + group * SINGLES, root(re * re + im * im))
