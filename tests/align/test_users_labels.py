from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.text.samples import front_end
from voicebuild.align.adoption import adopt_labels
from voicebuild.corpus.hts_names import phone_names
from voicebuild.corpus.labels import UNKNOWN, read_phones
from voicebuild.errors import VoicebuildError
from voicebuild.formats.textgrids import Interval, format_textgrid
from voicebuild.utterance.phoneset import CORE_FEATURES, PhoneSet

EXPECTED = [(0, 0.1, "pau"), (0.1, 0.2, "dh"), (0.2, 0.35, "ax"), (0.35, 0.5, "pau")]
XLABEL = "#\n0.1 100 pau\n0.2 100 dh\n0.35 100 ax\n0.5 100 pau\n"
GRID = format_textgrid(
    {
        "slova": [Interval(0.1, 0.35, "the")],
        "hlásky": [Interval(0.1, 0.2, "DH"), Interval(0.2, 0.35, "AH0")],
    },
    0.5,
)
FORMS = {
    "xlabel": XLABEL,
    "hash phone": "signal a\n#\n.1 26 #\n.1 26 t\n\n.2 26 dh\n.35 26 ax\n.4 26 #\n.5 26 ssil\n",
    "no header": XLABEL[2:],
    "htk": "0 1000000 sil\n1000000 2000000 dh -3.5 THE\n2000000 3500000 ax\n3500000 5000000 sp\n.",
    "hts": "1000000 2000000 x^pau-dh+ax=x@1\n2000000 3500000 dh-ax+pau\n3500000 5000000 pau\n",
    "hts states": "1000000 1500000 x-dh+ax[2]\n1500000 2000000 x-dh+ax[3]\n"
    "2000000 3000000 dh-ax+x[2]\n3000000 3500000 dh-ax+x[3]\n3500000 5000000 sil[2]\n",
    "htk states": "1000000 1500000 s2 -1.5 dh -9.1 THE\n1500000 2000000 s3 -2.0\n"
    "2000000 3500000 s2 -1.0 ax\n3500000 5000000 s2 -1.0 sil\n",
    "no separator": "#\n0.1 26 sil ; a 1 ;\n0.2 26 dh ; a 2 ;\n0.35 26 ax ; a 3 ;\n0.5 26 sil\n",
    "audacity": "0,1\t0,2\tdh\n0,2\t0,35\tax\n0,35\t0,5\t\n",
    "textgrid": GRID,
}


def read(folder, text, encoding="utf-8"):
    path = folder / "a.lab"
    path.write_bytes(text.encode(encoding))
    return read_phones(path, front_end("en").phoneset)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_phones(tmp_path, form, encoding):
    phones = read(tmp_path, FORMS[form].replace("\n", "\r\n"), encoding)
    assert phones == [Interval(*row) for row in EXPECTED]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#\n\n0.1 100 pau\n0.2 100 qq\n\n0.3 100 ax\n", "a.lab:4: the language has no phone 'qq'"),
        ("0 1000000 sil\n\n1000000 2000000 qq\n", "a.lab:3: the language has no phone 'qq'"),
        ("0.1 100 pau\n0.2 100 qq\n", "a.lab:2: the language has no phone 'qq'"),
        ("0 1000000 x^pau-qq+ax=x@1_4/A:0_0_0\n", "a.lab:1: the language has no phone 'qq'"),
        (GRID.replace("DH", "qq"), "a.lab:40: the language has no phone 'qq'"),
        ("#\n0.2 100 dh\n0.1 100 ax\n", "a.lab:3: the label ends at 0.1 s"),
        ("0 0.2 dh\n0.1 0.3 ax\n", "a.lab:2: the label from 0.1 to 0.3 s is out of order"),
        ("The words that were said.\n", "a.lab:1: expected 'START END PHONE'"),
        ("", "labels no speech"),
    ],
)
def test_faults_are_named_with_file_and_line(tmp_path, text, message):
    with pytest.raises(VoicebuildError, match=message):
        read(tmp_path, text)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(list(FORMS.values())), st.integers(0, 80), st.text("#\n 19e.-a", max_size=5))
def test_any_damage_gives_phones_in_order_or_our_error(tmp_path_factory, text, at, inserted):
    try:
        phones = read(tmp_path_factory.getbasetemp(), text[:at] + inserted + text[at + 1 :])
    except VoicebuildError as error:
        assert error.path.name == "a.lab"
    else:
        assert [phone.start_s for phone in phones] == [0, *(phone.end_s for phone in phones[:-1])]


