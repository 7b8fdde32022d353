"""Reading pronouncing dictionaries: CMUdict's form, MFA's, Kaldi's, Festival's, PLS and tables."""

import csv
import re
from collections.abc import Iterable, Iterator
from importlib.metadata import distribution
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from festvox_bridge.errors import FormatError
from festvox_bridge.sexpr import Expression, parse_sexprs
from voicebuild.errors import VoicebuildError
from voicebuild.languages.sections import Line
from voicebuild.text.characters import ACUTE, STRESS_MARK
from voicebuild.text.lexicon import Lexicon, part_of_speech
from voicebuild.utterance.ascii_phones import from_x_sampa
from voicebuild.utterance.pronunciation import Pronunciation
from voicebuild.utterance.transcription import Notation

_FORMS = 'Write "word phones", "word /IPA/" or "word = respelling".'
_WORD = r'"([^"]+)"|"?([^\s",;=]+)"?'
_COLUMNS = re.compile(rf"(?:{_WORD})(?:\s*(=)\s*|\s*[,;]\s*|\s+:\s+|\s+|$)(.*)")
_PHRASE = re.compile(r"()([^\t=/\"]+?)\s+(?:(=)\s+|(?=/[^/]+/$))(.+)")
_DELIMITED = re.compile(rf"(?:{_WORD})([,;])")
_VARIANT = re.compile(r"\([0-9]+\)$")
_TAG = re.compile(r'(?<=[^\s(]) ?\((\w+(?::\w+)?)\.?\)(?=[\s=,;"])')
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?(?:e-?[0-9]+)?")
_PROBABILITIES = re.compile(r"^(?:[0-9]+[.,][0-9]+(?:e-?[0-9]+)?\s+)+")
_COLUMN_NAMES = (
    "words?|headword|spelling|orthography",
    "pronunciations?|phones|phonemes|ipa|(x-)?sampa|transcription",
    "pos|part.of.speech",
)
_HEADINGS = re.compile(rf"MNCL|sep=.|\W*words?\W+({_COLUMN_NAMES[1]})\W*", re.I)
_MOST_TITLE_LINES = 4  # above a table's header
_LONGEST_ENTRY = 20  # lines, so that an unclosed bracket does not swallow the file
_NOISES = ("spn", "sil", "nsn", "lau", "pau")
_NOT_A_WORD = re.compile(r"<.+>|\[.+\]|\{.+\}")
_PUNCTUATION = re.compile(r"""[\s,.:;!?"'`()\[\]{}_-]*""")
_FESTIVAL_STRESS = ("", "ˈ ", "ˌ ")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Row(NamedTuple):
    word: str  # as written
    said: str  # phones, or the respelling
    is_respelling: bool
    line: Line
    pos: str = ""
    is_festival: bool = False  # there, a word's first entry serves any part of speech
    states_stress: bool = False  # a word without any is meant to have none
    fault: VoicebuildError | None = None  # kept with the rest, so that one run lists them all
    read: Pronunciation | None = None  # where the lexicon itself defines the phones


def read_rows(lines: Iterable[Line]) -> Iterator[Row]:
    lines = list(lines)
    if lines and re.match(r"<\?xml|<!DOCTYPE|<lexicon[\s>]|<lexicon$", lines[0].text):
        yield from _pls_rows(lines)
        return
    if (table := _table_rows(lines)) is not None:
        yield from table
        return
    found = [match[3] for line in lines if (match := _DELIMITED.match(line.text))]
    delimiter = next((mark for mark in ",;" if found.count(mark) * 2 > len(lines)), "\t")
    # Festival has one number for each syllable. Where they go past 2, they are tones.
    has_tones = any(re.search(r"\) +[3-9][0-9]*\)", line.text) for line in lines)
    held: list[Line] = []
    for line in lines:
        if not line.text.strip(',;"\t ') or line.text.startswith(";"):
            continue
        if held and re.match(r'\("|\(lex\.add', line.text) and "lex.add" not in held[-1].text[-15:]:
            yield _unclosed(held[0])
            held = []
        if held or line.text.startswith("("):
            held.append(line)
            text = "\n".join(kept.text for kept in held)
            bare = re.sub(r'"(?:[^"\\]|\\.)*"|;.*', "", text)
            if bare.count("(") <= bare.count(")") or len(held) > _LONGEST_ENTRY:
                yield from _festival_rows(text, held[0], has_tones)
                held = []
        elif not _HEADINGS.fullmatch(line.text):
            row = _plain_row(line, delimiter)
            if not _is_noise(row):
                yield row
    if held:
        yield _unclosed(held[0])


