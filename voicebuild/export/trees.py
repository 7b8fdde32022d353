"""Our trees in wagon's form."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from festvox_bridge import wagon
from festvox_bridge.sexpr import Expression, Formatted, Symbol, atom, format_sexpr
from voicebuild.cart.trees import LEAF, Leaf, Question, Trees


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
    return wagon.Question(feature, *_test(node.symbols, node.threshold), *branches)


def wagon_forest(trees: Trees, rename: Mapping[str, str] | None = None) -> list[Formatted]:
    """Each tree as an S-expression, whose leaves list their values.

    Straight from the arrays to text: a voice has too many nodes to make objects of them.
    """
    features, subsets, thresholds, links, values = (
        array.tolist()
        for array in (trees.feature, trees.subset, trees.threshold, trees.link, trees.values)
    )

    @cache
    def question(feature: int, subset: int, threshold: float) -> str:
        name, symbols = trees.asking(feature, subset)
        operator, operand = _test(symbols, threshold)
        return format_sexpr([atom((rename or {}).get(name, name)), Symbol(operator), operand])

    def node(at: int) -> str:
        if features[at] == LEAF:
            return f"({format_sexpr(values[links[at]])})"
        asked = question(features[at], subsets[at], thresholds[at])
        return f"({asked} {node(at + 1)} {node(links[at])})"

    return [Formatted(node(root)) for root in trees.roots.tolist()]


def _test(symbols: Sequence[str] | None, threshold: float) -> tuple[str, Expression]:
    if symbols is None:
        return "<", threshold
    return ("is", atom(symbols[0])) if len(symbols) == 1 else ("in", list(map(atom, symbols)))
