"""Learning the duration models."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from voicebuild.cart.estimators import BoostedTrees, RegressionTree
from voicebuild.cart.trees import Trees
from voicebuild.prosody import questions
from voicebuild.prosody.durations import (
    FRAMES_PER_MS,
    PHONE_CLASSES,
    BagshawDurations,
    BatusekDurations,
    StateStatistics,
    ZScoreDurations,
    add_batusek_features,
    phone_classes,
)
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import STATES_PER_PHONE

_FEWEST_EXAMPLES = 5  # below which a phone borrows its neighbours'
_SMALLEST_DEVIATION = 0.5
_OUTLIER_Z = 5.0
_WHOLE_PHONE_WEIGHT = 2.0


def fit_statistics(data: TrainingSet) -> StateStatistics:
    names, phones = list(data.phoneset.phones), data.context.phones
    examples = {name: data.state_frames[phones == row] for row, name in enumerate(names)}
    pauses = [w.pause.state_frames for u in data.utterances for w in u.words[:-1] if w.pause]
    examples[PAUSE] = np.array(pauses or [(1, 2, 1)])
    pools = []
    for name in names:
        pool = examples[name]
        for neighbour in data.phoneset.neighbours(name) if name != PAUSE else ():
            if len(pool) >= _FEWEST_EXAMPLES:
                break
            pool = np.concatenate([pool, examples[neighbour]])
        pools.append(pool)
    deviations = np.maximum([pool.std(axis=0) for pool in pools], _SMALLEST_DEVIATION)
    return StateStatistics(np.array([pool.mean(axis=0) for pool in pools]), deviations)


def fit_z_scores(
    data: TrainingSet, learner: RegressionTree | BoostedTrees, features: Sequence[str]
) -> ZScoreDurations:
    """The whole phone's z-score guides the splits too, since its length is what is heard."""
    statistics, phones = fit_statistics(data), data.context.phones
    deviations = statistics.deviations[phones]
    scores = ((data.state_frames - statistics.means[phones]) / deviations).clip(max=_OUTLIER_Z)
    variances = (deviations**2).sum(axis=1)
    whole = (scores * deviations).sum(axis=1) / np.sqrt(variances)
    targets = np.column_stack([scores, _WHOLE_PHONE_WEIGHT * whole])
    table = data.context.table("phone", features)
    trees = learner.fit(table, targets, variances / variances.mean()).trees_.trimmed()
    return ZScoreDurations(trees.with_values(trees.values[:, :STATES_PER_PHONE].copy()))


def fit_batusek(
    data: TrainingSet,
    features: Sequence[str],
    by_class: bool = False,
    criterion: Literal["squared", "relative"] = "squared",
) -> BatusekDurations:
    """Batůšek (2002), "A duration model for Czech text-to-speech synthesis".

    The paper lists by hand the subsets of phones to try; our learner finds the best one. The
    relative criterion is the one that its section 7 proposes.
    """
    add_batusek_features(data.context)
    table = data.context.table("phone", features)
    ms = data.state_frames.sum(axis=1) / FRAMES_PER_MS
    classes = phone_classes(data.phoneset)[data.context.phones]

    def grow(rows: np.ndarray) -> Trees:
        rows = rows if rows.any() else ~rows
        learner = RegressionTree(10, prune="one_se", seed=data.seed, criterion=criterion)
        return learner.fit(table.take(rows), ms[rows]).trees_.trimmed()

    if not by_class:
        return BatusekDurations((grow(classes >= 0),))
    return BatusekDurations(tuple(grow(classes == index) for index in range(len(PHONE_CLASSES))))


def fit_bagshaw(data: TrainingSet) -> BagshawDurations:
    """Bagshaw (1998), section 4, with word classes and punctuation for its tags and parse."""
    table, final = data.context.table("syllable", questions.SYLLABLES), data.context.word_final
    coefficients = np.concatenate([annotation.coefficients for annotation in data.annotated])

    def grow(rows: np.ndarray, targets: np.ndarray) -> Trees:
        rows = rows if rows.any() else ~rows
        learner = RegressionTree(20, prune="best", subset_penalty=1, seed=data.seed)
        return learner.fit(table.take(rows), targets[rows]).trees_.trimmed()

    inner = grow(~final, coefficients[:, 0])
    return BagshawDurations(data.annotator.elasticity, inner, grow(final, coefficients))
