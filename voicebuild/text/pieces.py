"""Cutting text into the pieces that token rules match: words, numbers, spaces and symbols."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from voicebuild.text.characters import ACUTE, Alphabet, is_letter
from voicebuild.text.rewrite import STRESS, Item

WORD, NUMBER, SPACE, SYMBOL, TEXT_EDGE = "<word>", "<number>", "<space>", "<symbol>", "<edge>"
LABELS = (
    *(WORD, NUMBER, SPACE, SYMBOL, TEXT_EDGE),
    *("<capitalised>", "<lower>", "<letter>", "<initial>", "<acronym>", "<consonants>"),
    *(f"<{count}digits>" for count in range(1, 10)),
)
LONGEST_ACRONYM = 4
_DIGITS = frozenset("0123456789")


class Piece(NamedTuple):
    kind: str
    text: str  # folded; a number has only its digits
    written: str


def cut_pieces(text: str, alphabet: Alphabet, thousands: str) -> list[Piece]:
    """`thousands` holds the characters that may stand between groups of three digits."""
    folded, written = _fold(text, alphabet)
    pieces = []
    start = 0
    while start < len(folded):
        end = start + 1
        if _word_goes_on(folded, start, alphabet) and folded[start] not in {"'"} - alphabet.letters:
            kind = WORD
            while _word_goes_on(folded, end, alphabet):
                end += 1
        elif folded[start] in _DIGITS:
            kind, end = NUMBER, _number_end(folded, start, thousands)
        elif folded[start] == " ":
            kind = SPACE
            while folded[end : end + 1] == " ":
                end += 1
        else:
            kind = SYMBOL
            while end < len(folded) and _is_foreign(folded[start] + folded[end], alphabet):
                end += 1
        body = folded[start:end]
        if kind == NUMBER:
            body = "".join(filter(_DIGITS.__contains__, body))
        pieces.append(Piece(kind, body, "".join(written[start:end])))
        start = end
    return pieces


def labels_of(piece: Piece, alphabet: Alphabet, is_listed: Callable[[str], bool]) -> Item:
    kind, text, written = piece
    if kind == NUMBER:
        return (text, NUMBER, f"<{len(text)}digits>") if len(written) == len(text) else (NUMBER,)
    if kind != WORD:
        return (SPACE,) if kind == SPACE else (text, SYMBOL)
    capitals = [letter != letter.lower() for letter in written]
    labels = [text, written, WORD, "<capitalised>" if any(capitals[:1]) else "<lower>"]
    if len(text) == 1:
        labels += ["<letter>", "<initial>"] if any(capitals) else ["<letter>"]
    if all(capitals) and 1 < len(text) <= LONGEST_ACRONYM and not is_listed(text):
        labels.append("<acronym>")
    if alphabet.vowels.isdisjoint(text) and not (is_listed(text) or is_listed(text.split("'")[0])):
        labels.append("<consonants>")
    return tuple(labels)


def _fold(text: str, alphabet: Alphabet) -> tuple[str, list[str]]:
    """The folded characters and, for each, what was written there."""
    folded: list[str] = []
    written: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        for index, plain in enumerate(alphabet.fold(character)):
            if plain != ACUTE or not alphabet.stress_marks:
                folded.append(plain)
                written.append("" if index else character)
            elif folded and folded[-1] in alphabet.vowels:
                folded.insert(-1, STRESS)
                written.insert(-1, "")
    return "".join(folded), written


def _word_goes_on(folded: str, at: int, alphabet: Alphabet) -> bool:
    character, following = folded[at : at + 1], folded[at + 1 : at + 2]
    if character == STRESS:
        return alphabet.stress_marks and following in alphabet.vowels
    return character in alphabet.letters or (character == "'" and following in alphabet.letters)


def _number_end(folded: str, start: int, thousands: str) -> int:
    def digits_end(at: int) -> int:
        while folded[at : at + 1] in _DIGITS:
            at += 1
        return at

    end = at = digits_end(start)
    if end - start > 3 or folded[start] == "0":
        return end
    while at < len(folded) and folded[at] in thousands:
        size = digits_end(at + 1) - at - 1
        # India groups by twos before the last three: 12,34,567.
        if size != 3 and (size, folded[at]) != (2, ","):
            break
        at += size + 1
        end = at if size == 3 else end
    return end


def _is_foreign(characters: str, alphabet: Alphabet) -> bool:
    return all(map(is_letter, characters)) and alphabet.letters.isdisjoint(characters)
