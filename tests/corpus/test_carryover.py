"""When a model that learnt from other data may serve."""

from dataclasses import replace

import pytest

from voicebuild.align.selection import rare_phones_gained
from voicebuild.corpus.carryover import Carryover
from voicebuild.corpus.manifest import Recording, Role


def recording(number, role=Role.TRAIN):
    return Recording(f"r{number}", f"text {number}", "", f"audio {number}", 1.0, 16_000, role)


CORPUS = [*map(recording, range(100)), recording(100, Role.TEST)]


def fate(folder, corpus, key="settings", afresh=False):
    memo = Carryover(folder, corpus, afresh).memo(
        "model", key, {r.id: r.text + r.digest for r in corpus if not r.held_out}
    )
    if memo.recall() is None:
        memo.store({"weights": 1})
        return "learnt"
    return "carried" if memo.is_carried else "same"


def changed(count, **fields):
    return [replace(r, **fields) for r in CORPUS[:count]] + CORPUS[count:]


@pytest.mark.parametrize(
    ("corpus", "expected"),
    [
        (CORPUS, "same"),
        ([*CORPUS, recording(101, Role.TEST)], "same"),
        (changed(5, text="mended"), "carried"),
        (changed(6, text="mended"), "learnt"),
        (changed(1, digest="another take"), "carried"),
        (CORPUS[1:], "carried"),
        (CORPUS[6:], "learnt"),
        ([*CORPUS, recording(101), recording(102, Role.TEST)], "carried"),
        ([*CORPUS, *map(recording, range(101, 107))], "learnt"),
        (changed(1, role=Role.TEST), "learnt"),
        (changed(1, role=Role.TEST, id="renamed", digest="encoded again"), "learnt"),
    ],
)
def test_a_change_decides_alike_when_the_build_is_resumed(tmp_path, corpus, expected):
    assert fate(tmp_path, CORPUS) == "learnt"
    assert fate(tmp_path, corpus) == expected
    assert fate(tmp_path, corpus) == expected.replace("learnt", "same")


@pytest.mark.parametrize(
    ("corpus", "reason"),
    [
        (CORPUS[6:], "6.0 % of its data changed: that is too much"),
        (changed(1, role=Role.TEST), "now held out"),
    ],
)
def test_the_log_says_why_a_model_is_learnt_again(tmp_path, caplog, corpus, reason):
    fate(tmp_path, CORPUS)
    with caplog.at_level("INFO", "voicebuild"):
        fate(tmp_path, corpus)
    assert reason in caplog.text


def test_small_changes_add_up(tmp_path):
    fates = [fate(tmp_path, changed(count, text="mended")) for count in (0, 2, 4, 6, 8)]
    assert fates == ["learnt", "carried", "carried", "learnt", "carried"]


def test_a_recording_that_is_removed_and_later_held_out_is_unlearnt(tmp_path):
    steps = CORPUS, CORPUS[1:], changed(1, role=Role.TEST)
    assert [fate(tmp_path, corpus) for corpus in steps] == ["learnt", "carried", "learnt"]


def test_other_settings_a_damaged_memo_and_afresh_learn_again(tmp_path):
    fate(tmp_path, CORPUS)
    assert fate(tmp_path, CORPUS, afresh=True) == "same"
    assert fate(tmp_path, CORPUS[1:], afresh=True) == "learnt"
    assert fate(tmp_path, CORPUS[1:], key="others") == "learnt"
    (tmp_path / "model.vb").write_bytes(b"PK")
    assert fate(tmp_path, CORPUS[1:], key="others") == "learnt"


def test_the_aligner_minds_only_the_gains_of_rare_phones():
    then = {"aa": 500, "zh": 4}
    assert not rare_phones_gained(then, {"aa": 900, "zh": 5})
    assert rare_phones_gained(then, {"aa": 500, "zh": 9})
    assert rare_phones_gained(then, then | {"oy": 1})
