"""Numbers in espeak-ng's languages: the CLDR's words where they serve, or else its own reading.

A voice must read numbers without espeak-ng, so that reading is stored in pieces: 5123 is the
entries "5000" and "123". Where 5000 sounds otherwise before more figures, that form is "05000".
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from voicebuild.languages.espeak import language_of
from voicebuild.text.compile import number_rules
from voicebuild.text.compile.drafts import number_words
from voicebuild.text.compile.writing import words_of
from voicebuild.text.espeak_reader import EspeakReader
from voicebuild.text.numbers import Numbers
from voicebuild.utterance.pronunciation import Pronunciation

# Entries that no text can hold. One that a language lacks is reported as unsaid, by this name.
POINT, MINUS = "decimal-point", "minus-sign"
_AND = "00"  # what comes between the thousands and a remainder below 100

_REGIONS = {"pt": "pt-pt"}  # the CLDR's plain pt is Brazil's
_WITHOUT_VOWELS = ("ar", "he", "fa", "ur")  # as the CLDR writes their numbers
_WESTERN = {10**3: 1000, 10**6: 1000, 10**9: 1000}  # each unit, and how many make the next
_INDIAN = {10**3: 100, 10**5: 100, 10**7: 100}
# These count in ten thousands, which espeak-ng gets wrong: the words for 10**4 and 10**8.
_MYRIADS = {"ja": ("まん", "おく"), "cmn": ("wan4", "yi4"), "yue": ("maan6", "jik1")}
# Words for the minus sign and the point, where espeak-ng lacks them or says only a part.
# Hebrew's lack their silent letters, which espeak-ng would sound.
_SIGNS = {
    MINUS: {
        **{"ja": "まいなす", "cmn": "fu4", "yue": "fu6", "uz": "minus"},
        **{"ar": "سَالِب", "he": "מִנוּס", "fa": "منفی", "ur": "منفی"},
    },
    POINT: {"ja": "てん", "cmn": "dian3", "yue": "dim2", "he": "נֶקוּדָ", "uz": "vergul"},
}
# The dash of 5–7, which espeak-ng passes over. Each word leaves both numbers in their plain form,
# so Finnish names the dash.
_RANGE_WORDS = {
    **{"af": "tot", "ca": "a", "da": "til", "de": "bis", "en": "to", "es": "a", "et": "kuni"},
    **{"fi": "viiva", "fr": "à", "id": "sampai", "it": "a", "nb": "til", "nl": "tot"},
    **{"pt": "a", "sk": "až", "sv": "till", "vi": "đến"},
}
_BETWEEN_NUMBERS = "<number> <space>? %? <space>? _ <space>? <number>"
# More likely punctuation than a range, so it is a pause and is reported.
_DASH_AFTER_YEAR = "– -> $1 , / <4digits> <space> _ <space> {<1digits> <2digits> <3digits>}"

_ORDINAL_STOP = "bs da de et eu fi fo hr hu is kl lb lv nb pl sk sl sr tr"
_ORDINAL_SETS = ("ordinal", "ordinal-masculine", "ordinal-common")
_DAY = "{<1digits> <2digits>}"
_ORDINAL = "{<1digits> <2digits> <3digits>}"
_MONTHS = (
    "januar jänner februar märz april mai juni juli august september oktober november dezember"
)
# German nouns have capitals, so the word before must show that the sentence goes on.
_GERMAN_ORDINALS = (
    f"{_ORDINAL} . -> ordinal-n($1) / {{am im vom zum zur beim dem den des}} <space> _ <space>",
    f"{_ORDINAL} . -> ordinal($1) / {{der die das ins jede jeder}} <space> _ <space>",
    f"{_DAY} . -> ordinal-r($1) / _ <space> {{{_MONTHS}}}",
    f"{_ORDINAL} . -> ordinal($1) / _ <space> <lower>",
)


@dataclass
class NumberReading:
    """What a drafted pack needs in order to read numbers."""

    cldr: str = ""  # the code whose words are used, if any
    thousands: str = ""
    texts: list[str] = field(default_factory=list)  # the CLDR's words
    sections: list[str] = field(default_factory=list)  # lines of the pack
    entry_rules: list[str] = field(default_factory=list)  # token rules that write entries
    entries: dict[str, Pronunciation] = field(default_factory=dict)


def number_reading(reader: EspeakReader, wanted: str) -> NumberReading:
    """`wanted` names a language whose number words to use instead."""
    cldr = wanted or usable_cldr(reader)
    reading = NumberReading(cldr, _thousands(reader), number_words(cldr), ["[tokens]"])
    _add_signs(reader, reading)
    if word := _RANGE_WORDS.get(language_of(cldr or reader.code)):
        reading.texts.append(word)
        reading.sections += [_DASH_AFTER_YEAR, f"– -> {word} / {_BETWEEN_NUMBERS}"]
    if language_of(cldr or reader.code) in _ORDINAL_STOP.split():
        _add_ordinals(reader, reading)
    if not cldr and reader.has_figures():
        _add_figures(reader, reading)
    return reading


def usable_cldr(reader: EspeakReader) -> str:
    """The code of the CLDR's words for the language, unless espeak-ng would misread them."""
    code = _REGIONS.get(reader.code, reader.code)
    if not number_rules.cldr_code(code):
        return ""
    if language_of(code) in _WITHOUT_VOWELS and reader.has_figures():
        return ""
    if language_of(code) in _MYRIADS:  # written in Chinese characters
        return ""
    words = words_of(number_words(code))
    return code if len(reader.alone(words)) >= 0.9 * len(words) else ""


