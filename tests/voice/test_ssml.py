import json
import random
import re

import numpy as np
import parselmouth
import pytest
import soundfile
import textgrid

from tests.text.samples import front_end
from tests.units.running import run
from voicebuild import Voice, VoicebuildError
from voicebuild.text.ssml import parse_ssml
from voicebuild.text.ssml_elements import read_element


@pytest.fixture(scope="module")
def voice(built_voice):
    return Voice.load(built_voice)


def say(voice, body, **manner):
    return voice.say(f"<speak>{body}</speak>", ssml=True, **manner)


def words(speech):
    return " ".join(word.word for word in speech.words)


def measured(speech, name):
    """Seconds, Hz by Praat and dB of one word."""
    word = next(word for word in speech.words if word.word == name)
    first, last = (round(s * speech.sample_rate) for s in (word.start_s + 0.02, word.end_s - 0.02))
    sound = parselmouth.Sound(speech.samples[first:last].astype(float), speech.sample_rate)
    hz = sound.to_pitch().selected_array["frequency"]
    return word.end_s - word.start_s, np.median(hz[hz > 0]), 20 * np.log10(sound.get_rms())


def test_without_markup_it_says_what_plain_text_does(voice):
    text = "Dr. Lee paid $5, then left. Did he?"
    np.testing.assert_array_equal(say(voice, text).samples, voice.say(text).samples)


@pytest.mark.parametrize(
    ("attributes", "seconds", "hz", "db"),
    [
        ('rate="50%"', 2, None, None),
        ('rate="x-fast"', 0.5, None, None),
        ('pitch="+4st"', 1, 2 ** (4 / 12), None),
        ('pitch="-20%"', 1, 0.8, None),
        ('volume="-6dB"', 1, 1, -6),
    ],
)
def test_prosody_changes_its_own_words_alone(voice, attributes, seconds, hz, db):
    form = "We saw a <prosody {}>yellow</prosody> lion running."
    plain, marked = say(voice, form.format("")), say(voice, form.format(attributes))
    before, after = measured(plain, "yellow"), measured(marked, "yellow")
    assert after[0] / before[0] == pytest.approx(seconds, rel=0.08)
    assert hz is None or after[1] / before[1] == pytest.approx(hz, rel=0.04)
    assert db is None or after[2] - before[2] == pytest.approx(db, abs=0.5)
    assert measured(marked, "running") == pytest.approx(measured(plain, "running"), rel=0.06)


def test_changes_nest_and_emphasis_stands_out(voice):
    form = "We saw a {}yellow{} lion."
    plain = measured(say(voice, form.format("", "")), "yellow")
    twice = form.format('<prosody volume="-6dB">' * 2, "</prosody>" * 2)
    assert measured(say(voice, twice), "yellow")[2] == pytest.approx(plain[2] - 12, abs=0.7)
    strong = measured(say(voice, form.format("<emphasis>", "</emphasis>")), "yellow")
    assert all(np.greater(strong, plain))


@pytest.mark.parametrize(
    ("body", "gap_s"),
    [
        ('one <break time="750ms"/> two', 0.75),
        ('One. <break time="2s"/> Two.', 2),
        ('one <break time="1s"/><break time="1s"/> two', 2),
        ('one, <break strength="none"/> two', 0),
        ('one <break time="99999s"/> two', 30),
        ("<p>one</p><p>two</p>", 0.6),
    ],
)
@pytest.mark.parametrize("rate", [1, 2])
def test_a_break_lasts_as_long_as_it_says(voice, body, gap_s, rate):
    one, two = say(voice, body, rate=rate).words
    assert two.start_s - one.end_s == pytest.approx(gap_s, abs=0.03)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('<sub alias="World Wide Web">WWW</sub>, now', "world wide web now"),
        ('<say-as interpret-as="characters">cab12</say-as>', "c a b one two"),
        ('<say-as interpret-as="characters">a.b</say-as>', "a dot b"),
        ('<say-as interpret-as="digits">120</say-as>', "one two zero"),
        ('<say-as interpret-as="cardinal">1999</say-as>', "one thousand nine hundred ninety nine"),
        ('<say-as interpret-as="ordinal">21</say-as>', "twenty first"),
        ('<say-as interpret-as="telephone">+1 (20)</say-as>', "plus one two zero"),
        ("cup<emphasis>board</emphasis><desc>no</desc>", "cup board"),
        ("<![CDATA[you & me]]><!-- not this -->", "you and me"),
    ],
)
def test_what_is_said(voice, body, said):
    assert words(say(voice, body)) == said


def test_a_dates_format_decides_its_month(voice):
    form = '<say-as interpret-as="date" format="{}">03/04/2021</say-as>'
    assert "april" in words(say(voice, form.format("dmy")))
    assert "march" in words(say(voice, form.format("mdy")))


