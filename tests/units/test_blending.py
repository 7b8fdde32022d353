"""Blending the trees' speech with recorded frames."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import voicebuild
from tests.commands import run_vb
from tests.hearing.movement import contrast_and_detail
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.dsp.pitch import continuous_log_f0
from voicebuild.formats.archive import read_archive, write_archive
from voicebuild.units import blend_training
from voicebuild.units.frame_selection import FrameSelector
from voicebuild.units.frame_store import PHONE, frame_rows, phone_contexts
from voicebuild.units.lattice import UNRECORDED, Candidates, viterbi
from voicebuild.voice.model import VoiceModel
from voicebuild.voice.notices import HOLDS_FRAMES

TEXT = "Seven small boats, all red, drifted past the harbour wall."


@pytest.fixture(scope="module")
def model(built_voice):
    return VoiceModel.load(built_voice)


@pytest.fixture(scope="module")
def products(built_voice):
    return Products(VoiceDirectory.open(built_voice))


@pytest.fixture(scope="module")
def training(products):
    return products.utterances("prosody", "train")


def stored(utterances, products):
    offsets = {utterance.id: np.float32(0) for utterance in utterances}
    return blend_training.store_frames(utterances, products.phoneset(), products.tracks(), offsets)


def spoken_lengths(utterances):
    return [phone.frames for u in utterances for phone in u.segments if not phone.is_pause]


def test_the_search_finds_the_cheapest_of_all_paths():
    random = np.random.default_rng(0)
    lattice = [
        Candidates(random.integers(0, 3, (n, 2)), random.random(n), random.random((n, 2, 3)), 0.8)
        for n in (3, 2, 4, 3, 2)
    ]

    def cost(path):
        steps = list(zip(lattice, path, strict=True))
        return sum(step.costs[at] for step, at in steps) + sum(
            0.8 * np.linalg.norm(a.edges[i, 1] - b.edges[j, 0])
            for (a, i), (b, j) in itertools.pairwise(steps)
            if a.spans[i, 1] != b.spans[j, 0]
        )

    paths = itertools.product(*(range(len(step.costs)) for step in lattice))
    assert tuple(viterbi(lattice)) == min(paths, key=cost)


def test_only_training_sentences_are_stored(model, products, training):
    assert products.utterances("prosody", "validation")
    assert model.blend.store.frames.tolist() == spoken_lengths(training)


def test_a_long_corpus_is_sampled_from_end_to_end(products, training, monkeypatch):
    monkeypatch.setattr(blend_training, "MOST_STORED_S", 30)
    kept = stored(training, products).frames.tobytes()
    found = [bytes(spoken_lengths([utterance])) in kept for utterance in training]
    assert 24 < sum(u.frames for u in itertools.compress(training, found)) / 200 <= 30
    assert all(part.any() for part in np.array_split(found, 3))


def test_a_stored_sentence_finds_itself_and_is_given_back(model, products, training):
    store, utterance = stored(training[:12], products), training[5]
    natural, speech = products.tracks()[utterance.id], utterance.speech_frames
    log_f0 = continuous_log_f0(natural.f0_hz)
    chosen = FrameSelector(store).select(
        phone_contexts(utterance, model.acoustic.phoneset),
        np.array([segment.frames for segment in utterance.segments]),
        frame_rows(natural.mcep, log_f0, natural.f0_hz > 0),
    )
    first, last = (len(spoken_lengths(training[:count])) for count in (5, 6))
    assert chosen[chosen != UNRECORDED].tolist() == list(range(first, last))

    blend = replace(model.blend, store=stored([utterance], products), global_variance=None)
    trees = model.acoustic.generate(utterance, log_f0)
    none, half, whole = (
        np.abs(replace(blend, share=share).apply(utterance, trees, log_f0).mcep - natural.mcep)[
            speech
        ].mean()
        for share in (0.0, 0.5, 1.0)
    )
    assert whole < 0.5 * none
    assert whole < half < none


def test_the_spectrum_and_fine_pitch_change_but_no_timing(model):
    (blended, ours), (plain, trees) = model.plan(TEXT), model.trees_alone.plan(TEXT)
    assert blended.segments == plain.segments
    voiced = trees.f0_hz > 0
    assert np.array_equal(ours.f0_hz > 0, voiced)
    cents = 1200 * np.log2(ours.f0_hz[voiced] / trees.f0_hz[voiced])
    assert abs(cents.mean()) < 10
    assert 3 < cents.std() < 60
    assert 0.01 < np.abs(ours.mcep - trees.mcep)[plain.speech_frames].mean() < 0.1
    assert ours.mcep[-20:] == pytest.approx(trees.mcep[-20:], abs=1e-5)


def test_a_phone_that_the_store_lacks_is_left_to_the_trees(model):
    store = model.blend.store
    contexts, numbers = store.contexts.copy(), list(model.acoustic.phoneset.phones)
    contexts[contexts[:, PHONE] == numbers.index("s"), PHONE] = numbers.index("z")
    blend = replace(model.blend, store=replace(store, contexts=contexts), global_variance=None)
    utterance, ours = replace(model, blend=blend).plan("Seven.")
    changes = np.abs(ours.mcep - model.trees_alone.plan("Seven.")[1].mcep).max(axis=1)
    middles = {phone.name: changes[(start + end) // 2] for phone, start, end in utterance.spans()}
    assert middles["s"] < 1e-3 < middles["eh"]


def test_calibration_gives_back_what_mixing_takes(model, products):
    texts = [utterance.text for utterance in products.utterances("prosody", "test")]
    raw = replace(model, blend=replace(model.blend, global_variance=None))
    trees, mixed, calibrated = (
        [(tracks.mcep, utterance.speech_frames) for utterance, tracks in voice.plan_each(texts)]
        for voice in (model.trees_alone, raw, model)
    )
    assert contrast_and_detail(calibrated, trees) == pytest.approx(1, abs=0.08)
    assert (contrast_and_detail(mixed, calibrated) < 0.97).all()


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("levels", lambda levels: levels[:-1]),
        ("levels", lambda levels: levels[:, :-1]),
        ("frames", lambda frames: frames * 0),
        ("contexts", lambda contexts: contexts + 1000),
        ("low", lambda low: low * np.nan),
        ("step", lambda step: None),
    ],
)
def test_a_damaged_store_is_refused_on_loading(built_voice, tmp_path, name, damage):
    state = read_archive(built_voice / "voice.vb")
    state["blend"]["store"][name] = damage(state["blend"]["store"][name])
    write_archive(tmp_path / "damaged.vb", state)
    with pytest.raises(voicebuild.VoicebuildError, match="damaged"):
        voicebuild.Voice.load(tmp_path / "damaged.vb")


def test_users_are_told_of_the_frames_and_can_leave_them_out(model, own_voice, tmp_path):
    def told(*options):
        built = run_vb("build", own_voice, "--until", "voice", "--jobs", "1", *options)
        exported = run_vb("export", own_voice, "--format", "voicebuild", "-o", tmp_path / "a.vb")
        return [
            HOLDS_FRAMES in result.stdout.decode() + result.stderr for result in (built, exported)
        ]

    assert told() == [True, True]
    assert told("--set", "train.blend=0") == [False, False]
    assert read_archive(tmp_path / "a.vb")["blend"] is None
    without = VoiceModel.load(own_voice).plan(TEXT)[1]
    assert np.array_equal(without.mcep, model.trees_alone.plan(TEXT)[1].mcep)
