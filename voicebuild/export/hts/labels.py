"""Full-context labels in the layout of HTS's English demo.

Each field counts as Festival's hts.scm does, oddities included, since published models and
question files were made from its labels.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from voicebuild.corpus.hts_names import ABSENT, plain
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Break, Stress, Syllable, Utterance, Word

END_TONES = ("L-L%", "L-H%", "H-H%", "NONE")

_CONTEXTS = (
    "{LL-Phone}^{L-Phone}-{C-Phone}+{R-Phone}={RR-Phone}@{Phone_Fw}_{Phone_Bw}"
    "/A:{L-Syl_Stress}_{L-Syl_Accent}_{L-Syl_Phones}"
    "/B:{C-Syl_Stress}-{C-Syl_Accent}-{C-Syl_Phones}@{Syl_in_Word_Fw}-{Syl_in_Word_Bw}"
    "&{Syl_in_Phrase_Fw}-{Syl_in_Phrase_Bw}#{Stresses_Before}-{Stresses_After}"
    "${Accents_Before}-{Accents_After}!{From_Stress}-{To_Stress};{From_Accent}-{To_Accent}"
    "|{C-Syl_Vowel}/C:{R-Syl_Stress}+{R-Syl_Accent}+{R-Syl_Phones}"
    "/D:{L-Word_GPOS}_{L-Word_Syls}/E:{C-Word_GPOS}+{C-Word_Syls}@{Word_Fw}+{Word_Bw}"
    "&{Content_Before}+{Content_After}#{From_Content}+{To_Content}/F:{R-Word_GPOS}_{R-Word_Syls}"
    "/G:{L-Phrase_Syls}_{L-Phrase_Words}"
    "/H:{C-Phrase_Syls}={C-Phrase_Words}@{Phrase_Fw}={Phrase_Bw}|{End_Tone}"
    "/I:{R-Phrase_Syls}={R-Phrase_Words}"
)
_TONES = "/T:{L-Syl_Tone}~{C-Syl_Tone}~{R-Syl_Tone}"
_TOTALS = "/J:{Utterance_Syls}+{Utterance_Words}-{Utterance_Phrases}"

Fields = dict[str, str | int]


def layout(has_tones: bool) -> str:
    """A label, with each field's name in braces."""
    return _CONTEXTS + _TONES * has_tones + _TOTALS


def is_accented(word: Word, syllable: Syllable) -> bool:
    return word.gpos == "content" and syllable.stress == Stress.PRIMARY


def end_tone(word: Word, is_last: bool) -> str:
    if "?" in word.punc:
        return "H-H%"
    if is_last or set(word.punc) & set(".!"):
        return "L-L%"
    return "L-H%" if word.punc else "NONE"


@dataclass(frozen=True)
class Labeller:
    phoneset: PhoneSet
    names: Mapping[str, str]
    has_tones: bool

    def labels(self, utterance: Utterance) -> list[str]:
        """One for each segment."""
        names = [ABSENT] * 2 + [self.names[s.name] for s in utterance.segments] + [ABSENT] * 2
        places = ("LL", "L", "C", "R", "RR")
        form = layout(self.has_tones)
        return [
            form.format_map(
                _OrAbsent(fields | {f"{p}-Phone": names[at + n] for n, p in enumerate(places)})
            )
            for at, fields in enumerate(self.contexts(utterance))
        ]

    def contexts(self, utterance: Utterance) -> Iterator[Fields]:
        """Each segment's fields, but for the phones' names and those that a pause lacks."""
        phrases = utterance.phrases
        levels = (
            _Level([_syllable(w, s) for w in utterance.words for s in w.syllables], _NO_SYLLABLE),
            _Level([_word(word) for word in utterance.words], _NO_WORD),
            _Level([_phrase(phrase) for phrase in phrases], _NO_PHRASE),
        )
        syllables, words, _ = levels
        totals: Fields = {
            "Utterance_Syls": len(syllables.items),
            "Utterance_Words": len(words.items),
            "Utterance_Phrases": len(phrases),
        }

        def pause(*following: int) -> Fields:
            fields = totals | {"Phrase_Fw": 1, "Phrase_Bw": len(phrases), "End_Tone": 0}
            for level, at in zip(levels, following, strict=True):
                fields |= level.at("L", at - 1) | level.at("R", at)
            return fields

        if utterance.lead:
            yield pause(0, 0, 0)
        syllable_at = word_at = since_major = 0
        for phrase_at, phrase in enumerate(phrases):
            in_phrase = _syllable_places(phrase)
            outer = totals | levels[2].around(phrase_at)
            outer["Phrase_Fw"], outer["Phrase_Bw"] = since_major + 1, len(phrases) - since_major
            outer["End_Tone"] = end_tone(phrase[-1], phrase is phrases[-1])
            for word, word_place in zip(phrase, _word_places(phrase), strict=True):
                for syllable in word.syllables:
                    fields = outer | word_place | words.around(word_at)
                    fields |= next(in_phrase) | syllables.around(syllable_at)
                    vowels = (p.name for p in syllable.phones if self.phoneset.is_vowel(p.name))
                    fields["C-Syl_Vowel"] = self.names.get(next(vowels, ""), "novowel")
                    for at in range(size := len(syllable.phones)):
                        yield fields | {"Phone_Fw": at + 1, "Phone_Bw": size - at}
                    syllable_at += 1
                word_at += 1
                if word.pause:
                    yield pause(syllable_at, word_at, phrase_at + (word is phrase[-1]))
            since_major = 0 if phrase[-1].break_after == Break.BB else since_major + 1


