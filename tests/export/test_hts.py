import re
from dataclasses import replace
from fnmatch import fnmatchcase

import pytest
import soundfile

import voicebuild
from festvox_bridge.sexpr import format_sexpr
from festvox_bridge.utt import format_utt
from tests.commands import run_vb
from tests.engines import festival, run_tool
from voicebuild.corpus.hts_names import phone_names
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.export.festvox import to_utt
from voicebuild.export.hts.labels import Labeller, layout
from voicebuild.export.hts.questions import questions
from voicebuild.utterance.phoneset import CORE_FEATURES, PhoneSet
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word

HTS_VOICE = "/usr/share/festival/voices/us/cmu_us_slt_arctic_hts/hts/cmu_us_slt_arctic_hts.htsvoice"
# Our utterances state their word classes and have no ToBI events, so Festival is given them.
ANNOTATE = """
(define (annotate utt)
  (mapcar
   (lambda (syllable)
     (if (and (equal? 1 (item.feat syllable "stress"))
              (string-equal "content" (item.feat syllable "R:SylStructure.parent.vb_gpos")))
         (item.relation.append_daughter
          (utt.relation.append utt 'Intonation syllable) 'Intonation
          (utt.relation.append utt 'IntEvent '("H*")))))
   (utt.relation.items utt 'Syllable))
  utt)
"""


@pytest.fixture(scope="module")
def folder(built_voice, tmp_path_factory):
    root = tmp_path_factory.mktemp("hts")
    run_vb("export", built_voice, "--format", "hts", "-o", root)
    return root


def rows(path):
    return [line.split() for line in path.read_text(encoding="ascii").splitlines()]


def fields_of(label, has_tones=False):
    parts = re.split("{(.+?)}", layout(has_tones))
    values = re.fullmatch("(.+?)".join(map(re.escape, parts[::2])), label).groups()
    return dict(zip(parts[1::2], values, strict=True))


def answers(question_file, label):
    """The names of the QS that HTK's wildcards answer with yes."""
    return {
        name
        for name, patterns in re.findall(r'^QS "(.+)" {(.+)}$', question_file, re.MULTILINE)
        if any(fnmatchcase(label, pattern) for pattern in patterns.split(","))
    }


def test_the_hts_engine_says_the_recording_again_from_its_labels(folder, tmp_path):
    labels, speech = folder / "labels/s09.lab", tmp_path / "s09.wav"
    run_tool("hts_engine", "-m", HTS_VOICE, "-vp", "-ow", speech, labels)
    recording = folder / "wav/s09.wav"
    seconds = soundfile.info(recording).duration
    assert int(rows(labels)[-1][1]) / 1e7 == pytest.approx(seconds, abs=0.02)
    assert soundfile.info(speech).duration == pytest.approx(seconds, abs=0.05)
    # The corpus is this HTS voice's speech, so it matches frame by frame only if both the
    # contexts and the times are right.
    assert voicebuild.mcd(recording, speech, align="none").mcd_db < 4


def test_every_field_counts_as_festival_does(built_voice, tmp_path):
    products = Products(VoiceDirectory.open(built_voice))
    phoneset = products.phoneset()
    labeller = Labeller(phoneset, phone_names(phoneset.phones), False)
    utterances = sorted(products.utterances("prosody"), key=lambda u: -len(u.phrases))[:6]
    assert len(utterances[0].phrases) > 1
    script = f"(voice_cmu_us_slt_arctic_hts){ANNOTATE}"
    for utterance in utterances:
        for word in utterance.words:  # Festival knows one level of stress
            word.syllables = [replace(s, stress=min(s.stress, 1)) for s in word.syllables]
        (path := tmp_path / utterance.id).write_bytes(format_utt(to_utt(utterance)))
        loaded = f"(annotate (utt.load nil {format_sexpr(str(path))}))"
        script += f"(emit (mapcar hts_feats_output_string (utt.relation.items {loaded} 'Segment)))"
    differing = {}
    for utterance, lines in zip(utterances, festival(script), strict=True):
        for label, line in zip(labeller.labels(utterance), lines, strict=True):
            ours, theirs = fields_of(label), fields_of(line.split()[2])
            differing |= {key: (label, line) for key in ours if ours[key] != theirs[key]}
    assert differing.keys() <= {"End_Tone"}, differing


def test_each_question_finds_its_own_field_and_no_other(folder):
    binary, continuous = (
        (folder / name).read_text(encoding="ascii")
        for name in ("questions.hed", "questions_dnn.hed")
    )
    assert "CQS" not in binary
    counts = re.findall(r'^CQS "(.+)" {(.*)\(\\d\+\)(.*)}$', continuous, re.MULTILINE)
    assert len(counts) == 43
    for _, _, label in rows(folder / "labels/s01.lab")[::3]:
        fields, yes = fields_of(label), answers(binary, label)
        equal = {tuple(name.split("==")) for name in yes if name.partition("==")[0] in fields}
        assert equal == {item for item in fields.items() if item[1] != "x"} - {
            (key, "0") for key in ("L-Word_GPOS", "R-Word_GPOS", "End_Tone")
        }
        assert ("C-Phone_vc==+" in yes) == (fields["C-Phone"] == fields["C-Syl_Vowel"])
        for name, *sides in counts:
            left, right = (re.escape(side).replace(r"\*", ".*?") for side in sides)
            found = re.fullmatch(rf"{left}(\d+){right}", label)
            assert (found[1] if found else "x") == fields[name]


def test_the_split_is_kept_and_an_edited_label_too(folder, built_voice, tmp_path):
    assert rows(folder / "test.list")[:2] == [["s09"], ["s19"]]
    assert ["s09"] not in rows(folder / "train.list")
    assert [row[:2] for row in rows(folder / "mono/s01.lab")] == [
        row[:2] for row in rows(folder / "labels/s01.lab")
    ]
    (tmp_path / "labels").mkdir()
    (tmp_path / "labels/s02.lab").write_bytes(b"mine")
    done = run_vb("export", built_voice, "--format", "hts", "-o", tmp_path, status=1)
    assert "s02.lab: the export would replace" in done.stderr


def test_tones_and_any_phone_names_can_be_asked_about():
    phones = {"pau": "-", "x": "-", "xx": "-", "@": "+", "2": "+", "ɔː": "+"}
    phoneset = PhoneSet("", CORE_FEATURES, {p: (vc, *"0" * 7) for p, vc in phones.items()})
    names = phone_names(phones)
    assert list(names.values()) == ["pau", "xxx", "xx", "U0040", "P2", "U0254U02D0"]
    syllables = [
        Syllable([Phone("x"), Phone("@")], tone="H"),
        Syllable([Phone("ɔː")], tone="35"),
    ]
    utterance, labeller = Utterance([Word("w", syllables)]), Labeller(phoneset, names, True)
    yes = answers(questions(labeller, [utterance], True), labeller.labels(utterance)[1])
    assert {name for name in yes if "Tone" in name} == {
        *("C-Syl_Tone==H", "R-Syl_Tone==35", "End_Tone==L-L%")
    }
    assert {"L-Phone==xxx", "C-Phone==U0040"} <= yes and "LL-Phone==xxx" not in yes
