"""Mail, web pages, menus and code: English's rules, and the means that any pack may use."""

import shutil
import string

import pytest

from festvox_bridge.sexpr import format_sexpr
from tests.engines import festival
from tests.text.everyday import cases, said_by
from tests.text.samples import front_end, words
from tests.text.test_festival_parity import assert_same, voice_script
from voicebuild.errors import VoicebuildError
from voicebuild.languages.catalogue import TEMPLATE
from voicebuild.text.compile.pack import load_pack
from voicebuild.text.frontend import FrontEnd

LINES = [
    "Shopping list\n- eggs\n- whole milk\nThen go home",
    "# A heading that is long enough to pass for a line of prose\nand its text",
    "1. Open it\n2. Close it\nDone",
    "eggs\nmilk\nbread",
    "Subject: a subject that is long enough to pass for prose\nTo: Ann\n> quoted\n> twice",
    "Join at https://example.org/meetings/81234567890?pwd=aB3xYz\nMeeting notes follow",
    "> a quoted sentence that fills its line and ends with it.\n> Another",
    "> > a quotation within a quotation, which fills its line\n> > and goes on",
]
PROSE = [
    "It was the best of times, it was the worst of times, said\nCharles in the book",
    "The quick brown fox\njumps over the lazy dog",
    "We met Dr.\nLee",
    "It is described at https://example.org/manual/chapter\nand nowhere else",
]
FULL_LINE = "a quoted line that is long enough to have been wrapped"
QUOTATIONS = {
    f"> {FULL_LINE}\n> by Ann": [f"{FULL_LINE} by ann"],
    f">> {FULL_LINE}\n>> {FULL_LINE}\n>> twice": [f"{FULL_LINE} {FULL_LINE} twice"],
    f">> {FULL_LINE}\n> my reply": [FULL_LINE, "my reply"],
    f"> {FULL_LINE}\n> - an item": [FULL_LINE, "an item"],
    f"> {FULL_LINE}\n>\n> a paragraph": [FULL_LINE, "a paragraph"],
}
# Each is one sentence. Most pair a reading with a look-alike that must not get it.
LOOK_ALIKES = {
    "table[key](x) and [a link](x)": "table key x and a link",
    '<img src="img/a.png" alt="Two cats" width="3"> sat <img alt=""> down': (
        "image two cats sat down"
    ),
    'set alt="x" if y > 3': "set alt equals x if y greater than three",
    '<!DOCTYPE html><button id="a">Copy</button> <input>': "copy input",
    "Agreed[^2]": "agreed footnote two",
    "★★★★☆ or ★★": "four stars out of five or star star",
    "I <3 you if x <3 holds": "i heart you if x less than three holds",
    "USD 1,050.00, 12,50 EUR or $.99": (
        "one thousand fifty dollars twelve euros and fifty cents or ninety nine cents"
    ),
    "USD 1.25 million": "one point two five million dollars",
    "5m users, 5m away": "five million users five meters away",
    "It fell by 3/4, so pay by 3/4": "it fell by three quarters so pay by march fourth",
    "Tues. 11/17 @ 7 p.m. EST": "tuesday november seventeenth at seven p m e s t",
    "in Jan, in Jan's car": "in january in jan's car",
    "Rocky IV needs an IV.": "rocky four needs an i v",
    "Our Sr. Mgr. met Asst. Prof. Lee": "our senior manager met assistant professor lee",
    "$4 ea (exp. 12/1)": "four dollars each expires december first",
    "7⁄10 is not 7/10 on --03-04": "seven tenths is not seven out of ten on march fourth",
    "__init__.py": "init dot py",
    "A$20, C$1 or HK$1.50": (
        "twenty australian dollars one canadian dollar or one hong kong dollar and fifty cents"
    ),
    "NZ$1.5m or R$ 3 billion": (
        "one point five million new zealand dollars or three billion brazilian reais"
    ),
    "-S$5, A$2–A$3": (
        "minus five singapore dollars two australian dollars to three australian dollars"
    ),
    "JP¥500 or CN¥30m": "five hundred yen or thirty million yuan",
    "a $20 bill in $C$2": "a twenty dollar bill in dollar c dollar two",
    "=C$2": "equals c dollar two",
    "&File, E&xit, Cu&t, Save &As, Pre&view": "file exit cut save as preview",
    "Rock&roll, Q&a, R&amp;D, Tom & Jo, in&put=1": (
        "rock and roll q and a r and d tom and jo in and put equals one"
    ),
}


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    return voice_script(front_end("en"), tmp_path_factory.mktemp("english"))


def sentences_said(text):
    read = front_end("en").read([text])
    return [" ".join(word.name for word in utterance.words) for utterance, _ in read]


