"""Adding a lexicon's entries to a front end, ahead of all that it knew."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace

from voicebuild.languages.sections import Faults
from voicebuild.state import State
from voicebuild.text.characters import STRESS_MARK
from voicebuild.text.compile.lexicon_files import Row
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.lexicon import Entries, Lexicon
from voicebuild.text.phonology import TONE_LABEL
from voicebuild.text.rewrite import Element, Output, Rule, Rules
from voicebuild.text.subtokens import LONGEST_ACRONYM, NUMBER, SPACE, SYMBOL, WORD
from voicebuild.text.tokens import LETTER_NAME
from voicebuild.utterance.pronunciation import Phoneme, Pronunciation
from voicebuild.utterance.structure import Stress
from voicebuild.utterance.transcription import Notation

USERS_LEXICON, PACKS_LEXICON = "your lexicon", "language pack"
# Begins the headword of an entry that holds in one case only. No text gives a word that begins
# so, and a word's name drops stress marks.
CASED = STRESS_MARK * 2


@dataclass(frozen=True)
class Pack:
    """A front end, and what it takes to add words to it."""

    front_end: FrontEnd
    notation: Notation
    unstressed: frozenset[str]

    def to_state(self) -> State:
        return {
            "front_end": self.front_end.to_state(),
            "notation": {key: getattr(self.notation, key) for key in ("ipa", "aliases", "tones")},
            "unstressed": sorted(self.unstressed),
        }

    @classmethod
    def from_state(cls, state: State) -> "Pack":
        front_end = FrontEnd.from_state(state["front_end"])
        notation = Notation(front_end.phoneset, **state["notation"])
        return cls(front_end, notation, frozenset(state["unstressed"]))


def with_lexicon(front_end: FrontEnd, source: str, entries: Entries) -> FrontEnd:
    if not entries:
        return front_end
    return with_first(front_end, Lexicon.from_entries(source, entries))


def with_first(front_end: FrontEnd, lexicon: Lexicon) -> FrontEnd:
    lexicons = (lexicon, *front_end.pronouncer.lexicons)
    pronouncer = replace(front_end.pronouncer, lexicons=lexicons)
    reader = replace(front_end.reader, is_listed=pronouncer.is_listed)
    return replace(front_end, pronouncer=pronouncer, reader=reader)


def entries_of(pack: Pack, rows: list[Row]) -> Entries:
    """Each word's pronunciations, whatever its case and part of speech."""
    entries: Entries = {}
    for key, _, said in read_entries(pack, rows):
        _add(entries, key, said)
    return entries


def with_entries(pack: Pack, rows: list[Row], source: str, overrule: bool = False) -> FrontEnd:
    """With `overrule`, an entry also wins over a token rule that would expand its word."""
    front_end, read = pack.front_end, read_entries(pack, rows)
    small = {key: said for key, row, said in reversed(read) if row.word == row.word.lower()}
    entries: Entries = {}
    tagged: Entries = {}
    cased: list[Rule] = []
    for key, row, said in sorted(
        read, key=lambda each: each[1].pos != "" and not each[1].is_festival
    ):
        if rule := _rule_for_case(front_end, key, row, small.get(key, said) != said):
            cased.append(rule)
            _add(entries, CASED + key, said)
            continue
        if row.pos:
            _add(tagged, f"{key} {row.pos}", said)
        # An entry for the verb leaves the noun to the dictionary.
        if not row.pos or row.is_festival or not front_end.pronouncer.is_listed(key):
            _add(entries, key, said)
    for word in sorted(pack.unstressed - entries.keys()):
        if not front_end.pronouncer.is_listed(word):
            entries[word] = front_end.pronouncer.from_letters(word, stressed=False).variants
    keys = [key for key in entries if not key.startswith(CASED) or key == CASED]
    front_end = with_token_rules(front_end, keys, overrule, cased)
    entries |= {
        key: said for key, said in tagged.items() if said != entries.get(key.rsplit(" ", 1)[0])
    }
    return with_lexicon(front_end, source, entries)


def with_token_rules(
    front_end: FrontEnd, keys: Iterable[str], overrule: bool = False, first: Iterable[Rule] = ()
) -> FrontEnd:
    """Let the reader find entries that are not plain words, such as "r2d2", "new york" or "%"."""
    fold = front_end.reader.alphabet.fold_text
    expanded = set(map(fold, front_end.reader.rules.by_label)) if overrule else set()
    rules = [*first, *(rule for key in keys if (rule := _token_rule(front_end, key, expanded)))]
    rules.sort(key=lambda rule: -len(rule.focus))
    reader = replace(front_end.reader, rules=Rules([*rules, *front_end.reader.rules.rules]))
    return replace(front_end, reader=reader)


def _add(entries: Entries, key: str, said: Pronunciation) -> None:
    if said not in entries.setdefault(key, []):
        entries[key].append(said)


