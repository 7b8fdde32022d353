"""Voices as releases made them. Never make these again: add one for each new format.

Each was built through espeak-ng's en-us from what Festival's HTS slt voice says for
tests/sentences.txt.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import voicebuild
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.voice.model import VOICE_FORMAT, VoiceModel

FORMAT_1 = Path(__file__).parent / "format_1"


def test_the_current_format_has_a_kept_voice():
    assert FORMAT_1.with_name(f"format_{VOICE_FORMAT}").is_dir()


@pytest.mark.parametrize(
    ("name", "f0_hz", "means", "steps", "seconds"),
    [
        ("format_1", 181.3, [-6.12, 1.76, 0.46, 0.63], [0.2547, 0.2099, 0.1333, 0.0899], 1.955),
        ("format_2", 181.8, [-6.06, 1.58, 0.44, 0.57], [0.3675, 0.2587, 0.1445, 0.1155], 2.12),
    ],
)
def test_a_kept_voice_speaks_as_it_did(name, f0_hz, means, steps, seconds):
    text, folder = "Zorp has 21 ferries?", FORMAT_1.with_name(name)
    utterance, tracks = VoiceModel.load(folder / "voice.vb").plan(text)
    phones = " ".join(segment.name for segment in utterance.segments)
    assert phones == "pau z ɔ ɹ p h æ z t w ɛ n t i w ʌ n f ɛ ɹ i z pau"
    assert tracks.f0_hz[tracks.f0_hz > 0].mean() == pytest.approx(f0_hz, abs=0.5)
    assert tracks.mcep[:, :4].mean(axis=0) == pytest.approx(means, abs=0.02)
    assert np.diff(tracks.mcep[:, :4], axis=0).std(axis=0) == pytest.approx(steps, rel=0.01)
    assert voicebuild.Voice.load(folder).say(text).seconds == pytest.approx(seconds, abs=0.02)


def test_a_directory_of_format_1_builds(spoken_corpus, tmp_path, monkeypatch):
    monkeypatch.setattr("voicebuild.text.learn.from_espeak._MADE_UP_WORDS", 100)
    root = shutil.copytree(FORMAT_1, tmp_path / "old")
    shutil.copytree(spoken_corpus / "wav", root / "wav")
    voicebuild.build(root, until="analysis", jobs=1)
    products = Products(VoiceDirectory.open(root))
    assert [recording.role for recording in products.recordings()].count("test") == 7
    assert products.tracks()["s01"].mcep.shape[1] == 25
