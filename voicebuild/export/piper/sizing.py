"""Fitting the spectrum model into a size: the whole forest, some of its trees, or a copy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from voicebuild.cart.trees import LEAF
from voicebuild.clustergen.calibration import imitating
from voicebuild.clustergen.distil import distil
from voicebuild.clustergen.model import AcousticModel
from voicebuild.errors import VoicebuildError
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.engine_model import byte_model
from voicebuild.export.piper.features import PIPER, answers
from voicebuild.voice.model import VoiceModel
from voicebuild.voice.notices import HOLDS_FRAMES

_FEWEST_KEPT = 3  # of each state's trees: fewer average too little of their noise away
_NODE_BYTES = 16  # of a leaf's own node and its question's
_MARGIN = 0.95  # of the leaves that should fit, so that one distillation is enough
_MOST_FRAMES_SHARE = 0.4  # of the size; the trees need the rest more


def with_frames_that_fit(model: VoiceModel, max_bytes: int) -> tuple[VoiceModel, list[str]]:
    """The voice, without its recorded frames if they are too large, and a note either way."""
    if not model.blend:
        return model, []
    needed = model.blend.store.levels.nbytes / _MOST_FRAMES_SHARE
    if needed <= max_bytes:
        return model, [HOLDS_FRAMES]
    size = f"{np.ceil(needed / 1e5) / 10:g}MB"
    return model.trees_alone, [
        f"The recorded frames are left out; a --max-size of {size} has room."
    ]


def fitted(
    whole: AcousticModel,
    graph_with: Callable[[AcousticModel], bytes],
    max_bytes: int,
    examples: Callable[[], DistillationSet],
) -> tuple[bytes, list[str]]:
    """The graph, and a note if the model had to give way."""
    model, notes = whole, []
    if not answers("frame", whole.trees.asked):
        model = distil(whole, examples().utterances, 1, whole.trees.n_leaves, PIPER)
    leaf_bytes, states = len(whole.low) + _NODE_BYTES, len(whole.state_names)
    while len(content := graph_with(byte_model(model))) > max_bytes:
        leaves = model.trees.n_leaves - (len(content) - max_bytes) / leaf_bytes
        kept = int(model.trees_per_state * leaves / model.trees.n_leaves)
        if kept >= _FEWEST_KEPT:
            model = thinned(model, kept)  # whose mean is rougher, and needs smaller gains
            model = replace(model, global_variance=imitating(model, whole, examples().utterances))
        elif _MARGIN * leaves >= states:
            model = distil(whole, examples().utterances, 1, int(_MARGIN * leaves), PIPER)
        else:
            least = max_bytes + (2 * states - leaves) * leaf_bytes
            raise VoicebuildError(
                f"this voice does not fit in {max_bytes / 1e6:g} MB",
                f"Give a --max-size of {np.ceil(least / 1e5) / 10:g}MB or more.",
            )
    if model is not whole:
        notes.append(
            f"The spectrum model ({whole.trees_per_state} trees a state) gave way to "
            f"{model.trees_per_state} a state, with {model.trees.n_leaves:,} leaves in all."
        )
    return content, notes


def thinned(model: AcousticModel, kept: int) -> AcousticModel:
    """The first trees of each state's forest."""
    trees = model.trees
    is_kept = np.arange(len(trees)) % model.trees_per_state < kept
    nodes = np.repeat(is_kept, np.diff(trees.roots, append=len(trees.feature)))
    places, feature, link = np.cumsum(nodes) - 1, trees.feature[nodes], trees.link[nodes]
    is_leaf = feature == LEAF
    fewer = replace(
        trees,
        roots=places[trees.roots[is_kept]].astype(np.int32),
        feature=feature,
        threshold=trees.threshold[nodes],
        subset=trees.subset[nodes],
        link=np.where(is_leaf, np.cumsum(is_leaf) - 1, places[link * ~is_leaf]).astype(np.int32),
        values=trees.values[link[is_leaf]],
    )
    return replace(model, trees=fewer)