def read_entries(pack: Pack, rows: list[Row]) -> list[tuple[str, Row, Pronunciation]]:
    """Each row with its key and its pronunciation. Raises one error for all the faulty ones."""
    transcriptions = " ".join(row.said for row in rows if not row.is_respelling)
    declared = {name for way, name in pack.notation.tones.items() if way.startswith(TONE_LABEL)}
    pack = replace(pack, notation=pack.notation.with_tones_of(transcriptions))
    read, faults = [], Faults()
    for row in rows:
        with faults.noted():
            if row.fault:
                raise row.fault
            key = " ".join(pack.front_end.reader.alphabet.fold_text(row.word).split())
            if not key:
                raise row.line.error("this entry has no word", "Write one before its phones.")
            said = row.read or (_respelt if row.is_respelling else _transcribed)(pack, key, row)
            if declared and (odd := {phoneme.tone for phoneme in said} - declared - {""}):
                cause = f"{min(odd)} in the entry for {row.word} is not a tone of this language"
                raise row.line.error(cause, f"Use the tones {' '.join(sorted(declared))}.")
            read.append((key, row, said))
    faults.check()
    return read


def _rule_for_case(front_end: FrontEnd, key: str, row: Row, differs: bool) -> Rule | None:
    """A rule that finds the entry as it is written, if in small letters it is another word.

    `differs` says that the same lexicon has that other word.
    """
    if row.word == row.word.lower() or len(key) < 2 or row.pos or not key.isalpha():
        return None
    is_acronym = row.word.isupper() and len(key) <= LONGEST_ACRONYM
    is_acronym &= row.is_respelling or not row.said.isupper()  # CMUdict's form is all capitals
    if not (differs or is_acronym):
        return None
    is_word = key in front_end.function_words or front_end.pronouncer.is_listed(key)
    is_word |= (
        row.is_respelling
        and " " in row.said
        and not front_end.reader.alphabet.vowels.isdisjoint(key)
    )
    if not (differs or is_word) or len(front_end.reader.tokenise(row.word)) > 1:
        return None
    focus = (Element(frozenset([row.word])),)
    if row.word.istitle():  # at the start of a sentence, any word is written so
        inside = (Element(frozenset([SPACE])), Element(frozenset([WORD, NUMBER, ","])))
        return Rule(focus, (Output("entry", CASED + key),), inside)
    if row.is_respelling and " " in row.said:
        return Rule(focus, (Output("text", row.said),))
    return Rule(focus, (Output("entry", CASED + key),))


def _transcribed(pack: Pack, key: str, row: Row) -> Pronunciation:
    first, *rest = row.said.split(maxsplit=1) or [""]
    is_weight = rest and first.isdigit() and first not in pack.notation.by_name
    try:
        said = pack.notation.read(rest[0] if is_weight else row.said)
    except KeyError as error:
        if error.args[0] in pack.notation.tones.values():
            cause = f"the tone {error.args[0]} in the entry for {row.word} has no vowel of its own"
            raise row.line.error(cause, "Give each syllable one tone, after its vowel.") from None
        raise row.line.error(
            f"{error.args[0]} in the entry for {row.word} is not a phone of this language",
            f"Use these phones, or their IPA: {' '.join(pack.notation.ipa)}.",
        ) from None
    if not said:
        raise row.line.error(f"{row.word} has no phones")
    is_weak = key in pack.unstressed or "0" in row.said or row.states_stress
    return said if is_weak else pack.front_end.pronouncer.with_stress(said)


def _respelt(pack: Pack, key: str, row: Row) -> Pronunciation:
    front_end = pack.front_end
    said: list[Phoneme] = []
    for subtoken in front_end.reader.tokenise(row.said):
        if subtoken.kind == WORD and key in pack.unstressed:
            said += front_end.pronouncer.from_letters(subtoken.text, stressed=False).variants[0]
        elif subtoken.kind == WORD:
            said += front_end.pronouncer.pronounce(subtoken.text).variants[0]
        elif subtoken.text == STRESS_MARK:
            said.append(Phoneme("", Stress.PRIMARY))
        elif subtoken.text not in " -":
            said.append(Phoneme(subtoken.written))
    if not said or not {phoneme.name for phoneme in said} <= {"", *pack.notation.ipa}:
        raise row.line.error(f"{row.said} cannot be said", "Respell it in the language's letters.")
    return pack.notation.assemble(said)


def _token_rule(front_end: FrontEnd, key: str, expanded: Container[str]) -> Rule | None:
    if key[1:] == LETTER_NAME:
        return None
    subtokens = front_end.reader.tokenise(key)
    is_expanded = len(key) > 1 and key in expanded
    if len(subtokens) == 1 and subtokens[0].kind == WORD and not is_expanded:
        return None
    focus = tuple(Element(frozenset([SPACE if s.kind == SPACE else s.text])) for s in subtokens)
    apart = (Element(frozenset([WORD, NUMBER]), negated=True),)
    left, right = (
        () if subtoken.kind == SYMBOL else apart for subtoken in (subtokens[0], subtokens[-1])
    )
    return Rule(focus, (Output("entry", key),), left, right)