def cmudict_lexicon(notation: Notation, letters: frozenset[str]) -> Lexicon:
    """The words of the `cmudict` package that text can reach, and the names of the letters."""
    usable = f"[{re.escape(''.join(sorted(letters)))}']+|[^\\s(]\\."
    # Each phone's name is put in its stored form, so that no pronunciation need be built.
    stored = {name: Pronunciation([p]).to_state() for name, p in notation.by_name.items()}
    entry = re.compile(rf"^({usable})(?:\(\d+\))? ([^#\n]*)", re.MULTILINE)
    lines: dict[str, str] = {}
    for word, names in entry.findall(_cmudict_file("cmudict.dict")):
        said = " ".join([stored[name] for name in names.split()])
        lines[word] = f"{lines.get(word, word)}\t{said}"
    return Lexicon("CMUdict", "\n".join([*sorted(lines.values()), ""]).encode())


def cmudict_notice() -> str:
    return f"The lexicon and letter-to-sound trees come from CMUdict:\n\n{_cmudict_file('LICENSE')}"


def _cmudict_file(name: str) -> str:
    """Read without importing the package, whose code is under the GPL while its data is not."""
    path = Path(str(distribution("cmudict").locate_file(f"cmudict/data/{name}")))
    return path.read_text(encoding="utf-8")


def _faulty(line: Line, cause: str, remedy: str, word: str = "") -> Row:
    return Row(word, "", False, line, fault=line.error(cause, remedy))


def _unclosed(line: Line) -> Row:
    return _faulty(line, "this entry's brackets are not closed", "Add the missing ).")


def _is_noise(row: Row) -> bool:
    """A recogniser's entry for silence, noise or an unknown word."""
    said = row.said.lower()
    is_noise = (said in _NOISES and said != row.word.lower()) or _NOT_A_WORD.fullmatch(row.word)
    return bool(is_noise) and not row.is_respelling


def _table_rows(lines: list[Line]) -> list[Row] | None:
    """The rows under a header of three or more columns, or of two in the other order."""
    for (at, header), mark in product(enumerate(lines[: _MOST_TITLE_LINES + 1]), "\t,;"):
        names = _cells(header.text, mark)
        word, said, pos = (
            next((n for n, name in enumerate(names) if re.fullmatch(kind, name, re.I)), -1)
            for kind in _COLUMN_NAMES
        )
        if min(word, said) < 0 or (len(names) == 2 and word == at == 0):
            continue
        rows = []
        for line in lines[at + 1 :]:
            cells = _cells(line.text, mark) + [""] * (len(names) + 1)
            if cells[word] and cells[said]:
                rows.append(Row(cells[word], cells[said], False, line, part_of_speech(cells[pos])))
            elif any(cells):
                rows.append(_faulty(line, "this row lacks a word or its phones", "Fill in both."))
        return [row for row in rows if not _is_noise(row)]
    return None


def _cells(text: str, delimiter: str) -> list[str]:
    """Between tabs a lone quote is SAMPA's stress, and opens nothing."""
    if delimiter == "\t" or len(text) > csv.field_size_limit():
        return [re.sub(r'^"(.*)"$', r"\1", cell.strip()) for cell in text.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter), [])]


def _plain_row(line: Line, delimiter: str) -> Row:
    text, pos = re.split(r"\s#", line.text)[0].strip(), ""
    if (tag := _TAG.search(text)) and part_of_speech(tag[1]) and " " not in text[: tag.start()]:
        text, pos = text[: tag.start()] + text[tag.end() :], part_of_speech(tag[1])
    cells = list(filter(None, _cells(text, delimiter)))
    if cells[1:] and "=" not in cells[0] and cells[1][0] not in "=:":
        word, is_respelling, (said, column) = cells[0], False, _phones_and_tag(cells[1:])
        pos = pos or column
    elif found := _PHRASE.fullmatch(text) or _COLUMNS.fullmatch(text):
        word, is_respelling = found[1] or found[2], bool(found[3])
        said = found[4].rstrip(',;"\t ').lstrip(",;\t ")
        said = said.removeprefix('"') if found[4].rstrip(",;\t ").endswith('"') else said
        first, *rest = said.split(maxsplit=1) or [""]
        if rest and not is_respelling and len(first) > 2 and part_of_speech(first):
            said, pos = rest[0], part_of_speech(first)
    else:
        return _faulty(line, "this line does not begin with a word", _FORMS)
    word = _VARIANT.sub("", word)
    if not said and (STRESS_MARK in word[:-1] or ACUTE in word):
        return Row(word.replace(STRESS_MARK, "").replace(ACUTE, ""), word, True, line)
    if not said:
        return _faulty(line, f"{word} has no pronunciation", _FORMS, word)
    return Row(word, _PROBABILITIES.sub("", said), is_respelling, line, pos)


