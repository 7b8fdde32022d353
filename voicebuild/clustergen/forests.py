"""Growing one state's forest and filling its leaves."""

from dataclasses import dataclass

import numpy as np

from voicebuild.cart.estimators import RegressionForest
from voicebuild.cart.trees import Trees
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.observations import Observed
from voicebuild.dsp.sums import mean_of, sum_by

_COMPONENTS = 14  # principal axes that splits are scored on; each costs time and adds less
# Weights in that score, against 1 for a cepstral coefficient.
_DELTA_WEIGHT = 2.5  # slopes are small numbers, and would otherwise hardly sway a split
_VOICING_WEIGHT = 0.5  # more parts voiced from unvoiced sooner, at the spectrum's expense
_LEVEL_WEIGHT = 0.7  # more spends questions on loudness, less on the spectrum's shape
_PRIOR_FRAMES = 10  # of its state's variance in each leaf's: a few frames would give too little
# More steps, or less damping, sharpen the spectrum until the leaves fit their frames' noise.
_REFINING_STEPS = 2
_REFINING_DAMPING_FRAMES = 20


@dataclass(frozen=True)
class ForestShape:
    trees: int
    min_leaf_frames: float
    # Smaller shares make each tree worse, but less like the others, which averaging needs.
    feature_share: float = 0.45
    row_share: float = 0.8
    subset_penalty: float = 0.5  # see `Growth`


def grow_forest(observed: Observed, growing: np.ndarray, shape: ForestShape, seed: int) -> Trees:
    """Questions are chosen on the substates in the mask `growing`; all count in the leaves."""
    forest = RegressionForest(
        n_trees=shape.trees,
        min_leaf=shape.min_leaf_frames * shape.row_share,
        feature_share=shape.feature_share,
        row_share=shape.row_share,
        subset_penalty=shape.subset_penalty,
        seed=seed,
    )
    weights = observed.frames * (growing if growing.any() else 1)
    targets = split_targets(observed.leaves, observed.frames)
    trees = forest.fit(observed.table, targets, weights, observed.instance).trees_
    return _filled(trees, observed, trees.leaves(observed.table))


def refill_forest(trees: Trees, observed: Observed) -> Trees | None:
    """The same questions with leaves from these substates; None if a leaf would be empty."""
    reached = trees.leaves(observed.table)
    is_full = np.bincount(reached.ravel(), minlength=trees.n_leaves).all()
    return _filled(trees, observed, reached) if is_full else None


def _filled(trees: Trees, observed: Observed, reached: np.ndarray) -> Trees:
    leaves = _pooled(observed, reached, trees.n_leaves)
    leaves.means[:] = _refined(leaves.means, observed, reached)
    return trees.with_values(leaves.rows.astype(np.float16))


def split_targets(leaves: Leaves, weights: np.ndarray) -> np.ndarray:
    """What the questions should tell apart, on its principal axes: shape (n_rows, 14)."""
    wide = np.column_stack(
        [leaves.statics, _DELTA_WEIGHT * leaves.deltas, _VOICING_WEIGHT * leaves.voicing]
    )
    weights = weights.astype(wide.dtype)
    wide[:, [0, leaves.dims]] *= _LEVEL_WEIGHT
    wide -= weights @ wide / weights.sum()
    _, axes = np.linalg.eigh(((wide.T * weights) @ wide).astype(np.float64))
    return wide @ axes[:, -_COMPONENTS:].astype(wide.dtype)


def _pooled(observed: Observed, reached: np.ndarray, n_leaves: int) -> Leaves:
    substates, frames = observed.leaves, observed.frames.astype(np.float32)
    centre = frames @ substates.means / frames.sum()
    centred = substates.means - centre
    voiced_strengths = substates.strengths * substates.voicing[:, None]
    moments = Leaves.of(
        centred, centred**2 + substates.stddevs**2, voiced_strengths, substates.voicing
    )
    sums = Leaves(sum_by(reached, n_leaves, moments.rows, frames))
    counts = sum_by(reached, n_leaves, frames[:, None])
    state = Leaves(frames[None] @ moments.rows / frames.sum())

    means = sums.means / counts
    scatter = (sums.stddevs - counts * means**2).clip(0)
    variances = (scatter + _PRIOR_FRAMES * state.stddevs) / (counts + _PRIOR_FRAMES)
    # A leaf with no voiced frame takes its state's strengths: the forest may still vote voiced.
    usual = state.strengths / max(state.voicing[0], 1e-6)
    strengths = (sums.strengths + usual) / (sums.voicing[:, None] + 1)
    return Leaves.of(centre + means, np.sqrt(variances), strengths, sums.voicing / counts[:, 0])


def _refined(means: np.ndarray, observed: Observed, reached: np.ndarray) -> np.ndarray:
    """Move each leaf towards what the whole forest still misses in its substates.

    A few damped steps of Ren et al. (2015), "Global refinement of random forest". Averaging
    trees blurs; this sharpens them again at no cost in error.
    """
    means, frames = means.astype(np.float32), observed.frames.astype(np.float32)
    damped = sum_by(reached, len(means), frames[:, None]) + _REFINING_DAMPING_FRAMES
    for _ in range(_REFINING_STEPS):
        missed = observed.leaves.means - mean_of(means, reached)
        means += sum_by(reached, len(means), missed, frames) / damped
    return means
