"""From a client's text, character or key to the items that SSML is parsed into."""

import html
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from operator import itemgetter

from voicebuild.errors import VoicebuildError
from voicebuild.speechd.settings import Settings
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.ssml import Boundary, Item, Mark, Text, parse_ssml
from voicebuild.text.ssml_elements import read_element
from voicebuild.text.ssml_values import Prosody

log = logging.getLogger(__name__)

CAPITAL = Mark("\0capital")  # sounded as a beep; no client's mark can hold a NUL
_CAPITAL_PITCH = 1.3
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TAG = re.compile(r"<[/?!]?[A-Za-z][^<>]*>")
_MARK = re.compile(r"""<mark\s+name\s*=\s*(["'])(.*)\1\s*/?>""")
_READ_APART = re.compile(r"<(say-as|sub|phoneme)\b[^<>]*>(?:[^<]|<mark\b[^<>]*>)*+</\1>")
_INNER_APOSTROPHE = re.compile(r"(?<=\w)['’](?=\w)")  # naming it would break its word
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")
# What each level names beyond the one before it. `all` names every mark and symbol.
_SOME = "#$%&*+/<=>@\\^_|~"
_MOST = _SOME + '"()-:;[]`{}«»“”„–—'
_PLAIN = Prosody()
_KEY_WORDS = {"kp": "keypad", "prior": "page up", "next": "page down"}


class Messages:
    def __init__(self, language: FrontEnd, mean_hz: float, settings: Settings) -> None:
        self._language, self._mean_hz, self._settings = language, mean_hz, settings

    def text(self, source: str) -> Iterator[Item]:
        """The daemon sends even plain text as SSML."""
        for item in self._parsed(_NOT_IN_XML.sub(" ", source)):
            if not isinstance(item, Text) or item.element:
                yield item
            elif self._settings.spelling_mode == "on":
                for character in re.sub(r"\s+", " ", item.text.strip()):
                    yield from self.character(character, item.prosody)
            else:
                for number, paragraph in enumerate(_BLANK_LINE.split(item.text)):
                    yield from [Boundary(is_paragraph=False)] * bool(number)
                    yield from self._running_text(paragraph, item.prosody)

    def character(self, character: str, prosody: Prosody = _PLAIN) -> Iterator[Item]:
        if len(character) != 1:  # the daemon writes a space as "space"
            yield from self._with_digits(character, prosody)
            return
        if character.isupper():
            signal, prosody = self._capital(prosody)
            yield from signal
        yield from self._name(character, prosody)

    def key(self, name: str) -> Iterator[Item]:
        """Such as `a`, `shift_f1` or `control_kp-enter`."""
        for part in re.split(r"(?<=[^_])_(?=.)", name):
            for word in re.split(r"(?<=[^-])-(?=.)", part):
                yield from self.character(_KEY_WORDS.get(word, word))
                yield from _plain(" ")

    def _parsed(self, source: str) -> Iterable[Item]:
        """Faulty SSML is still said, with its marks: its listener may have no other way to read."""
        try:
            mended = _READ_APART.sub(_marks_moved_out, source)
            items = parse_ssml(mended, self._mean_hz, self._language.code)
            for item in items:
                if isinstance(item, Text) and item.element == "phoneme":
                    read_element(self._language, item)
        except VoicebuildError as error:
            log.warning("%s It is read without its markup.", error)
            return _without_markup(source)
        return items

    def _running_text(self, text: str, prosody: Prosody) -> Iterator[Item]:
        inner = {found.start() for found in _INNER_APOSTROPHE.finditer(text)}
        named = (at not in inner and self._is_named(c) for at, c in enumerate(text))
        for is_named, run in groupby(zip(named, text, strict=True), itemgetter(0)):
            part = "".join(character for _, character in run)
            if not is_named:
                yield from self._words(part, prosody)
                continue
            for mark in part:
                yield from self._name(mark, prosody)
            if part[-1] in ",:;.!?":  # it still shapes the phrase
                yield from _plain(part[-1], prosody)

    def _is_named(self, character: str) -> bool:
        level = self._settings.punctuation_mode
        if level == "all":
            return unicodedata.category(character)[0] in "PS"
        return character in {"none": "", "some": _SOME, "most": _MOST}[level]

    def _words(self, text: str, prosody: Prosody) -> Iterator[Item]:
        if self._settings.cap_let_recogn == "none":
            yield from self._with_digits(text, prosody)
            return
        for word in re.split(r"(\s+)", text):
            is_capital = any(map(str.isupper, word))
            signal, own = self._capital(prosody) if is_capital else ([], prosody)
            yield from signal
            yield from self._with_digits(word, own)

    def _with_digits(self, text: str, prosody: Prosody) -> Iterator[Item]:
        """A voice without number words would pass over figures, and say F1 and F12 alike."""
        start = 0
        for figure in re.finditer(r"\d+", text):
            if not (self._has_numbers and figure[0].isascii()) and not self._reads(figure[0]):
                yield from _plain(text[start : figure.start()], prosody)
                for digit in figure[0]:
                    yield from self._name(digit, prosody)
                start = figure.end()
        yield from _plain(text[start:], prosody)

    @cached_property
    def _has_numbers(self) -> bool:
        return self._reads("123")

    def _reads(self, text: str) -> bool:
        return bool(self._language.analyse(text)[0].words)

    def _capital(self, prosody: Prosody) -> tuple[list[Item], Prosody]:
        """What comes before a capital, and how it is said. Only English has the word for one."""
        way = self._settings.cap_let_recogn
        if way == "icon":
            return [CAPITAL], prosody
        if way == "spell" and self._language.code.partition("-")[0] == "en":
            return [*_plain(" capital ", prosody)], prosody
        return [], replace(prosody, pitch=prosody.pitch * (_CAPITAL_PITCH if way == "spell" else 1))

    def _name(self, character: str, prosody: Prosody) -> Iterator[Item]:
        """The language's own name for it, or else Unicode's."""
        spelt = Text(prosody, 0, character, [(0, 0)], "say-as", {"interpret-as": "characters"})
        if not read_element(self._language, spelt).words:
            name = unicodedata.name(character, str(ord(character))).lower().replace("-", " ")
            if character.isdecimal():  # the lexicon's word for it, or "seven" for "digit seven"
                name = character if self._reads(character) else name.split()[-1]
            spelt = replace(spelt, element="sub", attributes={"alias": name})
        yield spelt


def _plain(text: str, prosody: Prosody = _PLAIN) -> Iterator[Item]:
    if text:
        yield Text(prosody, 0, text, [(0, 0)] * len(text))


def _marks_moved_out(element: re.Match[str]) -> str:
    """The daemon puts a mark after every full stop, even where SSML allows only text."""
    marks = r"<mark\b[^<>]*>"
    return re.sub(marks, "", element[0]) + "".join(re.findall(marks, element[0]))


def _without_markup(source: str) -> Iterator[Item]:
    for text, tag in zip(_TAG.split(source), [*_TAG.findall(source), ""], strict=True):
        yield from _plain(html.unescape(text))
        if mark := _MARK.fullmatch(tag):
            yield Mark(html.unescape(mark[2]))