def _phones_and_tag(cells: list[str]) -> tuple[str, str]:
    """Of the columns after the word. Unless each phone has a column, the phones have one, and
    the others hold probabilities or a part of speech."""
    spaced = [cell for cell in cells if " " in cell or cell[0] == "/"]
    while cells[1:] and _NUMBER.fullmatch(cells[0]) and (spaced or len(cells[0]) > 1):
        cells = cells[1:]
    if len(spaced) == 1:
        tags = [part_of_speech(cell) for cell in cells if cell != spaced[0]]
        return spaced[0], next(filter(None, tags), "")
    if len(cells) == 2:
        for tag, said in (cells, cells[::-1]):
            if len(tag) > 2 and part_of_speech(tag):
                return said, part_of_speech(tag)
    return " ".join(cells), ""


def _festival_rows(text: str, line: Line, has_tones: bool) -> Iterator[Row]:
    try:
        for entry in parse_sexprs(text):
            if entry[0] == "lex.add.entry":
                entry = entry[1][1]
            word, pos, parts = entry[:3]
            if not isinstance(word, str):
                raise TypeError(entry)
            if _PUNCTUATION.fullmatch(word) or (pos == "punc" and parts in ([], "nil")):
                continue
            if not isinstance(parts, list):
                raise TypeError(entry)
            joint = " . " if parts and isinstance(parts[0], list) else " "
            said = joint.join(_festival_phones(part, has_tones) for part in parts)
            tag = part_of_speech(pos) if isinstance(pos, str) else ""
            name = f"{word}." if pos == "sym" and len(word) == 1 and word.isalpha() else str(word)
            yield Row(name, said, False, line, tag, is_festival=True, states_stress="." in joint)
    except (FormatError, LookupError, TypeError, ValueError):
        remedy = 'Write ("cat" nil (((k ae t) 1))).'
        yield _faulty(line, "this is not a Festival lexicon entry", remedy)


def _festival_phones(part: Expression, has_tones: bool) -> str:
    if isinstance(part, str | int):
        return str(part)
    phones, number = part
    said = " ".join(map(str, phones))
    if has_tones:
        return f"{said} {str(int(number)).translate(_RAISED)}"
    return _FESTIVAL_STRESS[int(number)] + said


def _pls_rows(lines: list[Line]) -> list[Row]:
    """The W3C's Pronunciation Lexicon Specification. Each spelling takes each pronunciation."""
    parser = expat.ParserCreate("utf-8")
    rows: list[Row] = []
    words: list[str] = []
    said: list[Row] = []
    chunks: list[str] = []
    stated = [{"alphabet": "ipa"}]  # the attributes of each open element and those around it

    def here() -> Line:
        return lines[min(parser.CurrentLineNumber, len(lines)) - 1]

    def start(_: str, attributes: dict[str, str]) -> None:
        stated.append(stated[-1] | attributes)
        chunks.clear()

    def end(name: str) -> None:
        name, text, attributes = (
            name.split(":")[-1],
            " ".join("".join(chunks).split()),
            stated.pop(),
        )
        if name == "grapheme":
            words.append(text)
        elif name in ("phoneme", "alias"):
            if name == "phoneme" and "sampa" in attributes["alphabet"].lower():
                text = from_x_sampa(text)
            pos = part_of_speech(attributes.get("role", "").split(":")[-1])
            row = Row("", text, name == "alias", here(), pos)
            said.insert(0 if attributes.get("prefer") == "true" else len(said), row)
        elif name == "lexeme":
            rows.extend(row._replace(word=word) for word in words for row in said)
            if not (words and said):
                remedy = "Give it a <grapheme>, and a <phoneme> or an <alias>."
                rows.append(_faulty(here(), "this lexeme is incomplete", remedy))
            words.clear()
            said.clear()

    def refuse(*_: object) -> None:
        raise here().error("a lexicon cannot define entities", "Write the text out.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = chunks.append, refuse
    try:
        parser.Parse("\n".join(line.text for line in lines), True)
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        rows.append(_faulty(here(), cause, "Correct the tags on this line."))
    return rows
