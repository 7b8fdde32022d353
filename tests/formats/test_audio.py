import io
import wave

import av
import numpy as np
import pytest
import soundfile

from tests.corpus.samples import RATE, babble
from voicebuild.formats import audio
from voicebuild.formats.audio import AudioError, as_mono_wav, read_audio, write_wav

SPEECH = babble(seconds=4)
TONE = (0.4 * np.sin(np.arange(2 * RATE) * 2 * np.pi * 440 / RATE)).astype(np.float32)
FORMS = [
    *(("WAV", subtype) for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT")),
    *(("WAVEX", "PCM_24"), ("FLAC", "PCM_16"), ("NIST", "PCM_16"), ("AIFF", "PCM_16")),
    *(("OGG", "VORBIS"), ("MP3", "MPEG_LAYER_III")),
]


def fault_of(path):
    with pytest.raises(AudioError) as caught:
        read_audio(path)
    return caught.value.kind


@pytest.mark.parametrize(("container", "subtype"), FORMS)
@pytest.mark.parametrize("channels", [1, 2])
def test_every_format_converts_whatever_its_suffix(tmp_path, container, subtype, channels):
    path = tmp_path / "a.WAV"
    soundfile.write(path, np.tile(TONE[:, None], channels), RATE, subtype, format=container)
    converted, rate = soundfile.read(io.BytesIO(as_mono_wav(path)))
    assert (rate, converted.shape) == (RATE, TONE.shape)
    assert np.std(converted - TONE) < 0.02


@pytest.mark.parametrize(("container", "subtype"), FORMS)
def test_a_truncated_file_is_found_in_every_format(tmp_path, container, subtype):
    path = tmp_path / "a"
    soundfile.write(path, SPEECH, RATE, subtype, format=container)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    assert fault_of(path) == "truncated-audio"


def test_a_wav_from_a_pipe_is_not_taken_for_truncated(tmp_path):
    content = audio.wav_bytes(SPEECH, RATE)
    unknown = b"\xff" * 4
    (tmp_path / "a").write_bytes(content[:4] + unknown + content[8:40] + unknown + content[44:])
    assert len(read_audio(tmp_path / "a")[0]) == len(SPEECH)


def test_a_flac_from_a_pipe_is_read_whole(tmp_path):
    soundfile.write(tmp_path / "a.flac", SPEECH, RATE)
    content = (tmp_path / "a.flac").read_bytes()
    (tmp_path / "a.flac").write_bytes(content[:22] + bytes(4) + content[26:])  # no sample count
    assert len(read_audio(tmp_path / "a.flac")[0]) == len(SPEECH)


def test_an_mp3_that_lacks_a_length_is_read_whole(tmp_path):
    path = tmp_path / "a.mp3"
    soundfile.write(path, np.r_[SPEECH[5000:13_000], np.tile(TONE, 8)], RATE)
    content = path.read_bytes()
    path.write_bytes(content[content.index(content[:2], 4) :])  # without its Xing frame
    assert len(read_audio(path)[0]) == pytest.approx(8000 + 8 * len(TONE), abs=2500)


@pytest.mark.parametrize("suffix", [".mp3", ".ogg"])
@pytest.mark.parametrize(("rate", "channels"), [(RATE, 1), (2 * RATE, 2)])
def test_files_joined_end_to_end_keep_both_parts(tmp_path, suffix, rate, channels):
    first, second = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    soundfile.write(first, SPEECH, RATE)
    soundfile.write(second, np.tile(np.repeat(TONE, rate // RATE)[:, None], channels), rate)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    samples, found = read_audio(first)
    assert len(samples) / found == pytest.approx(6, abs=0.25)
    assert samples[-found : -found // 2].std() > 0.2


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.m4a", "aac"),
        ("a.m4a", "alac"),
        ("a.aac", "aac"),
        ("a.webm", "libopus"),
        ("a.wma", "wmav2"),
    ],
)
def test_what_phones_record_is_converted(tmp_path, name, codec):
    with av.open(tmp_path / name, "w") as container:
        stream = container.add_stream(codec, RATE, layout="mono")
        stream.bit_rate = 48_000
        frame = av.AudioFrame.from_ndarray(TONE[None], "flt", "mono")
        frame.sample_rate, frame.pts = RATE, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    samples, rate = soundfile.read(io.BytesIO(as_mono_wav(tmp_path / name, (0.5, 1.5))))
    assert (len(samples), np.abs(np.fft.rfft(samples)).argmax()) == (rate, 440)


def test_a_playlist_opens_no_other_file(tmp_path):
    write_wav(tmp_path / "b.wav", TONE, RATE)
    (tmp_path / "a.m4a").write_text("ffconcat version 1.0\nfile b.wav\n")
    assert fault_of(tmp_path / "a.m4a") == "unreadable-audio"


@pytest.mark.parametrize("stated", [0, 4096, 2 * len(SPEECH) + 3840])
def test_a_wav_whose_header_was_left_wrong_is_used_whole(tmp_path, stated):
    right = audio.wav_bytes(SPEECH, RATE)
    sizes = [size.to_bytes(4, "little") for size in (stated + 36, stated)]
    (tmp_path / "a").write_bytes(right[:4] + sizes[0] + right[8:40] + sizes[1] + right[44:])
    assert as_mono_wav(tmp_path / "a") == right


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_a_channel_of_loud_hum_is_not_taken_for_the_speech(tmp_path, mains_hz):
    hum = 0.6 * np.sin(np.arange(len(SPEECH)) * 2 * np.pi * mains_hz / RATE)
    soundfile.write(tmp_path / "a.wav", np.c_[hum, SPEECH], RATE, "FLOAT")
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav")[0], SPEECH, atol=1e-6)


@pytest.mark.parametrize("gains", [(1, -1), (1, 0), (0, 1), (1, 1), (1, -0.01)])
def test_no_channel_cancels_or_dilutes_the_speech(tmp_path, gains):
    soundfile.write(tmp_path / "a.wav", np.outer(SPEECH, gains), RATE, "FLOAT")
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav")[0], SPEECH, atol=1e-6)


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_resampling_keeps_pitch_and_length(tmp_path, rate):
    write_wav(tmp_path / "a.wav", 0.4 * np.sin(np.arange(2 * rate) * 2 * np.pi * 440 / rate), rate)
    samples, _ = read_audio(tmp_path / "a.wav", RATE)
    np.testing.assert_allclose(samples[200:-200], TONE[200:-200], atol=1e-3)


def test_each_kind_of_unusable_file_is_named(tmp_path, monkeypatch):
    path = tmp_path / "a.wav"
    assert fault_of(path) == "missing-audio"
    path.write_bytes(b"")
    assert fault_of(path) == "empty-audio"
    write_wav(path, np.zeros(0), RATE)
    assert fault_of(path) == "empty-audio"
    path.write_bytes(b"<html>Not found</html>")
    assert fault_of(path) == "unreadable-audio"
    soundfile.write(path, np.r_[SPEECH, np.nan], RATE, "FLOAT")
    assert fault_of(path) == "non-finite-audio"
    write_wav(path, SPEECH, RATE)
    monkeypatch.setattr(audio, "MAX_HOURS", 1 / 3600)
    assert fault_of(path) == "overlong-audio"


def test_floats_beyond_full_scale_are_scaled_not_clipped(tmp_path):
    soundfile.write(tmp_path / "a.wav", TONE * 30_000, RATE, "FLOAT")
    converted, _ = soundfile.read(io.BytesIO(as_mono_wav(tmp_path / "a.wav")))
    np.testing.assert_allclose(converted, TONE / 0.4, atol=1e-4)


def test_written_files_are_plain_pcm_and_clip_without_wrapping(tmp_path):
    write_wav(tmp_path / "a.wav", np.array([0.5, 2.0, -2.0]), RATE)
    with wave.open(str(tmp_path / "a.wav")) as stream:
        assert np.frombuffer(stream.readframes(9), "<i2").tolist() == [16384, 32767, -32768]


def test_plain_wav_files_are_those_of_libsndfile(tmp_path):
    levels = np.random.default_rng(0).integers(-(2**15), 2**15, 999, dtype=np.int16)
    ours, theirs = tmp_path / "ours.wav", tmp_path / "theirs.wav"
    write_wav(ours, levels / 2**15, 22_050)
    soundfile.write(theirs, levels, 22_050, "PCM_16")
    assert ours.read_bytes() == theirs.read_bytes()
    samples, rate = read_audio(theirs)
    assert (rate, samples.dtype) == (22_050, np.float32)
    assert np.array_equal(samples, soundfile.read(theirs, dtype="float32")[0])
