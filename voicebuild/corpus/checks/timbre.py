"""What tells one speaker, microphone or room from another in a recording, and mains hum."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from voicebuild.dsp.quantiles import quantile

MAINS_HZ = (50, 60)
_WINDOW_S = 0.04  # two periods of the lowest pitch that is sought
_PITCH_HZ = (60, 450)
_VOICED = 0.6  # the autocorrelation at a period, as a share of the power
_FRAMES = 40  # enough for a mean: a sentence has about so many loud ones that do not overlap
# Band edges, even on the mel scale. They start above hum, and end within a 16 kHz recording.
_EDGES_HZ = 700 * (np.geomspace(1 + 100 / 700, 1 + 7000 / 700, 21) - 1)
_HUM_S, _HUM_HARMONICS = 20, 6


def voice_print(samples: np.ndarray, rate: int, starts: np.ndarray) -> tuple[float, list[float]]:
    """The median pitch, or 0, and the mean level of each band in dB, of frames from `starts`."""
    from scipy.fft import irfft, rfft

    size = round(_WINDOW_S * rate)
    starts = starts[starts + size <= len(samples)]
    if not starts.size:
        return 0.0, []
    count = min(len(starts), _FRAMES)
    starts = starts[np.arange(count) * (len(starts) - 1) // max(count - 1, 1)]
    window, padded, edges, lags, untaper = _print_tables(rate)
    frames = np.zeros((count, padded), np.float32)
    excerpts = sliding_window_view(samples, size)[starts]
    np.multiply(excerpts - excerpts.mean(1, keepdims=True), window, out=frames[:, :size])
    spectra = rfft(frames)
    spectra *= spectra.conj()
    bands = 10 * np.log10(np.add.reduceat(spectra.real, edges, axis=1)[:, :-1] + 1e-10)
    similar = irfft(spectra)
    similar = similar[:, lags[0] : lags[-1] + 1] / (similar[:, :1] + 1e-12) * untaper
    voiced = similar.max(axis=1) > _VOICED
    periods = lags[(similar - 0.1 * np.log2(lags)).argmax(axis=1)][voiced]
    pitch_hz = float(rate / quantile(periods, 0.5)) if periods.size else 0.0
    levels = bands[voiced if periods.size else slice(None)].mean(axis=0)
    return round(pitch_hz, 1), [round(level, 1) for level in (levels - levels.mean()).tolist()]


@cache
def _print_tables(rate: int) -> tuple[np.ndarray, int, np.ndarray, np.ndarray, np.ndarray]:
    """The window, the transform's size, the bands' first bins, the lags and a gain for each."""
    from scipy.fft import next_fast_len

    size = round(_WINDOW_S * rate)
    window = np.hanning(size).astype(np.float32)
    padded = next_fast_len(size + rate // _PITCH_HZ[0], real=True)
    hz = np.fft.rfftfreq(padded, 1 / rate)
    edges = np.minimum(np.searchsorted(hz, _EDGES_HZ), len(hz) - 1)
    # Boersma (1993): dividing by the window's own autocorrelation undoes its taper.
    lags = np.arange(rate // _PITCH_HZ[1], rate // _PITCH_HZ[0])
    taper = np.correlate(window, window, "full")[size - 1 :]
    return window, padded, edges, lags, taper[0] / taper[lags]


def decay_db(decibels: np.ndarray, audible: np.ndarray) -> float:
    """How far the level falls within two frames where it falls fastest. An echo slows that."""
    falls = np.sort((decibels[:-2] - decibels[2:])[audible[:-2]])
    return round(float(falls[-(len(falls) // 10 + 1) :].mean()), 1) if falls.size else 0.0


def hum(samples: np.ndarray, rate: int) -> list[float]:
    """For each of `MAINS_HZ`, the power in dBFS of the harmonics that never stop or drift.

    Over 0.1 s each harmonic of the mains turns a whole number of times, so it has the same phase
    in every such block. Speech has not, and the median over the blocks leaves it out.
    """
    size = round(rate / 10)
    blocks = samples[: min(len(samples), _HUM_S * rate) // size * size].reshape(-1, size)
    if len(blocks) < 8:
        return [-120.0] * len(MAINS_HZ)
    hz = np.outer(MAINS_HZ, np.arange(1, _HUM_HARMONICS + 1)).ravel()
    lines = (
        (blocks.astype(np.float32, copy=False) @ _waves(tuple(hz // 10), size))
        .view(np.complex64)
        .astype(np.complex128)
    )
    # The mains may be a little off, which turns the phase by the same step from block to block.
    steps = np.angle(lines[1:] * lines[:-1].conj())
    weights = 1 / (np.abs(lines[1:]) * np.abs(lines[:-1]) + 1e-14)
    drift = np.angle((np.exp(1j * steps) * np.minimum(weights, quantile(weights, 0.5))).sum(0))
    lines *= np.exp(-1j * np.arange(len(lines))[:, None] * drift)
    steady = quantile(lines.real, 0.5) + 1j * quantile(lines.imag, 0.5)
    scatter = quantile(np.abs(lines - steady), 0.4)
    found = (np.abs(steady) > 3 * scatter) & (np.abs(drift) < 2 * np.pi * 0.1 * 0.005 * hz)
    power = (2 * np.abs(steady) ** 2 * found).reshape(len(MAINS_HZ), -1).sum(axis=1)
    return [round(float(level), 1) for level in 10 * np.log10(power + 1e-12)]


@cache
def _waves(turns: tuple[int, ...], size: int) -> np.ndarray:
    """A few columns of the Fourier transform, as pairs of real and imaginary parts."""
    waves = np.exp(-2j * np.pi * np.outer(np.arange(size), turns) / size) / size
    return waves.astype(np.complex64).view(np.float32)