def pack_with(folder, text):
    shutil.copytree(TEMPLATE, folder, dirs_exist_ok=True)
    (folder / "more.txt").write_text(text, "utf-8")
    return load_pack("xx", folder).front_end


def test_the_cases_that_the_rules_were_tried_on():
    stored = FrontEnd.from_state(front_end("en").to_state())
    said = {case: said_by(stored, case.text) for case in cases() if not case.is_held_out}
    assert {case.text: text for case, text in said.items() if not case.accepts(text)} == {}


def test_festival_reads_every_case_alike(english):
    more = [
        "a • b 👨‍👩‍👧 1️⃣ 🥇 ❤️‍🔥",
        "<a href=\"x\">HTMLToJSON</a> O'Neil DON'T",
        "+44 20 79 4",
        "[a](b",
        *LOOK_ALIKES,
    ]
    assert_same(front_end("en"), english, [case.text for case in cases()] + more)


def test_items_end_with_their_lines_and_prose_does_not(english, tmp_path):
    for text in LINES:
        assert list(front_end("en").sentences(text)) == text.split("\n")
    for text in PROSE:
        assert list(front_end("en").sentences(text)) == [text.replace("\n", " ")]
    text = "\n\n".join(LINES + PROSE)
    (tmp_path / "text.txt").write_text(text, "utf-8")
    script = f"""{english}
        (set! tts_hooks (lambda (utt) (emit (length (utt.relation.items utt 'Token)))))
        (tts_file {format_sexpr(str(tmp_path / "text.txt"))} nil)"""
    assert festival(script) == [len(s.split()) for s in front_end("en").sentences([text])]


@pytest.mark.parametrize(("text", "said"), LOOK_ALIKES.items())
def test_context_tells_look_alikes_apart(text, said):
    assert sentences_said(text) == [said]


def test_a_street_may_end_a_sentence():
    said = sentences_said("Take Main St. It faces Mount St. Helens")
    assert said == ["take main street", "it faces mount saint helens"]


def test_a_wrapped_quotation_runs_on(english, tmp_path):
    assert {text: sentences_said(text) for text in QUOTATIONS} == QUOTATIONS
    text = "\n\n".join(QUOTATIONS)
    said = [word for utterance, _ in front_end("en").read(text) for word in utterance.words]
    assert [text[w.token.start : w.token.end].lower() for w in said] == [w.name for w in said]
    (tmp_path / "text.txt").write_text(text, "utf-8")
    script = f"""{english}
        (set! tts_hooks
              (lambda (utt)
                (emit (mapcar item.name (utt.relation.items (v::text utt) 'Word)))))
        (tts_file {format_sexpr(str(tmp_path / "text.txt"))} nil)"""
    assert [" ".join(names) for names in festival(script)] == sentences_said(text)


@pytest.mark.parametrize("form", ["cat {} dog", "cat{}dog", "5 {} 3"])
def test_a_symbol_is_said_or_reported(form):
    for symbol in set(string.punctuation + "≠⊗☃→€¤") - set("\"'`.,:;!?()[]-"):
        utterance, unsaid = front_end("en").analyse(form.format(symbol))
        assert len(utterance.words) > 2 or unsaid == [symbol] or symbol + form == "|5 {} 3"


def test_pieces_and_names_keep_their_tokens():
    said = front_end("en").analyse("<b>getURL</b> 👩‍💻")[0].words
    assert [word.token.text for word in said] == ["getURL"] * 4 + ["👩‍💻"] * 2


def test_a_pack_gets_none_of_it_unasked(tmp_path):
    language = pack_with(tmp_path, "[tokens]\n")
    utterance, unsaid = language.analyse("malaMano 👍 a * o")
    assert ([word.name for word in utterance.words], unsaid) == (
        ["malamano", "a", "o"],
        ["👍", "*"],
    )


def test_another_language_has_the_same_means(tmp_path):
    language = pack_with(
        tmp_path,
        """[language]
        symbol names = es
        [tokens]
        <mixed> -> split($1)
        <numeral> -> roman-tally($1) join(mo)
        < !>* > ->
        ~ala -> la $1
        [numbers tally]
        1: uno
        4: kato""",
    )
    text = "malaMano <p o>IV 🐈"
    assert words(language, text) == "la mala mano katomo gato"
    assert_same(language, voice_script(language, tmp_path), [text])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[language]\nsymbol names = cs", "no emoji names for cs"),
        ("[tokens]\n<mixed> a -> split($1)", "must stand alone"),
        ("[tokens]\na* b -> o", "cannot begin with"),
        ("[tokens]\na -> roman-nothing($1)", "cannot be used here"),
        ("[stress]\na -> join(o)", "cannot be used here"),
    ],
)
def test_faults_in_a_pack(text, cause, tmp_path):
    with pytest.raises(VoicebuildError, match=cause):
        pack_with(tmp_path, text)
