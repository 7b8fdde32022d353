"""From one word to its phones: lexicons, then stems with suffixes, then trees or rules."""

from dataclasses import dataclass
from typing import NamedTuple

from voicebuild.text.letter_trees import LetterTrees, StressTrees
from voicebuild.text.lexicon import Lexicon
from voicebuild.text.rewrite import STRESS, Rules, Symbols, rewrite_word

SHORTEST_STEM = 4
SUFFIX = "-"  # suffix rules write the suffix s as -s, apart from the phone s


class Pronunciation(NamedTuple):
    variants: list[Symbols]  # the usual one first
    source: str


@dataclass(frozen=True)
class Pronouncer:
    letters: frozenset[str]
    lexicons: tuple[Lexicon, ...]  # the first that has a word decides
    suffixes: Rules
    stress_trees: StressTrees | None
    letter_trees: LetterTrees | None
    spelling: tuple[Rules, ...]
    stress: Rules  # for words that come out of the rest without any

    def listed(self, word: str) -> Pronunciation | None:
        for lexicon in self.lexicons:
            if variants := lexicon.lookup(word):
                return Pronunciation(variants, lexicon.source)
        return None

    def is_listed(self, word: str) -> bool:
        return self.listed(word) is not None

    def pronounce(self, word: str) -> Pronunciation:
        return self.listed(word) or self._derived(word) or self.from_letters(word)

    def from_letters(self, word: str, stressed: bool = True) -> Pronunciation:
        """Pronounce by trees or rules. Stress marks in the word overrule theirs."""
        letters, marked = "", []
        for character in word:
            if character == STRESS:
                marked.append(len(letters))
            elif character != "'" or character in self.letters:
                letters += character
        trees, stress_trees = self.letter_trees, self.stress_trees
        if trees and self.spelling and not trees.roots.keys() >= set(letters):
            trees = stress_trees = None  # learnt from a lexicon that lacks one of these letters
        source = "letter trees" if trees else "rules"
        if marked:
            source += ", stress as marked"
        elif stressed and stress_trees:
            place = stress_trees.predict(letters)
            marked = [] if place is None else [place]
            if sum(letter in stress_trees.bearers for letter in letters) > 1:
                source += ", stress trees"
        sounds = trees.predict(letters) if trees else map(tuple, letters)
        symbols: list[str] = []
        for at, sound in enumerate(sounds):
            symbols += [STRESS] * (at in marked)
            symbols += without_stress(sound) if marked or not stressed else sound
        phones = tuple(symbols) if trees else rewrite_word(self.spelling, symbols)
        return Pronunciation([self.with_stress(phones) if stressed else phones], source)

    def with_stress(self, phones: Symbols) -> Symbols:
        return phones if STRESS in phones else rewrite_word([self.stress], phones)

    def _derived(self, word: str) -> Pronunciation | None:
        """The longest listed stem with a known suffix. Before an apostrophe any stem will do."""
        for cut in range(len(word) - 1, 0, -1):
            stem, suffix = word[:cut], SUFFIX + word[cut:]
            if suffix not in self.suffixes.by_label or stem.endswith("'"):
                continue
            found = self.listed(stem) if cut >= SHORTEST_STEM or word[cut] == "'" else None
            if found is None and word[cut] == "'":
                found = self.from_letters(stem)
            if found:
                variants = [rewrite_word([self.suffixes], (*v, suffix)) for v in found.variants]
                if suffix not in variants[0]:
                    return Pronunciation(variants, f"{found.source} + suffix")
        return None


def without_stress(symbols: Symbols) -> Symbols:
    return tuple(symbol for symbol in symbols if symbol != STRESS)
