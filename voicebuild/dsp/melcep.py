"""The mel-cepstrum: log H(w) = sum of c[m] exp(-j m warped(w)).

Tokuda et al. (1994), "Mel-generalized cepstral analysis". Going to and from a log spectrum is
linear, so each direction is one matrix.
"""

from functools import cache

import numpy as np

# The customary all-pass constants, which bring the warped axis close to the mel scale.
_ALPHAS = {8_000: 0.31, 16_000: 0.42, 22_050: 0.45, 32_000: 0.50, 44_100: 0.53, 48_000: 0.55}


@cache
def alpha_for(sample_rate: int) -> float:
    """The all-pass constant for a rate in Hz."""
    return round(float(np.interp(sample_rate, list(_ALPHAS), list(_ALPHAS.values()))), 2)


def warped(radians: np.ndarray, alpha: float) -> np.ndarray:
    """Frequencies as the all-pass filter maps them; `-alpha` maps them back."""
    return radians + 2 * np.arctan2(alpha * np.sin(radians), 1 - alpha * np.cos(radians))


@cache
def spectrum_basis(order: int, alpha: float, bins: int) -> tuple[np.ndarray, np.ndarray]:
    """Matrices (order + 1, bins) from mel-cepstra to log amplitude and to minimum phase."""
    angles = np.outer(np.arange(order + 1), warped(np.linspace(0, np.pi, bins), alpha))
    return np.cos(angles).astype(np.float32), -np.sin(angles).astype(np.float32)


def log_amplitudes(mcep: np.ndarray, alpha: float, bins: int) -> np.ndarray:
    """The envelope in nepers, shape (n_frames, bins), from 0 to half the sample rate."""
    return mcep @ spectrum_basis(mcep.shape[-1] - 1, alpha, bins)[0]


@cache
def fitting_matrix(order: int, alpha: float, bins: int) -> np.ndarray:
    """The inverse of `log_amplitudes`: least squares on the warped axis."""
    weights = np.sqrt(np.gradient(warped(np.linspace(0, np.pi, bins), alpha)))
    inverse = np.linalg.pinv(spectrum_basis(order, alpha, bins)[0] * weights)
    return (weights[:, None] * inverse).astype(np.float32)


def log_power(mcep: np.ndarray, alpha: float) -> np.ndarray:
    """Shape (n_frames,): the natural log of the mean square, which c0 alone does not give."""
    powers = log_amplitudes(2 * mcep, alpha, 257)
    powers.clip(-80, 80, out=powers)  # so that float32 holds them
    return np.log(np.exp(powers, out=powers).mean(axis=-1))


@cache
def warping_matrix(order: int, alpha: float) -> np.ndarray:
    """The matrix from a one-sided cepstrum to a mel-cepstrum; later quefrencies add nothing."""
    length = int((order + 12) * (1 + alpha) / (1 - alpha)) + 8
    points = 4 * length
    grid = (np.arange(points) + 0.5) * np.pi / points
    cosines = np.cos(np.outer(np.arange(length), warped(grid, -alpha)))
    matrix = cosines @ np.cos(np.outer(grid, np.arange(order + 1))) * 2 / points
    matrix[:, 0] /= 2
    return matrix.astype(np.float32)
