"""The MLSA vocoder with mixed excitation, as Festival and Flite run it."""

import numpy as np

from voicebuild.dsp.bands import band_edges_hz
from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.dsp.melcep import alpha_for
from voicebuild.dsp.tracks import Tracks

_HALF_FILTER_S = 0.0015


def band_filters(sample_rate: int) -> np.ndarray:
    """Linear-phase filters (5, taps) for the five bands; they add up to a pure delay."""
    half = round(_HALF_FILTER_S * sample_rate)
    cutoffs = 2 * band_edges_hz(sample_rate)[:, None] / sample_rate
    low_passes = cutoffs * np.sinc(cutoffs * np.arange(-half, half + 1))
    return np.diff(low_passes, axis=0) * np.hamming(2 * half + 1)


def pulse_weights(strengths: np.ndarray) -> np.ndarray:
    """What the engines call strengths: pulses are scaled by these, noise by one minus these."""
    return strengths


def synthesise_mlsa(tracks: Tracks, sample_rate: int, n_samples: int) -> np.ndarray:
    """Filter a mix of pulses and noise by the mel-cepstra, sample by sample.

    Imai (1983), "Cepstral analysis synthesis on the mel frequency scale", excited as in
    Yoshimura et al. (2001), "Mixed excitation for HMM-based speech synthesis". Unlike the
    engines, we keep to the frame clock when 5 ms is not a whole number of samples.
    """
    from voicebuild.dsp.mlsa_filter import mixed_excitation, mlsa_filter

    hop = sample_rate / FRAMES_PER_SECOND
    f0_hz = tracks.f0_hz.astype(np.float64)
    periods = np.divide(sample_rate, f0_hz, out=np.zeros(len(f0_hz)), where=f0_hz > 0)
    weights = pulse_weights(tracks.strengths) * (f0_hz > 0)[:, None]
    filters = band_filters(sample_rate)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], n_samples)
    source = mixed_excitation(periods, weights @ filters, (1 - weights) @ filters, signs, hop)
    mcep = np.array(tracks.mcep, np.float64, order="C")
    return mlsa_filter(source, mcep, alpha_for(sample_rate), hop).astype(np.float32)
