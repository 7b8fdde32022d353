import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from tests.conftest import SENTENCES, made_once
from tests.dsp.signals import RATE, cents, speech
from tests.units.running import median_pitch, run
from voicebuild import Voice
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.dtw import warp
from voicebuild.dsp.vocoder import synthesise
from voicebuild.formats.textgrids import read_textgrid
from voicebuild.units import assessment
from voicebuild.units.engine import UnitEngine
from voicebuild.units.inventory import Inventory
from voicebuild.voice.location import UNITS_FILE
from voicebuild.voice.model import VoiceModel

NEW_TEXT = "Seven purple dragons measured the bridge."


@pytest.fixture(scope="module")
def voice(built_voice, tmp_path_factory):
    def make(folder):
        run("units", shutil.copytree(built_voice, folder), "--jobs", 1)

    return made_once(tmp_path_factory, "voice with units", make)


@pytest.fixture(scope="module")
def products(voice):
    return Products(VoiceDirectory.open(voice))


@pytest.fixture(scope="module")
def stock(voice):
    return Inventory.load(voice / UNITS_FILE)


@pytest.fixture(scope="module")
def model(voice):
    return VoiceModel.load(voice).trees_alone


def test_held_out_recordings_are_never_in_the_inventory(products, stock):
    held_out = {r.id for r in products.recordings() if r.role == "test"}
    assert held_out and not held_out & set(stock.recordings)
    assert len(stock.recordings) > 0.8 * len(SENTENCES)


def test_the_summary_and_textgrids_set_units_beside_syllables(voice, stock):
    result = run("units", voice, "--jobs", 1)
    assert "units: up to date" in result.stderr
    assert "Leave-one-out" in result.stdout and "n/a" not in result.stdout
    tiers = read_textgrid(voice / f"build/units/textgrids/{stock.recordings[3]}.TextGrid")
    assert list(tiers) == ["units", "nuclei", "words", "syllables", "phones"]


def test_units_are_syllable_like_and_weights_trade_phones_for_prosody(products, stock):
    utterances = {u.id: u for u in products.utterances("prosody")}
    said = assessment.Transcription.of(stock, utterances, products.front_end().phoneset)
    agreement = assessment.syllable_agreement(stock, said)
    assert 0.7 < agreement.units / agreement.syllables < 1.2 and agreement.one_vowel > 0.65
    phonetic, prosodic, cepstral, _ = (
        assessment.leave_one_out(stock, said, settings)
        for settings in assessment.weightings(stock.settings).values()
    )
    assert prosodic.same_vowels < phonetic.same_vowels < cepstral.same_vowels < 1
    assert 0 < prosodic.pitch_error_erb < phonetic.pitch_error_erb


def test_a_recorded_sentence_selects_itself_unbroken(products, stock):
    utterance = products.utterances("prosody", "train")[2]
    pieces = UnitEngine(stock).select(utterance, products.tracks()[utterance.id])
    starts = np.array([piece.source[0] for piece in pieces[2:-2]])
    assert {stock.recordings[i] for i in stock.recording_of(starts)} == {utterance.id}
    assert all(b.follows(a) for a, b in pairwise(pieces[2:-2]))


def test_new_text_follows_the_prediction_in_the_speakers_own_sound(stock, model):
    utterance, tracks = model.plan(NEW_TEXT)
    engine = UnitEngine(stock)
    assert np.mean([piece.tape is stock.tape for piece in engine.select(utterance, tracks)]) > 0.75
    samples = engine.synthesise(utterance, tracks)
    heard = Analyser(RATE, 24, 100, 400).analyse(samples)
    assert len(heard) == pytest.approx(len(tracks), rel=0.15)
    ours, predicted = warp(heard.mcep[:, :13], tracks.mcep[:, :13])
    for column in range(4):
        assert np.corrcoef(heard.mcep[ours, column], tracks.mcep[predicted, column])[0, 1] > 0.85
    assert samples.std() == pytest.approx(synthesise(tracks, RATE).std(), rel=0.3)


def test_a_phone_that_was_never_recorded_is_vocoded(stock, model):
    without = replace(stock, phones=[name.replace("zh", "?") for name in stock.phones])
    utterance, tracks = model.plan(NEW_TEXT)
    pieces = UnitEngine(without).select(utterance, tracks)
    at = [phone.name for phone in utterance.segments].index("zh")
    assert pieces[2 * at].tape is pieces[2 * at + 1].tape is not stock.tape


def test_a_fallback_cost_of_zero_gives_the_vocoders_speech(stock, model):
    engine = UnitEngine(replace(stock, settings=replace(stock.settings, fallback_cost=0.0)))
    utterance, tracks = model.plan(NEW_TEXT)
    difference = engine.synthesise(utterance, tracks) - synthesise(tracks, RATE)
    assert np.abs(difference[:-400]).max() < 5e-3


@pytest.mark.parametrize(("rate", "pitch"), [(2, 1), (0.6, 1), (1, 1.4), (1, 0.7)])
def test_rate_and_pitch_are_obeyed(voice, rate, pitch):
    loaded = Voice.load(voice)
    plain, changed = (
        loaded.say(NEW_TEXT, engine="units", rate=r, pitch=p) for r, p in ((1, 1), (rate, pitch))
    )
    assert changed.seconds * rate == pytest.approx(plain.seconds, rel=0.15)
    assert cents(median_pitch(changed.samples), pitch * median_pitch(plain.samples)) < 120


def test_an_exported_voice_file_speaks_and_converts_alike(voice, tmp_path):
    file = tmp_path / "one file.vb"
    Voice.load(voice).save(file)
    spoken = [Voice.load(path).say("Oh.", engine="units").samples for path in (voice, file)]
    assert spoken[0].any() and np.array_equal(*spoken)
    soundfile.write(tmp_path / "in.wav", speech("rms"), RATE)
    for name, path in (("a.wav", voice), ("b.wav", file)):
        run("convert", path, tmp_path / "in.wav", "-o", tmp_path / name)
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "b.wav").read_bytes()
