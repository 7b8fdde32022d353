"""Learning pitch with trees."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from voicebuild.cart.estimators import BoostedTrees, RegressionTree
from voicebuild.cart.trees import Trees
from voicebuild.prosody import questions
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.intonation import SHAPE_POINTS, Intonation, TreeIntonation, spread_shapes

_FEWEST_QUESTIONS = 3


def fit_shapes(data: TrainingSet, learner: BoostedTrees, features: Sequence[str]) -> Trees:
    """Trees for each syllable's five points; a missing onset or coda repeats the vowel's edge."""
    context, (log_f0, weights) = data.context, data.state_pitch
    cells = (context.phone_syllables[:, None] * SHAPE_POINTS + context.shape_points).ravel()
    size = len(context.word_final) * SHAPE_POINTS
    heard = np.bincount(cells, weights.ravel(), size).reshape(-1, SHAPE_POINTS)
    centred = weights * (log_f0 - data.voiced_log_f0.mean())
    sums = np.bincount(cells, centred.ravel(), size).reshape(-1, SHAPE_POINTS)
    totals = heard.sum(axis=1)
    level = sums.sum(axis=1) / np.maximum(totals, 1e-9)
    points = np.where(heard > 0, sums / np.maximum(heard, 1e-9), level[:, None])
    points[:, [0, -1]] = np.where(heard[:, [0, -1]] > 0, points[:, [0, -1]], points[:, [1, -2]])
    table = context.table("syllable", features)
    return learner.fit(table, points, totals / totals.mean()).trees_.trimmed()


def fit_phone_pitch(
    data: TrainingSet, learner: RegressionTree | BoostedTrees, shapes: Trees | None = None
) -> TreeIntonation:
    """Trees for what the syllables' shapes leave: mostly the pull of each consonant."""
    mean, (log_f0, weights) = float(data.voiced_log_f0.mean()), data.state_pitch
    left = log_f0 - mean - (0.0 if shapes is None else spread_shapes(data.context, shapes))
    table, totals = data.context.table("phone", questions.PHONES), weights.sum(axis=1)
    phones = learner.fit(table, left, totals / totals.mean()).trees_.trimmed()
    return TreeIntonation(mean, shapes, phones)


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
    learner = BoostedTrees(20, 4, 4, 0.6, 0.7, 2, data.seed, learning_rate=0.2)
    learner.fit(
        context.table("phone", questions.QUESTION_TUNE),
        log_f0 - intonation.predict(context),
        totals / totals[totals > 0].mean(),
    )
    return replace(intonation, question_tune=learner.trees_.trimmed())
