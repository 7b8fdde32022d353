"""One model at a time, dropped into Debian's kal voice."""

import re
import subprocess

import numpy as np
import pytest

from festvox_bridge import wagon
from festvox_bridge.reading import encode
from festvox_bridge.sexpr import define, format_sexpr
from tests.conftest import SENTENCES
from tests.engines import festival, load, run_tool
from voicebuild.export.festival.export import export_single
from voicebuild.export.festival.single import single_model


@pytest.fixture
def in_kal(model, examples, tmp_path):
    """What Scheme `report` gives for each text: in kal as it is, and with one model of ours."""

    def run(part, texts, report):
        path = tmp_path / f"{part}.scm"
        path.write_bytes(encode(single_model(part, model, examples)))
        speak = f"(emit (mapcar (lambda (text) (let ((utt (SynthText text))) {report})) texts))"
        return festival(
            f"(voice_kal_diphone) {define('texts', texts)} {speak} {load(path)} {speak}"
        )

    return run


def test_kal_takes_our_rhythm(model, in_kal):
    texts = SENTENCES[:10]
    before, after = in_kal("duration", texts, "(utt.features utt 'Word '(word_duration))")
    words = [word for text in texts for word in model.plan(text)[0].words]
    ours = np.array([sum(phone.frames for phone in word.phones) / 200 for word in words])
    errors = [np.concatenate(side).ravel().astype(float) - ours for side in (before, after)]
    assert np.std(errors[1]) < 0.6 * np.std(errors[0])
    assert abs(errors[1].mean()) < 0.04 * ours.mean()


def test_the_users_own_stretch_stays(model, examples, tmp_path):
    rhythm = load(export_single(model, examples, "duration", tmp_path).path)
    script = f"""(voice_kal_diphone) (Parameter.set 'Duration_Stretch 2) {rhythm}
        (emit (Parameter.get 'Duration_Stretch))"""
    assert festival(script) == [2]


def test_kal_takes_our_breaks(model, in_kal):
    texts = [*SENTENCES, "Well, yes.", 'She said "no", and then (at last) she left.']
    report = "(utt.features utt 'Word '(name R:Phrase.p.name))"
    before, after = (
        [[word.lower() for word, previous in rows if previous == 0] for rows in side]
        for side in in_kal("breaks", texts, report)
    )
    ours = [[phrase[0].name for phrase in model.plan(text)[0].phrases] for text in texts]
    alike = [sum(a == b for a, b in zip(side, ours, strict=True)) for side in (before, after)]
    assert after[-2] == ["well", "yes"]
    assert alike[1] > max(alike[0], len(texts) / 2)


def test_kal_takes_our_tune_at_its_own_pitch(in_kal):
    before, after = in_kal("intonation", SENTENCES[:5], "(utt.features utt 'Target '(f0))")
    assert after != before
    f0_hz = [hz for (hz,) in np.concatenate(after).astype(float) if hz]
    assert np.mean(f0_hz) == pytest.approx(105, rel=0.1)
    assert np.std(f0_hz) > 2


def test_kal_breaks_at_every_mark(in_kal):
    text = 'Is it late? It is! Look: Dr. Lee ran; he said "why?" and then, he left.'
    report = "(utt.features utt 'Word '(name pbreak))"
    _, (words,) = in_kal("breaks", [text], report)
    ends = {word for word, level in words if level != "NB"}
    assert ends >= {"late", "is", "Look", "ran", "why", "then", "left"}
    assert not ends & {"doctor", "Dr"}


@pytest.mark.parametrize(
    ("part", "relation"), [("duration", "Segment"), ("breaks", "Word"), ("intonation", "Syllable")]
)
def test_wagon_test_predicts_as_festival_does(model, examples, tmp_path, part, relation):
    path = export_single(model, examples, part, tmp_path / "a.tree").path
    description, data = tmp_path / "a.desc", tmp_path / "a.data"
    names = [field.name for field in wagon.read_description(description)[1:]]
    assert not [name for name in names if "lisp_" in name or "vb_" in name]
    rows = festival(f"""
        (voice_kal_diphone)
        (set! tree (car (load {format_sexpr(str(path))} t)))
        (mapcar (lambda (item)
                  (emit (cons (wagon_predict item tree)
                              (mapcar (lambda (name) (item.feat item name))
                                      '{format_sexpr(names)}))))
                (utt.relation.items (SynthText {format_sexpr(" ".join(SENTENCES[:4]))})
                                    '{relation}))""")
    data.write_text(wagon.format_data(rows), encoding="utf-8")
    command = ("wagon_test", "-desc", description, "-data", data, "-tree", path, "-predict_val")
    theirs, ours = run_tool(*command).split(), [row[0] for row in rows]
    summary = " ".join(run_tool(*command[:-1]).split())
    assert ("100.000%" if part == "breaks" else "Correlation is 1.0000") in summary
    assert len(set(ours)) > 1
    assert (theirs if part == "breaks" else pytest.approx(list(map(float, theirs)))) == ours


def test_the_duration_file_is_a_readable_tree_with_deviations(model, examples):
    text = single_model("duration", model, examples)
    deviations = np.array(re.findall(r"^ +\(\(([0-9.]+) [-0-9.]+\)\)", text, re.MULTILINE), float)
    assert "(define" not in text
    assert max(map(len, text.splitlines())) < 250
    assert len(deviations) > 50
    assert np.median(deviations) > 0.1


@pytest.mark.parametrize("part", ["duration", "intonation"])
def test_an_hts_voice_is_said_to_ignore_it(model, examples, tmp_path, part):
    path = export_single(model, examples, part, tmp_path).path
    for voice in ("kal_diphone", "cmu_us_slt_arctic_hts"):
        command = ["festival", "-b", f"(voice_{voice})", path]
        done = subprocess.run(command, capture_output=True, check=True)
        assert (b"changes nothing" in done.stderr) == voice.endswith("hts")
        assert b"other phones" not in done.stderr


@pytest.mark.parametrize("part", ["duration", "intonation"])
def test_a_voice_with_other_phones_gets_a_warning(model, examples, tmp_path, part):
    path = export_single(model, examples, part, tmp_path).path
    phones = "(begin (defPhoneSet few ((vc + -)) ((pau -) (aa +))) (PhoneSet.select 'few))"
    done = subprocess.run(["festival", "-b", phones, path], capture_output=True, check=True)
    lacking = done.stderr.decode().partition("the voice lacks")[2]
    assert " zh" in lacking and "pau" not in lacking


def test_our_own_voice_takes_the_models_too(model, examples, select, tmp_path):
    parts = ("duration", "breaks", "intonation")
    paths = [export_single(model, examples, part, tmp_path).path for part in parts]
    say = """(emit (wave.info (utt.wave (SynthText "Is it late? It is."))))"""
    before, after = (
        dict(info)["num_samples"] for info in festival(select + say + load(*paths) + say)
    )
    assert after != before
    assert after == pytest.approx(before, rel=0.3)
