"""Cutting a stream of text into sentences short enough to speak one at a time."""

import re
from collections.abc import Iterable, Iterator

from voicebuild.text.tokens import TokenReader

MAX_CHARACTERS = 400
_MAX_TOKEN = 100
_PARAGRAPH = ""
_TOKEN = re.compile(rf"(\s*)(\S{{1,{_MAX_TOKEN}}})")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n|\r[^\S\r\n]*\r|[\f\u2029]")
_CLOSERS = "\"')]}"


def split_sentences(chunks: Iterable[str], reader: TokenReader) -> Iterator[str]:
    """The result does not depend on where the chunks are cut."""
    held: list[str] = []
    length = 0
    for token in _tokens(chunks):
        if held and (token == _PARAGRAPH or _ends_sentence(held, token, reader)):
            yield " ".join(held)
            held, length = [], 0
        while held and length + len(token) > MAX_CHARACTERS:
            cut = _best_cut(held, reader)
            yield " ".join(held[:cut])
            held = held[cut:]
            length = sum(len(kept) + 1 for kept in held)
        if token != _PARAGRAPH:
            held.append(token)
            length += len(token) + 1
    if held:
        yield " ".join(held)


def _tokens(chunks: Iterable[str]) -> Iterator[str]:
    rest = ""
    for chunk in chunks:
        text, done = rest + chunk, 0
        while (found := _TOKEN.match(text, done)) and found.end() < len(text):
            if _BLANK_LINE.search(found[1]):
                yield _PARAGRAPH
            yield found[2]
            done = found.end()
        rest = text[done:]
        # Announced at once, so that a paragraph from a pipe is spoken without waiting for more.
        if _BLANK_LINE.search(rest):
            yield _PARAGRAPH
            rest = rest.lstrip()
    yield from rest.split()


def _last_character(token: str, reader: TokenReader) -> str:
    return reader.alphabet.fold_text(token).rstrip(_CLOSERS)[-1:]


def _ends_sentence(held: list[str], following: str, reader: TokenReader) -> bool:
    """Whether a final mark survives the token rules, which swallow an abbreviation's stop."""
    if _last_character(held[-1], reader) not in (".", "?", "!"):
        return False
    first = next(filter(str.isalnum, following), "")
    if first.islower() and first.title() != first:  # Georgian has no capitals in running text
        return False
    before = " ".join(held[-3:])
    pieces = len(reader.pieces(before))
    words = [word for word in reader.read(f"{before} {following}").words if word.piece < pieces]
    return not words or words[-1].punc in (".", "?", "!")


def _best_cut(held: list[str], reader: TokenReader) -> int:
    """After the last comma or the like, unless that leaves too short a start."""
    for cut in range(len(held), len(held) // 4, -1):
        if _last_character(held[cut - 1], reader) in (",", ";", ":", "—", "–", ".", "?", "!"):
            return cut
    return len(held)