class _OrAbsent(dict[str, str | int]):
    def __missing__(self, key: str) -> str:
        return ABSENT


@dataclass(frozen=True)
class _Level:
    """The syllables, words or phrases of an utterance, each as the fields that describe it."""

    items: Sequence[Fields]
    beyond: Fields  # the ends

    def at(self, side: str, place: int) -> Fields:
        item = self.items[place] if 0 <= place < len(self.items) else self.beyond
        return {f"{side}-{name}": value for name, value in item.items()}

    def around(self, place: int) -> Fields:
        return self.at("L", place - 1) | self.at("C", place) | self.at("R", place + 1)


_NO_SYLLABLE: Fields = {"Syl_Stress": 0, "Syl_Accent": 0, "Syl_Phones": 0}
_NO_WORD: Fields = {"Word_GPOS": 0, "Word_Syls": 0}
_NO_PHRASE: Fields = {"Phrase_Syls": 0, "Phrase_Words": 0}


def _syllable(word: Word, syllable: Syllable) -> Fields:
    return {
        "Syl_Stress": int(syllable.is_stressed),
        "Syl_Accent": int(is_accented(word, syllable)),
        "Syl_Phones": len(syllable.phones),
        "Syl_Tone": plain(syllable.tone) or ABSENT,
    }


def _word(word: Word) -> Fields:
    return {"Word_GPOS": plain(word.gpos), "Word_Syls": len(word.syllables)}


def _phrase(words: Sequence[Word]) -> Fields:
    return {"Phrase_Syls": sum(len(word.syllables) for word in words), "Phrase_Words": len(words)}


def _word_places(phrase: Sequence[Word]) -> Iterator[Fields]:
    content = [word.gpos == "content" for word in phrase]
    for at in range(len(phrase)):
        yield {
            "Word_Fw": at + 1,
            "Word_Bw": len(phrase) - at,
            "Content_Before": sum(content[:at]),
            "Content_After": sum(content[at + 1 :]),
            "From_Content": _distance(content[:at][::-1]),
            "To_Content": _distance(content[at + 1 :]),
        }


def _syllable_places(phrase: Sequence[Word]) -> Iterator[Fields]:
    places = [(word, at) for word in phrase for at in range(len(word.syllables))]
    stressed = [word.syllables[at].is_stressed for word, at in places]
    accented = [is_accented(word, word.syllables[at]) for word, at in places]
    for at, (word, in_word) in enumerate(places):
        yield {
            "Syl_in_Word_Fw": in_word + 1,
            "Syl_in_Word_Bw": len(word.syllables) - in_word,
            "Syl_in_Phrase_Fw": at + 1,
            "Syl_in_Phrase_Bw": len(places) - at,
            # Festival leaves a phrase's first syllable out of these two.
            "Stresses_Before": sum(stressed[1:at]) + 1,
            "Accents_Before": sum(accented[1:at]) + 1,
            "Stresses_After": sum(stressed[at + 1 :]) + 1,
            "Accents_After": sum(accented[at + 1 :]) + 1,
            "From_Stress": _distance(stressed[:at][::-1]),
            "To_Stress": _distance(stressed[at + 1 :]),
            "From_Accent": _distance(accented[:at][::-1]),
            "To_Accent": _distance(accented[at + 1 :]),
        }


def _distance(marked: list[bool]) -> int:
    return marked.index(True) + 1 if True in marked else 0
