"""The words of say-as, sub and phoneme."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from voicebuild.text.frontend import FrontEnd
from voicebuild.text.numbers import CARDINAL
from voicebuild.text.ssml import Text, ssml_error, ssml_warning
from voicebuild.text.subtokens import NUMBER, SPACE, WORD
from voicebuild.text.tokens import Reading, Spoken, TokenReader
from voicebuild.utterance.ipa import features_of
from voicebuild.utterance.phoneset import CORE_FEATURES, PhoneSet
from voicebuild.utterance.pronunciation import Pronunciation
from voicebuild.utterance.transcription import Notation

MARKUP = "the markup"  # the source of a pronunciation that a phoneme element gave

# The language's own rules tell these by their form.
_AS_WRITTEN = ("time", "currency", "unit", "measure", "address", "net", "name")
_LEAP_YEAR = 2000  # in which every day of the calendar exists


def read_element(language: FrontEnd, element: Text) -> Reading:
    reader, attributes = language.reader, element.attributes
    content = " ".join(element.text.split())
    if element.element == "sub":
        return _plainly(reader, attributes["alias"])
    if element.element == "phoneme":
        if (alphabet := attributes.get("alphabet", "ipa").lower()) != "ipa":
            _warn(element, f"the alphabet {alphabet} is not supported, only ipa; the text is said")
            return _plainly(reader, content)
        said = _transcribed(language, element)
        key = "_".join(content.lower().split()) or attributes["ph"]
        return Reading([Spoken(key, variants=[said], source=MARKUP)])
    kind = attributes["interpret-as"].lower()
    if kind == "date":
        reading = _date(reader, content, attributes.get("format", ""))
    else:
        reading = _WAYS[kind](reader, content) if kind in _WAYS else None
    if reading is None and kind not in _AS_WRITTEN:
        _warn(element, f"<say-as> {kind} is ignored: {content!r} is read as it would be untagged")
    return reading or _plainly(reader, content)


def _warn(element: Text, message: str) -> None:
    ssml_warning(element.line, message)


def _plainly(reader: TokenReader, text: str) -> Reading:
    return reader.normalise(reader.tokenise(text))


def _characters(reader: TokenReader, text: str) -> Reading:
    """Each letter and digit by its name, and each symbol that has one."""
    reading = Reading()
    for subtoken in reader.tokenise(text):
        if subtoken.kind == NUMBER:
            for digit in subtoken.text:
                reader.perform("digits", subtoken._replace(text=digit), reading)
        elif subtoken.kind == WORD:
            reader.perform("spell", subtoken, reading)
        elif subtoken.kind == SPACE:
            reading.mark(",")
        else:  # before a word, a stop or a hyphen is named and not taken for punctuation
            stub = max(reader.alphabet.vowels or reader.alphabet.letters) * 3
            words = _plainly(reader, subtoken.written + stub).words
            named = [word for word in words if word.span[1] <= len(subtoken.written)]
            reading.words += named
            reading.unsaid += [] if named else [subtoken.written]
    return reading


def _digits(reader: TokenReader, text: str) -> Reading:
    """What parts the groups is heard as a pause."""
    reading = Reading()
    for group in re.findall(r"\w+|[+*#]", text):
        said = _characters(reader, group)
        reading.words += said.words
        reading.unsaid += said.unsaid
        if group.isalnum():
            reading.mark(",")
    for last in reading.words[-1:]:
        last.punc = ""
    return reading


def _number(reader: TokenReader, text: str, rule_set: str | None) -> Reading | None:
    subtokens = reader.tokenise(text)
    if not (rule_set and subtokens and subtokens[0].kind == NUMBER):
        return None
    if any(subtoken.kind in (NUMBER, SPACE) for subtoken in subtokens[1:]):  # more than an ending
        return None
    reading = Reading()
    reader.perform(rule_set, subtokens[0], reading)
    return reading


def _cardinal(reader: TokenReader, text: str) -> Reading:
    is_whole = len(reader.tokenise(text)) == 1
    return (is_whole and _number(reader, text, CARDINAL)) or _plainly(reader, text)


def _ordinal(reader: TokenReader, text: str) -> Reading | None:
    names = [name for name in reader.numbers.rule_sets if name.startswith("ordinal")]
    usual = min(names, key=lambda name: ("masculine" not in name, len(name)), default=None)
    return _number(reader, text, "ordinal" if "ordinal" in names else usual)


def _fraction(reader: TokenReader, text: str) -> Reading:
    """Unicode's fraction slash tells the rules that 7/10 is no score or date."""
    return _plainly(reader, re.sub(r"(?<=\d)\+", " ", text).replace("/", "\N{FRACTION SLASH}"))


