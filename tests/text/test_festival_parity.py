"""Festival, running the exported tables, reads text exactly as Python does."""

import random
import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest

from festvox_bridge.sexpr import format_sexpr
from scripts.tagging.examples import commands
from tests.engines import SCHEME, festival, load
from tests.text.samples import CZECH, SPANISH, front_end, made_up_lexicon, phones, tonal_language
from voicebuild.export.festival.text import text_files
from voicebuild.formats.archive import read_archive
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.migration import front_end_from_format_1
from voicebuild.text.prepare import prepare_front_end
from voicebuild.text.settings import TextSettings
from voicebuild.utterance.structure import Stress

TOKENS = {
    "en": """the a of to and I A it's Zorblat's dogs' wugs blorfed unfriending Dr. St. Mrs. etc.
        e.g. U.S.A. US NASA XKCD J. Smith apple
        information hour naïve Straße don’t “quoted” (aside) [note]
        $5 $1.01 $0.50 £3.20 €1,000 million 3:05 10:00 p.m. am 12/25/2020 2020-01-31 March May 16
        1908 1990s 29th 1/2 2/3 ½ 3.14 .5 -4 °C km 555-1234 example.com a@b.org Henry VIII chapter
        II -- — - well-known & % 007 1,234,567 12,34,567 999999999999999 12345678901234567 ٣ ... ?!
        back\\slash "x" ; : 😀 привет {} ` '""",
    "cs": CZECH + " v k s z od bez před oknem vlk 25. května 1 234 Kč 3,5 % např. atd. ČR 12:00 x"
    " 5–7 5%–7%",
    "ru": """Он +издали за́мок увидел на дороге его молоко, в к с из без под окна ёлка трёх еще
        счастливого что-то «стол» 21 рубль 5 руб. 2000 года 3-й 1 000 000 т.е. СССР США hello й
        5–7""",
    "te": "తెలుగు భాష అందం దుఃఖం కృష్ణ సంస్కృతం ఫోన్\u200cలో పైన ౧౨౩ 2,50,000 ₹50 10:30 డా. మరియు। 5–7",
    "es": SPANISH + " niño 1.234 3,5 % -7 ¿verdad? BBC murciélago extraordinario 5–7",
    "grapheme": CZECH + " 21 -3 2,5 Ångström 5–7",
}

ANALYSE = """
(define (analyse text)
  (let ((utt (v::text (Text (Initialize (eval (list 'Utterance 'Text text)))))))
    (mapcar
     (lambda (word)
       (list (item.name word) (item.feat word "vb_gpos") (item.feat word "vb_punc")
             (item.feat word "vb_pos")
             (mapcar
              (lambda (syllable)
                (append (mapcar (lambda (name) (item.feat syllable name))
                                '("stress" "vb_secondary" "vb_tone"))
                        (mapcar item.name (item.daughters syllable))))
              (item.relation.daughters word 'SylStructure))))
     (utt.relation.items utt 'Word))))
"""


def voice_script(language, folder):
    for name, content in text_files(language, "v").items():
        (folder / name).write_bytes(content)
    sources = load(*sorted(SCHEME.glob("vb_text*.scm")), folder / "v_text.scm")
    return f"{sources}(v::select_text {format_sexpr(str(folder))})\n{ANALYSE}"


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    return voice_script(front_end("en"), tmp_path_factory.mktemp("english"))


def in_python(language, text):
    language = replace(language, espeak="") if language.espeak else language  # as in Festival
    return as_festival_lists(language.analyse(text)[0])


def as_festival_lists(utterance):
    return [
        [
            *(word.name, word.gpos, word.punc, word.pos or "0"),
            [
                [str(int(s.is_stressed)), str(int(s.stress == Stress.SECONDARY)), s.tone or "0"]
                + [phone.name for phone in s.phones]
                for s in word.syllables
            ],
        ]
        for word in utterance.words
    ]


def assert_same(language, script, texts):
    answers = festival(script + "".join(f"(emit (analyse {format_sexpr(t)}))" for t in texts))
    for text, answer in zip(texts, answers, strict=True):
        assert answer == in_python(language, text), text


def sentences(code, count):
    chance = random.Random(1)
    tokens = TOKENS[code].split()

    def made_up():
        letters = sorted(front_end(code).reader.alphabet.letters)
        return "".join(chance.choices(letters, k=chance.randint(1, 9)))

    def token():
        number = str(chance.randrange(10 ** chance.randint(1, 13)))
        return chance.choices([chance.choice(tokens), made_up(), number], [8, 1, 1])[0]

    in_order = [" ".join(tokens[at : at + 12]) for at in range(0, len(tokens), 6)]
    shuffled = [" ".join(token() for _ in range(9)) for _ in range(count)]
    return [*in_order, *shuffled, *(unicodedata.normalize("NFD", t) for t in in_order), "", "..."]


def test_english(english):
    assert_same(front_end("en"), english, sentences("en", 100))


def test_homographs(english):
    language, chance = front_end("en"), random.Random(2)
    texts = [example.text for example in commands(language.reader)]
    words = [*language.tagger.homographs, *" ".join(texts).split(), "résumé", "Nestlé's", "bass's"]
    mixed = [" ".join(chance.choices(words, k=12)) for _ in range(60)]
    accented = "Résumés, an exposé and Jesús"
    assert_same(
        language, english, [*texts[::2], *mixed, accented, unicodedata.normalize("NFD", accented)]
    )


