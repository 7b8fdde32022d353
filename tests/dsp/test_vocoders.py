import subprocess
import sys

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import welch

from festvox_bridge.sexpr import format_sexpr
from tests.dsp.signals import RATE, cents, praat_pitch, pyworld, speech, sptk, steady_tracks
from tests.engines import festival
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.melcep import log_amplitudes
from voicebuild.dsp.mlsa import band_filters
from voicebuild.dsp.mlsa_filter import mixed_excitation, mlsa_filter
from voicebuild.dsp.noise import smooth_noise
from voicebuild.dsp.tracks import Tracks
from voicebuild.dsp.vocoder import VOCODERS, synthesise

each_vocoder = pytest.mark.parametrize("vocoder", VOCODERS)


def distortion_db(tracks, samples, analyser):
    """Between the tracks and those of the samples made from them, over voiced frames."""
    again = analyser.analyse(samples).mcep[: len(tracks)]
    gaps = (again - tracks.mcep[: len(again)])[tracks.f0_hz[: len(again)] > 0, 1:25]
    return 6.142 * np.linalg.norm(gaps, axis=1).mean()


@each_vocoder
@pytest.mark.parametrize("rate", [8000, 22_050, 44_100, 48_000])
@pytest.mark.parametrize(("f0_hz", "strength"), [(0, 0), (123, 1), (210, 0.6)])
def test_a_flat_spectrum_has_the_level_of_c0_and_the_pitch_asked(vocoder, rate, f0_hz, strength):
    samples = synthesise(steady_tracks(f0_hz, strength), rate, vocoder)
    assert samples.dtype == np.float32 and len(samples) == rate
    assert samples.std() == pytest.approx(0.05, rel=0.08)
    if f0_hz:
        low_band = soxr.resample(samples, rate, 4000)
        assert cents(np.median(praat_pitch(low_band, 4000, 110)), f0_hz) < 5


@each_vocoder
@pytest.mark.parametrize("rate", [16_000, 22_050])
def test_speech_keeps_its_spectrum_and_level(vocoder, rate):
    samples, analyser = soxr.resample(speech(), RATE, rate), Analyser(rate, 39, 100, 400)
    samples += 1e-3 * np.random.default_rng(0).standard_normal(len(samples))
    tracks = analyser.analyse(samples)
    copy = synthesise(tracks, rate, vocoder)
    assert distortion_db(tracks, copy, analyser) < 3.2
    assert copy.std() == pytest.approx(samples.std(), rel=0.2)
    assert np.array_equal(copy, synthesise(tracks, rate, vocoder))


def test_our_world_is_as_faithful_as_pyworld():
    analyser = Analyser(RATE, 39, 100, 400)
    tracks = analyser.analyse(speech())
    tracks = Tracks(tracks.f0_hz, tracks.mcep, np.ones_like(tracks.strengths))
    power = np.exp(2 * log_amplitudes(tracks.mcep.astype(float), 0.42, 513))
    noise = np.where(tracks.f0_hz[:, None] > 0, np.full_like(power, 1e-3), 1)
    theirs = pyworld().synthesize(tracks.f0_hz.astype(float), power, noise, RATE)
    ours = synthesise(tracks, RATE)
    assert distortion_db(tracks, ours, analyser) < distortion_db(tracks, theirs, analyser) + 0.1
    assert ours.std() == pytest.approx(theirs.std(), rel=0.1)


def test_world_leaves_nothing_between_the_harmonics_of_a_clean_voice():
    hz, power = welch(synthesise(steady_tracks(173), RATE), RATE, "blackmanharris", 4096)
    between = (np.abs(hz / 173 % 1 - 0.5) < 0.2) & (hz < 7000)
    assert power[between].max() < 1e-3 * power.max()


@each_vocoder
def test_there_is_no_offset_to_thump(vocoder):
    samples = synthesise(steady_tracks(180), RATE, vocoder)[800:-800]
    bare_pulses = 0.05 * np.sqrt(180 / RATE)
    assert abs(samples.mean()) < 0.2 * bare_pulses


