"""No command's output replaces the user's work."""

import os
import shutil
import struct
import subprocess
import wave

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from tests.commands import VB
from tests.conftest import SENTENCES
from tests.corpus.samples import snapshot
from voicebuild.cli.main import vb
from voicebuild.corpus.layouts.detection import read_corpus
from voicebuild.errors import VoicebuildError
from voicebuild.export.festival.installing import write_packed
from voicebuild.formats.guard import guarding

TEXT = "The kettle is on the stove. Bring two cups of tea.\n"


def run(*arguments):
    return CliRunner().invoke(vb, list(map(str, arguments)), catch_exceptions=False)


def commands(voice, text):
    return {
        "out.wav": ["say", voice, "Hello."],
        "out.data": ["prompts", text],
        "out.vb": ["export", voice, "--format", "voicebuild"],
        "out.html": ["listen", "mos", voice, "--sentences", "1"],
    }


@pytest.fixture
def text(tmp_path):
    (tmp_path / "book.txt").write_text(TEXT)
    return tmp_path / "book.txt"


def test_nothing_in_a_voice_directory_is_replaced(own_voice, text):
    before = snapshot(own_voice)
    parts = ["wav/s01.wav", "wav/new.wav", "etc/txt.done.data", "voice.toml", "voice.vb"]
    every = [*commands(own_voice, text).values(), ["export", own_voice, "--format", "flite"]]
    every += [["compare", own_voice, own_voice], ["convert", own_voice, own_voice / "wav/s02.wav"]]
    for command in every:
        for part in [*parts, "lab/s01.TextGrid", "report.html"]:
            with pytest.raises(VoicebuildError, match=r"part of the voice|name of a web page"):
                run(*command, "-o", own_voice / part)
    listing = own_voice / "etc/txt.done.data"
    with pytest.raises(VoicebuildError, match="part of the voice"):
        run("say", own_voice, "--prompts", listing, "-o", own_voice / "wav")
    assert snapshot(own_voice) == before


@pytest.mark.parametrize(
    "part",
    ["etc/lexicon.txt", "etc/words.txt", "lab/new.lab", "language/tokens.txt", "build/text/a"],
)
def test_no_output_becomes_an_input_of_the_voice(own_voice, text, part):
    with pytest.raises(VoicebuildError, match="would be part of the voice"):
        run("prompts", text, "-o", own_voice / part)
    assert not (own_voice / part).exists()
    assert run("prompts", text, "-o", own_voice / part, "--force").exit_code == 0


@pytest.mark.parametrize("part", ["build/mine/prompts.txt", "etc/mine/prompts.txt", "a.txt"])
def test_a_new_file_that_no_build_reads_may_stand_in_the_voice(own_voice, text, part):
    assert run("prompts", text, "-o", own_voice / part).exit_code == 0
    assert (own_voice / part).is_file()


def test_prompts_may_start_a_voice_that_has_no_recordings(text, tmp_path):
    run("init", tmp_path / "v", "--language", "en")
    for name in ("etc/txt.done.data", "etc/txt.done.data", "to read.txt"):
        assert run("prompts", text, "-o", tmp_path / "v" / name).exit_code == 0
    with pytest.raises(VoicebuildError, match="would be part of the voice"):
        run("prompts", text, "-o", tmp_path / "v/etc/lexicon.txt")


@pytest.mark.parametrize("place", ["", "labelled"])
@pytest.mark.parametrize("layout", ["festvox", "ljspeech"])
def test_an_export_in_the_corpus_does_not_come_back(
    built_voice, spoken_corpus, tmp_path, layout, place
):
    corpus = tmp_path / "corpus"
    if layout == "festvox":
        shutil.copytree(spoken_corpus, corpus)
    else:
        shutil.copytree(spoken_corpus / "wav", corpus / "wavs")
        rows = (f"s{number:02}|{text}\n" for number, text in enumerate(SENTENCES, 1))
        (corpus / "metadata.csv").write_text("".join(rows), encoding="utf-8")
    before = read_corpus(corpus)
    run("export", built_voice, "--format", "hts", "-o", corpus / place)
    after = read_corpus(corpus)
    assert (after.entries, after.problems, after.labels) == (before.entries, before.problems, {})
    if not place:
        assert "`vb export` wrote them" in after.notes[-1]
        edited = corpus / "mono/s01.lab"
        edited.write_bytes(edited.read_bytes().replace(b"0 ", b"1 ", 1))
        assert list(read_corpus(corpus).labels.values()) == [{".lab": edited}]