def test_entries_for_a_part_of_speech(tmp_path):
    lexicon = tmp_path / "lexicon.txt"
    entries = ["table(verb) t ih1 p", "record r ao1", "read(verb) r uw1", "london(noun) l ao1"]
    entries += ["wound(verb:past) w oy1", "zorbify(verb) z ao1", "close by = nearby"]
    lexicon.write_text("\n".join(entries))
    language = prepare_front_end("en", lexicon=lexicon).front_end
    texts = ["We will table the table in London.", "They record a record close by, so close it."]
    texts += ["Read what I have read.", "He wound it round the wound.", "She zorbifys a zorbify."]
    assert_same(language, voice_script(language, tmp_path), texts)


def test_lex_add_entry_overrules_a_homograph(english):
    script = """(lex.add.entry '("record" nil (((z uw) 1))))
        (lex.add.entry '("wind" v (((v uw) 1)))) (lex.add.entry '("wind" n (((n uw) 1))))
        (emit (analyse "They record a record."))
        (emit (analyse "They will wind it in a cold wind."))"""
    onsets = [
        [word[4][0][3] for word in words if word[0] in ("record", "wind")]
        for words in festival(english + script)
    ]
    assert onsets == [["z", "z"], ["v", "n"]]


@pytest.mark.parametrize("code", ["cs", "ru", "te", "es", "grapheme"])
def test_other_languages(code, tmp_path):
    assert_same(front_end(code), voice_script(front_end(code), tmp_path), sentences(code, 50))


@pytest.mark.parametrize("code", ["cs", "ru", "te", "es", "grapheme"])
def test_ranges_and_dates(code, tmp_path):
    texts = ["10 – 12", "5−7", "7 − 5", "7−5=2", "2020 – 15", "2–3 hodiny", "2020-03-04"]
    assert_same(front_end(code), voice_script(front_end(code), tmp_path), texts)


def test_awkward_entries_stay_data(tmp_path):
    lexicon = tmp_path / "lexicon.txt"
    entries = ["c++ = си", "Google = гугл", "a\\b = да", r'("x\"y" nil (d a1))', "1с = од+ин эс"]
    lexicon.write_text("\n".join(entries), "utf-8")
    language = prepare_front_end("ru", lexicon=lexicon).front_end
    text = 'c++ и Google, a\\b x"y 1С'
    assert [word[0] for word in in_python(language, text)][2:] == ["google", "a\\b", 'x"y', "1с"]
    assert_same(language, voice_script(language, tmp_path), [text, "googles"])


def test_trees_learnt_from_a_lexicon_and_the_rules_behind_them(tmp_path):
    settings = TextSettings(learn_from_lexicon=True)
    lexicon = made_up_lexicon(tmp_path / "lexicon.txt")
    language = prepare_front_end("cs", [], settings, lexicon=lexicon).front_end
    assert_same(language, voice_script(language, tmp_path), ["cacixucumita žába tamitumaci", CZECH])


def test_tones_and_secondary_stress_outlast_rules_and_storage(tmp_path):
    language = FrontEnd.from_state(tonal_language(tmp_path / "pack").to_state())
    text = "mako kamo tatani"
    assert phones(language, text) == ",b a35 'k w u51 | 'k a ,m w u35 | 't a .d e51 .n i"
    assert_same(language, voice_script(language, tmp_path), [text])


def test_a_front_end_of_format_1(tmp_path):
    stored = read_archive(Path(__file__).parents[1] / "voice" / "format_1" / "voice.vb")
    language = FrontEnd.from_state(front_end_from_format_1(stored["front_end"]))
    text = "Zorp has 21 international ferries"
    assert phones(language, text) == (
        "z ɔ ɹ p | h æ z | 't w ɛ n .t i | w ʌ n | ɪ n .t ɚ .n ɐ .ʃ ə 'ɑː .n æ l | 'f ɛ .ɹ i z"
    )
    assert_same(language, voice_script(language, tmp_path), [text])


def test_stock_lts_predict_runs_our_trees(english):
    trees = front_end("en").pronouncer.letter_trees
    words = ["blorf", "exquixotic", "knightling"]
    calls = "".join(f'(emit (lts_predict "{word}" v::lts_rules))' for word in words)
    for word, said in zip(words, festival(f"{english}(require 'lts){calls}"), strict=True):
        ours = sum(trees.predict(word), ())
        assert said == [phoneme.name + "1" * phoneme.stress for phoneme in ours]


def test_lex_add_entry_and_lookup_work_as_usual(english):
    script = """(lex.add.entry '("apple" nil (((z uw) 1))))
        (emit (analyse "apple")) (emit (lex.lookup "Blorf")) (emit (lex.lookup "zzz"))"""
    added, guessed, _ = festival(english + script)
    assert added == [["apple", "content", "", "NOUN", [["1", "0", "0", "z", "uw"]]]]
    assert guessed[2] == [[["b", "l", "ao", "r", "f"], 1]]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", 'Mrs. Smith came: late. J. R. Ewing said "No!" and left etc. Why?\n\nTitle\n\nEnd'),
        ("ru", "Он ушёл, т.е. Иван. Она осталась… Почему? «Да.» Нет"),
    ],
)
def test_a_file_is_cut_into_the_same_sentences(code, text, english, tmp_path):
    script = english if code == "en" else voice_script(front_end(code), tmp_path)
    (tmp_path / "text.txt").write_text(text, "utf-8")
    script += f"""
        (set! tts_hooks (lambda (utt) (emit (length (utt.relation.items utt 'Token)))))
        (tts_file {format_sexpr(str(tmp_path / "text.txt"))} nil)"""
    expected = [len(sentence.split()) for sentence in front_end(code).sentences([text])]
    assert len(expected) == 5
    assert festival(script) == expected