@pytest.mark.parametrize(
    ("kind", "order", "text", "said", "is_warned"),
    [
        ("date", "md", "3/4", "march fourth", False),
        ("date", "dm", "3/4", "april third", False),
        ("date", "ym", "2020-3", "march twenty twenty", False),
        ("date", "yyyymmdd", "20200304", "march fourth twenty twenty", False),
        ("date", "dmy", "040321", "march fourth twenty one", False),
        ("date", "dmy", "4 May 2020", "the fourth of may twenty twenty", False),
        ("date", "md", "13/40", "thirteen slash forty", True),
        ("fraction", "", "7/10", "seven tenths", False),
        ("fraction", "", "1+1/2", "one and a half", False),
        ("ordinal", "", "3rd place", "third place", True),
    ],
)
def test_say_as_is_obeyed_or_warned_of(voice, caplog, kind, order, text, said, is_warned):
    body = f'<say-as interpret-as="{kind}" format="{order}">{text}</say-as>'
    assert words(say(voice, body)) == said
    assert (f"<say-as> {kind} is ignored" in caplog.text) == is_warned


@pytest.mark.parametrize(("order", "text"), [("dmy", "4.3.2020"), ("mdy", "3/4/2020")])
def test_a_czech_date_is_read_without_a_warning(caplog, order, text):
    source = f'<speak><say-as interpret-as="date" format="{order}">{text}</say-as></speak>'
    reading = read_element(front_end("cs"), *parse_ssml(source, 200, "cs"))
    assert " ".join(word.name for word in reading.words) == "čtvrtého března dva tisíce dvacet"
    assert not caplog.messages


def test_markup_that_has_no_effect_is_warned_of(voice, built_voice, tmp_path, caplog):
    say(voice, 'a <break tme="2s"/> b')
    assert "<break> takes no tme" in caplog.text
    assert "--ssml" in run("say", built_voice, "<speak>Hi</speak>", "-o", tmp_path / "a.wav").stderr


def test_phoneme_gives_the_sounds_and_stress(voice, caplog):
    def sounds(ph):
        ((_, utterance),) = say(voice, f'<phoneme ph="{ph}">tomato</phoneme>.')._utterances
        assert utterance.words[0].punc == "."
        return [(s.stress, *(phone.name for phone in s.phones)) for s in utterance.syllables]

    assert sounds("təˈmɑːtəʊ") == [(0, "t", "ax"), (1, "m", "aa"), (0, "t", "ow")]
    assert sounds("ˈlɒx")[0][:3] == (1, "l", "aa")
    assert "has no x" in caplog.text


def test_spans_and_marks_are_in_the_source(voice):
    source = (
        '\n<?xml version="1.0"?>\r\n<speak>Café <mark name="a"/>R&amp;D\r\n'
        '<sub alias="two cats"> 2🐈 </sub>. <mark name="b"/><s>Go</s><mark name="c"/></speak>'
    )
    speech = voice.say(source, ssml=True)
    tokens = [source[word.start : word.end] for word in speech.words]
    assert tokens[0] == "Café" and tokens[-3:] == ["2🐈", "2🐈", "Go"]
    assert "".join(dict.fromkeys(tokens[1:-3])) == "R&amp;D"
    times = [speech.words[1].start_s, speech.words[-1].start_s, speech.words[-1].end_s]
    assert [(mark.name, mark.time_s) for mark in speech.marks] == list(
        zip("abc", times, strict=True)
    )


def test_an_unknown_element_is_warned_of_and_said(voice, caplog):
    assert words(say(voice, '<x:y>hi</x:y> <audio src="file:///a.wav">bell</audio>')) == "hi bell"
    assert "<x:y> is not supported" in caplog.text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("<speak>\n<s>Hi\n</speak>", "3: .*mismatched tag"),
        ("<speak>A & B</speak>", "1: .*&amp;"),
        ('<!DOCTYPE speak [\n<!ENTITY a "aa">]><speak>&a;</speak>', "2: the entity a"),
        ('<!DOCTYPE speak SYSTEM "a.dtd"><speak>&a;</speak>', "1: the entity a"),
        ("<speak>" + "<s>" * 99, "nested over 64"),
        ('<speak>\n<break time="soon"/></speak>', "2: <break> cannot last 'soon'"),
        ('<speak><prosody rate="nan">a</prosody></speak>', "cannot have the rate"),
        ("<speak><sub>a</sub></speak>", "<sub> has no alias"),
        ('<speak><phoneme ph="k@t">a</phoneme></speak>', "is not IPA"),
    ],
)
def test_faults_are_named_with_their_line(voice, source, message):
    with pytest.raises(VoicebuildError, match=message):
        voice.say(source, ssml=True)


