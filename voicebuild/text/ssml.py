"""Parsing SSML 1.1 into stretches of text, each with the prosody in force and its source span."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from xml.parsers import expat

from voicebuild.errors import VoicebuildError
from voicebuild.languages.catalogue import GRAPHEME
from voicebuild.text import ssml_values

log = logging.getLogger(__name__)

MAX_CHARACTERS = 1_000_000
MAX_DEPTH = 64

_TRANSPARENT = ("speak", "token", "w")
_UNSPOKEN = ("desc", "meta", "metadata")
# Their content is read in a way of its own, and may hold no element.
_READ_APART = {"say-as": "interpret-as", "sub": "alias", "phoneme": "ph"}
# Elements whose attributes are all optional, so that a misspelt one would pass unnoticed.
_ATTRIBUTES = {
    "prosody": {"rate", "pitch", "volume"},
    "break": {"time", "strength"},
    "emphasis": {"level"},
}
_SAME_LANGUAGE = {"cmn": "zh", "nb": "no", "tl": "fil"}  # espeak-ng's codes, and the usual tags
_REMEDY = "Close every tag, put the whole inside <speak>, and write & as &amp; and < as &lt;."

Span = tuple[int, int]


@dataclass
class Text:
    """Characters to read, or with `element`, the content of a say-as, sub or phoneme."""

    prosody: ssml_values.Prosody
    line: int
    text: str = ""
    spans: list[Span] = field(default_factory=list)  # in the source, of each character
    element: str = ""
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Pause:
    seconds: float


@dataclass(frozen=True)
class Mark:
    name: str


@dataclass(frozen=True)
class Boundary:
    """The start or the end of a sentence or a paragraph."""

    is_paragraph: bool


Item = Text | Pause | Mark | Boundary


def whole_document(chunks: Iterable[str]) -> str:
    kept, size = [], 0
    for chunk in chunks:
        kept.append(chunk)
        if (size := size + len(chunk)) > MAX_CHARACTERS:
            raise VoicebuildError(f"the SSML is over {MAX_CHARACTERS:,} characters", "Split it.")
    return "".join(kept)


def parse_ssml(source: str, mean_hz: float, code: str) -> list[Item]:
    """`code` is the voice's language, and `mean_hz` its usual pitch, to measure one in Hz by."""
    return _Parser(source, mean_hz, code).parse()


def ssml_error(line: int, cause: str, remedy: str) -> VoicebuildError:
    return VoicebuildError(cause, remedy, "SSML", line)


def ssml_warning(line: int, message: str) -> None:
    log.warning("SSML line %d: %s", line, message)


