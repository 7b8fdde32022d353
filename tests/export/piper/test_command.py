import json
import re
import sys
import tarfile
from dataclasses import replace

import click
import numpy as np
import pytest

from tests.commands import run_vb
from tests.conftest import SENTENCES
from voicebuild.cli.export import parse_language
from voicebuild.clustergen.calibration import Spread
from voicebuild.errors import VoicebuildError
from voicebuild.export.catalogue import EXPORTS
from voicebuild.export.engine_model import byte_model
from voicebuild.export.piper.export import PiperExport
from voicebuild.export.piper.sizing import fitted, thinned, with_frames_that_fit
from voicebuild.export.request import Request
from voicebuild.formats.guard import guarding
from voicebuild.voice.model import VoiceModel
from voicebuild.voice.notices import HOLDS_FRAMES


def test_the_command_writes_the_engines_files(built_voice, tmp_path):
    done = run_vb("export", built_voice, "--format", "piper", "-o", tmp_path)
    assert done.stdout.decode().strip() == str(tmp_path / "tiny.onnx")
    assert {"tiny.onnx", "tiny.onnx.json", "tokens.txt"} <= {p.name for p in tmp_path.iterdir()}
    assert "onnxruntime spoke" in done.stderr
    assert "SSML play no part" in done.stderr


def test_the_archive_is_as_nvda_expects_and_holds_the_terms(own_voice, tmp_path):
    (own_voice / "LICENSE").write_text("For the village school only.")
    path = EXPORTS["piper"].run(Request(own_voice, tmp_path / "out", archive=True)).path
    assert path.name == "en_US-tiny-low.tar.gz"
    with tarfile.open(path) as archive:
        assert "en_US-tiny-low.onnx" in archive.getnames()
        config = json.load(archive.extractfile("en_US-tiny-low.onnx.json"))
        assert b"village school" in archive.extractfile("MODEL_CARD").read()
    assert config["phoneme_map"] == config["speaker_id_map"] == {}
    assert config["inference"].keys() == {"noise_scale", "length_scale", "noise_w"}


@pytest.mark.parametrize(("name", "plain"), [("Žofie-2", "zofie"), ("声", "voice")])
def test_names_in_the_archive_are_plain(model, piper_export, name, plain):
    config = replace(piper_export.config, model=replace(model, name=name))
    assert config.catalogue_name == f"en_US-{plain}-low"


@pytest.mark.parametrize(
    ("typed", "listed"), [("yo", "yo"), ("pt_BR", "pt_BR"), ("sr-Latn-RS", "sr_RS")]
)
def test_a_voice_is_listed_under_the_language_given(piper_export, typed, listed):
    config = replace(piper_export.config, listed_as=parse_language(typed))
    assert json.loads(config.piper_json())["language"]["code"] == listed
    assert json.loads(config.piper_json())["espeak"]["voice"] == "en-us"
    assert config.catalogue_name == f"{listed}-tiny-low"


@pytest.mark.parametrize("typed", ["", "Yoruba", "yo ng", "../yo"])
def test_a_language_must_be_a_code(typed):
    with pytest.raises(click.BadParameter, match="such as yo"):
        parse_language(typed)


@pytest.mark.parametrize("name", ["tiny.onnx", "tiny.onnx.json", "tokens.txt"])
def test_only_our_own_files_are_replaced(piper_export, tmp_path, name):
    with guarding():
        piper_export.write(tmp_path / "twice")
        piper_export.write(tmp_path / "twice")
        (tmp_path / name).write_text("mine")
        with pytest.raises(VoicebuildError, match="--force"):
            piper_export.write(tmp_path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir() if p.is_file()] == [(name, "mine")]


def test_another_voices_tokens_are_kept(piper_export, tmp_path):
    (tmp_path / "other.onnx").touch()
    (tmp_path / "tokens.txt").write_text("_ 0\n^ 1\n$ 2\n  3\nx 4\n")
    with guarding(), pytest.raises(VoicebuildError, match=r"belongs to other\.onnx"):
        piper_export.write(tmp_path)


def test_wrong_places_are_refused(built_voice, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(VoicebuildError, match="this is a file"):
        EXPORTS["piper"].run(Request(built_voice, tmp_path / "file"))
    with pytest.raises(VoicebuildError, match="takes no zip"):
        EXPORTS["piper"].run(Request(built_voice, tmp_path / "a.zip", archive=True))


def test_without_the_extra_the_message_names_it(built_voice, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "onnx", None)
    monkeypatch.delitem(sys.modules, "voicebuild.export.piper.export")
    with pytest.raises(VoicebuildError, match=r"voicebuild\[piper\]"):
        EXPORTS["piper"].run(Request(built_voice, tmp_path))


def test_a_tight_size_distils_and_an_impossible_one_is_refused(model, examples):
    def leaves_alone(acoustic):
        return acoustic.trees.values.tobytes()

    limit = len(leaves_alone(byte_model(model.acoustic))) // 10
    content, (note,) = fitted(model.acoustic, leaves_alone, limit, lambda: examples)
    assert limit / 2 < len(content) <= limit
    assert "gave way to 1 a state" in note
    with pytest.raises(VoicebuildError, match=r"does not fit in 0\.1 MB"):
        PiperExport.make(model, SENTENCES[:5], 100_000)


def test_recorded_frames_are_named_or_give_way_to_a_tight_size(built_voice, piper_export):
    whole = VoiceModel.load(built_voice)
    frames = whole.blend.store.levels.tobytes()
    assert HOLDS_FRAMES in piper_export.notes
    assert frames in piper_export.graph
    tight, (note,) = with_frames_that_fit(whole, 2 * len(frames))
    assert tight.blend is None
    assert with_frames_that_fit(whole, float(re.search(r"([\d.]+)MB", note)[1]) * 1e6)[0].blend


def test_a_thinned_forest_is_calibrated_again(model, examples):
    def detail(acoustic):
        said = examples.utterances[-20:]
        spread = Spread.of([acoustic.generate(u, np.zeros(u.frames)).mcep for u in said], said)
        return np.log(spread.detail[1:25]).mean()

    def leaves_alone(acoustic):
        tried.append(acoustic)
        return acoustic.trees.values.tobytes()

    whole, tried = model.acoustic, []
    fitted(whole, leaves_alone, whole.trees.values.nbytes * 2 // 5, lambda: examples)
    assert tried[-1].trees_per_state == 3
    assert abs(detail(tried[-1]) - detail(whole)) < (detail(thinned(whole, 3)) - detail(whole)) / 2


def test_a_silent_graph_fails_its_trial(model):
    low = model.acoustic.low.copy()
    low[0] -= 15
    with pytest.raises(VoicebuildError, match="gave no speech"):
        PiperExport.make(replace(model, acoustic=replace(model.acoustic, low=low)), SENTENCES[:5])
