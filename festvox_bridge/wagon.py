"""The trees that `wagon` writes and Festival walks, and the data that it learns from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from festvox_bridge.errors import FormatError, Source
from festvox_bridge.reading import (
    MAX_DEPTH,
    decode,
    excerpt,
    is_decimal,
    numbered_lines,
    parse_decimal,
    reading,
)
from festvox_bridge.sexpr import Expression, Symbol, atom, format_sexpr, parse_sexprs

Value = str | float

_NUMERIC_OPERATORS = ("=", "<", ">")


@dataclass(frozen=True, slots=True)
class Leaf:
    """A leaf's whole list, such as `[stddev, mean]`. Its last item is the prediction."""

    answer: Sequence[Expression]

    @property
    def prediction(self) -> Expression:
        return self.answer[-1]


@dataclass(frozen=True, slots=True)
class Question:
    """`operator` is one of `is`, `in`, `matches`, `=`, `<` and `>`."""

    feature: str
    operator: str
    operand: Expression
    yes: "Question | Leaf"
    no: "Question | Leaf"

    def holds(self, value: Value) -> bool:
        if self.operator in _NUMERIC_OPERATORS:
            number = float(value) if not isinstance(value, str) or is_decimal(value) else 0.0
            if self.operator == "=":
                return bool(number == self.operand)
            return bool(number < self.operand if self.operator == "<" else number > self.operand)
        if self.operator == "matches":
            raise FormatError("only Festival can answer a `matches` question")
        choices = self.operand if self.operator == "in" else [self.operand]
        return _text(value) in map(_text, choices)


Tree = Question | Leaf


def _text(value: Expression) -> str:
    return value if isinstance(value, str) else "nil" if value == [] else format_sexpr(value)


def find_leaf(tree: Tree, features: Mapping[str, Value]) -> Leaf:
    """Walk a tree. As in Festival, a missing feature is 0."""
    while isinstance(tree, Question):
        tree = tree.yes if tree.holds(features.get(tree.feature, 0)) else tree.no
    return tree


def tree_to_sexpr(tree: Tree) -> Expression:
    if isinstance(tree, Leaf):
        return [list(tree.answer)]
    question = [atom(tree.feature), Symbol(tree.operator), tree.operand]
    return [question, tree_to_sexpr(tree.yes), tree_to_sexpr(tree.no)]


def tree_from_sexpr(node: Expression) -> Tree:
    return _tree(node, 0)


def _tree(node: Expression, depth: int) -> Tree:
    if depth >= MAX_DEPTH:
        raise FormatError(f"the tree is over the limit of {MAX_DEPTH} questions deep")
    match node:
        case [[_, *_] as answer]:
            return Leaf(answer)
        case [[str(feature), str(operator), operand], yes, no] if _fits(operator, operand):
            branches = _tree(yes, depth + 1), _tree(no, depth + 1)
            return Question(str(feature), str(operator), operand, *branches)
    raise FormatError(f"a node {depth} deep is neither ((FEATURE OP VALUE) YES NO) nor ((ANSWER))")


def _fits(operator: str, operand: Expression) -> bool:
    if operator in _NUMERIC_OPERATORS:
        return isinstance(operand, int | float)
    if operator == "in":
        return isinstance(operand, list) and all(map(_is_atom, operand))
    return operator in ("is", "matches") and _is_atom(operand)


def _is_atom(value: Expression) -> bool:
    return isinstance(value, str | int | float) or value == []


def format_tree(tree: Tree) -> str:
    return format_sexpr(tree_to_sexpr(tree)) + "\n"


def parse_tree(text: str) -> Tree:
    """A bare tree, as `wagon` writes it, or one inside `(set! name '...)`."""
    match parse_sexprs(text):
        case [["set!" | "defvar", str(), ["quote", node]]] | [node]:
            return tree_from_sexpr(node)
        case expressions:
            raise FormatError(f"expected one tree, found {len(expressions)} expressions")


def read_tree(path: Source) -> Tree:
    with reading(path) as content:
        return parse_tree(decode(content))


@dataclass(frozen=True)
class Field:
    """A column of wagon's data: `kind` is "class", "float", "ignore" or another of its types."""

    name: str
    kind: str = "float"
    classes: tuple[str, ...] = ()


_KINDS = ("float", "ignore", "count", "binary", "int", "cluster", "vector", "trajectory", "ols")


def format_description(fields: Iterable[Field]) -> str:
    """A `.desc` file. The first field is the one to predict."""
    rows = ([field.name, *_described(field)] for field in fields)
    return "(\n" + "".join(format_sexpr([*map(atom, row)]) + "\n" for row in rows) + ")\n"


def _described(field: Field) -> Sequence[str]:
    if field.kind != "class":
        return [field.kind]
    # wagon takes a lone word for a type, so a field's only class is written twice.
    return field.classes * 2 if len(field.classes) == 1 else field.classes


def parse_description(text: str) -> list[Field]:
    match parse_sexprs(text):
        case [list(rows)]:
            return [_field(row, number) for number, row in enumerate(rows, 1)]
    raise FormatError("a description is one list of fields")


def _field(row: Expression, number: int) -> Field:
    match row:
        case [str(name), str(kind)] if kind in _KINDS:
            return Field(str(name), str(kind))
        case [str(name), "ignore", *_]:
            return Field(str(name), "ignore")
        case [str(name), only, again] if only == again and _is_atom(only):
            return Field(str(name), "class", (str(_text(only)),))
        case [str(name), *classes] if classes and all(map(_is_atom, classes)):
            return Field(str(name), "class", tuple(str(_text(value)) for value in classes))
    raise FormatError(f"field {number} is neither (NAME TYPE) nor (NAME CLASS ...)")


def read_description(path: Source) -> list[Field]:
    with reading(path) as content:
        return parse_description(decode(content))


def format_data(rows: Iterable[Sequence[Value]]) -> str:
    """One line of values for each example. There is no quoting, so none may hold a space."""
    return "".join(" ".join(map(_datum, row)) + "\n" for row in rows)


def _datum(value: Value) -> str:
    if not isinstance(value, str):
        return format_sexpr(value)
    if not value.isprintable() or value.split() != [value]:
        raise FormatError(f"wagon's data cannot hold {excerpt(value)}")
    return value


def parse_data(text: str, fields: Sequence[Field]) -> list[list[Value]]:
    """Classes and ignored fields are read as `str`, the others as `float`."""
    classes = [frozenset(field.classes) for field in fields]
    rows = []
    for number, line in numbered_lines(text):
        words = [word for word in line.replace("\t", " ").split(" ") if word]
        if len(words) != len(fields):
            raise FormatError(f"expected {len(fields)} values, found {len(words)}", line=number)
        row: list[Value] = []
        for word, field, known in zip(words, fields, classes, strict=True):
            if field.kind == "class" and word not in known and "_other_" not in known:
                raise FormatError(f"{excerpt(word)} is not a class of {field.name}", line=number)
            is_text = field.kind in ("class", "ignore")
            row.append(word if is_text else parse_decimal(word, field.name, number))
        rows.append(row)
    return rows


def read_data(path: Source, fields: Sequence[Field]) -> list[list[Value]]:
    with reading(path) as content:
        return parse_data(decode(content), fields)
