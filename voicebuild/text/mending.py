"""Mending the words that the tokeniser cut at a mark, or ran into a quote.

`vb_text_habits.scm` does the same in Festival.
"""

from collections.abc import Callable, Iterator

from voicebuild.text.characters import Alphabet
from voicebuild.text.habits import ARMENIAN_QUESTION, INNER_MARKS, WORD_START, Habits
from voicebuild.text.subtokens import NUMBER, SPACE, SYMBOL, WORD, Subtoken


def mend(
    subtokens: list[Subtoken], alphabet: Alphabet, is_listed: Callable[[str], bool]
) -> list[Subtoken]:
    habits = alphabet.habits
    if habits is None:
        return subtokens
    subtokens = _without_accelerators(subtokens, is_listed)
    mended: list[Subtoken] = []
    goes_on = asks = False
    for subtoken in _quotes_apart(subtokens) if habits.quotes else subtokens:
        kind, text = subtoken.kind, subtoken.text
        asks = asks or text == ARMENIAN_QUESTION
        joined = _joined(mended[-1], text, habits) if habits.joins and mended else None
        if joined is not None:
            mended[-1] = _merged(mended[-1], subtoken, joined)
        elif kind == WORD and goes_on:
            mended[-1] = _merged(mended[-1], subtoken, mended[-1].text + text)
        elif kind == WORD and _is_broken(mended[-3:], subtoken, is_listed):
            mended[-3:] = [_merged(mended[-3], subtoken, mended[-3].text + text)]
        elif asks and text in (".", ":", "!", "?") and mended and mended[-1].kind != NUMBER:
            mended.append(subtoken._replace(text="?"))
            asks = False
        elif text not in INNER_MARKS:
            mended.append(subtoken)
        goes_on = joined is not None
    if asks and mended:
        mended.append(mended[-1]._replace(kind=SYMBOL, text="?", written=""))
    return mended


def _joined(word: Subtoken, mark: str, habits: Habits) -> str | None:
    for join in habits.joins if word.kind == WORD else ():
        if join.mark == mark and (WORD_START + word.text).endswith(join.ending):
            return word.text.removesuffix(join.ending.lstrip(WORD_START)) + join.replacement
    return None


def _merged(first: Subtoken, last: Subtoken, text: str) -> Subtoken:
    written = first.written + (last.written if last.kind == WORD else "")
    return first._replace(text=text, written=written, end=last.end)


def _is_broken(before: list[Subtoken], rest: Subtoken, is_listed: Callable[[str], bool]) -> bool:
    """Whether a hyphen at a line's end parts one word, and not two as in "well-known"."""
    if (
        len(before) < 3
        or before[1].text != "-"
        or (before[0].kind, before[2].kind) != (WORD, SPACE)
    ):
        return False
    if {"\n", "\r"}.isdisjoint(before[2].written):
        return False
    start = before[0]
    if _is_capital(rest.written[:1]) and not _is_capital(start.written[-1:]):
        return False
    return is_listed(start.text + rest.text) or not (is_listed(start.text) and is_listed(rest.text))


def _without_accelerators(
    subtokens: list[Subtoken], is_listed: Callable[[str], bool]
) -> list[Subtoken]:
    """A menu's E&xit is one word, unlike rock&roll, at&t, R&amp;D and a link's in&put=1."""
    kept: list[Subtoken] = []
    for at, rest in enumerate(subtokens):
        if at > 1 and subtokens[at - 1].text == "&" and kept[-2].kind == rest.kind == WORD:
            whole = kept[-2].text + rest.text
            if (
                len(whole) > (2 if _is_capital(kept[-2].written[:1]) else 3)
                and not _is_capital(rest.written[:1])
                and not any(after.text in (";", "=") for after in subtokens[at + 1 : at + 2])
                and is_listed(whole)
            ):
                kept[-2:] = [_merged(kept[-2], rest, whole)]
                continue
        kept.append(rest)
    return kept


def _is_capital(letter: str) -> bool:
    return letter != letter.lower()


def _quotes_apart(subtokens: list[Subtoken]) -> Iterator[Subtoken]:
    is_open = False
    for word in subtokens:
        if word.kind == WORD and word.text[0] == "'":
            is_open = word.text != "'"
            yield word._replace(kind=SYMBOL, text="'", written="'", end=word.start + 1)
            word = word._replace(text=word.text[1:], written=word.written[1:], start=word.start + 1)
        if is_open and word.kind == WORD and word.text.endswith("'"):
            is_open = False
            word = word._replace(text=word.text[:-1], written=word.written[:-1], end=word.end - 1)
        if word.text:
            yield word