def test_an_export_by_itself_is_a_corpus_with_labels(built_voice, tmp_path):
    run("export", built_voice, "--format", "festvox", "-o", tmp_path)
    corpus = read_corpus(tmp_path)
    assert len(corpus.labels) == len(corpus.entries) > 0


def test_a_command_replaces_its_own_output_but_no_other_kind(built_voice, text, tmp_path):
    every = commands(built_voice, text)
    for name, command in every.items():
        assert [run(*command, "-o", tmp_path / name).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "mine.html").write_text("<!DOCTYPE html><p>My page")
    soundfile.write(tmp_path / "field.wav", np.zeros((100, 2)), 48_000, "PCM_24")
    before = snapshot(tmp_path)
    for name, command in every.items():
        for other in {*every, "mine.html", "field.wav", text.name} - {name}:
            with pytest.raises(VoicebuildError):
                run(*command, "-o", tmp_path / other)
    assert snapshot(tmp_path) == before
    assert run(*every["out.wav"], "-o", tmp_path / "field.wav", "--force").exit_code == 0
    assert soundfile.info(tmp_path / "field.wav").channels == 1


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("mine.srt", "1\r\n00:00:00,200 --> 00:00:00,900\r\nShut the gate.\r\n"),
        ("wrapped.srt", "1\n00:00:00,200 --> 00:00:00,900\nShut\nit.\n\n"),
        ("unspaced.srt", "1\n00:00:00,200 --> 00:00:00,900\n请关门。\n\n"),
        ("mine.vtt", "WEBVTT\n\n00:00.200 --> 00:00.900\nShut\n"),
    ],
)
def test_timings_do_not_replace_someones_subtitles(built_voice, tmp_path, name, content):
    (tmp_path / name).write_bytes(content.encode())
    with pytest.raises(VoicebuildError, match="not of a kind"):
        run("say", built_voice, "Hi.", "-o", tmp_path / "a.wav", "--timings", tmp_path / name)
    assert snapshot(tmp_path) == {tmp_path / name: content.encode()}


def test_a_listening_test_is_another_kind_than_a_report(built_voice, text, tmp_path):
    page = shutil.copy(built_voice / "report.html", tmp_path / "kept.html")
    with pytest.raises(VoicebuildError, match="and the output is not"):
        run(*commands(built_voice, text)["out.html"], "-o", page)


def test_a_mono_recording_is_not_taken_for_earlier_speech(built_voice, tmp_path):
    take = shutil.copy(built_voice / "wav/s01.wav", tmp_path / "take0.wav")
    (tmp_path / "list").write_text('( new "Hello." )\n( take0 "Hello." )\n')
    before = snapshot(tmp_path)
    for command in (
        ["say", built_voice, "Hello.", "-o", take],
        ["say", built_voice, "--prompts", tmp_path / "list", "-o", tmp_path],
        ["convert", built_voice, built_voice / "wav/s02.wav", "-o", take],
    ):
        with pytest.raises(VoicebuildError, match="may be a recording"):
            run(*command)
    assert snapshot(tmp_path) == before


def test_other_programs_do_not_hear_the_comment_in_a_wav(built_voice, tmp_path):
    path = tmp_path / "a.wav"
    run("say", built_voice, "Hello.", "-o", path)
    assert struct.unpack("<I", path.read_bytes()[4:8])[0] == path.stat().st_size - 8
    script = '(print (cadr (assoc (quote num_samples) (wave.info (wave.load "a.wav")))))'
    done = subprocess.run(["festival", "-b", script], cwd=tmp_path, capture_output=True, check=True)
    with soundfile.SoundFile(path) as sound, wave.open(str(path)) as plain:
        assert "voicebuild" in sound.comment
        assert sound.frames == plain.getnframes() == int(done.stdout)


