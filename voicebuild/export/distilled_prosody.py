"""A few trees that copy a voice's prosody, asking only what an engine can answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.cart.estimators import RegressionTree
from voicebuild.cart.table import Table
from voicebuild.cart.trees import Trees
from voicebuild.export.distillation import DistillationSet
from voicebuild.features.items import NONE
from voicebuild.features.layout import Layout
from voicebuild.features.registry import Engine
from voicebuild.features.sets import (
    SYLLABLE,
    SYLLABLE_FEATURES,
    WORD,
    WORD_FEATURES,
    declared_for,
    segment_features,
)
from voicebuild.features.words import PUNCTUATION
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE

_PAUSE_FEATURES = ("p.name", "n.name", f"p.{WORD}{PUNCTUATION.name}")
_PAUSE_LEAVES = 6  # enough for the two ends and a few kinds of punctuation
_PITCH_FEATURES = (
    *SYLLABLE_FEATURES,
    *(SYLLABLE + name for name in WORD_FEATURES),
    f"{SYLLABLE}R:Phrase.parent.daughtern.{PUNCTUATION.name}",
    f"{SYLLABLE}R:Phrase.parent.p.daughtern.{PUNCTUATION.name}",
    "R:SylStructure.daughter1.ph_cvox",
    "R:SylStructure.daughtern.ph_cvox",
    "R:SylStructure.daughtern.R:Segment.n.ph_cvox",
)
_MIN_LEAF = 4
_LEAST_SHARE = 0.25  # of an average leaf's rows: smaller leaves would only be pruned away
_SUBSET_PENALTY = 0.1  # light, as a model's predictions hold no noise to fit
_SHRINKING = 0.35  # each of eight trees then takes half of what is left, and a lone one all
_MOST_GAIN = 1.25  # a few leaves cannot have the whole range
_LEAST_STDDEV_FRAMES = 0.5


@dataclass(frozen=True)
class DurationData:
    """Z-scores and their contexts, for the phones and for the pauses."""

    means: np.ndarray
    stddevs: np.ndarray
    speech: Table
    speech_scores: np.ndarray
    pauses: Table
    pause_scores: np.ndarray

    @classmethod
    def of(
        cls,
        examples: DistillationSet,
        phoneset: PhoneSet,
        engine: Engine,
        by_state: bool,
        more: Sequence[str] = (),
    ) -> "DurationData":
        layout = Layout(examples.readings, phoneset)
        frames = layout.state_frames.reshape(-1, STATES_PER_PHONE)
        frames = frames if by_state else frames.sum(axis=1, keepdims=True)
        phones, is_pause = layout.phone_codes, layout.groups("segment", "syllable").owner == NONE
        by_phone = [frames[phones == phone] for phone in range(len(phoneset.phones))]
        by_phone = [own if len(own) else frames[~is_pause] for own in by_phone]
        means = np.array([own.mean(axis=0) for own in by_phone])
        stddevs = np.array([own.std(axis=0) for own in by_phone]).clip(_LEAST_STDDEV_FRAMES)
        scores = (frames - means[phones]) / stddevs[phones]
        paths = [*segment_features(phoneset), *declared_for("duration", "segment", layout), *more]
        contexts = _answered(layout, engine, "segment", paths).take(~is_pause)
        edges = _answered(layout, engine, "segment", _PAUSE_FEATURES).take(is_pause)
        return cls(means, stddevs, contexts, scores[~is_pause], edges, scores[is_pause])


@dataclass(frozen=True)
class Durations:
    """Z-scores from a segment's context: one for each state, or one for the whole phone.

    `means` and `stddevs` are in frames, with a row for each phone of the phone set.
    """

    means: np.ndarray
    stddevs: np.ndarray
    speech: Trees
    pauses: Trees

    @classmethod
    def learn(
        cls,
        examples: DistillationSet,
        phoneset: PhoneSet,
        engine: Engine,
        by_state: bool,
        n_trees: int,
        leaves: int,
    ) -> "Durations":
        return cls.fit(DurationData.of(examples, phoneset, engine, by_state), n_trees, leaves)

    @classmethod
    def fit(cls, data: DurationData, n_trees: int, leaves: int) -> "Durations":
        return cls(
            data.means,
            data.stddevs,
            _fit(data.speech, data.speech_scores, n_trees, leaves),
            RegressionTree(max_leaves=_PAUSE_LEAVES).fit(data.pauses, data.pause_scores).trees_,
        )


@dataclass(frozen=True)
class PitchData:
    """The syllables' contexts, and their F0 at the start, the middle and the end."""

    table: Table
    f0_hz: list[np.ndarray]

    @classmethod
    def of(
        cls, examples: DistillationSet, phoneset: PhoneSet, engine: Engine, more: Sequence[str] = ()
    ) -> "PitchData":
        layout = Layout(examples.readings, phoneset)
        frames = layout.state_frames.reshape(-1, STATES_PER_PHONE).sum(axis=1)
        phones, ends = layout.groups("segment", "syllable"), np.cumsum(frames)
        first, last = (ends - frames)[phones.first], ends[phones.last] - 1
        f0_hz = np.exp(np.concatenate(examples.log_f0))
        paths = [*_PITCH_FEATURES, *declared_for("pitch", "syllable", layout), *more]
        table = _answered(layout, engine, "syllable", paths)
        return cls(table, [f0_hz[at] for at in (first, (first + last) // 2, last)])

    def fit(self, n_trees: int, leaves: int) -> list[Trees]:
        return [_fit(self.table, f0_hz, n_trees, leaves) for f0_hz in self.f0_hz]


def learn_pitch(
    examples: DistillationSet, phoneset: PhoneSet, engine: Engine, n_trees: int, leaves: int
) -> list[Trees]:
    """Trees for a syllable's F0 in Hz at its start, its middle and its end."""
    data = PitchData.of(examples, phoneset, engine)
    fitted = zip(data.fit(n_trees, leaves), data.f0_hz, strict=True)
    return [_spread_as(f0_hz, trees, data.table) for trees, f0_hz in fitted]


def _spread_as(targets: np.ndarray, trees: Trees, table: Table) -> Trees:
    """Averaging in the leaves flattens a melody, and this gives its range back."""
    gain = targets.std() / max(trees.predict(table).std(), targets.std() / _MOST_GAIN, 1e-9)
    return trees.with_values(targets.mean() + gain * (trees.values - targets.mean()))


def _answered(layout: Layout, engine: Engine, level: str, paths: Sequence[str]) -> Table:
    return engine.view(level, layout.table(level, list(engine.renames(level, paths))))


def _fit(table: Table, targets: np.ndarray, n_trees: int, leaves: int) -> Trees:
    """Each tree corrects those before it, and their mean is the prediction.

    The engines can afford only a few trees, so each is deep and little shrunk.
    """
    targets = targets.reshape(len(table), -1).astype(np.float64)
    mean, rate = targets.mean(axis=0), n_trees**-_SHRINKING
    residuals, members = targets - mean, []
    least = max(_MIN_LEAF, _LEAST_SHARE * len(table) / leaves)
    grower = RegressionTree(least, max_leaves=leaves, subset_penalty=_SUBSET_PENALTY)
    for _ in range(n_trees):
        tree = grower.fit(table, residuals).trees_
        residuals = residuals - rate * tree.predict(table)
        values = mean + rate * n_trees * tree.values
        members.append(tree.with_values(values.astype(tree.values.dtype)))
    return Trees.join(members)
