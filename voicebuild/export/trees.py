"""Our trees in wagon's form."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from festvox_bridge import wagon
from festvox_bridge.sexpr import Expression, atom
from voicebuild.cart.trees import Leaf, Question, Trees

Answer = Callable[[np.ndarray], Sequence[Expression]]


def translate(
    node: Question | Leaf,
    answer: Callable[[Leaf], Sequence[Expression]],
    rename: Mapping[str, str] | None = None,
) -> wagon.Tree:
    """`rename` gives the engine's path for features that it knows by another name."""
    if isinstance(node, Leaf):
        return wagon.Leaf(answer(node))
    feature = (rename or {}).get(node.feature, node.feature)
    branches = translate(node.yes, answer, rename), translate(node.no, answer, rename)
    if node.symbols is None:
        return wagon.Question(feature, "<", node.threshold, *branches)
    if len(node.symbols) == 1:
        return wagon.Question(feature, "is", atom(node.symbols[0]), *branches)
    return wagon.Question(feature, "in", [atom(symbol) for symbol in node.symbols], *branches)


def wagon_tree(
    trees: Trees,
    index: int = 0,
    answer: Answer = np.ndarray.tolist,
    rename: Mapping[str, str] | None = None,
) -> Expression:
    """One tree as an S-expression. `answer` turns a leaf's values into its list."""
    tree = translate(trees.nested(index), lambda leaf: answer(leaf.value), rename)
    return wagon.tree_to_sexpr(tree)


def wagon_forest(
    trees: Trees, answer: Answer = np.ndarray.tolist, rename: Mapping[str, str] | None = None
) -> list[Expression]:
    return [wagon_tree(trees, index, answer, rename) for index in range(len(trees))]
