"""Festival's utterance files: items with features, linked in named lists and trees."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from festvox_bridge.errors import FormatError, Source
from festvox_bridge.header import split_header
from festvox_bridge.reading import (
    MAX_DEPTH,
    decode,
    encode,
    excerpt,
    is_decimal,
    parse_count,
    reading,
)
from festvox_bridge.sexpr import format_sexpr

Features = dict[str, str | int | float]

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|[^ \t\r\n]+|\n', re.DOTALL)
_BARE = re.compile(r'[^\s"\\;()]+')
_INTEGER = re.compile(r"-?[0-9]{1,18}")


@dataclass(eq=False)
class Node:
    """An item's place in one relation. Nodes of the same item share one `features` dict."""

    features: Features
    daughters: list["Node"] = field(default_factory=list)


@dataclass(eq=False)
class Utt:
    """Each relation is the list of its top nodes."""

    features: Features = field(default_factory=dict)
    relations: dict[str, list[Node]] = field(default_factory=dict)


def format_utt(utt: Utt) -> bytes:
    """Items get an `id` feature unless they have one."""
    items: dict[int, tuple[int, Features]] = {}
    lines = []
    for name, tops in utt.relations.items():
        lines.append(f"Relation {_name(name)} ; ()")
        rows: list[list[int]] = []
        _link(tops, 0, rows, items, 0)
        lines += (" ".join(map(str, row)) for row in rows)
        lines.append("End_of_Relation")
    opening = [
        "EST_File utterance\nDataType ascii\nversion 2\nEST_Header_End",
        f"Features {_format_features({'max_id': len(items), **utt.features})}",
        "Stream_Items",
        *(f"{n} {_format_features({'id': f'_{n}', **item})}" for n, item in items.values()),
        "End_of_Stream_Items\nRelations",
    ]
    return encode("\n".join([*opening, *lines, "End_of_Relations\nEnd_of_Utterance\n"]))


def _link(
    sisters: list[Node],
    parent: int,
    rows: list[list[int]],
    items: dict[int, tuple[int, Features]],
    depth: int,
) -> int:
    """Append the rows `node item up down next previous`; return the first sister's number."""
    if depth > MAX_DEPTH:
        raise FormatError(f"a relation is over the limit of {MAX_DEPTH} levels deep")
    first, previous = len(rows) + 1 if sisters else 0, 0
    for node in sisters:
        item, _ = items.setdefault(id(node.features), (len(items) + 1, node.features))
        row = [len(rows) + 1, item, 0 if previous else parent, 0, 0, previous]
        rows.append(row)
        if previous:
            rows[previous - 1][4] = row[0]
        row[3] = _link(node.daughters, row[0], rows, items, depth + 1)
        previous = row[0]
    return first


def _format_features(features: Features) -> str:
    return "".join(f"{_name(name)} {_format_value(value)} ; " for name, value in features.items())


def _name(text: str) -> str:
    if not _BARE.fullmatch(text):
        raise FormatError(f"{excerpt(text)} cannot name a feature or a relation")
    return text


def _format_value(value: str | float) -> str:
    if not isinstance(value, str):
        return format_sexpr(value)
    if _BARE.fullmatch(value) and not is_decimal(value):
        return value
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'


def read_utt(path: Source) -> Utt:
    with reading(path) as content:
        return parse_utt(content)


def parse_utt(content: bytes) -> Utt:
    """Values that Festival computes or cannot save, such as waves, are read as their text."""
    _, body, first_line = split_header(content, "utterance")
    tokens = _Tokens(decode(body), first_line)
    tokens.expect("Features")
    utt = Utt(tokens.features())
    tokens.expect("Stream_Items")
    items = {}
    while (word := tokens.take()) != "End_of_Stream_Items":
        number = parse_count(word, "an item's number", tokens.line)
        items[number] = tokens.features()
    tokens.expect("Relations")
    while (word := tokens.take()) == "Relation":
        name = tokens.take()
        tokens.expect(";")
        tokens.features()
        utt.relations[name] = _relation(tokens, items)
    if word != "End_of_Relations":
        raise tokens.error(f"expected a relation, found {excerpt(word)}")
    tokens.expect("End_of_Utterance")
    return utt


def _relation(tokens: "_Tokens", items: dict[int, Features]) -> list[Node]:
    rows = {}
    heads = []
    while (word := tokens.take()) != "End_of_Relation":
        words = [word, *(tokens.take() for _ in range(5))]
        node, item, up, down, after, before = (parse_count(w, "a link", tokens.line) for w in words)
        if item not in items or node in rows or node == 0:
            raise tokens.error(f"node {node} is repeated or has no item")
        rows[node] = items[item], down, after
        if not (up or before):
            heads.append(node)
    tops: list[Node] = []
    waiting = [(number, tops, 0) for number in heads[:1]]
    while waiting:
        number, sisters, depth = waiting.pop()
        if number not in rows or depth > MAX_DEPTH:
            raise tokens.error(f"node {number} is missing, linked twice or over {MAX_DEPTH} deep")
        features, down, after = rows.pop(number)
        sisters.append(Node(features))
        waiting += [(after, sisters, depth)] if after else []
        waiting += [(down, sisters[-1].daughters, depth + 1)] if down else []
    if rows:
        raise tokens.error(f"node {next(iter(rows))} is not linked to its relation")
    return tops


class _Tokens:
    def __init__(self, text: str, line: int) -> None:
        self.line = line
        self.words = self._scan(text)

    def _scan(self, text: str) -> Iterator[str]:
        for match in _TOKEN.finditer(text):
            word = match[0]
            if word[0] == '"' and (len(word) < 2 or word[-1] != '"'):
                raise self.error("the string that starts here is never closed")
            yield word
            self.line += word.count("\n")
        raise self.error("the file ends early")

    def take(self) -> str:
        return next(word for word in self.words if word != "\n")

    def expect(self, wanted: str) -> None:
        if (word := self.take()) != wanted:
            raise self.error(f"expected {wanted!r}, found {excerpt(word)}")

    def features(self) -> Features:
        """`NAME VALUE ;` up to the end of the line, or `()` for none."""
        features: Features = {}
        while (name := next(self.words)) != "\n":
            if name != "()":
                features[name] = _parse_value(self.take())
                self.expect(";")
        return features

    def error(self, cause: str) -> FormatError:
        return FormatError(cause, line=self.line)


def _parse_value(word: str) -> str | float:
    if word[0] == '"':
        return re.sub(r"\\(.)", r"\1", word[1:-1], flags=re.DOTALL)
    if _INTEGER.fullmatch(word):
        return int(word)
    return float(word) if is_decimal(word) else word
