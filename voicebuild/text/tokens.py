"""From written text to the words to say, by a language's token rules."""

from collections.abc import Callable
from dataclasses import dataclass, field

from voicebuild.text.characters import Alphabet
from voicebuild.text.numbers import CARDINAL, MAX_DIGITS, Numbers
from voicebuild.text.pieces import (
    NUMBER,
    SPACE,
    TEXT_EDGE,
    WORD,
    Piece,
    cut_pieces,
    labels_of,
)
from voicebuild.text.rewrite import STRESS, Output, Rules

MARKS = (",", ":", ";", ".", "!", "?")  # of several after a word, the last in this list counts
LETTER_NAME = "."  # the lexicon lists the name of the letter a as "a."


@dataclass(slots=True)
class Spoken:
    """A word to say."""

    key: str  # as it is looked up, with any stress marks
    punc: str = ""
    piece: int = 0  # which piece of the text it came from

    @property
    def name(self) -> str:
        plain = self.key.removesuffix(LETTER_NAME) if len(self.key) == 2 else self.key
        return plain if plain.endswith(STRESS) else plain.replace(STRESS, "")


@dataclass
class Reading:
    words: list[Spoken] = field(default_factory=list)
    unsaid: list[str] = field(default_factory=list)

    def mark(self, mark: str) -> None:
        if self.words:
            last = self.words[-1]
            last.punc = max(last.punc or mark, mark, key=MARKS.index)


@dataclass(frozen=True)
class TokenReader:
    alphabet: Alphabet
    thousands: str
    rules: Rules
    numbers: Numbers
    is_listed: Callable[[str], bool]

    def pieces(self, text: str) -> list[Piece]:
        return cut_pieces(text, self.alphabet, self.thousands)

    def read(self, text: str) -> Reading:
        pieces = self.pieces(text.strip())
        labels = [labels_of(piece, self.alphabet, self.is_listed) for piece in pieces]
        items = [(TEXT_EDGE,), *labels, (TEXT_EDGE,)]
        reading = Reading()
        at = 0
        while at < len(pieces):
            rule = self.rules.find(items, at + 1)
            first = len(reading.words)
            for output in rule.output if rule else (Output("copy"),):
                self._perform(output, pieces[min(at + output.position, len(pieces) - 1)], reading)
            for word in reading.words[first:]:
                word.piece = at
            at += len(rule.focus) if rule else 1
        return reading

    def _perform(self, output: Output, piece: Piece, reading: Reading) -> None:
        if output.action == "entry":
            reading.words.append(Spoken(output.text))
        elif output.action == "text" and output.text in MARKS:
            reading.mark(output.text)
        elif output.action == "text":
            self._say_text(output.text, reading)
        elif piece.kind == NUMBER:
            self._say_number(piece, output.action, reading)
        elif piece.kind == WORD and output.action == "spell":
            for letter in filter(self.alphabet.letters.__contains__, piece.text):
                named = letter + LETTER_NAME
                reading.words.append(Spoken(named if self.is_listed(named) else letter))
        elif piece.kind == WORD:
            reading.words.append(Spoken(piece.text))
        elif piece.text in MARKS:
            reading.mark(piece.text)
        elif piece.kind != SPACE:
            reading.unsaid.append(piece.written or piece.text)

    def _say_text(self, text: str, reading: Reading) -> None:
        for piece in self.pieces(text):
            if piece.kind in (WORD, NUMBER):
                reading.words.append(Spoken(piece.text))
            elif piece.text.isalpha():
                reading.unsaid.append(piece.written)

    def _say_number(self, piece: Piece, action: str, reading: Reading) -> None:
        digits, text = piece.text, None
        is_code = action == "copy" and digits[0] == "0"
        if action not in ("digits", "spell") and not is_code and len(digits) <= MAX_DIGITS:
            text = self.numbers.read(int(digits), CARDINAL if action == "copy" else action)
        texts = [self.numbers.read(int(digit)) for digit in digits] if text is None else [text]
        if None in texts:
            reading.unsaid.append(piece.written)
        else:
            for words in filter(None, texts):
                self._say_text(words, reading)
