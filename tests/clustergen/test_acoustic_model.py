from dataclasses import replace

import numpy as np
import pytest

from voicebuild.clustergen.forests import ForestShape
from voicebuild.clustergen.observations import Observations
from voicebuild.clustergen.substates import PLACE, PLACE_EDGES, Substates
from voicebuild.clustergen.training import train_acoustic_model
from voicebuild.corpus.store import TrackStore
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.dsp.melcep import log_power
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word
from voicebuild.voice.model import VoiceModel


@pytest.fixture(scope="module")
def model(built_voice):
    return VoiceModel.load(built_voice).acoustic


@pytest.fixture(scope="module")
def products(built_voice):
    return Products(VoiceDirectory.open(built_voice))


def alone(phone, frames=(4, 4, 4)):
    return Utterance([Word("x", [Syllable([Phone(phone, frames)])])])


def spoken(model, products):
    """Generated and recorded mel-cepstra of the held-out speech."""
    store, pairs = products.tracks(), []
    for utterance in products.utterances("prosody", "test"):
        speech = utterance.speech_frames
        generated = model.generate(utterance, np.zeros(len(speech)))
        pairs.append((generated.mcep[speech], store[utterance.id].mcep[speech]))
    return (np.concatenate(side) for side in zip(*pairs, strict=True))


@pytest.mark.parametrize("frames", range(1, 40))
def test_pieces_follow_each_frames_place(model, frames):
    substates = Substates.cut([alone("aa", (frames, 1, 1))], model.phoneset)
    told = np.repeat(substates.table[PLACE], substates.frames)[:frames]
    places = np.arange(frames) / max(frames - 1, 1)
    assert np.digitize(told, PLACE_EDGES).tolist() == np.digitize(places, PLACE_EDGES).tolist()


def test_unseen_sentences_are_mostly_explained(model, products):
    generated, recorded = spoken(model, products)
    assert (generated - recorded)[:, 1:].var(0).sum() < 0.4 * recorded[:, 1:].var(0).sum()


def test_emphasis_restores_variance_and_keeps_power(model, products):
    restored, recorded = spoken(model, products)
    plain, _ = spoken(replace(model, global_variance=None), products)
    before, after = (np.log(x.var(0) / recorded.var(0))[1:25].mean() for x in (plain, restored))
    assert before < after - 0.1
    assert abs(after) < 0.3
    powers = [log_power(mcep, model.alpha).mean() for mcep in (plain, restored)]
    assert powers[1] == pytest.approx(powers[0], abs=0.1)


def test_a_phone_never_heard_sounds_like_its_neighbours(products, tmp_path):
    def has_no_sh(utterance):
        return all(phone.name not in ("sh", "zh") for phone in utterance.segments)

    training = list(filter(has_no_sh, products.utterances("prosody")))
    phoneset, store = products.front_end().phoneset, products.tracks()
    model, _ = train_acoustic_model(training, [], phoneset, store, ForestShape(2, 20), 0, tmp_path)

    def sound(phone):
        return model.generate(alone(phone), np.zeros(12)).mcep[:, 1:].mean(axis=0)

    assert all(np.isfinite(sound(phone)).all() for phone in model.phoneset.phones)
    gaps = {other: np.linalg.norm(sound("sh") - sound(other)) for other in ("m", "ch", "aa")}
    assert min(gaps, key=gaps.get) == "ch"


def test_noise_in_the_recordings_pauses_fades(products, tmp_path):
    class Hissing(TrackStore):
        def subset(self, ids):
            return self

        def __getitem__(self, name):
            tracks = super().__getitem__(name)
            mcep = tracks.mcep.copy()
            mcep[~speech[name]] = mcep[speech[name]].mean(axis=0)
            return replace(tracks, mcep=mcep)

    training, phoneset = products.utterances("prosody")[:20], products.front_end().phoneset
    speech = {utterance.id: utterance.speech_frames for utterance in training}
    store = Hissing(**vars(products.tracks()))
    model, _ = train_acoustic_model(training, [], phoneset, store, ForestShape(1, 20), 0, tmp_path)
    utterance = alone("aa", (10, 10, 10))
    utterance.words[0].pause = Phone("pau", (10, 20, 10))
    power = log_power(model.generate(utterance, np.zeros(70)).mcep, model.alpha)
    assert 10 * np.log10(np.e) * (power[-1] - power[15]) < -25


def test_a_state_with_too_many_substates_is_read_from_every_few_utterances(products, tmp_path):
    utterances, phoneset = products.utterances("prosody"), products.phoneset()
    observations = Observations.collect(utterances, phoneset, products.tracks(), tmp_path)
    states = [observations.instances.argmax()]
    whole = observations.read(states)
    part = observations.read(states, at_most=len(whole.frames) * 2 // 5)
    assert np.array_equal(part.leaves.rows, whole.leaves.rows[whole.utterance % 3 == 0])
