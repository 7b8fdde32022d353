"""Learning, choosing, storing and using the models."""

import copy
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.prosody import speaker
from tests.text.samples import front_end
from voicebuild.formats.archive import read_archive, write_archive
from voicebuild.prosody.fit.durations import fit_statistics
from voicebuild.prosody.fit.scores import score_durations, score_pitch
from voicebuild.prosody.fit.selection import MODELS, Splits, candidates, train_prosody
from voicebuild.prosody.learning import bounded_sample
from voicebuild.prosody.model import Prosody
from voicebuild.prosody.settings import DURATION_MODELS, ProsodySettings


def said(prosody, text, rate=1.0):
    utterance = front_end("en").analyse(text)[0]
    return utterance, prosody.predict(utterance, rate)


@pytest.fixture(scope="module")
def unheard():
    corpus = [speaker.record(text, f"new{n}") for n, text in enumerate(speaker.texts(20, 9))]
    return replace(speaker.training_set(corpus), word_classes=speaker.trainer().data.word_classes)


def test_the_combinations_under_test_hold_every_model():
    assert [set(names) - {"stacked"} for names in zip(*speaker.COMBINATIONS, strict=True)] == [
        set(names) for names in MODELS.values()
    ]


@pytest.mark.parametrize("name", DURATION_MODELS)
def test_durations_beat_each_phones_mean(name, unheard):
    prosody = speaker.prosody(*next(c for c in speaker.COMBINATIONS if c[1] == name))
    timing = prosody.durations.predict(unheard.context, prosody.statistics)
    by_means = score_durations(prosody.statistics.means[unheard.context.phones], unheard)
    assert score_durations(timing.state_frames, unheard)["rmse_ms"] < 0.75 * by_means["rmse_ms"]


@pytest.mark.parametrize(
    ("name", "least"), [("tree", 0.88), ("fujisaki", 0.5), ("boosted", 0.9), ("stacked", 0.9)]
)
def test_pitch_follows_the_speaker(name, least, unheard):
    prosody = speaker.prosody(*next(c for c in speaker.COMBINATIONS if c[2] == name))
    assert score_pitch(prosody.intonation.predict(unheard.context), unheard)["r"] > least


@pytest.mark.parametrize("models", speaker.COMBINATIONS[:2] + speaker.COMBINATIONS[-2:])
def test_a_question_rises_where_a_statement_falls(models):
    prosody = speaker.prosody(*models)
    texts = ["the cat saw a window", *(text[:-1] for text in speaker.texts(6, 9))]
    pairs = [[said(prosody, text + mark)[1].log_f0 for mark in "?."] for text in texts]
    assert np.mean([asked[-60] - told[-60] for asked, told in pairs]) > 0.25
    asked, told = pairs[0]
    assert abs(asked[30] - told[30]) < 0.08


def test_word_classes_part_determiners_verbs_and_nouns():
    words = speaker.trainer().data.word_classes.words
    groups = [
        {words[word][0] for word in kind} for kind in (["a", "the"], speaker.VERBS, speaker.NOUNS)
    ]
    assert len(set.union(*groups)) == sum(map(len, groups))


def test_an_unheard_phone_borrows_its_neighbours_lengths():
    data = speaker.trainer().data
    means = dict(zip(data.phoneset.phones, fit_statistics(data).means.sum(axis=1), strict=True))
    assert means["oy"] > 1.3 * means["zh"] > 0


def test_rate_scales_the_whole_utterance():
    text = "the captain remembered a banana, a hotel forgot the idea."
    usual, slow = (said(speaker.prosody(), text, rate) for rate in (1, 0.5))
    assert slow[0].frames == pytest.approx(2 * usual[0].frames, abs=2)
    assert len(slow[1].log_f0) == slow[0].frames


def test_auto_takes_the_best_on_validation_and_widens_pitch_to_the_setting():
    data = speaker.trainer().data
    splits = Splits.of(data, {utterance.id for utterance in data.utterances[:20]})
    prosody, contests = train_prosody(splits, ProsodySettings(effort="high"))
    pitch = contests["intonation"]
    assert len(splits.trial.corpus) == 100
    assert contests["breaks"].chosen != "punctuation"
    assert pitch.scores[pitch.chosen]["cents"] == min(s["cents"] for s in pitch.scores.values())
    spread = pitch.scores[pitch.chosen]["spread"]
    assert prosody.with_pitch_spread(1.2, spread).intonation.gain * spread == pytest.approx(1.2)