def test_any_mixture_of_elements_keeps_every_word_in_order(voice):
    from voicebuild.text.markup import read_ssml

    forms = ["{}", "{}.", "<s>{}</s>", "<p>{},</p>", "<break/>{}", '{}<mark name="m"/>', "☃ {}"]
    forms += ['<sub alias="{0}">{0}</sub>', "<emphasis>{}</emphasis>!", "&#32;{}\n\n"]
    draw = random.Random(0)
    for _ in range(200):
        names = draw.choices(["cat", "Dog", "bird"], k=draw.randint(1, 6))
        source = f"<speak>{' '.join(draw.choice(forms).format(name) for name in names)}</speak>"
        read = list(read_ssml(voice._model.front_end, source, 200))
        tokens = [word.token for each in read for word in each.utterance.words]
        assert [source[t.start : t.end] for t in tokens if t.text != "☃"] == names
        assert sum(len(each.marks) for each in read) == source.count("<mark")


def test_timings_in_every_form(built_voice, tmp_path):
    text = "Pay $5 <now>.\n\nThen go."
    for suffix in ("json", "srt", "vtt", "TextGrid"):
        for _ in range(2):
            run(
                "say",
                built_voice,
                text,
                "-o",
                tmp_path / "a.wav",
                "--timings",
                tmp_path / f"a.{suffix}",
            )
    listed = json.loads((tmp_path / "a.json").read_text())["words"]
    assert [text[word["start"] : word["end"]] for word in listed[:3]] == ["Pay", "$5", "$5"]
    assert 0 < soundfile.info(tmp_path / "a.wav").duration - listed[-1]["end_s"] < 0.3
    tier = textgrid.TextGrid.fromFile(tmp_path / "a.TextGrid").getFirst("words")
    assert [(i.mark, i.minTime) for i in tier if i.mark] == [
        (w["word"], w["start_s"]) for w in listed
    ]
    for suffix, point in (("srt", ","), ("vtt", ".")):
        cues = re.findall(r"(\S+) --> \S+\n(.*)", (tmp_path / f"a.{suffix}").read_text())
        assert cues[1] == (f"00:00:0{listed[1]['start_s']:.3f}".replace(".", point), "$5")
        assert not any("<" in said for _, said in cues)


@pytest.mark.parametrize(("suffix", "form"), [("flac", "FLAC"), ("opus", "OGG"), ("mp3", "MP3")])
def test_the_suffix_picks_the_format(built_voice, voice, tmp_path, suffix, form):
    path = tmp_path / f"a.{suffix}"
    for _ in range(2):
        run("say", built_voice, "Good day.", "--sample-rate", 8000, "--volume", 0.5, "-o", path)
    samples, rate = soundfile.read(path)
    own = voice.say("Good day.")
    assert (soundfile.info(path).format, rate) == (form, 8000)
    assert len(samples) / rate == pytest.approx(own.seconds, abs=0.05)
    assert samples.std() / own.samples.std() == pytest.approx(0.5, abs=0.05)


def test_play_hands_each_sentence_to_a_player_that_works(built_voice, tmp_path, monkeypatch):
    for name, script in {
        "paplay": "exit 1",
        "aplay": f'/bin/cat "$2" >> "{tmp_path}/heard"',
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    run("say", built_voice, "One. Two. Three.", "--play", "-o", tmp_path / "a.wav")
    no_sound = re.compile(rb"RIFF.{40}|LIST.{56}", re.DOTALL)
    heard, saved = (no_sound.sub(b"", (tmp_path / n).read_bytes()) for n in ("heard", "a.wav"))
    assert heard == saved != b""


def test_ffplay_with_no_sound_device_is_an_error(voice, tmp_path, monkeypatch):
    from voicebuild.voice.playing import playing

    (tmp_path / "ffplay").write_text("#!/bin/sh\necho \"Failed to open file '$5'\" >&2\n")
    (tmp_path / "ffplay").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(VoicebuildError, match="ffplay could not play"):
        list(playing(voice.stream("Hi")))


def test_chunks_are_one_text_and_say_each_takes_several(voice):
    assert [words(speech) for speech in voice.stream(["the c", "at"])] == ["the cat"]
    assert [words(speech) for speech in voice.say_each(["the cat", "sat"])] == ["the cat", "sat"]


@pytest.mark.parametrize(
    ("code", "tag", "is_warned"),
    [
        *(("en", "fr", True), ("en", "de-AT", True), ("pt-br", "es", True)),
        *(("en", "EN_gb", False), ("en", "", False), ("en", "und", False), ("pt-br", "pt", False)),
        *(("cmn", "zh-CN", False), ("nb", "no", False), ("grapheme", "yo", False)),
    ],
)
def test_only_another_language_is_warned_of(caplog, code, tag, is_warned):
    parse_ssml(f'<speak xml:lang="{tag}"><s xml:lang="{tag}">Hm.</s></speak>', 200, code)
    assert len(caplog.messages) == is_warned


def test_text_in_another_language_is_said_with_a_warning(voice, caplog):
    assert words(say(voice, 'Yes.\n<s xml:lang="fr">Chat.</s>')) == "yes chat"
    assert caplog.messages[0].startswith('SSML line 2: xml:lang="fr"')
