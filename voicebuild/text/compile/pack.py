"""Compiling a language pack's sections into a front end."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import read_archive
from voicebuild.formats.text import read_text
from voicebuild.languages.sections import (
    LEXICON_FILE,
    NOTICE_FILE,
    TAGGER_FILE,
    TREES_FILE,
    Faults,
    Line,
    Sections,
    read_lines,
    read_sections,
)
from voicebuild.text.characters import Alphabet, is_letter
from voicebuild.text.compile import emoji_names
from voicebuild.text.compile.entries import PACKS_LEXICON, Pack, with_entries, with_first
from voicebuild.text.compile.header import Header
from voicebuild.text.compile.homographs import with_homographs, with_stored_tagger
from voicebuild.text.compile.lexicon_files import cmudict_lexicon, cmudict_notice, read_rows
from voicebuild.text.compile.number_rules import cldr_code, cldr_sign_words, sign_lines
from voicebuild.text.compile.phone_table import read_phones, read_tones
from voicebuild.text.compile.rule_syntax import Classes
from voicebuild.text.compile.sound_rules import SoundRules
from voicebuild.text.compile.token_rules import compile_reader
from voicebuild.text.frontend import CONTENT, FrontEnd
from voicebuild.text.letter_trees import LetterTrees, StressTrees
from voicebuild.text.migration import current_trees
from voicebuild.text.pronounce import Pronouncer
from voicebuild.text.subtokens import LABELS
from voicebuild.text.syllables import Syllabifier
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.transcription import Notation, is_phone_name

_OTHER_LETTERS = "'0123456789˥˦˧˨˩"


def load_pack(code: str, folder: Path, numbers: str = "") -> Pack:
    """`numbers` names another language whose number words to use."""
    sections = read_sections(folder)
    sections.add([Line("[tokens]"), *sign_lines(sections.named("numbers").get("number", []))])
    pack = compile_pack(code, sections, numbers, folder)
    if lacking := _lacking_signs(
        pack.front_end, numbers or Header(sections["language"], folder)["numbers"]
    ):
        sections.add([Line("[tokens]"), *lacking])
        pack = compile_pack(code, sections, numbers, folder)
    if (folder / TREES_FILE).exists():
        pack = _with_stored_trees(pack, folder / TREES_FILE)
    pack = with_homographs(pack, sections["homographs"])
    if (folder / TAGGER_FILE).exists():
        pack = with_stored_tagger(pack, folder / TAGGER_FILE)
    if (folder / NOTICE_FILE).exists():
        notice = pack.front_end.notice + read_text(folder / NOTICE_FILE)
        pack = replace(pack, front_end=replace(pack.front_end, notice=notice))
    lexicon = folder / LEXICON_FILE
    rows = list(read_rows(read_lines(lexicon))) if lexicon.exists() else []
    return replace(pack, front_end=with_entries(pack, rows, PACKS_LEXICON))


def compile_pack(
    code: str, sections: Sections, numbers: str = "", folder: Path | None = None
) -> Pack:
    header = Header(sections["language"], folder)
    alphabet = _alphabet(header)
    if not sections["phones"]:
        raise VoicebuildError("the pack has no phones", "List them under [phones].", folder)
    aliases = {group[0]: group[-1] for group in header.groups("phone aliases")}
    phoneset, ipa = read_phones(code, sections["phones"])
    notation = Notation(phoneset, ipa, aliases, read_tones(sections["tones"]))
    vowels = [phone for phone in ipa if phoneset.is_vowel(phone)]
    classes = Classes(
        {label: [label] for label in LABELS}
        | {"<vowel>": vowels, "<consonant>": [p for p in ipa if p not in vowels]},
        sections["classes"],
    )
    faults = Faults()
    rules = SoundRules(sections, classes, alphabet.letters, ipa, notation.tones, faults)
    pronouncer = Pronouncer(
        alphabet.letters,
        frozenset(vowels),
        (),
        rules.suffixes(),
        None,
        None,
        rules.spelling(),
        rules.over_phones(sections["stress"]),
    )
    postlex = rules.postlex()
    faults.check()
    front_end = FrontEnd(
        code,
        header["name"] or code,
        compile_reader(sections, classes, header, numbers, alphabet, pronouncer.is_listed),
        pronouncer,
        postlex,
        _syllabifier(header, phoneset),
        _function_words(sections["function words"], alphabet),
        {phone: symbols[0] for phone, symbols in ipa.items()},
        other_ipa={phone: symbols[1:] for phone, symbols in ipa.items() if symbols[1:]},
    )
    if header["dictionary"]:
        front_end = _with_dictionary(front_end, header, notation)
    if front_end.reader.names.lines:
        front_end = replace(front_end, notice=front_end.notice + emoji_names.NOTICE)
    if folder and not (folder / TREES_FILE).exists():
        _check_letters_have_sounds(front_end, header)
    return Pack(front_end, notation, frozenset(alphabet.fold_text(header["unstressed"]).split()))


def _lacking_signs(front_end: FrontEnd, numbers: str) -> list[Line]:
    """Token rules with the CLDR's words for minus and the decimal point, where the pack would
    pass over those signs and has the letters for the words."""
    if not (cldr := numbers and cldr_code(numbers)):
        return []
    reader, (minus, point) = front_end.reader, cldr_sign_words(cldr)

    def words(text: str) -> list[str]:
        return [word.key for word in reader.normalise(reader.tokenise(text)).words]

    lacking = [f"-x: {minus} >>"] if minus and words("-7") == words("7") else []
    if point and words("7,5") == words("7.5") == words("7 5"):
        lacking.append(f"x.x: << {point} >>")
    is_writable = reader.alphabet.letters.issuperset(
        reader.alphabet.fold_text(minus + point).replace(" ", "")
    )
    return sign_lines(map(Line, lacking)) if is_writable else []


def _alphabet(header: Header) -> Alphabet:
    letters, vowels = (set("".join(header[key].lower().split())) for key in ("letters", "vowels"))
    if not letters:
        raise header.error("letters", "the pack has no letters", "Set letters under [language].")
    if odd := sorted(letter for letter in letters - set(_OTHER_LETTERS) if not is_letter(letter)):
        raise header.error("letters", f"{odd[0]} is not a letter", "Separate letters by spaces.")
    if odd := sorted(vowels - letters):
        raise header.error("vowels", f"{odd[0]} is not among the letters")
    return Alphabet(frozenset(letters), frozenset(vowels), header.flag("stress marks", False))


def _syllabifier(header: Header, phoneset: PhoneSet) -> Syllabifier:
    for key in ("onsets", "codas"):
        if odd := [p for p in header[key].replace(",", " ").split() if p not in phoneset.phones]:
            raise header.error(key, f"{odd[0]} is not a phone", "List it under [phones].")
    return Syllabifier(
        phoneset,
        frozenset(header.groups("onsets")),
        header.flag("rising onsets", True),
        frozenset(header["codas"].replace(",", " ").split()),
    )


def _function_words(lines: Iterable[Line], alphabet: Alphabet) -> dict[str, str]:
    classes: dict[str, str] = {}
    for line in lines:
        name, words = line.pair()
        if not (is_phone_name(name) and name.isascii()) or name == CONTENT:
            raise line.error(f"{name} cannot name a class", "Use a short word such as det or in.")
        for word in alphabet.fold_text(words).split():
            classes.setdefault(word, name)
    return classes


def _with_dictionary(front_end: FrontEnd, header: Header, notation: Notation) -> FrontEnd:
    if header["dictionary"] != "cmudict":
        raise header.error("dictionary", "only cmudict can be named", "Put others in lexicon.txt.")
    try:
        lexicon = cmudict_lexicon(notation, front_end.reader.alphabet.letters)
    except KeyError as error:
        raise header.error("dictionary", f"CMUdict needs the phone {error.args[0]}") from None
    return replace(with_first(front_end, lexicon), notice=cmudict_notice())


def _with_stored_trees(pack: Pack, path: Path) -> Pack:
    state = read_archive(path)
    try:
        letters = (
            LetterTrees.from_state(current_trees(state["letters"])) if "letters" in state else None
        )
        stress = StressTrees.from_state(state["stress"]) if "stress" in state else None
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise VoicebuildError(f"these are not a pack's trees ({error})", "", path) from error
    pronouncer = replace(pack.front_end.pronouncer, letter_trees=letters, stress_trees=stress)
    return replace(pack, front_end=replace(pack.front_end, pronouncer=pronouncer))


def _check_letters_have_sounds(front_end: FrontEnd, header: Header) -> None:
    passes = front_end.pronouncer.spelling
    handled = set(front_end.phoneset.phones).union(
        *(element.labels for rules in passes for rule in rules.rules for element in rule.focus)
    )
    if silent := sorted(front_end.reader.alphabet.letters - handled):
        raise header.error(
            "letters",
            f"no rule gives a sound to {' '.join(silent)}",
            f"Under [spelling], add a rule such as {silent[0]} -> PHONE.",
        )
