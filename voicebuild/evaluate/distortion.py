"""Mel-cepstral distortion (Kubichek 1993), frame by frame or after time warping."""

import numpy as np

# Coefficients past c24 are left out whatever the voice's order, as is usual in the literature.
LAST_COEFFICIENT = 24

_TO_DECIBELS = 10 / np.log(10) * np.sqrt(2)


def mcd(a: np.ndarray, b: np.ndarray, first: int = 1, last: int = LAST_COEFFICIENT) -> np.ndarray:
    """The distortion in dB over c`first`..c`last`, for each row of two (n_frames, order + 1)."""
    gaps = a[:, first : last + 1].astype(np.float64) - b[:, first : last + 1]
    return _TO_DECIBELS * np.linalg.norm(gaps, axis=1)


def warping_path(natural: np.ndarray, synthetic: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Matching rows of two mel-cepstra, found without c0 so that loudness does not steer it."""
    from voicebuild.dsp.dtw import warp  # a report on kept scores does without numba

    shape = slice(1, LAST_COEFFICIENT + 1)
    return warp(natural[:, shape], synthetic[:, shape])


def warped_mcd(
    natural: np.ndarray,
    synthetic: np.ndarray,
    first: int = 1,
    path: tuple[np.ndarray, np.ndarray] | None = None,
) -> np.ndarray:
    """The distortion of each natural frame: its mean over the synthetic frames warped onto it.

    A mean along the path would let a voice lower its figure by drawing out its easy sounds.
    """
    rows, matches = path or warping_path(natural, synthetic)
    return np.bincount(rows, mcd(natural[rows], synthetic[matches], first)) / np.bincount(rows)
