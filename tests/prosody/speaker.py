"""A made-up speaker whose habits the models should find.

She pauses at commas and before "and", lengthens stressed vowels and the ends of phrases, lifts and
loudens stressed syllables, falls through a sentence and rises at the end of a question.
"""

import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tests.prosody.stacked import stacked_durations, stacked_pitch
from tests.text.samples import front_end
from voicebuild.prosody.annotate.annotator import Annotator
from voicebuild.prosody.annotate.breaks import label_breaks
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.prosody.fit.catalogue import Trainer
from voicebuild.prosody.fit.durations import fit_statistics
from voicebuild.prosody.fit.intonation import add_question_tune
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.fit.word_classes import induce_word_classes
from voicebuild.prosody.intonation import Intonation
from voicebuild.prosody.model import Prosody
from voicebuild.utterance.structure import Break, Phone

NOUNS = [
    "garden",
    "window",
    "table",
    "river",
    "captain",
    "banana",
    "street",
    "idea",
    "hotel",
    "cat",
]
VERBS = ["found", "carried", "remembered", "saw", "painted", "forgot"]
ADJECTIVES = ["green", "heavy", "enormous", "small", "quiet"]


def sentence(chance):
    def thing():
        adjective = [chance.choice(ADJECTIVES)] * (chance.random() < 0.5)
        return " ".join([chance.choice(["the", "a"]), *adjective, chance.choice(NOUNS)])

    def clause():
        return f"{thing()} {chance.choice(VERBS)} {thing()}"

    more = chance.choice(["", f", {clause()}", f" and {clause()}"])
    return clause() + more + chance.choice("....?")


def texts(count, seed):
    chance = random.Random(seed)
    return [sentence(chance) for _ in range(count)]


def record(text, name, hurried=False):
    """When `hurried`, she breaks before "and" without a pause."""
    language = front_end("en")
    utterance, noise = language.analyse(text)[0], np.random.default_rng(list(name.encode()))
    utterance.id, utterance.lead = name, Phone("pau", (10, 30, 10))
    lift, loudness = [np.zeros(50)], [np.full(50, -60.0)]
    for word, following in zip(utterance.words, [*utterance.words[1:], None], strict=True):
        pause = 60 if word.punc else 20 if following.name == "and" else 0
        for syllable in word.syllables:
            final, effort = bool(pause) and syllable is word.syllables[-1], noise.normal(0, 0.1)
            for phone in syllable.phones:
                vowel = language.phoneset.is_vowel(phone.name)
                frames = (4 + 2 * vowel * (1 + syllable.is_stressed)) * (1 + 0.6 * final + effort)
                phone.state_frames = tuple(round(frames + noise.normal(0, 0.4)) for _ in range(3))
                rise = 0.4 * (word.punc == "?")
                lift.append(np.full(phone.frames, 0.15 * syllable.is_stressed + effort / 5 + rise))
                loudness.append(np.full(phone.frames, 12.0 * vowel + 5 * syllable.is_stressed - 22))
        if pause and (word.punc or not hurried):
            word.pause = Phone("pau", (5, pause - 10, 5))
            lift.append(np.full(pause, lift[-1][0]))
            loudness.append(np.full(pause, -60.0))
    energy_db = np.concatenate(loudness)
    log_f0 = np.log(180) + np.concatenate(lift) - np.linspace(0, 0.15, len(energy_db))
    smooth = [gaussian_filter1d(track, 3.0) for track in (log_f0, energy_db)]
    return MeasuredUtterance(utterance, smooth[0], np.exp(smooth[0]) * (energy_db > -60), smooth[1])


def training_set(corpus, labelled=False):
    phoneset = front_end("en").phoneset
    if not labelled:
        label_breaks("adp0", corpus, [], phoneset)
    annotator = Annotator.fit(corpus, phoneset, "medium", 0)
    classes = induce_word_classes([speech.utterance for speech in corpus], 0)
    return TrainingSet(corpus, phoneset, classes, annotator, annotator.annotate_by_id(corpus), 0)


@cache
def trainer():
    corpus = [record(text, f"train{number}") for number, text in enumerate(texts(120, 1))]
    return Trainer(training_set(corpus), "low")


@cache
def hurried_trainer():
    corpus = [record(text, str(n), True) for n, text in enumerate(texts(80, 3))]
    for word, following in (pair for s in corpus for pair in pairwise(s.utterance.words)):
        word.break_after = Break.BB if word.punc else Break(following.name == "and")
    for speech in corpus:
        speech.utterance.words[-1].break_after = Break.BB
    return Trainer(training_set(corpus, labelled=True), "low")


@cache
def prosody(breaks="boosted", duration="boosted", intonation="boosted", hurried=False):
    fit = hurried_trainer() if hurried else trainer()
    data = fit.data
    timing = stacked_durations(fit) if duration == "stacked" else fit.duration(duration)
    timing = replace(timing, energy_share=0.8) if duration == "bagshaw" else timing
    tune = stacked_pitch(fit) if intonation == "stacked" else fit.intonation(intonation)
    pitch = Intonation(tune, float(data.voiced_log_f0.mean()), 1.1)
    parts = fit.breaks(breaks), timing, add_question_tune(data, pitch)
    return Prosody(data.phoneset, data.word_classes, fit_statistics(data), *parts)


# Between them, every model of each kind, and the stacked ones of format 1.
COMBINATIONS = [
    ("punctuation", "zscore", "tree"),
    ("tree", "batusek-baseline", "fujisaki"),
    ("boosted", "batusek-revised", "tree"),
    ("tree", "batusek", "tree"),
    ("tree", "batusek-relative", "tree"),
    ("boosted", "bagshaw", "fujisaki"),
    ("boosted", "boosted", "boosted"),
    ("boosted", "stacked", "stacked"),
]
