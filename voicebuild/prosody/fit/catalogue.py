"""Every prosody model, by its name in `voice.toml`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from voicebuild.cart.estimators import BoostedTrees, RegressionTree
from voicebuild.cart.trees import Trees
from voicebuild.features import sets
from voicebuild.prosody.breaks import BreakModel
from voicebuild.prosody.durations import DurationModel, ZScoreDurations
from voicebuild.prosody.fit.breaks import fit_boosted_breaks, fit_break_tree, fit_punctuation_rule
from voicebuild.prosody.fit.durations import fit_z_scores
from voicebuild.prosody.fit.intonation import PitchTargets, fit_phone_pitch, fit_shapes
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.intonation import IntonationModel, TreeIntonation
from voicebuild.prosody.papers import questions
from voicebuild.prosody.papers.bagshaw import BagshawDurations
from voicebuild.prosody.papers.cohen import FujisakiIntonation
from voicebuild.prosody.papers.fit.cohen import PAPERS_SIZE, AccentSize, fit_fujisaki
from voicebuild.prosody.papers.fit.durations import fit_bagshaw, fit_batusek

# Models that learn from prominence or Fujisaki commands.
NEED_ANNOTATIONS = ("bagshaw", "fujisaki")
# What `auto` tries below the highest effort, which tries them all.
AFFORDABLE = ("punctuation", "boosted")
_ENSEMBLE_SCALE = {"low": 0.3, "medium": 1.0, "high": 1.5}

# Sized so that Festival walks them all in about 30 ms for each second of speech.
_DURATIONS = BoostedTrees(
    90, max_depth=7, feature_share=0.2, row_share=0.9, subset_penalty=0.5, learning_rate=0.115
)
_SHAPES = BoostedTrees(
    170,
    min_leaf=10,
    max_depth=8,
    feature_share=0.12,
    row_share=0.9,
    subset_penalty=1,
    learning_rate=0.038,
)
_PHONE_PITCH = BoostedTrees(
    60, max_depth=8, feature_share=0.2, row_share=0.9, subset_penalty=1, learning_rate=0.11
)


@dataclass(frozen=True)
class Trainer:
    """Fits any model to one training set, sharing the parts that several use.

    `earlier` is a model of the same name from nearly the same data. Boosting then keeps its
    questions and only estimates the leaves again, which is several times quicker.
    """

    data: TrainingSet
    effort: str
    accent_size: AccentSize = PAPERS_SIZE

    def breaks(self, name: str, earlier: BreakModel | None = None) -> BreakModel:
        asked = earlier.chances if earlier else None
        fitters: dict[str, Callable[[TrainingSet], BreakModel]] = {
            "punctuation": fit_punctuation_rule,
            "tree": fit_break_tree,
            "boosted": partial(fit_boosted_breaks, questions=asked),
        }
        return fitters[name](self.data)

    def duration(self, name: str, earlier: DurationModel | None = None) -> DurationModel:
        data, by_class = self.data, questions.BATUSEK_BY_CLASS
        fitters: dict[str, Callable[[], DurationModel]] = {
            "zscore": lambda: fit_z_scores(data, self._tree(), sets.PHONES),
            "batusek-baseline": lambda: fit_batusek(data, [questions.BATUSEK_BASELINE]),
            "batusek-revised": lambda: fit_batusek(data, [questions.BATUSEK_REVISED]),
            "batusek": lambda: fit_batusek(data, by_class),
            "batusek-relative": lambda: fit_batusek(data, by_class, "relative"),
            "bagshaw": lambda: self.bagshaw,
            "boosted": lambda: self.boosted_durations(sets.PHONES, earlier),
        }
        return fitters[name]()

    def intonation(self, name: str, earlier: IntonationModel | None = None) -> IntonationModel:
        fitters: dict[str, Callable[[], IntonationModel]] = {
            "tree": lambda: fit_phone_pitch(self.data, self._pitch.levelled, self._tree()),
            "fujisaki": lambda: self.fujisaki,
            "boosted": lambda: self.boosted_pitch(sets.SYLLABLE_SHAPES, earlier),
        }
        return fitters[name]()

    @cached_property
    def bagshaw(self) -> BagshawDurations:
        return fit_bagshaw(self.data)

    @cached_property
    def fujisaki(self) -> FujisakiIntonation:
        return fit_fujisaki(self.data, self.accent_size)

    @cached_property
    def _pitch(self) -> PitchTargets:
        return PitchTargets.of(self.data)

    def _tree(self) -> RegressionTree:
        return RegressionTree(30, prune="best", subset_penalty=1, seed=self.data.seed)

    def _scaled(self, learner: BoostedTrees, asked: Trees | None) -> BoostedTrees:
        """A smaller ensemble takes longer steps."""
        scale = _ENSEMBLE_SCALE[self.effort]
        n_trees, rate = round(learner.n_trees * scale), min(0.3, learner.learning_rate / scale)
        return replace(
            learner, n_trees=n_trees, learning_rate=rate, seed=self.data.seed, questions=asked
        )

    def boosted_durations(
        self, features: tuple[str, ...], old: DurationModel | None = None
    ) -> ZScoreDurations:
        asked = old.trees if isinstance(old, ZScoreDurations) else None
        return fit_z_scores(self.data, self._scaled(_DURATIONS, asked), features)

    def boosted_pitch(
        self, features: tuple[str, ...], old: IntonationModel | None = None
    ) -> TreeIntonation:
        asked = (old.shapes, old.phones) if isinstance(old, TreeIntonation) else (None, None)
        pitch = self._pitch.levelled
        tune = pitch - self._pitch.microprosody
        shapes = fit_shapes(self.data, tune, self._scaled(_SHAPES, asked[0]), features)
        return fit_phone_pitch(self.data, pitch, self._scaled(_PHONE_PITCH, asked[1]), shapes)
