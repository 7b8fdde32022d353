"""The WORLD vocoder's synthesis, from mel-cepstra and band strengths."""

from functools import cache

import numpy as np

from voicebuild.dsp.bands import band_edges_hz
from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.dsp.melcep import alpha_for, spectrum_basis
from voicebuild.dsp.pitch import continuous_log_f0
from voicebuild.dsp.tracks import BANDS, Tracks

_RESPONSE_S = 0.04
_LEAD_S = 0.003  # room before each pulse for the ringing of its fractional delay
_UNVOICED_HZ = 200.0
_BLOCK_PULSES = 128


def synthesise_world(tracks: Tracks, sample_rate: int, noise: np.ndarray) -> np.ndarray:
    """Samples as many as those of `noise`, which is white and of unit power.

    Morise, Yokomori and Ozawa (2016), "WORLD: a vocoder-based high-quality speech synthesis
    system for real-time applications": each pitch period adds the minimum-phase response to a
    pulse and to its own stretch of noise.
    """
    size = 256 * int(np.ceil(_RESPONSE_S * sample_rate / 256))
    lead = round(_LEAD_S * sample_rate)
    times, periods, voiced = _pulses(tracks.f0_hz, sample_rate, len(noise))
    starts = times.astype(np.int64)
    lengths = np.diff(starts, append=len(noise))
    frames = times * FRAMES_PER_SECOND / sample_rate
    mcep = _between(tracks.mcep, frames)
    shares = _between(tracks.strengths, frames) / np.maximum(
        _between((tracks.f0_hz > 0)[:, None], frames), 1e-3
    )
    noise_db = np.log(np.clip(1 - shares, 1e-3, 1))
    gain_basis, phase_basis = spectrum_basis(
        mcep.shape[1] - 1, alpha_for(sample_rate), size // 2 + 1
    )
    radians = np.linspace(0, np.pi, size // 2 + 1, dtype=np.float32)
    stretches = np.lib.stride_tricks.sliding_window_view(np.pad(noise, (0, size)), size)
    output = np.zeros(len(noise) + size + lead, np.float32)
    for first in range(0, len(times), _BLOCK_PULSES):
        rows = slice(first, first + _BLOCK_PULSES)
        noisy = np.exp(
            noise_db[rows] @ _band_spread(sample_rate, size)
            - 4 * np.maximum(1 - radians * sample_rate / 2 / np.pi / 500, 0)
        )
        noisy[~voiced[rows]] = 1
        hiss = np.fft.rfft(stretches[starts[rows]] * (np.arange(size) < lengths[rows, None]))
        pulse = np.sqrt(np.maximum(1 - noisy, 0) * periods[rows, None].astype(np.float32))
        pulse *= (
            np.minimum(radians * (periods[rows, None] / (2 * np.pi * 0.8)).astype(np.float32), 1)
            ** 2
        )
        delays = (times[rows] - starts[rows] + lead).astype(np.float32)
        phase = mcep[rows] @ phase_basis - np.outer(delays, radians)
        gain = np.exp(mcep[rows] @ gain_basis)
        response = np.empty(gain.shape, np.complex64)
        response.real, response.imag = gain * np.cos(phase), gain * np.sin(phase)
        waves = np.fft.irfft(response * (pulse + np.sqrt(noisy) * hiss))
        for start, wave in zip(starts[rows].tolist(), waves, strict=True):
            output[start : start + size] += wave
    return output[lead : lead + len(noise)]


def _pulses(
    f0_hz: np.ndarray, sample_rate: int, n_samples: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each pulse's time and period in samples, and whether it is voiced."""
    voiced = f0_hz > 0
    pitch = np.exp(continuous_log_f0(f0_hz)) if voiced.any() else np.full(len(f0_hz), _UNVOICED_HZ)
    hop = sample_rate / FRAMES_PER_SECOND
    grid = np.append(np.arange(0, n_samples, 8), n_samples)
    rates = np.interp(grid, np.arange(len(pitch)) * hop, pitch) / sample_rate
    cycles = np.append(0, np.cumsum(np.diff(grid) * (rates[1:] + rates[:-1]) / 2))
    times = np.interp(np.arange(np.ceil(cycles[-1])), cycles, grid)
    nearest = np.minimum(np.rint(times / hop).astype(np.int64), len(f0_hz) - 1)
    return times, 1 / np.interp(times, grid, rates), voiced[nearest]


def _between(track: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Rows of `track` at fractional frames."""
    before = np.minimum(frames.astype(np.int64), len(track) - 1)
    after = np.minimum(before + 1, len(track) - 1)
    part = (frames - before).astype(np.float32)[:, None]
    return (track[before] * (1 - part) + track[after] * part).astype(np.float32)


@cache
def _band_spread(sample_rate: int, size: int) -> np.ndarray:
    """The matrix that draws straight lines between the bands' centres."""
    edges = band_edges_hz(sample_rate)
    hz = np.linspace(0, sample_rate / 2, size // 2 + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    return np.array([np.interp(hz, centres, row) for row in np.eye(BANDS)], np.float32)
