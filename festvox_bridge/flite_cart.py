"""Trees as Flite stores them: a flat list in which YES is the next node and NO is a jump."""

from typing import NamedTuple

from festvox_bridge.errors import FormatError
from festvox_bridge.wagon import Leaf, Question, Tree

# Flite's `is` compares types first, so no symbol equals this and the NO jump is always taken.
_NEVER = -1


class CartNode(NamedTuple):
    """A question, or a leaf when `operator` is empty. `no` is an index into the same list."""

    value: str | int | float
    feature: str = ""
    operator: str = ""
    no: int = 0


Cart = list[CartNode]


def compile_cart(tree: Tree) -> Cart:
    """Translate a wagon tree. A leaf keeps its prediction, with its type.

    Flite has no `in`, so a subset becomes a chain of `is` questions that all jump to one copy
    of the YES branch. Symbols are asked as text and numbers as floats.
    """
    nodes: Cart = []
    _append(tree, nodes)
    return nodes


def _append(tree: Tree, nodes: Cart) -> None:
    while isinstance(tree, Question):
        if tree.operator == "in" and not tree.operand:
            tree = tree.no
            continue
        _append_question(tree, nodes)
        asked = len(nodes) - 1
        _append(tree.yes, nodes)
        nodes[asked] = nodes[asked]._replace(no=len(nodes))
        tree = tree.no
    nodes.append(CartNode(tree.prediction))


def _append_question(question: Question, nodes: Cart) -> None:
    feature = question.feature
    if question.operator in ("<", ">"):
        nodes.append(CartNode(float(question.operand), feature, question.operator))
        return
    if question.operator not in ("is", "in"):
        raise FormatError(f"Flite cannot ask `{question.operator}` of {feature}")
    *others, last = map(str, question.operand if question.operator == "in" else [question.operand])
    yes = len(nodes) + 2 * len(others) + 1
    for symbol in others:
        nodes.append(CartNode(symbol, feature, "is", len(nodes) + 2))
        if isinstance(question.yes, Leaf):
            nodes.append(CartNode(question.yes.prediction))
        else:
            nodes.append(CartNode(_NEVER, feature, "is", yes))
    nodes.append(CartNode(last, feature, "is"))
