"""A front end's lexicons as one compiled lexicon of Festival's.

A dictionary has a hundred thousand words, but only a few thousand runs of consonants with the
vowel after them. Where a syllable begins depends on that run alone, so each is worked out once.
"""

import re
from functools import lru_cache
from itertools import chain

from festvox_bridge.sexpr import atom, format_sexpr
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.lexicon import split_headword
from voicebuild.utterance.pronunciation import Phoneme, Pronunciation
from voicebuild.utterance.structure import Stress

# Festival's search can miss a lexicon's last entry, so the last is one that no text holds.
_LAST_ENTRY = '("\udcff\udcff" nil nil)\n'
_UNSAYABLE = "\0"  # which no Scheme text holds


def compiled_lexicon(front_end: FrontEnd) -> tuple[str, set[str]]:
    """The file's text, and the words that have an entry for a part of speech.

    Festival's search ignores case, so two spaces mark off a tag: "record  verb".
    """
    usual: dict[str, str] = {}
    for lexicon in reversed(front_end.pronouncer.lexicons):
        rows = (line.split("\t") for line in lexicon.lines.decode(errors="replace").split("\n"))
        stored = {row[0]: row[1] for row in rows if len(row) > 1}
        written = zip(stored, _syllabified(front_end, list(stored.values())), strict=True)
        usual |= {word: syllables for word, syllables in written if syllables}
    tagged: dict[tuple[str, str], str] = {}
    for headword in [headword for headword in usual if " " in headword]:
        word, tag = split_headword(headword)
        if tag:  # a lexicon that has the word overrules the tags of those beneath it
            del usual[headword]
            for said in front_end.look_up(word, tag).variants[:1]:
                tagged[word, tag] = said.to_state()
    headwords = (f"{word}  {tag.lower()}" for word, tag in tagged)
    usual.update(zip(headwords, _syllabified(front_end, list(tagged.values())), strict=True))
    lines = [f"({format_sexpr(word)} nil ({usual[word]}))\n" for word in sorted(usual)]
    return "".join(["MNCL\n", *lines, _LAST_ENTRY]), {word for word, _ in tagged}


def _syllabified(front_end: FrontEnd, stored: list[str]) -> list[str]:
    """Each stored pronunciation's syllables in Scheme, or "" if the voice cannot say it."""
    if not stored:
        return []
    vowels = front_end.syllabifier.vowels
    text = "".join([f"\t {said}\n" for said in stored])
    nuclei = [
        each for each in set(text.split()) if Pronunciation.from_state(each)[0].name in vowels
    ]
    any_nucleus = "|".join(map(re.escape, nuclei)) or "(?!)"
    runs = re.findall(rf"\t?(?: \S++)*? (?:{any_nucleus})(?!\S)|.*\n", text)
    known = {run: _pieces(front_end, run) for run in set(runs)}
    codas, openings, ends = zip(*map(known.__getitem__, runs), strict=True)
    # A syllable's end waits for its coda, which the next run brings.
    pieces = chain.from_iterable(zip(codas, ("", *ends), openings, strict=False))
    return ["" if _UNSAYABLE in line else line for line in "".join(pieces).split("\n")[:-1]]


def _pieces(front_end: FrontEnd, run: str) -> tuple[str, str, str]:
    """The coda of the syllable before; then the opening and the end of the run's own.

    A tab begins a word's first run. Its last has no vowel, and ends with a new line.
    """
    said, syllabifier = Pronunciation.from_state(run), front_end.syllabifier
    is_first, is_last = run.startswith("\t"), run.endswith("\n")
    if (said or is_first) and not front_end.is_sayable(said):
        return _UNSAYABLE, "\n" * is_last, ""
    coda: tuple[str, ...] = ()
    if is_first:
        own = syllabifier.split(said)
    else:
        earlier = Phoneme(min(syllabifier.vowels))
        syllables = syllabifier.split(Pronunciation([earlier, *said]))
        coda, own = syllables[0][0][1:], syllables[1:]
    closing = "".join([f" {_written(phone)}" for phone in coda])
    if not own:
        return closing, "\n", ""
    phones, stress, tone = own[0]
    onset = None if is_last else said[-1].onset
    marks = [int(bool(stress)), int(stress == Stress.SECONDARY), tone, onset]
    count = 4 if onset is not None else 3 if tone or stress == Stress.SECONDARY else 1
    opening = ("((" if is_first else " ((") + " ".join(map(_written, phones))
    end = ") " + format_sexpr(marks[:count])[1:]
    return (closing, f"{opening}{end}\n", "") if is_last else (closing, opening, end)


@lru_cache(1024)
def _written(phone: str) -> str:
    return format_sexpr(atom(phone))
