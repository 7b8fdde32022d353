from copy import deepcopy

import numpy as np
import pytest
from scipy.signal import fftconvolve

from tests.align.known_speech import boundary_errors, radio_phones, speak
from tests.conftest import SENTENCES
from voicebuild.align.aligner import train_aligner
from voicebuild.align.features import mel_cepstra
from voicebuild.align.selection import training_sample
from voicebuild.dsp.clock import frame_count, to_seconds
from voicebuild.errors import VoicebuildError
from voicebuild.formats.audio import read_audio
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word

RATE = 16_000


@pytest.fixture(scope="module")
def phoneset():
    return radio_phones()


@pytest.fixture(scope="module")
def speech(tmp_path_factory):
    """Two minutes as (utterance, samples, true times)."""
    folder = tmp_path_factory.mktemp("known")
    texts = {f"k{number}": text for number, text in enumerate(SENTENCES[:35])}
    spoken = speak(texts, "voice_cmu_us_slt_arctic_hts", folder)
    return [(u, read_audio(folder / f"{u.id}.wav", RATE)[0], times) for u, times in spoken]


@pytest.fixture(scope="module")
def examples(speech):
    return [(utterance, mel_cepstra(samples, RATE)) for utterance, samples, _ in speech]


@pytest.fixture(scope="module")
def aligner(examples, phoneset):
    return train_aligner(examples, phoneset)


def test_boundaries_are_within_20_ms_and_closures_are_not_pauses(aligner, examples, speech):
    errors = []
    for example, (_, samples, truth) in zip(examples, speech, strict=True):
        timed, _ = aligner.align(*example)
        assert timed.frames == frame_count(len(samples), RATE)
        assert min(min(phone.state_frames) for phone in timed.segments) >= 1
        errors.append(boundary_errors(timed, truth))
        following = np.cumsum([len(word.phones) for word in timed.words[:-1]])
        gaps_s = truth[following, 0] - truth[following - 1, 1]
        for word, gap_s in zip(timed.words, gaps_s, strict=False):
            assert gap_s > 0 if word.pause else gap_s < 0.15
    assert np.mean(abs(np.concatenate(errors)) <= 0.0201) >= 0.85


def test_sharp_boundaries_are_found_without_a_lag(phoneset):
    random = np.random.default_rng(0)
    pitches_hz = {"aa": 700, "iy": 2500, "s": 6000, "m": 250, "sh": 4000}
    examples, truths = [], []
    for _ in range(40):
        names = random.permutation(list(pitches_hz)).tolist()
        edges = 3200 + np.cumsum([0, *random.integers(900, 2200, len(names))])
        samples = random.normal(0, 1e-4, edges[-1] + 3200)
        for name, start, end in zip(names, edges, edges[1:], strict=False):
            ring = np.cos(2 * np.pi * pitches_hz[name] * np.arange(40) / RATE) * np.hanning(40)
            samples[start:end] += np.convolve(random.normal(0, 0.05, end - start), ring, "same")
        word = Word("w", [Syllable([Phone(name) for name in names])])
        examples.append((Utterance([word]), mel_cepstra(samples, RATE)))
        truths.append(np.stack([edges[:-1], edges[1:]], axis=1) / RATE)
    aligner = train_aligner(examples, phoneset)
    pairs = zip(examples, truths, strict=True)
    errors = np.concatenate([boundary_errors(aligner.align(*e)[0], truth) for e, truth in pairs])
    assert abs(errors.mean()) < 0.006 and np.median(abs(errors)) < 0.01


def test_the_last_phone_does_not_swallow_the_echo_of_a_room(speech, phoneset):
    random = np.random.default_rng(0)
    room = 0.02 * random.normal(size=RATE) * 10 ** (-2 * np.arange(RATE) / RATE)
    room[0] = 1
    echoing = [(u, mel_cepstra(fftconvolve(samples, room), RATE)) for u, samples, _ in speech]
    aligner = train_aligner(echoing, phoneset)
    pairs = zip(echoing, speech, strict=True)
    late_s = [boundary_errors(aligner.align(*e)[0], truth)[-1] for e, (_, _, truth) in pairs]
    assert np.percentile(np.abs(late_s), 90) < 0.2


def test_digital_silence_is_a_pause_that_fits_well(aligner, speech):
    utterance, samples, truth = speech[0]
    _, plain = aligner.align(utterance, mel_cepstra(samples, RATE))
    timed, padded = aligner.align(utterance, mel_cepstra(np.pad(samples, 20 * RATE), RATE))
    assert to_seconds(timed.lead.frames) == pytest.approx(20 + truth[0, 0], abs=0.05)
    assert padded.per_speech_frame < 1.5 * plain.per_speech_frame


def test_the_pronunciation_that_was_said_is_chosen(aligner, examples):
    utterance, cepstra = deepcopy(examples[0])
    said = [phone.name for phone in utterance.segments]
    for word in utterance.words[::2]:
        other = [Syllable([Phone("sh"), Phone("oy"), Phone("m")])]
        word.syllables, word.variants = other, [word.syllables]
    timed, _ = aligner.align(utterance, cepstra)
    assert [phone.name for phone in timed.segments if not phone.is_pause] == said


def test_a_phone_never_heard_borrows_from_its_neighbours(aligner, examples, speech):
    assert not any(phone.name == "nx" for u, _ in examples for phone in u.segments)
    errors = []
    for (utterance, cepstra), (_, _, truth) in zip(deepcopy(examples), speech, strict=True):
        unheard = np.array([phone.name == "n" for phone in utterance.segments])
        for phone in utterance.segments:
            phone.name = "nx" if phone.name == "n" else phone.name
        ends = boundary_errors(aligner.align(utterance, cepstra)[0], truth)[-len(truth) :]
        errors += ends[unheard].tolist()
    assert np.median(np.abs(errors)) < 0.02


def test_text_too_long_for_its_audio_is_not_aligned(aligner, examples, phoneset):
    too_short = [(utterance, cepstra[:20]) for utterance, cepstra in examples]
    assert aligner.align(*too_short[0]) is None
    with pytest.raises(VoicebuildError, match="too short for its text"):
        train_aligner(too_short, phoneset)


def test_the_training_sample_is_capped_but_keeps_rare_phones():
    def saying(name, phone):
        return Utterance([Word("w", [Syllable([Phone(phone)])])], name)

    utterances = [*(saying(f"u{n}", "aa") for n in range(500)), saying("long", "zh")]
    seconds = {utterance.id: 2.0 for utterance in utterances} | {"long": 40.0}
    sample = training_sample(utterances, seconds, minutes=1)
    assert len(sample) == 31 and sample[-1] == "long"
