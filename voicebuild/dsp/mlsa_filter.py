"""The sample-by-sample loops of the MLSA vocoder. All arrays are float64."""

import numpy as np
from numba import njit

# The fifth-order approximation of exp that Festival, Flite and SPTK use.
_PADE = np.array([0.4999391, 0.1107098, 0.01369984, 0.0009564853, 0.00003041721])
_STAGES = 5


@njit(cache=True, nogil=True, fastmath=True)
def mixed_excitation(
    periods: np.ndarray,
    pulse_taps: np.ndarray,
    noise_taps: np.ndarray,
    noise: np.ndarray,
    hop: float,
) -> np.ndarray:
    """Pulses on whole samples plus noise, each through the filter of the frame ahead."""
    taps = pulse_taps.shape[1]
    pulses, noises = np.zeros(len(noise) + taps), np.zeros(len(noise) + taps)
    source = np.zeros(len(noise))
    elapsed = periods[0]
    for n in range(len(noise)):
        behind = int(n / hop)
        ahead = min(behind + 1, len(periods) - 1)
        now = len(noise) - n  # the histories run backwards, so that filtering reads forwards
        if periods[behind] > 0 and periods[ahead] > 0:
            period = periods[behind] + (n / hop - behind) * (periods[ahead] - periods[behind])
            elapsed += 1
            if elapsed >= period:
                pulses[now] = np.sqrt(period)
                elapsed -= period
        else:
            elapsed = periods[ahead]
        noises[now] = noise[n]
        past_pulses, past_noises, total = pulses[now:], noises[now:], 0.0
        for k in range(taps):
            total += pulse_taps[ahead, k] * past_pulses[k] + noise_taps[ahead, k] * past_noises[k]
        source[n] = total
    return source


@njit(cache=True, nogil=True, fastmath=True)
def mlsa_filter(source: np.ndarray, mcep: np.ndarray, alpha: float, hop: float) -> np.ndarray:
    """Filter by mel-cepstra that are `hop` samples apart, moving linearly between them."""
    order = mcep.shape[1] - 1
    table = mcep.copy()
    for frame in range(len(table)):
        for m in range(order - 1, -1, -1):
            table[frame, m] -= alpha * table[frame, m + 1]
    b = np.zeros(order + 1)
    tilt_inputs, tilt_delays = np.zeros(_STAGES + 1), np.zeros(_STAGES)
    inputs, sums = np.zeros(_STAGES + 1), np.zeros(_STAGES)
    delays, below = np.zeros((order + 1, _STAGES)), np.zeros(_STAGES)
    output = np.zeros(len(source))
    for n in range(len(source)):
        behind = int(n / hop)
        ahead, part = min(behind + 1, len(table) - 1), n / hop - behind
        for m in range(order + 1):
            b[m] = table[behind, m] + part * (table[ahead, m] - table[behind, m])
        for stage in range(_STAGES):
            tilt_delays[stage] = (1 - alpha**2) * tilt_inputs[stage] + alpha * tilt_delays[stage]
            sums[stage] = b[1] * tilt_delays[stage]
        tilted = _exponential(source[n] * np.exp(b[0]), sums, tilt_inputs)
        for stage in range(_STAGES):
            below[stage] = delays[1, stage]
            delays[1, stage] = (1 - alpha**2) * inputs[stage] + alpha * below[stage]
            sums[stage] = 0
        for m in range(2, order + 1):
            for stage in range(_STAGES):
                old = delays[m, stage]
                delays[m, stage] = below[stage] + alpha * (old - delays[m - 1, stage])
                below[stage] = old
                sums[stage] += b[m] * delays[m, stage]
        output[n] = _exponential(tilted, sums, inputs)
    return output


@njit(cache=True, nogil=True, fastmath=True)
def _exponential(sample: float, powers: np.ndarray, inputs: np.ndarray) -> float:
    """One sample through exp(F), given the outputs of F, F squared...; sets their next inputs."""
    forward = 0.0
    for stage in range(_STAGES):
        term = _PADE[stage] * powers[stage]
        sample += -term if stage % 2 else term
        forward += term
        inputs[stage + 1] = powers[stage]
    inputs[0] = sample
    return sample + forward
