"""Fujisaki's model, the search for its commands, and Cohen's predictor."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from tests.prosody import speaker
from tests.text.samples import front_end
from voicebuild.cart.likelihood import grow_likelihood_tree
from voicebuild.cart.table import Table
from voicebuild.prosody.fit.scores import score_pitch
from voicebuild.prosody.papers.cohen import BINS
from voicebuild.prosody.papers.fit.cohen import (
    CONSTANT_ACCENT,
    choose_size,
    fit_fujisaki,
    refine_prototypes,
)
from voicebuild.prosody.papers.fit.commands import Target, find_commands, find_filters
from voicebuild.prosody.papers.fujisaki import Commands, Filters, command_sites, log_f0_at

FILTERS = Filters(alpha=2.0, beta=20.0, log_floor=np.log(100))


def generated(text, seed):
    """A recording whose pitch is the model's own, and its commands."""
    speech, noise = speaker.record(text, "known"), np.random.default_rng(seed)
    sites = command_sites(speech.utterance, front_end("en").phoneset)
    phrases, accents = len(sites.phrase_times), len(sites.accent_ends)
    commands = Commands(
        sites.phrase_times,
        noise.uniform(0.2, 0.5, phrases),
        sites.accent_ends,
        sites.accent_gaps * noise.uniform(0.25, 0.45, accents),
        noise.uniform(0.2, 0.5, accents),
    )
    times = np.arange(len(speech.log_f0)) / 200
    return replace(speech, log_f0=log_f0_at(times, commands, FILTERS)), commands


def test_the_contour_is_the_output_of_two_double_pole_filters():
    times = np.arange(3000) / 1000
    one = np.ones(1)
    commands = Commands(0 * one, 0.4 * one, 1.3 * one, 0.3 * one, 0.5 * one)
    phrase = signal.impulse(([4.0], [1, 4.0, 4.0]), T=times)[1]
    accent = signal.lsim(([400.0], [1, 40.0, 400.0]), (times >= 1) & (times < 1.3), times)[1]
    expected = np.log(100) + 0.4 * phrase + 0.5 * accent
    np.testing.assert_allclose(log_f0_at(times, commands, FILTERS), expected, atol=3e-3)


@pytest.mark.parametrize("seed", range(5))
def test_known_commands_are_recovered(seed):
    speech, true = generated(speaker.texts(5, 3)[seed], seed)
    target = Target.of(speech, front_end("en").phoneset)
    found = find_commands(target, FILTERS)
    assert np.sqrt(np.mean(target.errors(found, FILTERS) ** 2)) < 0.02
    np.testing.assert_allclose(found.phrase_amplitudes, true.phrase_amplitudes, atol=0.05)
    np.testing.assert_allclose(found.accent_lengths, true.accent_lengths, atol=0.04)
    intensities = [each.accent_amplitudes * each.accent_lengths for each in (found, true)]
    # The minima lie a little above the baseline, so the phrases take a little from the accents.
    np.testing.assert_allclose(*intensities, atol=0.015)
    # The filter passes only the area of a step that is shorter than its own response.
    long = true.accent_lengths > 1.5 / FILTERS.beta
    np.testing.assert_allclose(
        found.accent_amplitudes[long], true.accent_amplitudes[long], atol=0.08
    )


def test_the_speakers_constants_are_recovered():
    corpus = [generated(text, seed)[0] for seed, text in enumerate(speaker.texts(12, 4))]
    found = find_filters(corpus, front_end("en").phoneset)
    assert (found.alpha, found.beta) == pytest.approx((2, 20), rel=0.15)
    assert np.exp(found.log_floor) == pytest.approx(100, abs=3)


def test_an_unvoiced_recording_gets_commands_of_nothing():
    speech = speaker.record("the cat saw a river.", "whisper")
    silent = replace(speech, log_f0=speech.log_f0 * np.nan, f0_hz=speech.f0_hz * 0)
    found = find_commands(Target.of(silent, front_end("en").phoneset), FILTERS)
    assert not found.phrase_amplitudes.any() and not found.accent_amplitudes.any()


def test_the_likelihood_tree_takes_the_question_of_cohens_table_3_4():
    table = Table.from_columns(
        {
            "current": ["verb", "noun", "noun", "verb", "verb"],
            "previous": ["noun", "verb", "noun", "verb", "noun"],
        }
    )
    tree = grow_likelihood_tree(table, np.array([1.0, 3, 2, 4, 2]), 2, 2, 0.1)
    assert tree.asked == ["previous"]
    assert tree.predict(table)[:2, 0] == pytest.approx([5 / 3, 3.5])


def test_the_likelihood_tree_splits_on_variance_alone():
    noise = np.random.default_rng(0)
    place, decoy = noise.integers(0, 6, (2, 600))
    values = noise.normal(0, np.where(place < 2, 0.1, 1.0)) + 0.3 * (decoy < 3) * (place >= 2)
    root = grow_likelihood_tree(
        Table.from_columns({"decoy": decoy, "place": place}), values, 4, 20, 5.0
    ).nested()
    assert (root.feature, root.threshold) == ("place", 2)


def test_prototypes_sit_on_the_clusters_with_counted_priors():
    centres = np.array([[0, 0], [0, 9], [9, 0], [9, 9], [20, 20]])
    sizes = [100, 50, 25, 15, 10]
    points = centres.repeat(sizes, axis=0) + stats.norm.rvs(0, 0.2, (200, 2), random_state=0)
    means, priors, posteriors = refine_prototypes(points, 5, 0)
    order = np.argsort(-priors)
    np.testing.assert_allclose(means[order], centres, atol=0.2)
    assert priors[order] * 200 == pytest.approx(sizes)
    assert posteriors.sum(axis=0)[order] == pytest.approx(sizes)


def test_the_size_chosen_on_validation_beats_the_constant_accent():
    data = speaker.trainer().data
    trial, validation = (
        replace(data, corpus=data.corpus[30:]),
        replace(data, corpus=data.corpus[:30]),
    )
    chosen, constant = (
        fit_fujisaki(trial, s) for s in (choose_size(trial, validation), CONSTANT_ACCENT)
    )
    errors = [
        score_pitch(m.predict(validation.context), validation)["cents"] for m in (chosen, constant)
    ]
    assert len(constant.prototypes.shapes) == 1
    assert errors[0] < errors[1]


def test_viterbi_finds_the_best_of_all_possible_sequences():
    prototypes, noise = speaker.trainer().fujisaki.prototypes, np.random.default_rng(0)
    scores = noise.normal(size=prototypes.scores.shape)
    leaves = noise.choice(prototypes.leaves, (4, BINS + 1))

    def sequence(picks):
        chosen, previous_bin = [], BINS
        for options, pick in zip(leaves, picks, strict=True):
            members = np.flatnonzero(prototypes.leaves == options[previous_bin])
            chosen.append(members[pick % len(members)])
            previous_bin = prototypes.bins[chosen[-1]]
        return chosen

    every = map(sequence, itertools.product(range(5), repeat=4))
    best = max(every, key=lambda chosen: scores[[-1, *chosen[:-1]], chosen].sum())
    assert replace(prototypes, scores=scores).choose(leaves) == best