_WAYS: dict[str, Callable[[TokenReader, str], Reading | None]] = {
    **dict.fromkeys(("characters", "spell-out", "letters", "verbatim"), _characters),
    **dict.fromkeys(("digits", "telephone"), _digits),
    **dict.fromkeys(("cardinal", "number"), _cardinal),
    "ordinal": _ordinal,
    "fraction": _fraction,
}


def _date(reader: TokenReader, text: str, order: str) -> Reading | None:
    """None if the figures are no date in that order, or no one rule of the language reads it."""
    fields = "".join(dict.fromkeys(re.findall("[ymd]", order.lower())))
    if len(fields) < 2 or any(map(str.isalpha, text)):
        return _plainly(reader, text)
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:  # 20200304, where the others leave the year its width
        widths = (r"(\d{4}|\d\d)" if field == "y" else r"(\d\d)" for field in fields)
        found = re.fullmatch("".join(widths), numbers[0])
        numbers = list(found.groups()) if found else []
    if len(numbers) != len(fields) or "m" not in fields:
        return None
    parts = dict(zip(fields, numbers, strict=True))
    year, month, day = parts.get("y", ""), parts["m"].zfill(2), parts.get("d", "")
    try:
        date(_LEAP_YEAR, int(month), int(day or 1))
    except (ValueError, OverflowError):
        return None
    if not day:
        written = f"{month}/{year}"
    elif len(year) in (0, 4):  # ISO 8601, where a hyphen stands for a missing year
        written = f"{year or '-'}-{month}-{day:0>2}"
    else:
        written = f"{month}/{day}/{year}"
    reading = _plainly(reader, written)
    is_one_token = all(word.span == (0, len(written)) for word in reading.words)
    return reading if is_one_token else None


def _transcribed(language: FrontEnd, element: Text) -> Pronunciation:
    ipa = {
        phone: [usual, *language.other_ipa.get(phone, ())] for phone, usual in language.ipa.items()
    }
    written = element.attributes["ph"]
    while True:
        try:
            said = (
                Notation(language.phoneset, ipa)
                .with_tones_of(written)
                .read("".join(written.split()))
            )
        except KeyError as error:
            symbol = str(error.args[0])
            nearest = _nearest_phone(symbol, language.phoneset)
            if nearest is None or symbol in ipa[nearest]:
                cause = f"{symbol!r} in <phoneme> is not IPA"
                raise ssml_error(element.line, cause, "Write ph in IPA, as təˈmɑːtəʊ.") from None
            _warn(element, f"this voice has no {symbol}, and says {language.ipa[nearest]}")
            ipa[nearest] = [*ipa[nearest], symbol]
        else:
            if not language.is_sayable(said):
                raise ssml_error(element.line, "<phoneme> has no sounds", "Write them in ph.")
            return said


def _nearest_phone(symbol: str, phoneset: PhoneSet) -> str | None:
    features = features_of(symbol) if len(symbol) == 1 else None
    if features is None:
        return None
    row = tuple(
        features.get(name, "0" if name in CORE_FEATURES else "-") for name in phoneset.features
    )
    return replace(phoneset, phones={**phoneset.phones, "": row}).neighbours("")[0]
