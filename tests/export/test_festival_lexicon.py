from itertools import islice

import pytest

from festvox_bridge.sexpr import parse_sexprs
from tests.text.samples import front_end
from voicebuild.export.festival.lexicon import _syllabified
from voicebuild.utterance.pronunciation import Pronunciation

AWKWARD = ["hh m", "ax", "'ay 'ow", "s t r 'eh ng k th s", "ax b r 'aa.1 d", "m ,aa_35 m 'aa"]


@pytest.fixture(scope="module")
def english():
    return front_end("en")


def test_syllables_joined_from_runs_are_those_of_the_whole_word(english):
    dictionary = max(english.pronouncer.lexicons, key=lambda lexicon: len(lexicon.lines))
    stored = AWKWARD + [said[0].to_state() for _, said in islice(dictionary, 3000)]
    for said, written in zip(stored, _syllabified(english, stored), strict=True):
        wanted = english.syllabifier.split(Pronunciation.from_state(said))
        found = [(tuple(phones), stress) for phones, stress, *_ in parse_sexprs(written)]
        assert found == [(phones, bool(stress)) for phones, stress, _ in wanted], said


@pytest.mark.parametrize("bad", ["", "q 'ae t", "k 'ae q ax", "k 'ae q", "q", "k 'ae pau"])
def test_an_unsayable_entry_leaves_its_neighbours_alone(english, bad):
    written = _syllabified(english, ["d 'ao g", bad, "ax"])
    assert written == ["((d ao g) 1)", "", "((ax) 0)"]