def adopt(text, phones, spare_frames=0):
    """Labels of 50 ms each, which is ten frames."""
    labels = [Interval(n / 20, (n + 1) / 20, name) for n, name in enumerate(phones.split())]
    english, n_frames = front_end("en"), 10 * len(labels) + spare_frames
    return adopt_labels(english.analyse(text)[0], labels, n_frames, english.phoneset, Path("a.lab"))


def spelled(utterance):
    return " | ".join(
        ".".join(" ".join(p.name for p in syllable.phones) for syllable in word.syllables)
        + " _" * bool(word.pause)
        for word in utterance.words
    )


@pytest.mark.parametrize(
    ("phones", "expected"),
    [
        ("pau b ih g k ae t s pau", "b ih g | k ae t s _"),
        ("pau b iy g pau k ae t pau", "b iy g _ | k ae t _"),
        ("pau b ih pau k ae t s pau", "b ih _ | k ae t s _"),
        ("pau b ih g ax pau s k ae t s pau", "b ih g ax _ | s k ae t s _"),
        ("pau ax m b ih g k ae t s pau", "ax m b ih g | k ae t s _"),
    ],
)
def test_edited_phones_go_to_the_right_words_with_their_own_times(phones, expected):
    timed, notes = adopt("big cats", phones)
    assert (spelled(timed), notes) == (expected, [])
    assert [(p.name, p.frames) for p in timed.segments] == [(name, 10) for name in phones.split()]


def test_missing_edge_pauses_are_made_as_short_as_can_be():
    timed, _ = adopt("big", "b ih g", spare_frames=20)
    assert [phone.frames for phone in timed.segments] == [3, 7, 10, 10, 20]


def test_what_cannot_be_kept_is_noted():
    timed, notes = adopt("a big cat", "pau b ih pau g k ae t pau")
    assert spelled(timed) == "b ih g | k ae t _" and timed.frames == 90
    assert ['"big"' in notes[0], '"a"' in notes[1]] == [True, True]


def test_labels_of_another_text_or_recording_are_refused():
    with pytest.raises(VoicebuildError, match="not those of the text"):
        adopt("yellow moon", "pau b ih g k ae t s pau")
    with pytest.raises(VoicebuildError, match=r"labels run to 0\.4 s, the audio to 0\.25 s"):
        adopt("big cats", "pau b ih g k ae t s pau", spare_frames=-40)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 12), st.sampled_from(["pau", "s", "ax", ""])), max_size=3))
def test_any_few_edits_keep_the_phones_and_the_order_of_words(edits):
    phones = ["b", "ih", "g", "k", "ae", "t", "s", "ax", "n", "d", "aa", "g", "z"]
    for at, name in edits:
        phones[at : at + (not name)] = [name]
    timed, _ = adopt("big cats and dogs", " ".join(phones))
    said = [phone.name for phone in timed.segments if not phone.is_pause]
    assert said == [name for name in phones if name not in ("", "pau")]
    names = [word.name for word in timed.words]
    assert names == [name for name in ("big", "cats", "and", "dogs") if name in names]
    assert timed.frames == 10 * len(" ".join(phones).split())


def test_ipa_and_unknown_stretches_are_read(tmp_path):
    (tmp_path / "a.lab").write_text("0 0.1 ʃ\n0.1 0.2 iː\n0.2 0.3 spn\n", encoding="utf-8")
    written = {"ipa": {"sh": ["ʃ"], "iy": ["i"]}}
    phones = read_phones(tmp_path / "a.lab", front_end("en").phoneset, written)
    assert [phone.text for phone in phones] == ["sh", "iy", UNKNOWN]


def test_an_unknown_stretch_is_marked_and_stands_for_its_word():
    timed, _ = adopt("big dog cats", f"pau b ih g {UNKNOWN} k ae t s pau")
    assert spelled(timed) == "b ih g _ | k ae t s _"
    assert [n for n, phone in enumerate(timed.segments) if phone.unknown] == [4]


@pytest.mark.parametrize("form", ["{}", "x^pau-{}+x=x@1_4/A:0_0_0/B:1-1-2"])
def test_phones_that_an_hts_export_renamed_are_read_back(tmp_path, form):
    phones = ["x", "xx", "pau", "@", "2", "p", "ɔː", "a+"]
    phoneset = PhoneSet("", CORE_FEATURES, dict.fromkeys(phones, ("-", *"0" * 7)))
    names = enumerate(phone_names(phones).values())
    path = tmp_path / "a.lab"
    path.write_text("".join(f"{n} {n + 1} {form.format(name)}\n" for n, name in names))
    assert [phone.text for phone in read_phones(path, phoneset)] == phones
