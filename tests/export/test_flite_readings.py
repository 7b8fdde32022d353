from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from tests.engines import flite
from tests.text.samples import front_end
from voicebuild.clustergen.distil import distil
from voicebuild.export.distilled_prosody import PitchData, learn_pitch
from voicebuild.export.flite.languages import ENGINE
from voicebuild.export.flite.readings import ENGLISH_FORMS, english_reading
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word


def test_the_forms_are_flites():
    printed = flite("slt", " big ".join(ENGLISH_FORMS), "-ps")[2]
    forms = (" ".join(phone.name for phone in form.phones) for form in ENGLISH_FORMS.values())
    assert printed.strip() == f"pau {' b ih g '.join(forms)} pau"


@pytest.mark.parametrize(
    ("name", "said", "read"),
    [
        ("of", {"ax": (2, 3, 4), "v": (5, 6, 7)}, {"ah": (2, 3, 4), "v": (5, 6, 7)}),
        (
            "and",
            {"ax": (2, 3, 4), "n": (2, 4, 6)},
            {"ae": (2, 3, 4), "n": (1, 1, 2), "d": (2, 3, 3)},
        ),
        (
            "and",  # too short an n takes frames from the vowel
            {"ax": (2, 3, 2), "n": (1, 1, 1)},
            {"ae": (2, 1, 1), "n": (1, 1, 1), "d": (1, 1, 1)},
        ),
        (
            "had",
            {"ax": (2, 4, 6), "d": (1, 2, 3)},
            {"hh": (1, 1, 2), "ae": (2, 3, 3), "d": (1, 2, 3)},
        ),
        (
            "of",
            {"hh": (1, 1, 1), "ax": (2, 2, 2), "v": (1, 1, 1)},
            {"ah": (5, 2, 2), "v": (1,) * 3},
        ),
        ("and", {"ax": (1, 1, 1), "n": (1, 2, 1)}, {"ax": (1, 1, 1), "n": (1, 2, 1)}),
        ("hand", {"hh": (2, 3, 4), "ax": (5, 6, 7)}, {"hh": (2, 3, 4), "ax": (5, 6, 7)}),
    ],
)
def test_a_word_keeps_its_length_in_flites_phones(name, said, read):
    utterance = Utterance([Word(name, [Syllable([Phone(*each) for each in said.items()])])])
    reading = english_reading(utterance, front_end("en").phoneset)
    assert {phone.name: phone.state_frames for phone in reading.segments} == read
    assert [phone.name for phone in utterance.segments] == list(said)


def test_trees_give_a_reading_the_sound_of_what_was_said(model, examples):
    said = examples.utterances[-12:]
    readings = deepcopy(said)
    for phone in (phone for reading in readings for phone in reading.segments):
        phone.name = {"s": "m", "m": "s"}.get(phone.name, phone.name)
    flat = [np.zeros(utterance.frames) for utterance in said]
    is_s = [
        phone.name == "s" for each in said for phone in each.segments for _ in range(phone.frames)
    ]

    def spoken(acoustic, utterances):
        return np.concatenate([each.mcep for each in acoustic.generate_each(utterances, flat)])[
            is_s
        ]

    def error(given):
        student = distil(model.acoustic, said, 1, 2000, readings=given)
        return np.abs(spoken(student, readings) - spoken(model.acoustic, said)).mean()

    assert error(readings) < 0.4 * error(None)


def test_copied_pitch_keeps_its_range(model, examples):
    few = replace(examples, utterances=examples.utterances[-60:])
    data = PitchData.of(few, model.front_end.phoneset, ENGINE)
    middle = learn_pitch(few, model.front_end.phoneset, ENGINE, 1, 30)[1]
    assert middle.predict(data.table).std() == pytest.approx(data.f0_hz[1].std(), rel=0.01)
    assert data.fit(1, 30)[1].predict(data.table).std() < 0.97 * data.f0_hz[1].std()
