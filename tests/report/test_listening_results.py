import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import write_json
from voicebuild.report.listening.answers import read_answers
from voicebuild.report.listening.design import Key
from voicebuild.report.listening.results import mean_interval, result_tables, sign_test


def make_key(folder, kind):
    clips = {f"{name}{n}": [name, f"s{n}"] for name in ("old", "new") for n in range(4)}
    write_json(folder / "t.key.json", asdict(Key("t1", kind, ["old", "new"], clips)))


def sheet(folder, listener, answers, test="t1", name=None):
    path = folder / f"{name or listener}.json"
    rows = [{"clips": clips.split(), "answer": value} for clips, value in answers.items()]
    write_json(path, {"test": test, "listener": listener, "answers": rows})
    return path


@pytest.mark.parametrize(("wins", "losses"), [(9, 1), (3, 3), (0, 6), (700, 620)])
def test_the_sign_test_agrees_with_scipy(wins, losses):
    assert sign_test(wins, losses) == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)


def test_intervals_cover_the_truth_when_listeners_and_sentences_differ():
    random = np.random.default_rng(0)
    covered = 0
    for _ in range(60):
        grid = random.normal(size=(12, 1)) + random.normal(size=12) + random.normal(size=(12, 12))
        low, high = mean_interval({(str(i), str(j)): v for (i, j), v in np.ndenumerate(grid)})
        covered += low < 0 < high
        assert high - low < 3
    assert covered >= 52  # taking the answers as independent would cover about half


def test_preferences_are_counted_whichever_side_a_condition_was_on(tmp_path):
    make_key(tmp_path, "ab")
    answers = {"old0 new0": "B", "new1 old1": "A", "new2 old2": "B", "old3 new3": "none"}
    for listener in "ab":
        sheet(tmp_path, listener, answers)
    shares, differences = result_tables(*read_answers([tmp_path]))
    assert shares.caption == "Preferences (2 listeners, 8 answers)"
    assert [row[1:4] for row in shares.rows] == [
        ("old", "2", "25.0"),
        ("new", "4", "50.0"),
        ("no preference", "2", "25.0"),
    ]
    _, lead, _, by_answer, by_listener = differences.rows[0]
    assert (lead, by_answer, by_listener) == ("-25.0", "2:4, p = 0.688", "0:2, p = 0.500")


def test_opinions_are_paired_by_listener_and_sentence(tmp_path, caplog):
    make_key(tmp_path, "mos")
    sheet(tmp_path, "a", {"old0": 2, "new0": 4, "old1": 3, "new1": 4, "old2": 4})
    means, differences = result_tables(*read_answers([tmp_path]))
    assert means.rows == [("old", "3.00", "n/a", "3"), ("new", "4.00", "n/a", "2")]
    assert differences.rows[0][1] == "-1.50"
    assert "answers only 5 of 8 questions" in caplog.text


def test_a_listener_who_sends_twice_counts_once(tmp_path, caplog):
    make_key(tmp_path, "mos")
    sheet(tmp_path, "a", {"old0": 1}, name="early")
    sheet(tmp_path, "a", {"old0": 2, "new0": 4}, name="late")
    assert [answer.value for answer in read_answers([tmp_path])[1]] == [2, 4]
    assert "early.json: left out: same listener" in caplog.text


def test_of_equally_full_files_without_a_revision_the_browser_s_later_copy_counts(tmp_path):
    make_key(tmp_path, "mos")
    for name, value in (("a (10)", 5), ("a (9)", 3), ("a", 1)):
        sheet(tmp_path, "a", {"old0": value}, name=name)
    assert [answer.value for answer in read_answers([tmp_path])[1]] == [5]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_is_read(tmp_path, encoding):
    make_key(tmp_path, "mos")
    path = sheet(tmp_path / "answers", "a", {"old0": 2})
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert read_answers([path])[1][0].value == 2


@pytest.mark.parametrize(
    ("answers", "test", "message"),
    [
        ({"old0": 6}, "t1", "answer 1 is repeated or is not one"),
        ({"old0": True}, "t1", "answer 1 is"),
        ({"old0": 3, "other": 3}, "t1", "answer 2 is"),
        ({"old0": 3, " old0": 3}, "t1", "answer 2 is repeated"),
        ({}, "t1", "no question was answered"),
        ({"old0": 3}, "t2", "key of this test was not found"),
    ],
)
def test_bad_answers_are_refused_by_file(tmp_path, answers, test, message):
    make_key(tmp_path, "mos")
    with pytest.raises(VoicebuildError, match=rf"a\.json: .*{message}"):
        read_answers([sheet(tmp_path, "a", answers, test)])


@pytest.mark.parametrize("name", ["stray.json", "stray.key.json"])
@pytest.mark.parametrize("content", [b'{"name": "x"}', b"[]", b'{"test": "t1", "li', b"\0\1\xff"])
def test_a_stray_file_is_named_and_stops_nothing_unless_given(tmp_path, caplog, name, content):
    make_key(tmp_path, "mos")
    answers = sheet(tmp_path, "a", {"old0": 3})
    (tmp_path / name).write_bytes(content)
    (tmp_path / "folder.json").mkdir()
    assert len(read_answers([tmp_path])[1]) == 1
    assert f"{name}: left out" in caplog.text
    with pytest.raises(VoicebuildError, match=name):
        read_answers([tmp_path / name, answers])


def test_answers_to_two_tests_are_not_mixed(tmp_path):
    make_key(tmp_path, "mos")
    with pytest.raises(VoicebuildError, match="another test"):
        read_answers([sheet(tmp_path, "a", {"old0": 3}), sheet(tmp_path, "b", {"old0": 3}, "t2")])


ATOMS = st.sampled_from([None, 3, 2.5, "A", "none", "old0", "new0", ["old0", "new0"], ["old0"]])
VALUES = st.recursive(
    ATOMS, lambda inner: st.lists(inner) | st.fixed_dictionaries({"clips": inner, "answer": inner})
)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.sampled_from(["ab", "mos"]), VALUES)
def test_any_answers_give_tables_or_our_own_error(tmp_path_factory, kind, answers):
    folder = tmp_path_factory.mktemp("answers")
    make_key(folder, kind)
    text = json.dumps({"test": "t1", "listener": "a", "answers": answers})
    (folder / "a.json").write_text(text, "utf-8")
    try:
        assert len(result_tables(*read_answers([folder / "a.json"]))) == 2
    except VoicebuildError as error:
        assert error.path == folder / "a.json"
