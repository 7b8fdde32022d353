"""The real Festival and Flite must say held-out sentences as Python's trees do.

Pitch is Praat's, heard in the sound. Durations are those that each engine reports.
"""

from difflib import SequenceMatcher

import numpy as np
import parselmouth
import pytest
import soundfile

from festvox_bridge.sexpr import format_sexpr
from tests.commands import run_vb
from tests.engines import festival, flite
from tests.hearing.movement import contrast_and_detail
from voicebuild import Voice
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.evaluate.distortion import mcd

SENTENCES = 12


class Spoken:
    """A sentence's phones, each with its length, and its pitch and spectrum half way through."""

    def __init__(self, samples, phones, ends_s, analyser):
        self.phones, self.seconds = list(phones), np.diff([0, *ends_s])
        middles_s = ends_s - self.seconds / 2
        pitch = parselmouth.Sound(samples, analyser.sample_rate).to_pitch(pitch_floor=100)
        self.log_f0 = np.log([pitch.get_value_at_time(time) for time in middles_s])
        mcep = analyser.analyse(samples).mcep
        self.mcep = mcep.take(np.rint(middles_s / SHIFT_S).astype(int), axis=0, mode="clip")
        frames_s = SHIFT_S * np.arange(len(mcep))
        speech = (np.array(self.phones) != "pau").take(
            np.searchsorted(ends_s, frames_s), mode="clip"
        )
        self.track = mcep, speech


def say_in_festival(allison, texts, folder):
    run_vb("export", allison, "--format", "festival", "-o", folder)
    place = format_sexpr(f"{folder}/english/allison/")
    waves = [folder / f"{number}.wav" for number in range(len(texts))]
    script = f"""(voice-location 'allison {place} "") (voice_allison)"""
    for text, wave in zip(texts, waves, strict=True):
        script += f"""
            (set! utt (SynthText {format_sexpr(text)}))
            (utt.save.wave utt {format_sexpr(str(wave))} 'riff)
            (emit (utt.features utt 'Segment '(name end)))"""
    for wave, segments in zip(waves, festival(script), strict=True):
        yield soundfile.read(wave)[0], *zip(*segments, strict=True)


def say_in_flite(allison, texts, folder):
    run_vb("export", allison, "--format", "flite", "-o", folder / "a.flitevox")
    for text in texts:
        samples, _, printed = flite(folder / "a.flitevox", text, "-psdur")
        phones, ends_s = zip(*(segment.split(":") for segment in printed.split()), strict=True)
        yield samples, phones, [float(end) for end in ends_s]


ENGINES = {"festival": say_in_festival, "flite": say_in_flite}
# The least correlations of pitch and of durations, and the largest MCD in dB. Festival runs the
# voice's own prosody models; Flite has a few trees that copy them, and a front end of its own.
LIMITS = {"festival": (0.95, 0.98, 3.3), "flite": (0.75, 0.85, 3.7)}


@pytest.fixture(scope="module")
def in_python(allison, model, products, held_out):
    voice, analyser, spoken = (
        Voice(model.trees_alone, allison, None),
        products.tracks().analyser,
        {},
    )
    for text in [u.text for u in held_out if "." not in u.text[:-1]][:SENTENCES]:
        segments = model.plan(text)[0].segments
        ends_s = SHIFT_S * np.cumsum([segment.frames for segment in segments])
        phones = [segment.name for segment in segments]
        spoken[text] = Spoken(voice.say(text).samples, phones, ends_s, analyser)
    return spoken


def paired(ours, theirs, field):
    """Both sides' values for the phones that both said, without the pauses."""
    blocks = SequenceMatcher(None, ours.phones, theirs.phones, False).get_matching_blocks()
    pairs = [(a + step, b + step) for a, b, size in blocks for step in range(size)]
    assert len(pairs) > 0.7 * len(ours.phones)
    a, b = np.transpose([pair for pair in pairs if ours.phones[pair[0]] != "pau"])
    return np.stack([getattr(ours, field)[a], getattr(theirs, field)[b]])


@pytest.mark.parametrize("engine", ENGINES)
def test_an_engine_follows_python(engine, allison, products, in_python, tmp_path, within):
    analyser, said = products.tracks().analyser, ENGINES[engine](allison, list(in_python), tmp_path)
    sides = list(zip(in_python.values(), (Spoken(*each, analyser) for each in said), strict=True))
    log_f0, seconds, mcep = (
        np.hstack([paired(*both, field) for both in sides])
        for field in ("log_f0", "seconds", "mcep")
    )
    log_f0 = log_f0[:, np.isfinite(log_f0).all(axis=0)]
    pitch_r, duration_r, most_db = LIMITS[engine]
    within(f"{engine} pitch correlation", np.corrcoef(log_f0)[0, 1], least=pitch_r)
    within(f"{engine} pitch spread", log_f0[1].std() / log_f0[0].std(), least=0.65, most=1.25)
    within(f"{engine} duration correlation", np.corrcoef(seconds)[0, 1], least=duration_r)
    within(f"{engine} MCD from Python, dB", mcd(*mcep).mean(), most=most_db)
    contrast, detail = contrast_and_detail(*([both[i].track for both in sides] for i in (1, 0)))
    within(f"{engine} contrast over Python's", contrast, least=0.9, most=1.1)
    within(f"{engine} detail over Python's", detail, least=0.85, most=1.15)