@pytest.mark.parametrize("form", ["zip", "gztar", "tar"])
def test_an_archive_replaces_an_export_but_no_backup(text, tmp_path, form):
    suffix = ".zip" if form == "zip" else ".tar.gz"
    backup = tmp_path / f"backup{suffix}"
    if form == "tar":
        subprocess.run(["tar", "czf", backup, text.name], cwd=tmp_path, check=True)
    else:
        shutil.make_archive(tmp_path / "backup", form, tmp_path, text.name)
    before = backup.read_bytes()
    with guarding():
        for content in (b"old", b"new"):
            write_packed(tmp_path / f"voice{suffix}", {"voice.scm": content})
        with pytest.raises(VoicebuildError, match="another kind"):
            write_packed(backup, {"voice.scm": b""})
    assert backup.read_bytes() == before


def test_an_input_and_a_protected_file_are_refused_under_any_name(built_voice, tmp_path):
    voice = shutil.copy(built_voice / "voice.vb", tmp_path / "a.vb")
    (tmp_path / "link.vb").symlink_to(voice)
    with pytest.raises(VoicebuildError, match="own input"):
        run("export", voice, "--format", "voicebuild", "-o", tmp_path / "link.vb")
    (tmp_path / "take.wav").symlink_to(built_voice / "wav/s01.wav")
    with pytest.raises(VoicebuildError, match="part of the voice"):
        run("say", voice, "Hello.", "-o", tmp_path / "take.wav")
    run("say", voice, "Hello.", "-o", tmp_path / "kept.wav")
    (tmp_path / "kept.wav").chmod(0o444)
    with pytest.raises(VoicebuildError, match="write-protected"):
        run("say", voice, "Hello.", "-o", tmp_path / "kept.wav")


def test_a_link_is_followed(built_voice, tmp_path):
    (tmp_path / "link.wav").symlink_to(tmp_path / "real.wav")
    run("say", built_voice, "Hello.", "-o", tmp_path / "link.wav")
    assert (tmp_path / "link.wav").is_symlink()
    assert soundfile.info(tmp_path / "real.wav").duration > 0.3


@pytest.mark.parametrize("output", ["-", "link"])
def test_standard_output_that_is_a_file_gets_its_length(built_voice, tmp_path, output):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with (tmp_path / "out.wav").open("wb") as stream:
        command = [*VB, "say", built_voice, "Hello.", "-o", output]
        subprocess.run(command, stdout=stream, cwd=tmp_path, check=True)
    content = (tmp_path / "out.wav").read_bytes()
    assert struct.unpack("<I", content[40:44])[0] == len(content) - 44 > 0
    assert (tmp_path / "link").is_symlink()


def test_festival_loads_a_streamed_wav(built_voice, tmp_path):
    piped = subprocess.run([*VB, "say", built_voice, "Hello."], capture_output=True, check=True)
    (tmp_path / "a.wav").write_bytes(piped.stdout)
    script = '(print (cadr (assoc (quote num_samples) (wave.info (wave.load "a.wav")))))'
    done = subprocess.run(["festival", "-b", script], cwd=tmp_path, capture_output=True, check=True)
    assert int(done.stdout) == (len(piped.stdout) - 44) // 2


def test_closed_standard_streams_stop_nothing(built_voice, tmp_path):
    command = [*VB, "say", built_voice, "Hello ☃.", "-o", tmp_path / "a.wav"]
    subprocess.run(command, preexec_fn=lambda: os.closerange(0, 3), check=True)
    assert soundfile.info(tmp_path / "a.wav").duration > 0.3


def test_redirected_output_is_utf_8_whatever_the_code_page():
    script = (
        "import sys; from voicebuild.cli.main import main; "
        "sys.stdout.reconfigure(encoding='cp1252'); sys.argv[1:] = ['phones', 'cs', 'řeka']; main()"
    )
    done = subprocess.run([VB[0], "-c", script], capture_output=True, check=True)
    assert "řeka" in done.stdout.decode()
