import pytest
from click.testing import CliRunner

from tests.corpus.samples import put
from voicebuild.cli.main import vb
from voicebuild.corpus.audio import read_audio
from voicebuild.errors import VoicebuildError
from voicebuild.recipe import demo


@pytest.fixture(autouse=True)
def no_download(monkeypatch, spoken_corpus):
    monkeypatch.setattr(demo, "demo_corpus", lambda cache: spoken_corpus)


def test_the_demo_builds_speaks_and_credits_and_can_run_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = CliRunner().invoke(vb, ["demo"], catch_exceptions=False)
    samples, rate = read_audio(tmp_path / "demo_voice/hello.wav")
    assert 3 < len(samples) / rate < 10 and samples.std() > 0.01
    assert "hello.wav" in first.stdout and "Allison Smith" in first.stderr
    assert "CC BY-SA" in (tmp_path / "demo_voice/COPYING").read_text(encoding="utf-8")
    assert "train: up to date" in CliRunner().invoke(vb, ["demo"]).stderr


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    notes = put(tmp_path / "notes.txt", "Mine.")
    with pytest.raises(VoicebuildError, match="in use"):
        demo.prepare_demo(tmp_path)
    assert list(tmp_path.iterdir()) == [notes]
