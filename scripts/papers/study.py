"""A built voice's corpus, read once, and what the experiments share."""

import copy
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from voicebuild.clustergen.forests import ForestShape
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.settings import TrainSettings
from voicebuild.clustergen.training import train_acoustic_model
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.prosody.annotate.annotator import Annotation, Annotator
from voicebuild.prosody.annotate.breaks import label_breaks
from voicebuild.prosody.annotate.contours import MeasuredUtterance, measure_corpus
from voicebuild.prosody.comparison import Scores
from voicebuild.prosody.fit.selection import Splits
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.fit.word_classes import induce_word_classes

Rows = Iterator[tuple[str, Scores]]


class Study:
    def __init__(self, root: Path, validating: bool) -> None:
        self.products, self.validating = Products(VoiceDirectory.open(root)), validating
        self.store, self.phoneset = self.products.tracks(), self.products.phoneset()
        self.roles = {recording.id: recording.role for recording in self.products.recordings()}
        self.scored = "validation" if validating else "test"
        roles = ("train", "validation", self.scored)
        self.corpus = measure_corpus(self.products.utterances("label", *roles), self.store)

    def parts(self, corpus: list[MeasuredUtterance]) -> tuple[list, list]:
        """What is learnt from, and what is scored."""
        scored = [s for s in corpus if self.roles[s.utterance.id] == self.scored]
        return [s for s in corpus if self.roles[s.utterance.id] != self.scored], scored

    def labelled(
        self, method: str, seed: int, corpus: list[MeasuredUtterance] | None = None
    ) -> tuple[Splits, TrainingSet]:
        """Sets without annotations, whose breaks are labelled by `method`."""
        own = []
        for speech in corpus or self.corpus:
            words = list(map(copy.copy, speech.utterance.words))
            own.append(replace(speech, utterance=replace(speech.utterance, words=words)))
        training, scored = self.parts(own)
        label_breaks(method, training, scored, self.phoneset, seed)
        classes = induce_word_classes([speech.utterance for speech in training], seed)
        whole = TrainingSet(training, self.phoneset, classes, None, {}, seed)
        test = replace(whole, corpus=scored)
        if self.validating:
            return Splits(whole, test, whole), test
        return Splits.of(whole, {k for k, role in self.roles.items() if role == "validation"}), test

    def annotated(self, seed: int) -> tuple[Splits, TrainingSet]:
        """With ADP-0's breaks. The annotations are those of seed 0, as they are slow to find."""
        return with_annotations(*self.labelled("adp0", seed), *self.annotations)

    @cached_property
    def annotations(self) -> tuple[Annotator, dict[str, Annotation]]:
        splits, test = self.labelled("adp0", 0)
        annotator = Annotator.fit(splits.whole.corpus, self.phoneset, "high", 0)
        return annotator, annotator.annotate_by_id([*splits.whole.corpus, *test.corpus])

    def acoustic_model(self, data: TrainingSet, trees: int) -> AcousticModel:
        shape = ForestShape(trees, TrainSettings.min_leaf_frames)
        with tempfile.TemporaryDirectory() as scratch:
            model, _ = train_acoustic_model(
                data.utterances, [], self.phoneset, self.store, shape, data.seed, Path(scratch)
            )
        return model


def with_annotations(
    splits: Splits, test: TrainingSet, annotator: Annotator, annotations: dict[str, Annotation]
) -> tuple[Splits, TrainingSet]:
    *three, test = (
        replace(part, annotator=annotator, annotations=annotations)
        for part in (splits.trial, splits.validation, splits.whole, test)
    )
    return Splits(*three), test