class _Parser:
    def __init__(self, source: str, mean_hz: float, code: str) -> None:
        self._source, self._mean_hz, self._code = source, mean_hz, code
        self._bytes = source.encode("utf-8", "replace")
        self._expat = expat.ParserCreate("utf-8")
        self._items: list[Item] = []
        self._open = [("", ssml_values.Prosody())]
        self._text: Text | None = None
        self._byte = self._character = 0
        self._in_cdata = False
        self._warned: set[str] = set()

    def parse(self) -> list[Item]:
        parser = self._expat
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartCdataSectionHandler = lambda: setattr(self, "_in_cdata", True)
        parser.EndCdataSectionHandler = lambda: setattr(self, "_in_cdata", False)
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        # XML allows nothing before its declaration, but a string in a program often has a line end.
        skipped = self._source[: len(self._source) - len(self._source.lstrip("\ufeff \t\r\n"))]
        self._skipped_bytes, self._skipped_lines = len(skipped.encode()), skipped.count("\n")
        try:
            parser.Parse(self._bytes[self._skipped_bytes :], True)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise ssml_error(error.lineno + self._skipped_lines, cause, _REMEDY) from None
        return self._items

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _place(self) -> int:
        """Where the current event starts, in characters."""
        byte = self._expat.CurrentByteIndex + self._skipped_bytes
        self._character += len(self._bytes[self._byte : byte].decode())
        self._byte = byte
        return self._character

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise ssml_error(self._line, f"the entity {name} is not expanded", "Write its text out.")

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            ssml_warning(self._line, message)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        outer, prosody = self._open[-1]
        name = tag.removeprefix("ssml:")
        if len(self._open) > MAX_DEPTH:
            raise ssml_error(self._line, f"elements are nested over {MAX_DEPTH} deep", "Use fewer.")
        if outer in _READ_APART:
            raise ssml_error(self._line, f"<{outer}> may hold only text", f"Move <{name}> out.")
        self._text = None
        try:
            if outer in _UNSPOKEN:
                name = outer
            else:
                prosody = self._apply(name, attributes, prosody)
        except ValueError as error:
            raise ssml_error(self._line, f"<{name}> {error.args[0]}", error.args[1]) from None
        self._open.append((name, prosody))

    def _apply(
        self, name: str, attributes: dict[str, str], prosody: ssml_values.Prosody
    ) -> ssml_values.Prosody:
        if name in _ATTRIBUTES and (ignored := attributes.keys() - _ATTRIBUTES[name]):
            self._warn(f"<{name}> takes no {' or '.join(sorted(ignored))} here")
        if name not in _UNSPOKEN and _is_foreign(tag := attributes.get("xml:lang", ""), self._code):
            self._warn(f'xml:lang="{tag}" is ignored: this voice reads all text as {self._code}')
        if name == "prosody":
            return self._within_limits(prosody.changed(attributes, self._mean_hz))
        if name == "emphasis":
            return prosody.emphasised(attributes.get("level", "moderate"))
        if name == "break":
            seconds = ssml_values.break_seconds(attributes)
            if seconds > ssml_values.LONGEST_BREAK_S:
                self._warn(f"a break is cut to {ssml_values.LONGEST_BREAK_S} s")
            self._items.append(Pause(seconds))
        elif name == "mark":
            self._items.append(Mark(_required(attributes, "name")))
        elif name in ("p", "s"):
            self._items.append(Boundary(name == "p"))
        elif name in _READ_APART:
            _required(attributes, _READ_APART[name])
            self._text = Text(prosody, self._line, element=name, attributes=attributes)
            self._element_start = self._place()
            self._items.append(self._text)
        elif name not in _TRANSPARENT + _UNSPOKEN:
            self._warn(f"<{name}> is not supported; its text is said")
        return prosody

    def _within_limits(self, prosody: ssml_values.Prosody) -> ssml_values.Prosody:
        for name, (low, high) in ssml_values.LIMITS.items():
            if not low <= getattr(prosody, name) <= high:
                self._warn(f"the {name} is held between {low:g} and {high:g} times the voice's own")
                prosody = replace(prosody, **{name: min(max(getattr(prosody, name), low), high)})
        return prosody

    def _end(self, _: str) -> None:
        name, _prosody = self._open.pop()
        if name in _READ_APART and self._text and not self._text.text.strip():
            start = self._element_start  # with no content, the tag itself is the token
            self._text.text, self._text.spans = "", [(start, self._source.index(">", start) + 1)]
        self._text = None
        if name in ("p", "s"):
            self._items.append(Boundary(name == "p"))

    def _characters(self, data: str) -> None:
        name, prosody = self._open[-1]
        if name in _UNSPOKEN:
            return
        if self._text is None:
            self._text = Text(prosody, self._line)
            self._items.append(self._text)
        start = self._place()
        self._text.text += data
        if self._source[start] == "&" and not self._in_cdata:
            self._text.spans += [(start, self._source.index(";", start) + 1)] * len(data)
        else:
            self._text.spans += ((at, at + 1) for at in range(start, start + len(data)))


def _is_foreign(tag: str, code: str) -> bool:
    """A region or a script makes no other language. A voice from letters alone names none."""
    asked, own = (re.split("[-_]", name.strip().lower())[0] for name in (tag, code))
    if asked in ("", "und") or own == GRAPHEME:
        return False
    return _SAME_LANGUAGE.get(asked, asked) != _SAME_LANGUAGE.get(own, own)


def _required(attributes: dict[str, str], name: str) -> str:
    if name not in attributes:
        raise ValueError(f"has no {name}", f'Add {name}="...".')
    return attributes[name]
