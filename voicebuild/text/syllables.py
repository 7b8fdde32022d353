"""Grouping phones into syllables, each with the longest onset that the language allows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from voicebuild.text.rewrite import STRESS, Symbols
from voicebuild.utterance.phoneset import PhoneSet

Shape = tuple[tuple[Symbols, int], ...]  # each syllable's phones and stress

_SONORITY = {"s": 1, "a": 1, "f": 1, "n": 2, "l": 3, "r": 4}


@dataclass(frozen=True)
class Syllabifier:
    """An onset is one consonant, a listed cluster or, if `rising`, any that rises in sonority."""

    phoneset: PhoneSet
    onsets: frozenset[Symbols]
    rising: bool
    codas: frozenset[str]  # consonants that never begin a syllable inside a word

    @cached_property
    def vowels(self) -> frozenset[str]:
        return frozenset(filter(self.phoneset.is_vowel, self.phoneset.phones))

    def sonority(self, consonant: str) -> int:
        return _SONORITY.get(self.phoneset.value(consonant, "ctype"), 1)

    def split(self, symbols: Symbols) -> Shape:
        """A stress mark stresses the next vowel. Phones without a vowel make one syllable."""
        phones: list[str] = []
        nuclei, stresses = [], []
        stress = 0
        for symbol in symbols:
            if symbol == STRESS:
                stress = 1
                continue
            if symbol in self.vowels:
                nuclei.append(len(phones))
                stresses.append(stress)
                stress = 0
            phones.append(symbol)
        starts = [0]
        for previous, nucleus in pairwise(nuclei):
            start = previous + 1
            while start < nucleus and not self._is_onset(tuple(phones[start:nucleus])):
                start += 1
            starts.append(start)
        spans = zip(pairwise([*starts, len(phones)]), stresses or [0], strict=True)
        return tuple((tuple(phones[start:end]), stress) for (start, end), stress in spans)

    def _is_onset(self, cluster: Symbols) -> bool:
        if cluster[0] in self.codas:
            return False
        if len(cluster) == 1 or cluster in self.onsets:
            return True
        return self.rising and all(a < b for a, b in pairwise(map(self.sonority, cluster)))
