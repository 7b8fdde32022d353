"""The vector kernels against scipy."""

import numpy as np
import pytest
from scipy import fft, ndimage
from scipy.stats import norm

from voicebuild.align.features import fine_frames, mel_cepstra
from voicebuild.align.mixtures import Mixtures
from voicebuild.align.scoring import ABSENT


@pytest.mark.parametrize(("n_frames", "n_states"), [(1, 1), (7, 16), (12, 37)])
def test_densities_are_those_of_each_states_best_component(n_frames, n_states):
    random = np.random.default_rng(0)
    shape = (3, n_states, 5)
    means, variances = random.normal(size=shape), random.uniform(0.5, 2, shape)
    log_weights = np.log(random.random(shape[:2]))
    log_weights[1:, 10:] = ABSENT
    frames = random.normal(size=(n_frames, 5))
    each = norm.logpdf(frames[:, None, None], means, np.sqrt(variances)).sum(axis=3) + log_weights
    expected = each.max(axis=1) - each.max(axis=(1, 2))[:, None]
    found = Mixtures(log_weights, means, variances).densities(frames)
    np.testing.assert_allclose(found[:, :n_states], expected, atol=1e-4)
    assert (found[:, n_states:] < ABSENT / 2).all()


@pytest.mark.parametrize("n_frames", [1, 5, 40])
def test_derivatives_are_slopes_over_13_frames(n_frames):
    tracks = [np.random.default_rng(0).normal(size=(n_frames, 13))]
    for _ in range(2):
        tracks.append(ndimage.correlate1d(tracks[-1], np.linspace(-1, 1, 13), 0, mode="nearest"))
    np.testing.assert_allclose(fine_frames(tracks[0]), np.hstack(tracks), atol=1e-4)


@pytest.mark.parametrize("rate", [8000, 16_000, 22_050, 48_000])
def test_cepstra_put_a_tone_in_its_mel_band_at_its_time(rate):
    time_s = np.arange(rate) / rate
    cepstra = mel_cepstra(np.sin(2 * np.pi * 1000 * time_s) * (abs(time_s - 0.5) < 0.1), rate)
    sounding = np.flatnonzero(cepstra[:, 0] > cepstra[0, 0] + 0.1)
    assert sounding.mean() == pytest.approx(100, abs=0.5) and 40 <= len(sounding) <= 46
    corners = np.linspace(*np.log1p(np.array([60, min(7600, rate / 2)]) / 700), 28)
    nearest = abs(corners[1:-1] - np.log1p(1000 / 700)).argmin()
    assert fft.idct(cepstra[100].astype(float), n=26).argmax() == nearest
