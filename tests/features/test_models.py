"""A declaration reaches the models, and a stored tree may ask only what is declared."""

import copy
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from festvox_bridge.sexpr import format_sexpr
from tests.engines import festival
from tests.prosody import speaker
from tests.prosody.in_festival import script_for
from tests.text.samples import front_end
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.substates import STATE, Substates, shared_columns
from voicebuild.export.flite.languages import ENGINE as FLITE
from voicebuild.features.registry import every_feature
from voicebuild.features.sets import BREAKS, SEGMENT, SYLLABLE, WORD, declared_for, segment_features
from voicebuild.prosody.fit.catalogue import Trainer
from voicebuild.prosody.fit.scores import score_pitch
from voicebuild.prosody.intonation import Intonation
from voicebuild.utterance.structure import Break, Stress
from voicebuild.voice.model import VoiceModel

TONE = STATE + SEGMENT + SYLLABLE + "vb_tone"


def tonal(count, seed, marked=True):
    """The made-up speaker, with a high or a low tone at random on each syllable."""
    chance, corpus = random.Random(seed), []
    for number, text in enumerate(speaker.texts(count, seed)):
        speech, lift = speaker.record(text, f"{seed}-{number}"), {}
        for syllable in speech.utterance.syllables:
            tone = chance.choice(["55", "L"])
            syllable.tone = tone * marked
            lift |= {id(phone): 0.3 * (tone == "55") for phone in syllable.phones}
        for phone, start, end in speech.utterance.spans():
            speech.log_f0[start:end] += lift.get(id(phone), 0)
            speech.f0_hz[start:end] *= np.exp(lift.get(id(phone), 0))
        corpus.append(speech)
    return replace(speaker.trainer().data, corpus=corpus)


def test_pitch_follows_tones_only_where_they_are_marked():
    def error(marked):
        model, test = (
            Trainer(tonal(40, 1, marked), "low").intonation("boosted"),
            tonal(9, 2, marked),
        )
        return score_pitch(model.predict(test.context), test)["cents"]

    assert error(marked=True) < 0.6 * error(marked=False)


def test_festival_gives_tones_the_same_pitch(tmp_path):
    data, text = tonal(40, 1), "The captain painted a banana."
    pitch = Intonation(Trainer(data, "low").intonation("boosted"), 5.2)
    prosody = replace(speaker.prosody(), intonation=pitch)
    utterance = front_end("en").analyse(text)[0]
    for place, syllable in enumerate(utterance.syllables):
        syllable.tone = "L" if place % 2 else "55"
    script = f"""
        (set! utt (v::text (Text (Initialize (Utterance Text {format_sexpr(text)})))))
        (mapcar (lambda (syllable tone) (item.set_feat syllable "vb_tone" tone))
                (utt.relation.items utt 'Syllable)
                '{format_sexpr([syllable.tone for syllable in utterance.syllables])})
        (emit (v::prosody utt 1))"""
    (theirs,) = festival(script_for(prosody, tmp_path) + script)
    np.testing.assert_allclose(theirs, prosody.predict(utterance).log_f0, atol=1e-4)


def test_the_spectrum_learns_only_from_declared_features_that_vary():
    def added(data):
        listed = {STATE + SEGMENT + path for path in segment_features(data.phoneset)}
        names = {column.name for column in shared_columns(data.utterances, data.phoneset)}
        return {name.partition(SYLLABLE)[2] for name in names - listed} - {""}

    plain = tonal(5, 1, marked=False)
    for syllable in (s for utterance in plain.utterances for s in utterance.syllables):
        syllable.stress = Stress(syllable.is_stressed)
    assert added(plain) == set()
    plain.utterances[-1].syllables[0].stress = Stress.SECONDARY
    assert added(plain) == {"vb_secondary"}
    assert {"vb_tone", "R:Syllable.p.vb_tone", "R:Syllable.n.vb_tone"} <= added(tonal(5, 1))


def test_flite_limits_its_own_copy_and_not_the_voice():
    speech = speaker.record("the banana " * 8 + "cat.", "long")
    table = Substates.cut([speech.utterance], front_end("en").phoneset).table
    copied, count = FLITE.view("frame", table), STATE + SEGMENT + SYLLABLE + "syl_in"
    assert (table[count].max(), copied[count].max()) == (32, 19)
    assert TONE in table.positions and TONE not in copied.positions


@pytest.mark.parametrize(
    "path",
    [
        "lisp_exit",
        STATE + SEGMENT + "lisp_exit",
        STATE + SEGMENT + "lisp_exit.name",
        STATE + SEGMENT + "ph_unheard_of",
        STATE + SEGMENT + "stress",  # of another level
        STATE + SEGMENT + "pos_in_syl",  # a number, asked as a symbol
        STATE + SEGMENT + WORD + "vb_class",  # only prosody is given it
        STATE + SEGMENT + "p." * 2000 + "name",
    ],
    ids=lambda path: path[-20:],
)
def test_a_spectrum_tree_that_could_not_be_answered_is_refused(built_voice, path):
    model = VoiceModel.load(built_voice).acoustic
    state = copy.copy(model.to_state())
    (_, symbols), *others = state["trees"]["columns"]
    assert symbols
    state["trees"]["columns"] = [(path, symbols), *others]
    with pytest.raises(ValueError, match=r"feature|symbols|no step|no model"):
        AcousticModel.from_state(state, model.phoneset)


def test_a_name_says_which_feature_it_is():
    """The report and the prosody's export find a feature by its name alone."""
    names = Counter(feature.name for feature in every_feature())
    assert {name for name, count in names.items() if count > 1} == {"name", "lisp_cg_duration"}


def test_the_break_model_asks_nothing_that_breaks_change():
    data = tonal(20, 1)
    paths = [*BREAKS, *declared_for("breaks", "word")]
    before = data.context.table("word", paths)
    for word in data.context.layout.words:
        word.break_after, word.pause = Break.NB, None
    np.testing.assert_array_equal(replace(data).context.table("word", paths).values, before.values)
