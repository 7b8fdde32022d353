"""The Czech, Russian and Telugu packs, and what a faulty pack is told."""

import shutil

import pytest

from tests.text.samples import front_end, phones, words
from voicebuild.errors import VoicebuildError
from voicebuild.languages.catalogue import TEMPLATE
from voicebuild.text.prepare import prepare_front_end


@pytest.mark.parametrize(
    ("code", "written", "said"),
    [
        ("cs", "kdo", "'g d o"),
        ("cs", "led", "'l e t"),
        ("cs", "tvůj", "'t v uu j"),
        ("cs", "tři řeky", "'t rsh i | 'rz e .k i"),
        ("cs", "děti město", "'dj e .tj i | 'm nj e .s t o"),
        ("cs", "aktivní divný", "'q a k .t i .v nj ii | 'dj i .v n ii"),
        ("cs", "vlk vítr", "'v ls k | 'v ii .t rs"),
        ("cs", "v okně, v lese", "f | 'q o .k nj e | v | 'l e .s e"),
        ("cs", "pes běží", "'p e z | 'b j e .zh ii"),
        ("cs", "banka naučit", "'b a ng .k a | 'n a .u .ch i t"),
        ("ru", "молоко", "m ax .l ah 'k o"),
        ("ru", "з+амок, замо́к", "'z a .m ax k | z ah 'm o k"),
        ("ru", "пятёрка", "pj ih 'tj o r .k ax"),
        ("ru", "язык жить", "j ih 'z y g | 'zh y tj"),
        ("ru", "семья", "sj ih 'mj j a"),
        ("ru", "нового много", "'n o .v ax .v ax | 'm n o .g ax"),
        ("ru", "лодка, смеётся", "'l o t .k ax | s mj ih 'j o .c ax"),
        ("ru", "на стол, в поле", "n ah | 's t o l | f | 'p o .lj ih"),
        ("te", "కమల", "'k a .m a .l a"),
        ("te", "అమ్మ", "'a m .m a"),
        ("te", "రంగు పంట దేశం", "'r a ng .g u | 'p a nn .tt a | 'd ee .sh a m"),
        ("te", "ఫోన్\u200cలో", "'ph oo n .l oo"),
        ("te", "కృషి సినీ", "'k r u .ss i | s i 'n ii"),
    ],
)
def test_phones(code, written, said):
    assert phones(front_end(code), written) == said


@pytest.mark.parametrize(
    ("code", "written", "said"),
    [
        ("cs", "25. května, 2 Kč", "dvacátého pátého května, dvě koruny"),
        ("cs", "1 000 lidí atd.", "tisíc lidí a tak dále."),
        ("ru", "21 000, 2000, 11000", "двадцать одна тысяча, две тысячи, одиннадцать тысяч"),
        ("ru", "22 руб. и 112%", "двадцать два рубля и сто двенадцать процентов"),
        ("te", "౧౨౩", "నూట ఇరవై మూడు"),
        ("te", "200, 205, 2,50,000", "రెండు వందలు, రెండు వందల ఐదు, రెండు లక్షల యాభై వేలు"),
    ],
)
def test_tokens(code, written, said):
    assert words(front_end(code), written) == said


@pytest.mark.parametrize("code", ["en", "cs", "ru", "te"])
def test_every_pair_of_letters_gives_phones(code):
    language = front_end(code)
    letters = sorted(language.reader.alphabet.letters)
    for word in (first + second for first in letters for second in letters):
        said = language.pronouncer.from_letters(word).variants[0]
        assert set(said.phones) <= language.phoneset.phones.keys(), word


def test_the_template_speaks_and_reports_digits():
    language = prepare_front_end("xx", own_pack=TEMPLATE).front_end
    assert phones(language, "Chocolate cinco") == "ch o .k o 'l a .t e | 's i ng .k o"
    assert language.analyse("casa 12")[1] == ["12"]


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("[speling]", r"Did you mean \[spelling\]"),
        ("[language]\nleters = a", "Use letters"),
        ("[language]\nname = again", "set twice"),
        ("[language]\ncodas = zz", "zz is not a phone"),
        ("[language]\nstress marks = maybe", "yes or no"),
        ("[phones]\na", "listed twice"),
        ("[phones]\nt(", "cannot be a phone's name"),
        ("[phones]\nQ", "not IPA"),
        ("[phones]\nq q ctype=z", "ctype cannot be z"),
        ("[spelling letters]\nx => k", "no ->"),
        ("[spelling letters]\nx -> zz", "zz is not a phone"),
        ("[spelling letters]\nx -> k / a", "exactly one _"),
        ("[spelling letters]\nx -> k / <back> _", "no class <back>"),
        ("[spelling letters]\n{x q -> k", "braces"),
        ("[spelling letters]\n{x q} -> {k g p}", "same size"),
        ("[spelling letters]\nx -> $2", r"no \$2"),
        ("[spelling letters]\nx* -> k", "without !"),
        ("[sandhi]\nn # -> m", "edge of a word"),
        ("[tokens]\n<number> -> ordinal($1)", r"ordinal\(\) cannot be used"),
        ("[tokens]\n% -> процент", "pack's letters"),
        ("[numbers number]\nten: 10", "not a number rule"),
        ("[numbers number]\n5: a\n4: b", "upwards"),
        ("[numbers number]\n10: <%tens<", "no number rules tens"),
        ("[numbers number]\n10: a >", "stands alone"),
        ("[function words]\nthe a", "name = value"),
    ],
)
def test_a_fault_names_its_file_and_line(addition, message, tmp_path):
    folder = shutil.copytree(TEMPLATE, tmp_path / "my pack")
    (folder / "more.txt").write_text(f"# mine\n\n{addition}\n", "utf-8")
    with pytest.raises(VoicebuildError, match=message) as caught:
        prepare_front_end("xx", own_pack=folder)
    assert (caught.value.path.name, caught.value.line) == ("more.txt", 3 + addition.count("\n"))


def test_a_letter_without_a_sound_is_a_fault(tmp_path):
    folder = shutil.copytree(TEMPLATE, tmp_path / "pack")
    path = folder / "language.txt"
    path.write_text(path.read_text("utf-8").replace("letters = a", "letters = ŋ a"), "utf-8")
    with pytest.raises(VoicebuildError, match=r"language.txt:\d+: no rule gives a sound to ŋ"):
        prepare_front_end("xx", own_pack=folder)


@pytest.mark.parametrize("code", ["cs", "ru", "te"])
def test_a_spaced_dash_after_a_year_is_a_range_only_before_another(code):
    language = front_end(code)
    assert words(language, "1914 – 1918") == words(language, "1914–1918")
    assert words(language, "2020 – 15") == words(language, "2020, 15")
    assert language.analyse("2020 – 15")[1] == ["–"]