def decimal_word(reader: EspeakReader) -> Pronunciation:
    marks = ".," if "," in _thousands(reader) else ",."
    found = (
        _between(reader, f"{whole}{mark}{part}", whole, part)
        for mark in marks
        for whole, part in ("35", "78", "64", "97")
    )
    return next(filter(None, found), Pronunciation())


def _thousands(reader: EspeakReader) -> str:
    plain = reader.said("12000").phones
    marks = [mark for mark in ".," if plain and reader.said(f"12{mark}000").phones == plain]
    return " ".join(marks if "," in marks else [*marks, "space"])


def _between(reader: EspeakReader, text: str, first: str, last: str) -> Pronunciation:
    """What is said for `text` besides its first and last parts, if those are said as usual."""
    whole, before, after = map(reader.said, (text, first, last))
    end = len(whole) - len(after)
    fits = whole.phones[: len(before)] == before.phones and whole.phones[end:] == after.phones
    return Pronunciation(whole[len(before) : end] if fits else ())


def _add_signs(reader: EspeakReader, reading: NumberReading) -> None:
    cldr = number_rules.cldr_code(reading.cldr) if reading.cldr else None
    minus, point = number_rules.cldr_sign_words(cldr) if cldr else ("", "")
    signs = (
        (minus, MINUS, "- -> {} / {{<space> <edge> (}} _ <number>"),
        (point, POINT, "<number> {{. ,}} <number> -> $1 {} digits($3)"),
    )
    for word, key, rule in signs:
        if word:
            reading.sections.append(rule.format(word))
            continue
        reading.entry_rules.append(rule.format(key))
        if word := _SIGNS[key].get(language_of(reader.code), ""):
            said = reader.said(word)
        elif key == POINT:
            said = decimal_word(reader)
        else:
            said = _between(reader, "-7", "", "7") or _between(reader, "\u22127", "", "7")
        if said:
            reading.entries[key] = said


def _add_ordinals(reader: EspeakReader, reading: NumberReading) -> None:
    cldr = number_rules.cldr_code(reading.cldr) if reading.cldr else None
    rule_sets = number_rules.cldr_rule_sets(cldr) if cldr else {}
    names = [name for name in _ORDINAL_SETS if name in rule_sets][:1]
    if names and language_of(reading.cldr) == "de":
        names += ["ordinal-n", "ordinal-r"]
        reading.sections += _GERMAN_ORDINALS
    elif names:
        reading.sections.append(f"{_ORDINAL} . -> {names[0]}($1) / _ <space> <lower>")
    else:
        for number, said in _spoken_ordinals(reader):
            reading.entries[f"{number}-th"] = said
            reading.entry_rules.append(f"{number} . -> {number}-th / _ <space> <lower>")
        reading.sections.append(f"{_ORDINAL} . -> $1 / _ <space> <lower>")
    numbers = Numbers(rule_sets)
    reading.texts += [numbers.read(n, name) or "" for name in names for n in range(1, 101)]


