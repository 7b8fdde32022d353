"""Each part of the graph after the front end, against Python's."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.conftest import SENTENCES
from tests.export.piper.running import as_words, run
from voicebuild.cart.estimators import RegressionForest
from voicebuild.cart.table import Table
from voicebuild.clustergen.substates import Substates
from voicebuild.dsp.mlpg import mlpg
from voicebuild.dsp.tracks import Tracks
from voicebuild.dsp.vocoder import synthesise
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.engine_model import byte_model
from voicebuild.export.piper import forests, spectrum, vocoder
from voicebuild.export.piper.blending import blended
from voicebuild.export.piper.copied_prosody import prosody_for_graph
from voicebuild.export.piper.features import Layout, is_answered
from voicebuild.export.piper.graph import FLOAT, Graph
from voicebuild.export.piper.items import Items
from voicebuild.export.piper.prosody import timed
from voicebuild.export.piper.sizing import thinned
from voicebuild.features import sets
from voicebuild.features.registry import LEVELS
from voicebuild.prosody.context import Context
from voicebuild.units.frame_store import row_counts
from voicebuild.voice.model import VoiceModel
from voicebuild.voice.output import limited

TEXT = "Well, is the strange old lighthouse open? Hmm; I think: it is! Ask again tomorrow"
UNTAGGED = Path(__file__).parents[2] / "voice/format_2/voice.vb"


@pytest.fixture
def spoken(model):
    return said_by(model)


def said_by(model):
    """A timed utterance with some tones, its pitch, and its words in a graph."""
    utterance, _ = model.front_end.analyse(TEXT)
    for number, syllable in enumerate(s for word in utterance.words for s in word.syllables):
        syllable.tone = ("H", "", "L", "H")[number % 4]
    log_f0 = model.prosody.predict(utterance).log_f0
    return (
        utterance,
        log_f0,
        as_words(utterance, model.front_end.phoneset, model.prosody.word_classes),
    )


def items_of(utterance, words):
    constant = words.phones.graph.constant
    breaks = constant([int(word.break_after) for word in utterance.words])
    return Items(words, breaks, constant([word.pause is not None for word in utterance.words]))


@pytest.mark.parametrize("level", ["word", "syllable", "segment"])
def test_every_feature_is_pythons(model, spoken, level):
    utterance, _, words = spoken
    own = [f.name for f in LEVELS[level].features.values() if is_answered(f)]
    listed = {
        "word": sets.BREAKS,
        "syllable": (*sets.SYLLABLES, *sets.SYLLABLE_SHAPES),
        "segment": (*sets.PHONES, *sets.QUESTION_TUNE, *sets.segment_features(words.phoneset)),
    }
    paths = [path for path in dict.fromkeys([*own, *listed[level]]) if path != "lisp_cg_duration"]
    context = Context([utterance], words.phoneset, model.prosody.word_classes)
    wanted = context.layout.table(level, paths)
    (found,) = run(Layout(items_of(utterance, words)).table(level, wanted.columns))
    assert len(own) > 5
    assert [p for n, p in enumerate(paths) if (found[:, n] != wanted.values[:, n]).any()] == []


def test_a_default_voice_without_parts_of_speech_is_not_copied():
    prosody = VoiceModel.load(UNTAGGED).prosody
    assert prosody_for_graph(prosody, None) == (prosody, [])


def test_pitch_that_asks_parts_of_speech_is_copied_closely(model, spoken):
    utterance, _, _ = spoken
    examples = DistillationSet.given_by(model, SENTENCES)
    prosody, copied = prosody_for_graph(model.prosody, lambda: examples)
    assert copied == ["intonation"]
    context = Context([utterance], prosody.phoneset, prosody.word_classes)
    own, copy = (each.intonation.predict(context).ravel() for each in (model.prosody, prosody))
    assert np.corrcoef(own, copy)[0, 1] > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_random_forests_reach_the_same_leaves(seed):
    random = np.random.default_rng(seed)
    names = [f"s{n}" for n in range(8 * 4**seed)]
    table = Table.from_columns({"x": random.normal(size=400), "s": random.choice(names, 400)})
    trees = RegressionForest(5, 2, feature_share=1).fit(table, random.normal(size=(400, 2))).trees_
    (found,) = run(forests.leaves(trees, Graph().constant(table.values)))
    assert np.array_equal(found, trees.leaves(table))


def test_breaks_durations_and_pitch_are_pythons():
    model = VoiceModel.load(UNTAGGED)
    utterance, log_f0, words = said_by(model)
    plan = timed(model.prosody, words, words.phones.graph.constant(1, FLOAT))
    breaks, frames, pitch = run(plan.items.breaks, plan.state_frames, plan.log_f0)
    assert breaks.tolist() == [word.break_after for word in utterance.words]
    assert frames.tolist() == [list(segment.state_frames) for segment in utterance.segments]
    assert np.abs(pitch - log_f0).max() < 1e-4


@pytest.mark.parametrize("n_frames", [1, 2, 3, 7, 900])
def test_mlpg_is_pythons(n_frames):
    random, graph = np.random.default_rng(n_frames), Graph()
    means = random.normal(size=(n_frames, 6)).astype(np.float32)
    variances = (random.uniform(0.5, 2, (n_frames, 6)) * [1, 1, 1, 1, 0.1, 0.01]).astype(np.float32)
    (found,) = run(spectrum.mlpg(graph.constant(means), graph.constant(1 / variances), 3))
    assert np.abs(found - mlpg(means, variances)).max() < 1e-3


def test_the_tracks_are_pythons(model, spoken):
    utterance, log_f0, words = spoken
    small = byte_model(model.acoustic)
    frames = words.phones.graph.constant([segment.state_frames for segment in utterance.segments])
    voiced, mcep, strengths = run(*spectrum.generate(small, items_of(utterance, words), frames))
    wanted = small.generate(utterance, log_f0)
    assert np.array_equal(voiced, wanted.f0_hz > 0)
    assert np.abs(mcep - wanted.mcep).max() < 1e-3
    assert np.abs(strengths - wanted.strengths).max() < 1e-4


@pytest.mark.parametrize("stored_phones", [None, 40])  # few leave shortlists short, or empty
def test_the_blend_is_pythons(built_voice, model, spoken, stored_phones):
    (utterance, log_f0, words), blend = spoken, VoiceModel.load(built_voice).blend
    contexts, lengths = blend.store.contexts[:stored_phones], blend.store.frames[:stored_phones]
    levels = blend.store.levels[: row_counts(lengths).sum()]
    blend = replace(
        blend, store=replace(blend.store, contexts=contexts, frames=lengths, levels=levels)
    )
    trees, constant = model.acoustic.generate(utterance, log_f0), words.phones.graph.constant
    given = spectrum.Spectrum(*map(constant, (trees.f0_hz > 0, trees.mcep, trees.strengths)))
    frames = constant([segment.frames for segment in utterance.segments])
    made, pitch = blended(blend, items_of(utterance, words), frames, given, constant(log_f0, FLOAT))
    mcep, pitch = run(made.mcep, pitch)
    wanted = blend.apply(utterance, trees, log_f0)
    assert np.abs(mcep - wanted.mcep).max() < 1e-3
    assert np.exp(pitch) * (trees.f0_hz > 0) == pytest.approx(wanted.f0_hz, rel=1e-4)


def test_the_leaves_carry_the_gains(model, spoken):
    def error(acoustic):
        own, other = (each.generate(*spoken[:2]).mcep for each in (model.acoustic, acoustic))
        return np.sqrt(np.mean((own - other) ** 2))

    without = replace(model.acoustic, global_variance=None)
    assert error(byte_model(model.acoustic)) < error(without) / 3


def test_a_thinned_forest_keeps_its_first_trees(model, spoken):
    whole, fewer = model.acoustic, thinned(model.acoustic, 3)
    substates = Substates.cut([spoken[0]], whole.phoneset, [c.name for c in whole.trees.columns])
    wanted = whole.trees.values[whole.reached(substates)[:, :3]]
    assert np.array_equal(fewer.trees.values[fewer.reached(substates)], wanted)


@pytest.mark.parametrize("sample_rate", [8000, 16_000, 22_050, 48_000])
@pytest.mark.parametrize("whispered", [False, True])
def test_the_vocoder_is_pythons(model, spoken, sample_rate, whispered):
    whole, graph = model.acoustic.generate(*spoken[:2]), Graph()
    voiced = (whole.f0_hz[:250] > 0) & (not whispered)
    tracks = Tracks(
        whole.f0_hz[:250] * voiced, whole.mcep[:250], whole.strengths[:250] * voiced[:, None]
    )
    parts = spectrum.Spectrum(
        *map(graph.constant, (voiced, tracks.mcep, tracks.strengths.astype("f4")))
    )
    log_f0 = graph.constant(spoken[1][:250], FLOAT)
    (found,) = run(vocoder.synthesise(log_f0, parts, tracks.mcep.shape[1], sample_rate))
    wanted = synthesise(tracks, sample_rate)
    assert found.shape == wanted.shape
    if whispered:  # periods then start on whole samples, where rounding may move the noise by one
        assert np.std(found) == pytest.approx(np.std(wanted), rel=0.05)
    else:
        assert np.sum((found - wanted) ** 2) < 1e-4 * np.sum(wanted**2)


def test_peaks_bend_as_in_python():
    samples = np.linspace(-3, 3, 101, dtype=np.float32)
    assert np.allclose(
        run(vocoder.limited(Graph().constant(samples)))[0], limited(samples), atol=1e-6
    )


class OtherKind:
    """A model of a kind that the graph has no twin of."""

    def __init__(self, inner):
        self.predict = inner.predict


def test_trees_copy_models_of_other_kinds(model, examples):
    own = model.prosody
    intonation = replace(own.intonation, model=OtherKind(own.intonation.model))
    other = replace(own, durations=OtherKind(own.durations), intonation=intonation)
    few = replace(examples, utterances=examples.utterances[-40:])
    copy, names = prosody_for_graph(other, lambda: few)
    context = Context([model.plan(f"{TEXT} {SENTENCES[0]}")[0]], own.phoneset, own.word_classes)
    lengths = [p.durations.predict(context, p.statistics).state_frames.ravel() for p in (own, copy)]
    pitches = [p.intonation.predict(context).ravel() for p in (own, copy)]
    assert names == ["durations", "intonation"]
    assert np.corrcoef(lengths)[0, 1] > 0.85
    assert np.corrcoef(pitches)[0, 1] > 0.7
