"""Stylised pitch and sonorant energy."""

import numpy as np
import pytest

from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.prosody.annotate.contours import (
    envelope_energy,
    sonorant_energy,
    stylise,
)
from voicebuild.prosody.loudness import segment_energies
from voicebuild.prosody.timeline import whole_frames


def test_stylising_removes_an_octave_jump_and_bridges_a_gap():
    f0_hz = np.concatenate([np.zeros(10), np.full(40, 100.0), np.zeros(39), np.full(40, 140.0)])
    f0_hz[20:23] = 200
    contour = np.exp(stylise(f0_hz))
    assert contour[:40] == pytest.approx(100, abs=0.01)
    assert contour[69] == pytest.approx(120, abs=0.5)
    assert contour[-20:] == pytest.approx(140, abs=0.01)


def test_a_whisper_has_no_contour():
    assert np.isnan(stylise(np.zeros(30))).all()


@pytest.mark.parametrize("rate", [8_000, 16_000, 22_050, 48_000])
def test_sonorant_energy_hears_only_the_low_band(rate):
    seconds = np.arange(rate // 2) / rate
    tones = [
        level * np.sin(2 * np.pi * hz * seconds) for hz, level in ((500, 1), (900, 0.1), (3000, 1))
    ]
    loud, soft, high = sonorant_energy(np.concatenate(tones), rate, 301)[[50, 150, 250]]
    assert (loud, soft) == pytest.approx((0, -20), abs=0.1)
    assert high < -80


def test_the_envelope_gives_nearly_the_energy_of_the_audio(built_voice):
    store = Products(VoiceDirectory.open(built_voice)).tracks()
    mcep, rate = store["s01"].mcep, store.sample_rate
    heard = sonorant_energy(store.audio("s01"), rate, len(mcep))
    gaps = (envelope_energy(mcep, rate) - heard)[heard > -30]
    assert np.abs(gaps).mean() < 1.5


def test_a_phone_takes_its_highest_peak_or_its_valley_or_its_middle():
    peaks, valley, slope = [0, 5, 3, 7, 6], [4, 1, 2, 3, 4], [5, 6, 7, 8, 9]
    contour = np.array([*peaks, *valley, *slope, 10, 11], float)
    assert segment_energies(contour, np.array([5, 5, 5, 2]))[:3].tolist() == [7, 1, 7]


def test_rounding_keeps_the_total_and_a_frame_for_each_state():
    lengths = np.random.default_rng(0).uniform(-1, 9, (200, 3))
    whole, wanted = whole_frames(lengths), np.maximum(lengths, 1)
    assert whole.min() == 1
    assert np.abs(whole.cumsum() - wanted.cumsum()).max() <= 0.5
