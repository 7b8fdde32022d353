"""The exported files in the real piper-tts and sherpa-onnx."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import onnx
import piper
import pytest
import soundfile

from tests.conftest import SENTENCES
from voicebuild import Voice, mcd
from voicebuild.export.piper.export import PiperExport
from voicebuild.export.piper.graph import session_of
from voicebuild.export.piper.script import rule
from voicebuild.export.piper.trial import speak
from voicebuild.text.rewrite import Rules

TEXT = "The old man sat near the window, and read his book."
OTHER = "Six cold fish swam up a stream; nobody saw them go by."
ESPEAK_DATA = Path(piper.__file__).with_name("espeak-ng-data")
# It ends the process when it dislikes a file, so it gets one of its own.
SHERPA = """
import sys, sherpa_onnx as s, soundfile
model, tokens, data, text, wave = sys.argv[1:]
vits = s.OfflineTtsVitsModelConfig(model=model, tokens=tokens, data_dir=data)
tts = s.OfflineTts(s.OfflineTtsConfig(s.OfflineTtsModelConfig(vits=vits)))
settings = s.GenerationConfig()
settings.silence_scale = 1
audio = tts.generate(text, settings)
soundfile.write(wave, audio.samples, audio.sample_rate)
"""


@pytest.fixture(scope="module")
def exported(piper_export, tmp_path_factory):
    return piper_export.write(tmp_path_factory.mktemp("piper") / "my (hlasů) voices").path


@pytest.fixture(scope="module")
def voice(exported):
    return piper.PiperVoice.load(exported)


def in_piper(voice, text, **settings):
    chunks = voice.synthesize(text, piper.SynthesisConfig(normalize_audio=False, **settings))
    return np.concatenate([chunk.audio_float_array for chunk in chunks])


def in_sherpa(graph, text, wave, data=ESPEAK_DATA):
    arguments = [graph, graph.with_name("tokens.txt"), data, text, wave]
    subprocess.run([sys.executable, "-c", SHERPA, *arguments], check=True)
    return soundfile.read(wave)[0]


def test_piper_says_what_python_says(voice, built_voice, tmp_path):
    own = Voice.load(built_voice)
    own.say(TEXT).save(tmp_path / "own.wav")
    own.say(OTHER).save(tmp_path / "other.wav")
    samples = in_piper(voice, TEXT)
    soundfile.write(tmp_path / "piper.wav", samples, voice.config.sample_rate)
    near, far = (
        mcd(tmp_path / f"{n}.wav", tmp_path / "piper.wav").mcd_db for n in ("own", "other")
    )
    assert near < far / 3
    assert len(samples) == pytest.approx(len(own.say(TEXT).samples), rel=0.03)


def test_sherpa_says_what_piper_says(voice, exported, tmp_path):
    assert (
        np.abs(in_sherpa(exported, TEXT, tmp_path / "a.wav") - in_piper(voice, TEXT)).max() < 1e-3
    )


@pytest.mark.parametrize("scale", [0.25, 0.5, 2])
def test_the_length_scale_sets_the_length(voice, scale):
    usual, scaled = in_piper(voice, TEXT), in_piper(voice, TEXT, length_scale=scale)
    assert len(scaled) == pytest.approx(scale * len(usual), rel=0.02)
    assert np.std(scaled) == pytest.approx(np.std(usual), rel=0.3)


def test_letters_alone_speak_in_both(model, tmp_path):
    sounds = {"a": "aa", "i": "iy", "m": "m", "s": "s", "l": "l"}
    rules = Rules(rule((letter,), (phone,)) for letter, phone in sounds.items())
    pronouncer = replace(
        model.front_end.pronouncer,
        lexicons=(),
        letter_trees=None,
        stress_trees=None,
        spelling=(rules,),
    )
    front_end = replace(model.front_end, code="grapheme", pronouncer=pronouncer)
    letters = replace(model, front_end=front_end)
    graph = PiperExport.make(letters, ["Salami, mila sami"]).write(tmp_path).path
    text = "Salámi, mila sami."
    samples = in_piper(piper.PiperVoice.load(graph), text)
    assert len(samples) == len(letters.plan(text)[1]) * model.sample_rate // 200
    assert np.abs(in_sherpa(graph, text, tmp_path / "a.wav", "") - samples).max() < 1e-3


@pytest.fixture(scope="module")
def session(piper_export):
    return session_of(piper_export.graph)


@pytest.mark.parametrize("sent", ["", " ", "?!", "ˈː", ", ˌ ."])
def test_no_phones_give_silence(piper_export, session, sent):
    samples = speak(session, piper_export.config.script.ids(sent))
    assert len(samples)
    assert not samples.any()


def test_any_ids_and_scale_give_sound_within_range(piper_export, session):
    random, count = np.random.default_rng(0), len(piper_export.config.script.characters)
    assert not speak(session, []).any()
    for scale in [0, -1, np.nan, np.inf, 1e-9, *random.uniform(0.1, 1, 25)]:
        ids = random.integers(-2, count + 3, random.integers(1, 25))
        samples = speak(
            session, np.where(random.random(len(ids)) < 0.3, ids % 10, ids).tolist(), scale
        )
        assert np.abs(samples).max() <= 1


def test_pads_count_for_nothing(piper_export, session):
    ids = piper_export.config.script.ids("həlˈoʊ")
    assert np.array_equal(speak(session, ids), speak(session, [n for n in ids if n]))


def test_the_graph_suits_old_engines(piper_export):
    graph = onnx.load_from_string(piper_export.graph)
    onnx.checker.check_model(graph)
    assert (graph.ir_version, [(o.domain, o.version) for o in graph.opset_import]) == (
        8,
        [("", 16)],
    )
    assert [each.name for each in graph.graph.input] == ["input", "input_lengths", "scales"]


def test_a_smaller_size_is_kept_to(piper_export):
    limit = int(0.8 * len(piper_export.graph))
    smaller = PiperExport.make(piper_export.config.model, SENTENCES[:5], limit)
    assert len(smaller.graph) <= limit
    assert any("gave way" in note for note in smaller.notes)
