import json

import pytest
from click.testing import CliRunner

from tests.corpus.samples import festvox_corpus, numbered, put, record
from voicebuild.cli.main import vb
from voicebuild.errors import VoicebuildError


def run(*arguments):
    return CliRunner().invoke(vb, list(map(str, arguments)))


@pytest.fixture(scope="module")
def voice(tmp_path_factory):
    root = tmp_path_factory.mktemp("check")
    texts = numbered(1, 8) | {
        "wordy": "The rain came down on the town, " * 5,
        "terse": "Rain.",
        "dots": "...",
        "coined": "The blorptastic rain came down.",
        "ghost": "No audio.",
    }
    source = festvox_corpus(root / "source", texts)
    record(source / "wav", "terse", seconds=6)
    (source / "wav/ghost.wav").unlink()
    made = run("init", root / "voice", "--corpus", source)
    assert "Layout: Festvox prompt list (etc/txt.done.data, utf-8)" in made.stdout
    assert "13 utterances: 12 added, 1 left out" in made.stdout
    return root / "voice"


def test_one_pass_lists_faults_of_audio_text_and_coverage(voice):
    result = run("check", voice, "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 0
    assert {(p["id"], p["kind"], p["left_out"]) for p in found["problems"]} == {
        ("ghost", "missing-audio", True),
        ("dots", "unsayable-text", True),
        ("wordy", "text-too-long", False),
        ("terse", "text-too-short", False),
        ("", "unknown-words", False),
        ("", "thin-phones", False),
        ("", "too-little-speech", False),
    }
    assert all(problem["reason"] and problem["remedy"] for problem in found["problems"])
    assert found["unknown_words"] == {"blorptastic": 1}
    assert len(found["utterances"]) == 11
    assert found["utterances"][0].items() >= {"id": "u001", "seconds": 2.0}.items()


def test_plain_output_gives_remedies_and_totals(voice):
    printed = run("check", voice).stdout
    assert "ghost: the text has no audio file (etc/txt.done.data:13)\n  Remedy: Put" in printed
    assert "13 utterances: 11 used" in printed and printed.endswith("2 left out\n")


def test_a_fault_in_the_lexicon_does_not_hide_those_of_the_audio(tmp_path):
    source = festvox_corpus(tmp_path / "source", numbered(1, 2))
    put(source / "wav/u002.wav", "")
    run("init", tmp_path / "voice", "--corpus", source)
    put(tmp_path / "voice/etc/lexicon.txt", "rain QQ ZZ9\n")
    result = run("check", tmp_path / "voice")
    assert "u002: the file is empty" in result.stdout
    assert isinstance(result.exception, VoicebuildError) and result.exception.line == 1


def test_with_nothing_usable_the_reasons_come_before_the_error(tmp_path):
    source = festvox_corpus(tmp_path / "source", numbered(1, 1))
    put(source / "wav/u001.wav", "")
    run("init", tmp_path / "voice", "--corpus", source)
    result = run("check", tmp_path / "voice")
    assert "u001: the file is empty" in result.stdout
    assert "no utterance can be used" in str(result.exception)
