"""S-expressions as Festival's Scheme (SIOD) reads them.

A `Symbol` is written bare and any other `str` in quotes, so text stays data unless the
caller says otherwise. Lists and tuples are lists; `nil` is the empty list.
"""

import math
import numbers
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from festvox_bridge.errors import FormatError, Source
from festvox_bridge.reading import MAX_DEPTH, decode, excerpt, reading

# A Symbol, str, int, float, Dotted or list of them.
Expression = Any

_NUMBER = re.compile(r"-?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?")
_BARE = r"""[^ \t\n\r\f\v()'`,;"]+"""
_SYMBOL = re.compile(_BARE)
_TOKEN = re.compile(rf"""{_BARE}|[()'`]|,@?|"(?:[^"\\]++|\\.)*+"|;[^\n]*|\"""", re.DOTALL)
_ESCAPE = re.compile(r"\\(0[0-7]*|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "d": "\x04", "s": " ", "N": "\0"}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})
_PREFIXES = {"'": "quote", "`": "quasiquote", ",": "unquote", ",@": "unquote-splicing"}
_MARKS = {name: mark for mark, name in _PREFIXES.items()}
_MAX_SYMBOL_BYTES = 255  # the size of SIOD's token buffer


class Symbol(str):
    """A bare name. It equals the `str` of the same letters, as in Festival's trees."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Symbol({str(self)!r})"


class Formatted(str):
    """An expression that is text already, and is written as it stands."""

    __slots__ = ()


@dataclass(frozen=True)
class Dotted:
    """An improper list: `(a b . c)` is `Dotted([a, b], c)`."""

    items: list[Expression]
    tail: Expression


def atom(text: str) -> str:
    """A Symbol where Festival would read one back, and otherwise a string."""
    return Symbol(text) if _reads_as_symbol(text) else str(text)


def quoted(value: Expression) -> list[Expression]:
    """`'value`."""
    return [Symbol("quote"), value]


def define(name: str, value: Expression) -> str:
    """The line `(set! name 'value)`."""
    return format_sexpr([Symbol("set!"), Symbol(name), quoted(value)]) + "\n"


def format_sexpr(value: Expression) -> str:
    """One line of text. Floats keep what Festival's single precision can hold."""
    return _format(value, 0)


def _format(value: Expression, depth: int) -> str:
    if isinstance(value, str):
        return _format_text(value)
    if type(value) is int:  # much quicker than the test for any Integral
        return str(value)
    if isinstance(value, (list, tuple, Dotted)):
        if depth >= MAX_DEPTH:
            raise FormatError(f"lists are nested over the limit of {MAX_DEPTH} deep")
        items = [*value.items, value.tail] if isinstance(value, Dotted) else value
        parts = []
        for item in items:  # a comprehension would double the depth of Python's stack
            parts.append(_format(item, depth + 1))
        if isinstance(value, Dotted):
            parts.insert(-1, ".")
        elif len(parts) == 2 and isinstance(items[0], Symbol) and parts[0] in _MARKS:
            gap = " " if parts[1].startswith("@") else ""
            return _MARKS[parts[0]] + gap + parts[1]
        return f"({' '.join(parts)})"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return f"{float(value):.9g}"
    raise FormatError(f"Scheme cannot hold {excerpt(repr(value))}")


def _format_text(text: str) -> str:
    if isinstance(text, Symbol):
        if not _reads_as_symbol(text):
            raise FormatError(f"{excerpt(str(text))} cannot be a Scheme symbol")
        return text
    if isinstance(text, Formatted):
        return text
    if "\0" in text:
        raise FormatError(f"a Scheme string cannot hold the NUL in {excerpt(text)}")
    return f'"{text.translate(_ESCAPES)}"'


@lru_cache(4096)  # trees and lexicons name the same few phones a million times
def _reads_as_symbol(text: str) -> bool:
    return (
        _SYMBOL.fullmatch(text) is not None
        and text.isprintable()
        and text not in (".", "nil")
        and _NUMBER.fullmatch(text) is None
        and len(text.encode()) <= _MAX_SYMBOL_BYTES
    )


def read_sexprs(path: Source) -> list[Expression]:
    """Every top-level expression of a file. Nothing is evaluated."""
    with reading(path) as content:
        return parse_sexprs(decode(content))


def parse_sexprs(text: str) -> list[Expression]:
    """Every top-level expression of `text`. Nothing is evaluated."""
    return list(_Parser(text).expressions())


_DOT = object()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        # Each open list or waiting prefix, with where it began.
        self.open: list[tuple[list[Expression] | str, int]] = []

    def expressions(self) -> Iterator[Expression]:
        for match in _TOKEN.finditer(self.text):
            token, place = match[0], match.start()
            if token[0] == ";":
                continue
            if token == "(" or token in _PREFIXES:
                if len(self.open) >= MAX_DEPTH:
                    raise self.error(f"lists are nested over the limit of {MAX_DEPTH} deep", place)
                self.open.append(([] if token == "(" else token, place))
                continue
            value = self.close(place) if token == ")" else self.atom(token, place)
            while self.open and isinstance(prefix := self.open[-1][0], str):
                value = [Symbol(_PREFIXES[prefix]), value]
                self.open.pop()
            if self.open and isinstance(items := self.open[-1][0], list):
                items.append(value)
            else:
                yield value
        if self.open:
            raise self.error("the expression that starts here is never closed", self.open[0][1])

    def close(self, place: int) -> Expression:
        items = self.open.pop()[0] if self.open else None
        if not isinstance(items, list):
            raise self.error("a closing bracket has nothing to close", place)
        if _DOT not in items:
            return items
        if items.index(_DOT) != len(items) - 2 or len(items) < 3 or items[-1] is _DOT:
            raise self.error("a dot must stand before the last item of a list", place)
        head, tail = items[:-2], items[-1]
        if isinstance(tail, Dotted):
            return Dotted(head + tail.items, tail.tail)
        return head + tail if isinstance(tail, list) else Dotted(head, tail)

    def atom(self, token: str, place: int) -> Expression:
        if token == '"':
            raise self.error("the string that starts here is never closed", place)
        if token[0] == '"':
            return _ESCAPE.sub(_unescape, token[1:-1])
        if token == "." and self.open and isinstance(self.open[-1][0], list):
            return _DOT
        if token == ".":
            raise self.error("a dot must stand before the last item of a list", place)
        if len(token) > _MAX_SYMBOL_BYTES:
            raise self.error(f"{excerpt(token)} is over {_MAX_SYMBOL_BYTES} letters long", place)
        if not _NUMBER.fullmatch(token):
            return [] if token == "nil" else Symbol(token)
        if not math.isfinite(float(token)):
            raise self.error(f"{excerpt(token)} is too large a number", place)
        return int(token) if token.lstrip("-").isdigit() else float(token)

    def error(self, cause: str, place: int) -> FormatError:
        return FormatError(cause, line=self.text.count("\n", 0, place) + 1)


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    if code[0] != "0":
        return _ESCAPED.get(code, code)
    return bytes([int(code[-3:], 8) % 256]).decode("utf-8", "surrogateescape")