@each_vocoder
@pytest.mark.parametrize("frames", [0, 1, 2])
@pytest.mark.parametrize("f0_hz", [0, 5, 200, 9000])
def test_the_shortest_tracks_and_wildest_pitches_are_spoken(vocoder, frames, f0_hz):
    samples = synthesise(steady_tracks(f0_hz, frames=frames), RATE, vocoder)
    assert len(samples) == 80 * frames and np.isfinite(samples).all()


def test_an_unknown_vocoder_is_refused():
    with pytest.raises(ValueError, match="world, mlsa"):
        synthesise(steady_tracks(100), RATE, "straight")


def test_the_noise_is_smoother_than_gaussian_noise():
    def roughness(noise):
        return np.log(np.abs(np.fft.rfft(noise.reshape(-1, 128) * np.hanning(128)))).std()

    ours = smooth_noise(RATE)
    assert roughness(ours) < 0.8 * roughness(np.random.default_rng(0).standard_normal(len(ours)))


@pytest.mark.parametrize("rate", [8000, 16_000, 44_100])
def test_the_band_filters_add_up_to_a_delay(rate):
    total = band_filters(rate).sum(axis=0)
    assert total == pytest.approx(np.eye(len(total))[len(total) // 2], abs=1e-9)


@pytest.fixture(scope="module")
def moving_mcep():
    return Analyser(RATE, 24, 100, 400).analyse(speech()).mcep[60:120].astype(float)


def test_the_mlsa_filter_is_sptks(moving_mcep, tmp_path):
    source = np.random.default_rng(0).standard_normal(80 * 59)
    moving_mcep.astype(np.float32).tofile(tmp_path / "mcep")
    theirs = sptk("mlsadf", source, "-m", 24, "-a", 0.42, "-p", 80, "-P", 5, tmp_path / "mcep")
    ours = mlsa_filter(source, moving_mcep, 0.42, 80.0)
    assert np.abs(ours[: len(theirs)] - theirs).max() < 1e-3 * theirs.std()


def test_mixed_excitation_and_filter_give_festivals_samples(moving_mcep, tmp_path):
    def track(rows):
        return f"(filled '{format_sexpr(rows.tolist())})"

    f0_hz, filters = np.full(60, 163.0), band_filters(RATE)
    loud = moving_mcep + np.log(2**15) * np.eye(25)[0]
    # Festival's noise is not ours, so every band is pulses, and the filters are uneven instead.
    filters *= np.array([1, 0.8, 0.6, 0.4, 0.2])[:, None]
    festival(f"""
        (define (filled rows)
          (let ((track (track.resize nil (length rows) (length (car rows)))) (i 0) (j 0))
            (mapcar (lambda (row)
                      (set! j 0)
                      (mapcar (lambda (x) (track.set track i j x) (set! j (+ j 1))) row)
                      (track.set_time track i (* i 0.005))
                      (set! i (+ i 1)))
                    rows)
            track))
        (wave.save (mlsa_resynthesis {track(np.c_[f0_hz, loud])} {track(np.ones((60, 5)))}
                                     {track(filters)})
                   {format_sexpr(str(tmp_path / "out.wav"))} 'riff)""")
    taps = np.ones((60, 5)) @ filters
    source = mixed_excitation(RATE / f0_hz, taps, 0 * taps, np.zeros(80 * 59), 80.0)
    ours = mlsa_filter(source, moving_mcep, 0.42, 80.0)
    theirs = soundfile.read(tmp_path / "out.wav")[0][81 : 81 + len(ours)]  # it starts a frame later
    assert (ours - theirs).std() < 0.01 * theirs.std()


def test_speaking_imports_neither_numba_nor_scipy():
    script = (
        "import sys, voicebuild.dsp.mlpg, voicebuild.dsp.vocoder, voicebuild.dsp.world;"
        "sys.exit(bool({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
