"""Learning pitch with trees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from voicebuild.cart.estimators import BoostedTrees, RegressionTree
from voicebuild.cart.trees import Trees
from voicebuild.features import sets
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.intonation import SHAPE_POINTS, Intonation, TreeIntonation, spread_shapes

_FEWEST_QUESTIONS = 3  # with fewer, one sentence's tune would be every question's
_DRIFT_RECORDINGS = 4.0  # the deviation of the Gaussian window that finds the drift
_OWN_HEIGHT_SHARE = 0.4  # of a recording's height beyond the drift; its text explains the rest
# Quick models, which only take the measured pitch apart.
_ROUGH_SHAPES = BoostedTrees(
    15, min_leaf=10, max_depth=5, feature_share=0.15, subset_penalty=1, learning_rate=0.25
)
_ROUGH_PHONES = replace(_ROUGH_SHAPES, min_leaf=20, max_depth=8, feature_share=0.25)


@dataclass(frozen=True)
class PitchTargets:
    """In ln Hz, shape (phones, 3).

    `levelled` is each state's pitch above the speaker's mean, less its recording's own height.
    `microprosody` is the part of that which the phones cause, and so noise to a syllable's shape.
    """

    levelled: np.ndarray
    microprosody: np.ndarray

    @classmethod
    def of(cls, data: TrainingSet) -> "PitchTargets":
        centred = data.state_pitch[0] - data.voiced_log_f0.mean()
        shapes = fit_shapes(data, centred, replace(_ROUGH_SHAPES), sets.SYLLABLES)
        left = centred - spread_shapes(data.context, shapes)
        heights = _heights(data, left)
        table = data.context.table("phone", sets.SEGMENTS)
        phones = replace(_ROUGH_PHONES).fit(table, left - heights, _phone_weights(data)).trees_
        return cls(centred - heights, phones.predict(table))


def _heights(data: TrainingSet, unexplained: np.ndarray) -> np.ndarray:
    """For each phone, how far the occasion raised its recording, shape (phones, 1).

    Pitch drifts from day to day, and trees would learn to know each sentence by its words.
    Recordings that are neighbours in the corpus were mostly made together.
    """
    context, (_, weights) = data.context, data.state_pitch
    owners = context.layout.groups("syllable", "utterance").owner[context.phone_syllables]
    sums, totals = (np.bincount(owners, x.sum(axis=1)) for x in (unexplained * weights, weights))
    near_sums, near_totals = gaussian_filter1d([sums, totals], _DRIFT_RECORDINGS)
    own, drift = sums / totals.clip(1e-9), near_sums / near_totals.clip(1e-9)
    return (drift + _OWN_HEIGHT_SHARE * (own - drift))[owners, None]


def _phone_weights(data: TrainingSet) -> np.ndarray:
    totals = data.state_pitch[1].sum(axis=1)
    return totals / totals.mean()


def fit_shapes(
    data: TrainingSet, pitch: np.ndarray, learner: BoostedTrees, features: Sequence[str]
) -> Trees:
    """Trees for each syllable's five points; a missing onset or coda repeats the vowel's edge."""
    context, (_, weights) = data.context, data.state_pitch
    cells = (context.phone_syllables[:, None] * SHAPE_POINTS + context.shape_points).ravel()
    size = len(context.word_final) * SHAPE_POINTS
    heard = np.bincount(cells, weights.ravel(), size).reshape(-1, SHAPE_POINTS)
    sums = np.bincount(cells, (weights * pitch).ravel(), size).reshape(-1, SHAPE_POINTS)
    totals = heard.sum(axis=1)
    level = sums.sum(axis=1) / np.maximum(totals, 1e-9)
    points = np.where(heard > 0, sums / np.maximum(heard, 1e-9), level[:, None])
    points[:, [0, -1]] = np.where(heard[:, [0, -1]] > 0, points[:, [0, -1]], points[:, [1, -2]])
    table = context.training_table("pitch", "syllable", features)
    return learner.fit(table, points, totals / totals.mean()).trees_.trimmed()


def fit_phone_pitch(
    data: TrainingSet,
    pitch: np.ndarray,
    learner: RegressionTree | BoostedTrees,
    shapes: Trees | None = None,
) -> TreeIntonation:
    """Trees for what the syllables' shapes leave: mostly the pull of each consonant."""
    features = sets.PHONES
    if shapes is not None:
        pitch, features = pitch - spread_shapes(data.context, shapes), sets.MICROPROSODY
    table = data.context.training_table("pitch", "phone", features)
    phones = learner.fit(table, pitch, _phone_weights(data)).trees_.trimmed()
    return TreeIntonation(float(data.voiced_log_f0.mean()), shapes, phones)


def add_question_tune(data: TrainingSet, intonation: Intonation) -> Intonation:
    """Learn what the model misses in questions, which are too rare to have had their due."""
    asking = [
        s for s in data.corpus if s.voiced.any() and any(w.punc == "?" for w in s.utterance.words)
    ]
    if len(asking) < _FEWEST_QUESTIONS:
        return intonation
    asked = replace(data, corpus=asking)
    context, (log_f0, weights) = asked.context, asked.state_pitch
    totals = weights.sum(axis=1) * context.in_question
    learner = BoostedTrees(
        20,
        min_leaf=4,
        max_depth=4,
        feature_share=0.6,
        subset_penalty=2,
        seed=data.seed,
        learning_rate=0.2,
    )
    learner.fit(
        context.table("phone", sets.QUESTION_TUNE),
        log_f0 - intonation.predict(context),
        totals / totals[totals > 0].mean(),
    )
    return replace(intonation, question_tune=learner.trees_.trimmed())