def test_a_large_corpus_is_sampled_steadily_and_corrected_recordings_come_first():
    corpus = speaker.trainer().data.corpus

    def drawn(corpus, corrected=()):
        return {s.utterance.id: s.utterance for s in bounded_sample(corpus, corrected, 1500)}

    sample = drawn(corpus)
    assert 1500 <= sum(len(utterance.segments) for utterance in sample.values()) < 1600
    assert len(drawn(corpus[3:]).keys() - sample.keys()) <= 3
    outsider = next(s.utterance.id for s in corpus if s.utterance.id not in sample)
    assert outsider in drawn(corpus, {outsider})
    assert len(drawn(corpus[:10])) == 10


def test_slow_models_run_only_when_named_or_at_high_effort():
    assert candidates("duration", ProsodySettings()) == ["boosted"]
    assert candidates("duration", ProsodySettings(duration="bagshaw")) == ["bagshaw"]
    assert candidates("duration", ProsodySettings(effort="high")) == list(DURATION_MODELS)


@pytest.mark.parametrize("kind", ["duration", "intonation"])
def test_stacked_names_the_boosted_model(kind):
    assert candidates(kind, ProsodySettings(**{kind: "stacked"})) == ["boosted"]


@pytest.mark.parametrize("texts", [["cat"], ["oh?", "shh?", "a?"], ["the cat saw a banana"] * 2])
def test_every_model_can_learn_from_almost_nothing(texts):
    data = speaker.training_set([speaker.record(f"{t}.", str(n)) for n, t in enumerate(texts)])
    prosody, _ = train_prosody(Splits.of(data, set()), ProsodySettings(effort="high"))
    utterance, contours = said(prosody, "Zebras, however, judge thoroughly?")
    assert 1 < utterance.frames / 200 < 6
    assert 100 < np.exp(contours.log_f0).min() <= np.exp(contours.log_f0).max() < 400


@pytest.mark.parametrize("models", speaker.COMBINATIONS, ids=" ".join)
def test_a_stored_model_says_the_same(models, tmp_path):
    prosody, text = speaker.prosody(*models), "A green cat saw it, and who forgot?"
    write_archive(tmp_path / "p.vb", prosody.to_state())
    stored = Prosody.from_state(read_archive(tmp_path / "p.vb"))
    (utterance, contours), (again, stored_contours) = said(prosody, text), said(stored, text)
    assert again == utterance
    np.testing.assert_array_equal(stored_contours.log_f0, contours.log_f0)


@pytest.mark.parametrize("path", ["lisp_exit", "stress", "R:Word.p.R:Lisp.gpos"])
def test_a_tree_may_ask_only_declared_features_of_its_level(path):
    state = copy.deepcopy(speaker.prosody().to_state())
    columns = state["breaks"]["pauses"]["columns"]
    state["breaks"]["pauses"]["columns"] = [(path, columns[0][1]), *columns[1:]]
    with pytest.raises(ValueError, match=r"unknown feature|no step"):
        Prosody.from_state(state)


@pytest.mark.parametrize("models", [("tree", "batusek", "tree"), ("boosted", "stacked", "stacked")])
def test_a_damaged_model_is_refused_or_still_speaks(models):
    chance, sound = random.Random(0), speaker.prosody(*models).to_state()

    def damaged(part):
        if isinstance(part, dict) and part:
            key = chance.choice(sorted(part))
            return part | {key: damaged(part[key])}
        if isinstance(part, np.ndarray) and part.size and chance.random() < 0.6:
            return chance.choice([part[1:], -part, part * 0, part * 100])
        return chance.choice([None, "x", -1, 1e30, float("nan"), [], {}])

    refused = 0
    for _ in range(150):
        try:
            prosody = Prosody.from_state(damaged(sound))
        except ValueError:
            refused += 1
            continue
        utterance, contours = said(prosody, "the cat saw a banana, and forgot?")
        assert utterance.frames < 20_000 and np.isfinite(contours.log_f0).all()
    assert refused > 75
