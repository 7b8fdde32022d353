"""Front ends that are learnt from espeak-ng, with it, without it and in Festival."""

import random
import unicodedata
from dataclasses import replace
from functools import cache

import pytest

from festvox_bridge.sexpr import format_sexpr
from tests.engines import festival
from tests.text.samples import phones, words
from tests.text.test_festival_parity import as_festival_lists, assert_same, voice_script
from voicebuild.text.espeak_reader import EspeakReader, fresh_word
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.learn.espeak_numbers import MINUS, POINT, number_reading
from voicebuild.text.prepare import prepare_front_end
from voicebuild.utterance.ipa import features_of, phone_set

CORPORA = {
    "fr": "Il y a un chat à la maison. Le petit garçon regarde passer les voitures rouges.",
    "cmn-latn-pinyin": "Nǐ hǎo",
    "de": "Heute ist Mai",
    "fi": "talo on suuri",
    "pt": "tenho anos",
    "ml": "മഴ വന്നു",
    "ar": "بيت كبير",
    "ja": "わたし",
    "uk": "мука вода",
    "vi": "bạn bàn bán bản bãn ban",
    "tr": "Işık İstanbul'da kır kir",
}


@cache
def learnt(code):
    return FrontEnd.from_state(prepare_front_end(code, [CORPORA[code]]).front_end.to_state())


def sounds(language, text):
    utterance, unsaid = language.analyse(text)
    assert not unsaid
    return tuple(p.name for word in utterance.words for s in word.syllables for p in s.phones)


def test_the_voice_asks_espeak_and_does_without_it(monkeypatch):
    french = learnt("fr")
    assert sounds(french, "monsieur") == EspeakReader("fr").said("monsieur").phones
    assert french.analyse("oignon")[0].words[0].source == "espeak-ng"
    monkeypatch.setenv("VB_ESPEAK", "off")
    assert replace(french).analyse("oignon")[0].words[0].source.startswith("letter trees")


def test_letters_that_the_corpus_lacks_or_has_only_alone():
    french = replace(learnt("fr"), espeak="")
    assert sounds(french, "là") == ("l", "a")
    assert words(french, "voilà déjà kiwi zèbre") == "voilà déjà kiwi zèbre"


def test_a_missing_phone_takes_its_nearest_and_the_user_is_told(caplog):
    phoneset = phone_set("am", {name: features_of(name) for name in "pkɡəin"})
    said, source = fresh_word("am", "ቀን", phoneset)
    assert said[0].phones == ("k", "ə", "n")
    assert "k for kʼ" in source and "k for kʼ" in caplog.text


@pytest.mark.parametrize(
    ("code", "number"),
    [("ml", "2000000"), ("ml", "1234567"), ("ar", "5"), ("ar", "2005"), ("ja", "3")],
)
def test_numbers_sound_as_espeak_reads_them(code, number):
    assert (
        sounds(replace(learnt(code), espeak=""), number) == EspeakReader(code).said(number).phones
    )


def test_portugals_numbers_are_not_brazils():
    assert words(learnt("pt"), "16") == "dezasseis"


def test_signs_are_said_or_reported():
    assert sounds(learnt("ml"), "3.5") == EspeakReader("ml").said("3.5").phones
    assert sounds(learnt("ar"), "-5")[:5] == ("s", "aː", "l", "i", "b")
    assert learnt("ml").analyse("-5")[1] == ["minus-sign"]


@pytest.mark.parametrize("code", ["he", "fa", "ur", "uz"])
def test_signs_that_espeak_lacks_have_words(code):
    assert {MINUS, POINT} <= number_reading(EspeakReader(code), "").entries.keys()


def test_an_ordinal_keeps_its_sentence_going():
    german = learnt("de")
    assert words(german, "Heute ist der 3. Mai.") == "heute ist der dritte mai."
    assert words(german, "am 21. Juni") == "am einundzwanzigsten juni"
    assert len(list(german.sentences(["Es waren 3. Dann kam er."]))) == 2


def test_a_joiner_takes_away_the_vowel_of_a_letter_that_the_corpus_lacks():
    assert sounds(learnt("ml"), "അവന്\u200d") == ("ɐ", "v", "ə", "n")


def test_written_stress():
    assert phones(learnt("uk"), "му\u0301ка мука\u0301") == "'m u .k a | m u 'k a"


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("cmn-latn-pinyin", "Nǐ hǎo ba1 ba4 ni3hao3 zhōngguó -12345.6"),
        ("ml", "മഴ 1234567 3.5 -2 കടൽ"),
        ("de", "Heute ist der 3. Mai"),
        ("uk", "му\u0301ка мука\u0301"),
    ],
)
def test_festival_agrees(code, text, tmp_path):
    assert_same(learnt(code), voice_script(learnt(code), tmp_path), [text])


@pytest.mark.parametrize(
    "code", ["fr", "cmn-latn-pinyin", "pt", "ml", "ar", "ja", "uk", "vi", "tr"]
)
def test_festival_says_stored_words_as_espeak_does_and_others_as_the_trees_do(code, tmp_path):
    language, chance = learnt(code), random.Random(0)
    script = voice_script(language, tmp_path)
    stored = f"{CORPORA[code]} 17 -4 2,5 6000000"
    (answer,) = festival(f"{script}(emit (analyse {format_sexpr(stored)}))")
    assert language.espeak and answer == as_festival_lists(language.analyse(stored)[0])
    letters = sorted(language.reader.alphabet.letters)
    fresh = ["".join(chance.choices(letters, k=chance.randint(1, 8))) for _ in range(60)]
    # Festival leaves rare marks, such as a loose hamza, in the order typed.
    fresh = [unicodedata.normalize("NFC", word) for word in fresh]
    assert_same(language, script, [" ".join(fresh[at::6]) for at in range(6)])


def test_a_letter_is_learnt_though_its_only_word_was_held_out():
    prepared = prepare_front_end("cmn", ["ma1 ma2 ma3 ma4 ta1 ta4 ba1 ba4 da1 da4"])
    assert prepared.front_end.pronouncer.from_letters("ba").variants[0].phones == ("p", "ɑ")
    assert not prepared.accuracy  # the word is no longer a test


@pytest.mark.parametrize("code", ["ml", "ar", "ja"])
def test_a_tiny_corpus_gives_every_letter_a_tree(code):
    language = learnt(code)
    assert language.pronouncer.letter_trees.roots.keys() >= language.reader.alphabet.letters


@pytest.mark.parametrize(
    ("code", "said"),
    [("fi", "viisi viiva seitsemän"), ("de", "fünf bis sieben"), ("fr", "cinq à sept")],
)
def test_a_range_has_its_word(code, said):
    assert words(learnt(code), "5–7") == words(learnt(code), "5 – 7") == said


@pytest.mark.parametrize("dash", ["–", " – ", "−"])
def test_a_range_without_a_word_is_a_pause_and_is_reported(dash):
    utterance, unsaid = learnt("tr").analyse(f"20{dash}5")
    assert ([word.punc for word in utterance.words], unsaid) == ([",", ""], [dash.strip()])
    assert not learnt("tr").analyse("kır–kir")[1]
