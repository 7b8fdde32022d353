import numpy as np
import pytest
from numba import njit
from scipy.signal import butter, sosfilt

from tests.dsp.signals import RATE, pyworld, speech, sptk, vowel
from voicebuild.dsp import melcep
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.clock import SHIFT_S, frame_count
from voicebuild.dsp.framing import Room, hann_spectrum, in_groups
from voicebuild.dsp.periodicity import band_strengths


@pytest.mark.parametrize(("order", "alpha"), [(24, 0.31), (39, 0.42), (59, 0.55)])
def test_the_warping_matrix_is_sptks_freqt(order, alpha):
    matrix = melcep.warping_matrix(order, alpha)
    cepstrum = np.random.default_rng(0).standard_normal(512) / np.arange(1, 513)
    expected = sptk("freqt", cepstrum, "-m", 511, "-M", order, "-a", 0, "-A", alpha)
    assert cepstrum[: len(matrix)] @ matrix == pytest.approx(expected, abs=1e-4)


def test_the_spectrum_of_a_mel_cepstrum_is_sptks_and_can_be_fitted_back():
    mcep = np.random.default_rng(1).standard_normal(25) / np.arange(1, 26)
    spectrum = melcep.log_amplitudes(mcep, 0.42, 257)
    expected = sptk("mgc2sp", mcep, "-m", 24, "-a", 0.42, "-g", 0, "-l", 512, "-o", 1)
    assert spectrum == pytest.approx(expected, abs=1e-4)
    assert spectrum @ melcep.fitting_matrix(24, 0.42, 257) == pytest.approx(mcep, abs=1e-4)


def test_windows_are_hann_windows_between_samples_too():
    samples = np.random.default_rng(2).standard_normal(600).astype(np.float32)
    centre, width = 300.25, 241.3
    clock = np.arange(180, 421)
    window = np.cos(np.pi * (clock - centre) / width) ** 2
    frame = (samples[clock] - np.average(samples[clock], weights=window)) * window
    room, (centres, widths) = Room.of(256), (in_groups(np.array([x]))[0] for x in (centre, width))
    njit(lambda *arguments: hann_spectrum(*arguments))(
        samples, centres, widths, room, room.spectra[0]
    )
    ours = room.spectra[0, :, :, 0] @ [1, 1j]
    assert ours == pytest.approx(np.fft.rfft(frame, 256) / np.linalg.norm(window), abs=1e-3)


@pytest.mark.parametrize("voice", ["slt", "rms"])
def test_the_envelope_is_cheaptricks(voice):
    samples = speech(voice) + 1e-4 * np.random.default_rng(0).standard_normal(len(speech(voice)))
    tracks = Analyser(RATE, 39, 60, 400).analyse(samples)
    times = np.arange(len(tracks)) * SHIFT_S
    power = pyworld().cheaptrick(samples, tracks.f0_hz.astype(float), times, RATE, f0_floor=50)
    expected = np.log(power) / 2 @ melcep.fitting_matrix(39, 0.42, power.shape[1])
    gaps = melcep.log_amplitudes((tracks.mcep - expected)[tracks.f0_hz > 0], 0.42, 257)
    assert 8.686 * np.sqrt(np.mean(gaps**2)) < 0.5


@pytest.mark.parametrize("rate", [8000, 22_050, 48_000])
def test_white_noise_is_unvoiced_and_flat_at_its_own_level(rate):
    samples = 0.05 * np.random.default_rng(3).standard_normal(rate)
    analyser = Analyser(rate, 39, 70, 400)
    tracks = analyser.analyse(samples)
    assert np.mean(tracks.f0_hz > 0) < 0.05
    assert not tracks.strengths[tracks.f0_hz == 0].any()
    assert np.abs(tracks.mcep.mean(axis=0)[1:]).max() < 0.06
    rms = np.sqrt(np.exp(melcep.log_power(tracks.mcep, analyser.alpha)).mean())
    assert rms == pytest.approx(0.05, rel=0.15)


def test_strengths_tell_periodic_bands_from_noisy_ones():
    period = 87.3
    phase = 2 * np.pi * np.arange(RATE) / period
    harmonics = sum(np.cos(k * phase) for k in range(1, 43))
    noise = np.random.default_rng(4).standard_normal(RATE) * harmonics.std()
    centres = np.arange(1000.0, 15_000, 80)

    def strengths(samples):
        return band_strengths(samples, centres, np.full(len(centres), period), RATE).mean(axis=0)

    assert strengths(harmonics).min() > 0.99
    assert strengths(harmonics + noise / 2) == pytest.approx([0.8] * 5, abs=0.05)
    hissing = strengths(harmonics + 10 * sosfilt(butter(20, 0.52, "high", output="sos"), noise))
    assert hissing[:2].min() > 0.99 and hissing[3:].max() < 0.3


@pytest.mark.parametrize("length", [0, 1, 79, 80, 81, 700])
@pytest.mark.parametrize("kind", ["silence", "offset", "vowel", "square"])
def test_any_scrap_of_audio_gives_finite_tracks(length, kind):
    samples = {
        "silence": np.zeros(800),
        "offset": np.ones(800),
        "vowel": vowel(np.full(800, 200.0)),
        "square": np.sign(np.sin(np.arange(800) / 9)),
    }[kind][:length]
    tracks = Analyser(RATE, 24, 60, 400).analyse(samples)
    assert len(tracks) == frame_count(length, RATE)
    for track in vars(tracks).values():
        assert track.dtype == np.float32 and np.isfinite(track).all()


@pytest.mark.parametrize("limits", [(0.001, 1000), (500, 1000), (20, 40)])
def test_the_most_extreme_pitch_settings_work(limits):
    assert np.isfinite(Analyser(8000, 24, *limits).analyse(speech()[:8000]).mcep).all()


def test_gain_changes_c0_alone():
    analyser = Analyser(RATE, 24, 100, 400)
    samples = speech() + 1e-3 * np.random.default_rng(5).standard_normal(len(speech()))
    quiet, loud = analyser.analyse(samples), analyser.analyse(4 * samples)
    assert loud.f0_hz == pytest.approx(quiet.f0_hz, rel=1e-3)
    assert np.abs(loud.mcep - quiet.mcep - np.log(4) * np.eye(25)[0]).max() < 0.01
