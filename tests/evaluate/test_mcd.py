import json
import shutil
import subprocess
import sys

import av
import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import resample

import voicebuild
from tests.commands import run_vb
from tests.dsp.signals import RATE, SENTENCES, pyworld, speech, sptk, vowel
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.dsp.extra import reference_package
from voicebuild.errors import VoicebuildError
from voicebuild.export import speaking
from voicebuild.report.engines import score_engines

DECIBELS = 10 / np.log(10) * np.sqrt(2)


def saved(path, samples, rate=RATE, subtype=None):
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, samples, rate, subtype)
    return path


@pytest.fixture
def two_speakers(tmp_path):
    return [saved(tmp_path / f"{name}.wav", speech(name)[:RATE]) for name in ("slt", "rms")]


@pytest.mark.parametrize(("rate", "alpha"), [(16_000, 0.42), (8000, 0.312)])
def test_festvox_matches_the_sptk_programs(tmp_path, rate, alpha):
    paths, cepstra, width = [], [], rate // 40
    for name in ("slt", "rms"):
        samples = np.pad(resample(speech(name)[:RATE], rate), (rate // 10, 0))
        paths.append(saved(tmp_path / f"{name}.wav", samples, rate))
        levels = soundfile.read(paths[-1], dtype="int16")[0]
        frames = sptk("frame", levels, "-l", width, "-p", rate // 200)
        windows = sptk("window", frames, "-l", width, "-L", 2048, "-w", 1, "-n", 1)
        mcep = sptk("mcep", windows, "-a", alpha, "-m", 24, "-l", 2048, "-e", "1e-8")
        cepstra.append(mcep.reshape(-1, 25)[:, :24])
    expected = DECIBELS * np.linalg.norm(cepstra[0] - cepstra[1], axis=1).mean()
    found = voicebuild.mcd(*paths, convention="festvox", align="none")
    assert found.mcd_db == pytest.approx(expected, abs=0.001)


def test_world_matches_pyworld_and_librosas_warping(two_speakers):
    pysptk, librosa = (reference_package(name, "this test") for name in ("pysptk", "librosa"))
    a, b = (
        pysptk.sp2mc(pyworld().wav2world(*soundfile.read(path))[1], 24, 0.42)[:, 1:]
        for path in two_speakers
    )
    costs, path = librosa.sequence.dtw(a.T, b.T)
    found = voicebuild.mcd(*two_speakers, convention="world")
    assert found.mcd_db == pytest.approx(DECIBELS * costs[-1, -1] / len(path), abs=0.01)


def test_level_counts_only_by_festvoxs_rule(tmp_path):
    loud = saved(tmp_path / "loud.wav", speech()[4000:12_000], subtype="FLOAT")
    quiet = saved(tmp_path / "quiet.wav", speech()[4000:12_000] / 8, subtype="FLOAT")
    expected = {"voicebuild": 0, "world": 0, "festvox": DECIBELS * np.log(8)}
    for convention, figure in expected.items():
        found = voicebuild.mcd(loud, quiet, convention=convention, align="none")
        assert found.mcd_db == pytest.approx(figure, abs=0.02)


def test_warping_undoes_a_delay_and_going_without_it_warns(tmp_path, caplog):
    early = saved(tmp_path / "early.wav", speech())
    late = saved(tmp_path / "late.wav", np.pad(speech(), (RATE // 2, 0)))
    found = voicebuild.mcd(early, late)
    assert found.mcd_db < 0.2
    assert found.length_ratio == pytest.approx(1 + RATE / 2 / len(speech()))
    assert not caplog.text
    assert voicebuild.mcd(early, late, align="none").mcd_db > 8
    assert "lengths differ" in caplog.text


def test_pitch_and_voicing_errors_are_those_put_in(tmp_path):
    glide = np.geomspace(120, 220, RATE)
    low = saved(tmp_path / "low.wav", vowel(glide))
    high = vowel(glide * 2 ** (2 / 12))
    high[-RATE // 4 :] = np.random.default_rng(0).normal(0, 0.02, RATE // 4)
    found = voicebuild.mcd(low, saved(tmp_path / "high.wav", high), align="none")
    assert found.f0_rmse_cents == pytest.approx(200, abs=10)
    assert found.f0_r > 0.99
    assert found.voicing_error_pct == pytest.approx(25, abs=4)


def test_folders_pair_by_name_across_rates_and_formats(tmp_path):
    for number, text in enumerate(SENTENCES):
        samples = speech("slt", text)[: 2 * RATE] / 2
        saved(tmp_path / "a" / f"\u00e9.{number}.wav", samples)
        wide = resample(samples, 2 * 44_100)
        saved(tmp_path / "b" / f"e\u0301.{number}.FLAC", np.c_[wide, wide], 44_100, "PCM_24")
    alone = [saved(tmp_path / side / f"only {side}.wav", speech()) for side in "ab"]
    (tmp_path / "b" / "._resource.wav").write_text("not sound")
    done = run_vb("mcd", tmp_path / "a", tmp_path / "b", "--json")
    found = json.loads(done.stdout)
    assert found["interval_db"][0] < found["mcd_db"] < found["interval_db"][1] < 0.3
    assert len(found["files"]) == len(SENTENCES)
    assert found["unpaired"] == list(map(str, alone))
    assert all(path.name in done.stderr for path in alone)
    assert (found["sample_rate"], found["order"], found["alpha"]) == (14_000, 24, 0.39)


def test_a_resamplers_filter_is_no_error_but_a_lower_rate_is_pointed_out(tmp_path, caplog):
    samples = speech("rms")[:RATE] / 2 + np.random.default_rng(0).normal(0, 0.001, RATE)
    for name, rate in (("x", 48_000), ("y", 22_050), ("z", 8000)):
        saved(tmp_path / "a" / f"{name}.wav", samples)
        saved(tmp_path / "b" / f"{name}.wav", soxr.resample(samples, RATE, rate), rate)
    assert voicebuild.mcd(tmp_path / "a/x.wav", tmp_path / "b/x.wav").mcd_db < 0.2
    assert not caplog.text
    assert voicebuild.mcd(tmp_path / "a", tmp_path / "b").mcd_db < 0.2
    assert "8000 Hz" in caplog.text and "z.wav" in caplog.text


def test_the_text_states_the_method(two_speakers):
    text = " ".join(run_vb("mcd", *two_speakers).stdout.decode().split())
    assert f"MCD {voicebuild.mcd(*two_speakers).mcd_db:.2f} dB over 1 file" in text
    for fact in ("voicebuild", "order 24", "alpha 0.39", "dtw", "c0 is left out", "Silence is"):
        assert fact in text


@pytest.mark.parametrize("convention", ["voicebuild", "festvox", "world"])
def test_a_few_samples_get_a_figure_and_warnings(tmp_path, two_speakers, convention, caplog):
    click = saved(tmp_path / "click.wav", np.array([0.5, -0.5, 0.1]), 44_100)
    found = voicebuild.mcd(click, two_speakers[0], convention=convention)
    assert found.mcd_db > 0 and found.f0_r is None
    assert "over twice as long" in caplog.text and "no frame is voiced in both" in caplog.text


@pytest.mark.parametrize(
    ("change", "rate", "warning", "counted_by"),
    [
        (lambda x: x / 2, RATE, "levels differ", {"festvox"}),
        (lambda x: x * 2**15, RATE, "levels differ", {"festvox"}),
        (lambda x: np.pad(x, 2000), RATE, "digital silence", {"festvox", "world"}),
        (lambda x: soxr.resample(x, RATE, 22_050), 22_050, "rates differ", {"festvox", "world"}),
    ],
)
def test_a_convention_warns_of_what_it_counts_besides_the_voice(
    tmp_path, caplog, change, rate, warning, counted_by
):
    samples = speech()[4000:12_000]
    plain = saved(tmp_path / "plain.wav", samples, subtype="FLOAT")
    changed = saved(tmp_path / "changed.wav", change(samples), rate, "FLOAT")
    for convention in ("voicebuild", "festvox", "world"):
        caplog.clear()
        voicebuild.mcd(plain, changed, convention=convention)
        expected = [True] if convention in counted_by else []
        assert [warning in message for message in caplog.messages] == expected


def test_every_bad_file_is_named_at_once(tmp_path):
    for name in "xyz":
        saved(tmp_path / "a" / f"{name}.wav", speech())
    saved(tmp_path / "b" / "x.wav", np.zeros(RATE))
    (tmp_path / "b" / "y.wav").touch()
    (tmp_path / "b" / "z.wav").write_text("not sound")
    with pytest.raises(VoicebuildError, match=r"(?s)3 files.*x.wav.*silent.*y.wav.*empty.*z.wav"):
        voicebuild.mcd(tmp_path / "a", tmp_path / "b")


@pytest.mark.parametrize("name", ["TAKE1", "take1_gen", "wav/take1"])
def test_a_name_that_nearly_pairs_is_pointed_out(tmp_path, name):
    saved(tmp_path / "a" / "take1.wav", speech())
    saved(tmp_path / "b" / "take2.wav", speech())
    saved(tmp_path / "b" / f"{name}.wav", speech())
    with pytest.raises(VoicebuildError, match=f"take1 does not pair with {name}"):
        voicebuild.mcd(tmp_path / "a", tmp_path / "b")


def test_headerless_files_are_named_with_a_remedy(tmp_path, caplog):
    good = saved(tmp_path / "a" / "x.wav", speech()[:RATE])
    (tmp_path / "b").mkdir()
    for name in "xy":
        (raw := tmp_path / "b" / f"{name}.raw").write_bytes(bytes(range(200)))
    for paths in ((good, raw), (good.parent, raw.parent)):
        with pytest.raises(VoicebuildError, match=r"no header.*sox"):
            voicebuild.mcd(*paths)
    shutil.copy(good, raw.parent)
    assert voicebuild.mcd(good.parent, raw.parent).unpaired == (str(raw),)
    assert "1 headerless file" in caplog.text


def test_what_cannot_be_scored_is_refused(tmp_path, two_speakers):
    good = two_speakers[0]
    (tmp_path / "text.wav").write_text("not sound")
    (tmp_path / "empty").mkdir()
    refusals = {
        "no such file": (good, tmp_path / "missing.wav"),
        "two files, or two folders": (good, tmp_path),
        "no audio file": (tmp_path, tmp_path / "empty"),
        "has the name of": (tmp_path, saved(tmp_path / "b" / "x.wav", speech()).parent),
        "text.wav": (good, tmp_path / "text.wav"),
        "under the limit of 8000 Hz": (good, saved(tmp_path / "low.wav", speech()[::4], 4000)),
        "silent": (good, saved(tmp_path / "zeros.wav", np.zeros(RATE))),
        "limit of 120 s": (good, saved(tmp_path / "long.wav", np.zeros(121 * 8000), 8000)),
    }
    for message, paths in refusals.items():
        with pytest.raises(VoicebuildError, match=message):
            voicebuild.mcd(*paths)
    with pytest.raises(VoicebuildError, match="festvox or world"):
        voicebuild.mcd(good, good, convention="sptk")


@pytest.mark.parametrize(("hidden", "status"), [("pysptk", 1), ("pkg_resources", 0)])
def test_the_extra_is_named_if_missing_and_needs_no_pkg_resources(two_speakers, hidden, status):
    code = f"import sys; sys.modules[{hidden!r}] = None; import voicebuild.cli.main as m; m.main()"
    command = [sys.executable, "-c", code, "mcd", *two_speakers, "--convention", "world"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    assert ("voicebuild[reference]" in done.stderr) == bool(status)


def test_eval_scores_real_sound(built_voice):
    found = json.loads(run_vb("eval", built_voice, "--engine", "say", "--json").stdout)
    assert list(found) == ["say"]
    assert 2 < found["say"]["mcd_db"] < 7
    assert 0.8 < found["say"]["length_ratio"] < 1.2


def test_a_missing_engine_is_an_error_only_if_asked_for_by_name(built_voice, monkeypatch, caplog):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    directory = VoiceDirectory.open(built_voice)
    assert list(score_engines(directory, ["all"], "voicebuild")) == ["say"]
    assert "festival is not installed" in caplog.text
    with pytest.raises(VoicebuildError, match="flite is not installed"):
        score_engines(directory, ["flite"], "voicebuild")


def test_an_engine_that_fails_is_reported(tmp_path):
    with pytest.raises(VoicebuildError, match="did not speak"):
        speaking.festival_speaks("no_such_voice", {"a": "Hello."}, tmp_path)


@pytest.mark.parametrize(
    ("name", "codec", "is_lossy"),
    [
        *(("b.mp3", "libmp3lame", True), ("b.opus", "libopus", True), ("b.m4a", "aac", True)),
        *(("b.wav", "pcm_mulaw", True), ("b.m4a", "alac", False), ("b.flac", "flac", False)),
        ("b.mka", "pcm_s16le", False),
    ],
)
def test_a_lossy_file_is_warned_of_on_either_side(tmp_path, caplog, name, codec, is_lossy):
    samples = (speech()[:RATE] / 2).astype(np.float32)
    frame = av.AudioFrame.from_ndarray(samples[None], format="flt", layout="mono")
    frame.sample_rate = RATE
    with av.open(tmp_path / name, "w") as container:
        stream = container.add_stream(codec, RATE, layout="mono")
        container.mux([*stream.encode(frame), *stream.encode(None)])
    both = [saved(tmp_path / "a.wav", samples), tmp_path / name]
    for files in (both, both[::-1]):
        caplog.clear()
        voicebuild.mcd(*files)
        assert ("lossy" in caplog.text) == is_lossy
