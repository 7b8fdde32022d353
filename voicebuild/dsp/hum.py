"""Taking mains hum out of a signal, so that it is not taken for a low voice."""

import numpy as np

_MAINS_HZ = (50, 60)
_HIGHEST_HZ = 1000  # the pitch tracker hears little above this
_DRIFT = 0.005  # the share by which a grid's frequency, or a recorder's clock, may be off
_NOTCH_HZ = 2.0  # each side; a speaking voice does not stay so near one frequency for long


def without_hum(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """Notch the harmonics of 50 and 60 Hz."""
    from scipy.fft import irfft, next_fast_len, rfft

    size = next_fast_len(len(samples) + sample_rate, real=True)
    spectrum, hz = rfft(samples, size), np.fft.rfftfreq(size, 1 / sample_rate)
    low = hz[hz < _HIGHEST_HZ]
    for mains_hz in _MAINS_HZ:
        nearest = mains_hz * np.rint(low / mains_hz).clip(1)
        offset = (low - nearest) / (_NOTCH_HZ + _DRIFT * nearest)
        spectrum[: len(low)] *= 1 - np.exp(-np.square(np.square(offset)))
    return irfft(spectrum, size)[: len(samples)]
