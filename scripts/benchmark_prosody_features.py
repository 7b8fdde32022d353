"""What parts of speech and accents give the duration and pitch trees, by cross-validation.

python scripts/benchmark_prosody_features.py VOICE_DIR [--folds 5]

The voice is built. Its held-out sentences take no part.
"""

import argparse
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from papers.study import Study

from voicebuild.cart.estimators import BoostedTrees
from voicebuild.features import sets
from voicebuild.features.words import WORDS
from voicebuild.prosody.annotate.annotator import Annotator
from voicebuild.prosody.fit.catalogue import Trainer
from voicebuild.prosody.fit.durations import fit_statistics
from voicebuild.prosody.fit.scores import score_durations, score_pitch
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.fit.word_classes import induce_word_classes

ACCENTS = ("vb_prominence", *sets.via("R:Syllable.", "p.vb_prominence", "n.vb_prominence"))
INNER_FOLDS = 4


def heard_prominence(data: TrainingSet) -> np.ndarray:
    return np.concatenate([annotation.coefficients[:, 0] for annotation in data.annotated])


def predicted_prominence(training: TrainingSet, test: TrainingSet) -> list[np.ndarray]:
    """For both. A training sentence gets its own from trees that did not learn from it."""
    table, unseen = (d.context.table("syllable", sets.SYLLABLE_SHAPES) for d in (training, test))
    heard, learner = heard_prominence(training), BoostedTrees(50, subset_penalty=1)
    folds = training.context.layout.groups("syllable", "utterance").owner % INNER_FOLDS
    own, others = np.empty(len(table)), []
    for aside in (folds == fold for fold in range(INNER_FOLDS)):
        trees = learner.fit(table.take(~aside), heard[~aside]).trees_
        own[aside] = trees.predict(table.take(aside))[:, 0]
        others.append(trees.predict(unseen)[:, 0])
    return [own, np.mean(others, axis=0)]


def scores(
    training: TrainingSet, test: TrainingSet, prominence: list[np.ndarray] | None = None
) -> list[float]:
    for data, values in zip((training, test), prominence or (), strict=False):
        data.context.add("syllable", "vb_prominence", values)
    trainer, more = Trainer(training, "medium"), ACCENTS if prominence else ()
    durations = trainer.boosted_durations((*sets.PHONES, *sets.via(sets.SYLLABLE, *more)))
    timing = durations.predict(test.context, fit_statistics(training))
    tune = trainer.boosted_pitch((*sets.SYLLABLE_SHAPES, *more))
    pitch = score_pitch(tune.predict(test.context), test)
    return [score_durations(timing.state_frames, test)["rmse_ms"], pitch["cents"], pitch["r"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path)
    parser.add_argument("--folds", type=int, default=5)
    arguments = parser.parse_args()
    splits, validation = Study(arguments.voice, validating=True).labelled("adp0", 0)
    corpus = [*splits.whole.corpus, *validation.corpus]
    annotator = Annotator.fit(corpus, validation.phoneset, "medium", 0)
    whole = replace(validation, annotations=annotator.annotate_by_id(corpus))
    untagged, found = replace(WORDS.features["vb_pos"], asked_by=()), defaultdict(list)
    for fold in range(arguments.folds):
        rest = [speech for at, speech in enumerate(corpus) if at % arguments.folds != fold]
        classes = induce_word_classes([speech.utterance for speech in rest], 0)
        training = replace(whole, corpus=rest, word_classes=classes)
        pair = training, replace(training, corpus=corpus[fold :: arguments.folds])
        found["as built"].append(scores(*pair))
        with patch.dict(WORDS.features, vb_pos=untagged):
            found["without parts of speech"].append(scores(*map(replace, pair)))
        found["with predicted prominence"].append(scores(*pair, predicted_prominence(*pair)))
        found["with heard prominence"].append(scores(*pair, [*map(heard_prominence, pair)]))
    for name, rows in found.items():
        print("{}: {:.2f} ms, {:.1f} cents, r {:.3f}".format(name, *np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()
