"""A small model that imitates a forest, for engines that cannot afford the forest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from voicebuild.cart.growing import BinnedTable, GrownTree, Growth, grow_tree
from voicebuild.cart.pruning import price_for_size, split_prices
from voicebuild.cart.table import Table
from voicebuild.cart.trees import LEAF, Trees
from voicebuild.clustergen.calibration import imitating
from voicebuild.clustergen.forests import split_targets
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.substates import Cuts, Substates
from voicebuild.features.registry import UNLIMITED, Engine
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

_MIN_LEAF_FRAMES = 3
_LEAST_SHARE = 0.25  # of an average leaf's frames: smaller leaves would only be pruned away
_SUBSET_PENALTY = 2  # lighter ones, down to none, copy the forest worse on new text
_FOREST_FEATURE_SHARE = 0.5  # trees on the same rows differ only by their columns
_STAND_IN_SUBSTATES = 60  # for a phone that the utterances lack


def distil(
    teacher: AcousticModel,
    utterances: Sequence[Utterance],
    n_trees: int,
    max_leaves: int,
    engine: Engine = UNLIMITED,
    readings: Sequence[Utterance] | None = None,
) -> AcousticModel:
    """Trees grown on what `teacher` predicts for timed utterances, asking what `engine` answers.

    The result has about `max_leaves` leaves in all, and at least one for each tree. Its global
    variance is baked into its leaves, so plain averaging and MLPG give its speech.

    `readings` are the utterances in the engine's own phones, each word as long as it was. The
    trees learn to give those the sound that the teacher gives the utterances.
    """
    asked = [column.name for column in teacher.trees.columns]
    said = Cuts.to_learn_from(utterances, teacher.phoneset, asked)
    read = Cuts.to_learn_from(readings, teacher.phoneset, asked) if readings else said
    middles = read.frames.cumsum() - (read.frames + 1) // 2
    sounding = np.searchsorted(said.frames.cumsum(), middles, "right")
    growth = Growth(
        max(_MIN_LEAF_FRAMES, _LEAST_SHARE * n_trees * read.frames.sum() / max_leaves),
        feature_share=1.0 if n_trees == 1 else _FOREST_FEATURE_SHARE,
        subset_penalty=_SUBSET_PENALTY,
    )
    grown: list[_Grown] = []
    for state in range(len(teacher.state_names)):
        rows = np.flatnonzero(read.state == state)
        substates = read.take(rows) if rows.size else _stand_ins(state, read)
        sources = said.take(sounding[rows]) if readings and rows.size else substates
        table = substates.table if engine is UNLIMITED else engine.view("frame", substates.table)
        answers = _Answers.of(teacher, sources, substates.frames)
        binned, targets = BinnedTable(table), answers.split_targets()
        for _ in range(n_trees):
            tree = grow_tree(binned, targets, substates.frames, growth, seed=len(grown))
            grown.append(_Grown.of(tree, table, answers))
    # One price for a leaf, whatever its state, spends the leaves where they help most.
    prices = np.concatenate([each.prices for each in grown])
    price = price_for_size(prices, max_leaves - len(grown) + 1)
    trees = Trees.join([each.pruned(price) for each in grown])
    unscaled = np.zeros_like(teacher.low), np.ones_like(teacher.step)
    student = AcousticModel(teacher.phoneset, teacher.sample_rate, trees.trimmed(), *unscaled)
    global_variance = imitating(student, teacher, utterances, readings)
    global_variance.apply(Leaves(student.trees.values), speech_leaves(student), student.alpha)
    return student


def speech_leaves(model: AcousticModel) -> np.ndarray:
    """A mask of the leaves that are not a pause's."""
    nodes = np.flatnonzero(model.trees.feature == LEAF)
    owners = np.searchsorted(model.trees.roots, nodes, "right") - 1
    phones = owners // (model.trees_per_state * STATES_PER_PHONE)
    speech = np.zeros(model.trees.n_leaves, bool)
    speech[model.trees.link[nodes]] = phones != list(model.phoneset.phones).index(PAUSE)
    return speech


def _stand_ins(state: int, cuts: Cuts) -> Substates:
    """For a phone that is in no utterance: other phones' contexts."""
    alike = (cuts.state - state) % STATES_PER_PHONE == 0
    rows = np.flatnonzero(alike & ~cuts.is_pause)[:_STAND_IN_SUBSTATES]
    return replace(cuts.take(rows), state=np.full(len(rows), state))


@dataclass(frozen=True)
class _Answers:
    """What the teacher says for one state's substates: for each, the mean of some leaves.

    All that is done with them is linear, so it is done on the leaves, which are far fewer.
    """

    frames: np.ndarray
    leaves: Leaves
    shares: csr_array  # (substates, leaves)

    @classmethod
    def of(cls, teacher: AcousticModel, substates: Substates, frames: np.ndarray) -> "_Answers":
        reached = teacher.reached(substates)
        is_reached = np.bincount(reached.ravel()) > 0
        rows = teacher.low + teacher.step * teacher.trees.values[np.flatnonzero(is_reached)]
        starts = np.arange(0, reached.size + 1, reached.shape[1])
        shares = np.full(reached.size, 1 / reached.shape[1], np.float32)
        matrix = csr_array((shares, is_reached.cumsum()[reached.ravel()] - 1, starts))
        return cls(frames, Leaves(rows.astype(np.float32)), matrix)

    def split_targets(self) -> np.ndarray:
        return self.shares @ split_targets(self.leaves, self.frames @ self.shares)

    def means(self, groups: np.ndarray) -> np.ndarray:
        """For each group of substates, over its frames."""
        weights = (self.frames / np.bincount(groups, self.frames)[groups]).astype(np.float32)
        grouping = csr_array((weights, (groups, np.arange(len(groups)))))
        return grouping @ self.shares @ self.leaves.rows


@dataclass(frozen=True)
class _Grown:
    """A tree that waits for the price of a leaf."""

    tree: GrownTree
    prices: np.ndarray
    ends: np.ndarray  # the node that each substate reaches
    answers: _Answers

    @classmethod
    def of(cls, tree: GrownTree, table: Table, answers: _Answers) -> "_Grown":
        ends = np.flatnonzero(tree.feature == LEAF)[tree.cut().leaves(table)[:, 0]]
        return cls(tree, split_prices(tree) * answers.frames.sum(), ends, answers)

    def pruned(self, price: float) -> Trees:
        splits = self.prices > price
        is_leaf = ~splits & splits[self.tree.parents()]
        is_leaf[0] = not splits[0]
        # Nodes are in preorder, so a pruned one belongs to the last leaf before it.
        leaves = is_leaf.cumsum()[self.ends] - 1
        return self.tree.cut(splits).with_values(self.answers.means(leaves))
