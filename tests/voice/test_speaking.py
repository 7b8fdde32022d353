import io
import itertools
import random

import numpy as np
import parselmouth
import pytest
import soundfile

from tests.commands import run_vb
from voicebuild import Voice, VoicebuildError
from voicebuild.voice.output import write_speech

TEXT = "The ferry was late, so we walked along the shore."


@pytest.fixture(scope="module")
def voice(built_voice):
    return Voice.load(built_voice)


def median_pitch(samples, rate):
    hz = parselmouth.Sound(samples, rate).to_pitch(0.01, 60, 600).selected_array["frequency"]
    return np.median(hz[hz > 0])


@pytest.mark.parametrize("vocoder", ["world", "mlsa"])
def test_speech_has_the_speakers_pitch_and_a_usable_level(voice, spoken_corpus, vocoder):
    speech = voice.say(TEXT, vocoder=vocoder)
    recorded = median_pitch(*soundfile.read(spoken_corpus / "wav/s01.wav"))
    assert median_pitch(speech.samples, speech.sample_rate) == pytest.approx(recorded, rel=0.1)
    assert 2 < speech.seconds < 4.5
    assert 0.1 < np.abs(speech.samples).max() <= 1


def test_rate_and_pitch_are_independent_factors(voice):
    plain, fast, high = voice.say(TEXT), voice.say(TEXT, rate=2), voice.say(TEXT, pitch=1.5)
    pitches = [median_pitch(s.samples, s.sample_rate) for s in (plain, fast, high)]
    assert fast.seconds == pytest.approx(plain.seconds / 2, rel=0.1)
    assert high.seconds == plain.seconds
    assert pitches[1:] == pytest.approx([pitches[0], 1.5 * pitches[0]], rel=0.05)


def test_an_endless_text_streams(voice):
    parts = list(itertools.islice(voice.stream(itertools.repeat("Go on. ")), 3))
    assert [part.seconds for part in parts] == [voice.say("Go on.").seconds] * 3


def test_what_cannot_be_said_is_reported(voice, caplog):
    assert voice.say("Hello 世界.").unsaid
    assert "世" in caplog.text
    with pytest.raises(VoicebuildError, match="can say none of the text"):
        voice.say("世界")


def test_any_unicode_gives_speech_or_our_error(voice):
    draw, spoken = random.Random(0), 0
    for _ in range(60):
        limits = (draw.choice([128, 128, 0x3000, 0x110000]) for _ in range(draw.randrange(1, 25)))
        try:
            speech = voice.say("".join(chr(draw.randrange(limit)) for limit in limits))
        except VoicebuildError as error:
            assert "damaged" not in str(error)
        else:
            assert np.isfinite(speech.samples).all()
            spoken += 1
    assert spoken > 30


def test_the_command_line_the_pipe_and_the_api_agree(voice, built_voice, tmp_path):
    text = f"{TEXT} Then it rained!"
    run_vb("say", built_voice, text, "-o", tmp_path / "a b/said.wav")
    piped = run_vb("say", built_voice, stdin=text.encode("utf-16")).stdout
    for sound in (tmp_path / "a b/said.wav", io.BytesIO(piped)):
        samples, rate = soundfile.read(sound)
        assert rate == voice.sample_rate
        np.testing.assert_allclose(samples, voice.say(text).samples, atol=1e-4)


def test_an_edit_that_is_not_built_yet_gets_a_warning(own_voice, tmp_path):
    def warns():
        return "latest edits" in run_vb("say", own_voice, "Zorp.", "-o", tmp_path / "a.wav").stderr

    assert not warns()
    with (own_voice / "etc/lexicon.txt").open("a", encoding="utf-8") as lexicon:
        lexicon.write("\nzorp = ferry\n")
    assert warns()
    run_vb("build", own_voice, "--until", "language", "--jobs", "1")
    assert warns()
    run_vb("build", own_voice, "--until", "voice", "--jobs", "1")
    assert not warns()
    (own_voice / "voice.toml").write_text("[unclosed", encoding="utf-8")
    assert not warns()


def test_a_bad_prompt_fails_the_run_but_not_the_other_prompts(built_voice, tmp_path):
    (tmp_path / "list").write_text('( a "One." )\n( b "世界" )\n( c "Two." )\n', encoding="utf-8")
    done = run_vb("say", built_voice, "--prompts", tmp_path / "list", "-o", tmp_path, status=1)
    assert "list:2:" in done.stderr
    assert sorted(path.name for path in tmp_path.glob("*.wav")) == ["a.wav", "c.wav"]


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ([" ... "], b"", "empty or has no words"),
        (["Hi.", "--rate", "0"], b"", "rate cannot be 0"),
        (["Hi.", "--pitch", "nan"], b"", "pitch cannot be nan"),
        (["Hi.", "--engine", "units"], b"", "Run `vb units`"),
        ([], b"fine\ncaf\xe9 au lait", "standard input:2: the text is not UTF-8"),
    ],
)
def test_bad_input_leaves_the_output_as_it_was(built_voice, tmp_path, arguments, stdin, message):
    output = tmp_path / "out.wav"
    write_speech(output, [np.zeros(10)], 16_000)
    earlier = output.read_bytes()
    done = run_vb("say", built_voice, *arguments, "-o", output, stdin=stdin, status=1)
    assert message in done.stderr
    assert list(tmp_path.iterdir()) == [output]
    assert output.read_bytes() == earlier


def test_a_voice_that_is_not_built(tmp_path):
    (tmp_path / "voice.toml").touch()
    with pytest.raises(VoicebuildError, match="not built yet"):
        Voice.load(tmp_path)


def test_speech_knows_each_words_span_and_time(built_voice):
    text = "Pay  $5.\n\nThen go."
    speech = Voice.load(built_voice).say(text)
    tokens = [(word.word, text[word.start : word.end]) for word in speech.words]
    assert tokens == [
        *(("pay", "Pay"), ("five", "$5"), ("dollars", "$5"), ("then", "Then"), ("go", "go"))
    ]

    def level(start_s, end_s):
        first, last = (round(s * speech.sample_rate) for s in (start_s, end_s))
        return speech.samples[first:last].std()

    between = level(speech.words[2].end_s + 0.1, speech.words[3].start_s - 0.02)
    assert all(level(word.start_s, word.end_s) > 5 * between for word in speech.words)