def _spoken_ordinals(reader: EspeakReader) -> Iterator[tuple[int, Pronunciation]]:
    """Those that espeak-ng says otherwise than the plain number."""
    following = len(reader.said("tata"))
    for number in range(1, 101):
        said = Pronunciation(reader.said(f"{number}. tata")[:-following])
        if said and said.phones != reader.said(str(number)).phones:
            yield number, said


def _add_figures(reader: EspeakReader, reading: NumberReading) -> None:
    myriads = _MYRIADS.get(language_of(reader.code))
    units = {1000: 10} if myriads else _units(reader)
    reading.entries |= reader.alone(map(str, range(1000)))
    rules, rest, limit = ["0: =%figures="], "number", 1000
    for unit, count in units.items():
        heads = [str(unit * n) for n in range(1, count)]
        reading.entries |= reader.alone(heads)
        joining = {} if myriads else _joining_forms(reader, heads, reading.entries)
        reading.entries |= joining
        if unit == 1000 and not myriads and (said := _and(reader, reading.entries)):
            reading.entries[_AND], rest = said, "rest"
        rules.append(f"{unit}: {'[0]' * bool(joining)}<%figures<{str(unit)[1:]}[ >%{rest}>]")
        limit = unit * count
    for unit, word in zip((10**4, 10**8), myriads or (), strict=False):
        if said := reader.said(word):
            reading.entries[str(unit)[1:]], limit = said, unit * 10**4
            rules.append(f"{unit}: << {str(unit)[1:]}[ >>]")
    reading.sections += [
        *("[numbers figures]", *(f"{digit}: {digit}" for digit in range(10)), "10: <<>>"),
        *("[numbers rest]", f"0: {_AND} =%number=", "100: =%number="),
        *("[numbers number]", *rules, f"{limit}: =0="),
    ]


def _units(reader: EspeakReader) -> dict[int, int]:
    """The units that espeak-ng has words for."""
    lakhs, more = reader.said("1200000").phones, reader.said("1300000").phones
    twelve, thirteen = reader.said("12").phones, reader.said("13").phones
    million = reader.said("1000000").phones
    # By millions both begin as a million does; by lakhs they begin as 12 and 13 do.
    is_indian = sum(map(_shared, (lakhs, more), (twelve, thirteen))) > sum(
        _shared(said, million) for said in (lakhs, more)
    )
    units, heard = {}, {(), reader.said("7").phones}
    for unit, count in (_INDIAN if is_indian else _WESTERN).items():
        said = reader.said(str(7 * unit)).phones
        if said in heard or said == reader.said(" ".join(str(7 * unit))).phones:
            break
        heard.add(said)
        units[unit] = count
    return units


def _shared(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    """How many phones both begin with."""
    pairs = list(zip(one, other, strict=False))
    return next((at for at, (a, b) in enumerate(pairs) if a != b), len(pairs))


def _joining_forms(
    reader: EspeakReader, heads: list[str], entries: dict[str, Pronunciation]
) -> dict[str, Pronunciation]:
    """The round numbers as they sound before more figures; none if that is as they do alone."""
    tail = entries.get("345", Pronunciation())

    def forms(some: list[str]) -> dict[str, Pronunciation]:
        longer = reader.alone(head[:-3] + "345" for head in some)
        found = {}
        for head in filter(entries.__contains__, some):
            said = longer.get(head[:-3] + "345", Pronunciation())
            fits = len(said) > len(tail) and said.phones[-len(tail) :][1:] == tail.phones[1:]
            found[f"0{head}"] = Pronunciation(said[: -len(tail)]) if fits else entries[head]
        return found

    differs = any(s.phones != entries[key[1:]].phones for key, s in forms(heads[:9]).items())
    return forms(heads) if differs else {}


def _and(reader: EspeakReader, entries: dict[str, Pronunciation]) -> Pronunciation:
    head = entries.get("07000") or entries.get("7000", Pronunciation())
    said, tail = reader.said("7008"), entries["8"]
    fits = said.phones[: len(head)] == head.phones and said.phones[-len(tail) :] == tail.phones
    return Pronunciation(said[len(head) : -len(tail)] if fits else ())
