"""`vb init` and `vb import`, seen through the import stage that reads their result."""

import shutil

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from tests.corpus.samples import (
    RATE,
    babble,
    festvox_corpus,
    lines,
    numbered,
    put,
    record,
    snapshot,
)
from voicebuild.cli.main import vb
from voicebuild.corpus.checks import inspection
from voicebuild.corpus.source import Choices
from voicebuild.directory.creating import create_voice, import_corpus
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.errors import VoicebuildError
from voicebuild.formats.audio import read_audio, write_wav
from voicebuild.recipe.runner import Runner


def make(tmp_path, source, language="en"):
    create_voice(tmp_path / "my voice", language, source=source)
    return VoiceDirectory.open(tmp_path / "my voice")


def imported(directory, **settings):
    """The recordings that are used by id, and the kind of fault of each id that is not."""
    Runner(directory, {f"corpus.{key}": value for key, value in settings.items()}).run("import")
    products = Products(directory)
    left_out = [problem for problem in products.problems("import") if problem.left_out]
    used = {recording.id: recording for recording in products.recordings("import")}
    assert len({*used, *(problem.id for problem in left_out)}) == len(used) + len(left_out)
    return used, {problem.id: problem.kind for problem in left_out}


def roles(directory):
    return {name: recording.role for name, recording in imported(directory)[0].items()}


def held_out(directory):
    return [name for name, role in roles(directory).items() if role == "test"]


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    put(path, text.replace(old, new, 1))


def test_used_and_left_out_make_up_all_that_was_given(tmp_path):
    source = tmp_path / "source"
    record(source, "good", "cut", "mute", "blank", "twice", "garbled", "hushed")
    soundfile.write(source / "stereo.FLAC", np.outer(babble(rate=44100), [1, -1]), 44100)
    soundfile.write(source / "nan.wav", np.r_[babble(), np.inf], RATE, "FLOAT")
    write_wav(source / "silent.wav", np.zeros(RATE), RATE)
    (source / "cut.wav").write_bytes((source / "cut.wav").read_bytes()[:9000])
    put(source / "empty.wav", "")
    put(source / "phone.m4a", "not a format that we read")
    names = ["good", "stereo", "cut", "nan", "silent", "empty", "phone", "ghost", "twice"]
    names += ["hushed", "../../escape"]
    listing = "".join(f'( {name} "Some words." )\n' for name in names)
    put(source / "p.data", listing + '( twice "Other." )\n( blank "" )\n( garbled "open\n')
    before = snapshot(source)
    directory = make(tmp_path, source)
    used, left_out = imported(directory, exclude=["hushed"])
    assert {name: r.sample_rate for name, r in used.items()} == {"good": RATE, "stereo": 44100}
    assert left_out == {
        "cut": "truncated-audio",
        "nan": "non-finite-audio",
        "silent": "silent-audio",
        "empty": "empty-audio",
        "phone": "unreadable-audio",
        "ghost": "missing-audio",
        "twice": "repeated-id",
        "hushed": "excluded",
        "../../escape": "unsafe-id",
        "blank": "empty-text",
        "garbled": "malformed-line",
        "mute": "missing-text",
    }
    assert snapshot(source) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["my voice", "source"]

    record(directory.wav, "cut")
    edit(directory.prompts, '( nan "Some words." )\n', "")
    used, left_out = imported(directory)
    assert "cut" in used and "nan" not in {*used, *left_out}


def test_a_festvox_directory_is_adopted_unchanged(tmp_path):
    root = festvox_corpus(tmp_path / "cmu_us_me", numbered(1, 12))
    put(root / "etc/txt.done.data", '(u001 "Žluťoučký kůň.")\n(u002 "Ano.")\n', "cp1250")
    put(root / "etc/txt.done.data.test", '(u002 "Ano.")\n(u003 "Jen zde.")\n')
    put(root / "lab/u001.lab", "#\n1.0 125 pau\n")
    before = snapshot(root)
    create_voice(root, "grapheme", choices=Choices("cp1250"))
    directory = VoiceDirectory.open(root)
    assert held_out(directory) == ["u002", "u003"]
    assert imported(directory)[0]["u001"].text == "Žluťoučký kůň."
    assert snapshot(root).items() >= before.items()
    assert "cp1250" in directory.log.read_text(encoding="utf-8")


def test_no_addition_or_deletion_moves_an_utterance_between_roles(tmp_path):
    directory = make(tmp_path, festvox_corpus(tmp_path / "a", numbered(11, 35)))
    first = roles(directory)
    assert held_out(directory) == ["u019", "u029"]
    assert "validation" in first.values()
    import_corpus(directory, festvox_corpus(tmp_path / "b", numbered(1, 10)))
    assert held_out(directory) == ["u019", "u029", "u004"]
    edit(directory.prompts, lines('( {id} "{text}" )', numbered(11, 11)), "")
    del first["u011"]
    assert roles(directory).items() >= first.items()
    edit(directory.prompts, lines('( {id} "{text}" )', numbered(19, 19)), "")
    assert held_out(directory) == ["u029", "u004"]


def test_the_corpuss_own_test_list_stays_the_held_out_set(tmp_path):
    source = festvox_corpus(tmp_path / "a", numbered(1, 10))
    put(source / "etc/txt.done.data.test", '( u002 "Whatever." )\n')
    directory = make(tmp_path, source)
    import_corpus(directory, festvox_corpus(tmp_path / "b", numbered(11, 20)))
    assert held_out(directory) == ["u002"]


def test_a_whole_chapter_is_never_held_out_by_its_place(tmp_path):
    source = festvox_corpus(tmp_path / "a", numbered(1, 9))
    record(source / "wav", "u009", seconds=61)
    assert held_out(make(tmp_path, source)) == []


def test_importing_again_takes_changes_but_keeps_the_users_edits(tmp_path):
    source = festvox_corpus(tmp_path / "a", {"a": "One.", "b": "Two.", "c": "Three."})
    directory = make(tmp_path, source)
    edit(directory.prompts, '( b "Two." )', '; listened to\n( b "Mine." )')
    write_wav(directory.wav / "b.wav", babble(7), RATE)
    festvox_corpus(source, {"a": "Mended.", "b": "Theirs.", "c": "Three.", "d": "Four."})
    record(source / "wav", "c", seconds=3)
    outcome = import_corpus(directory, source)
    assert (outcome.added, outcome.updated, outcome.unchanged) == (1, 2, 1)
    assert "own text of b;" in outcome.changes[0] and "replaced/: wav/c.wav" in outcome.changes[1]
    used, _ = imported(directory)
    assert [(r.text, r.seconds) for r in used.values()] == [
        ("Mended.", 2),
        ("Mine.", 2),
        ("Three.", 3),
        ("Four.", 2),
    ]
    assert "; listened to" in directory.prompts.read_text(encoding="utf-8")


def test_another_corpus_cannot_overwrite_a_recording_of_the_same_name(tmp_path):
    directory = make(tmp_path, festvox_corpus(tmp_path / "day1", {"a": "One.", "b": "Two."}))
    second = festvox_corpus(tmp_path / "day2", {"a": "Other.", "B": "Capital."})
    record(second / "wav", "a", seconds=3)
    import_corpus(directory, second)
    used, left_out = imported(directory)
    assert [(r.text, r.seconds) for r in used.values()] == [("One.", 2), ("Two.", 2), ("Other.", 3)]
    assert left_out == {"day2/B": "id-clash"}


def test_a_moved_corpus_is_known_by_its_audio(tmp_path):
    directory = make(tmp_path, festvox_corpus(tmp_path / "a", numbered(1, 3)))
    outcome = import_corpus(directory, (tmp_path / "a").rename(tmp_path / "b"))
    assert (outcome.unchanged, outcome.problems) == (3, [])


def test_a_corpus_can_become_its_own_voice_directory(tmp_path):
    soundfile.write(put(tmp_path / "wav/a.wav", ""), np.outer(babble(), [1, 0]), RATE)
    put(tmp_path / "metadata.csv", "a|Some words.\n")
    before = snapshot(tmp_path)
    create_voice(tmp_path, "en", source=tmp_path)
    assert list(imported(VoiceDirectory.open(tmp_path))[0]) == ["a"]
    assert snapshot(tmp_path).items() >= before.items()


def test_kaldi_segments_are_cut_and_labels_are_copied(tmp_path):
    record(tmp_path / "k", "tape", seconds=5)
    for name, text in {"text": "a One.", "wav.scp": "r tape.wav", "segments": "a r 1 2.5"}.items():
        put(tmp_path / "k" / name, text)
    directory = make(tmp_path, tmp_path / "k")
    whole, _ = read_audio(tmp_path / "k/tape.wav")
    np.testing.assert_array_equal(read_audio(directory.wav / "a.wav")[0], whole[RATE:40_000])
    label = put(festvox_corpus(tmp_path / "f", {"b": "Two."}) / "lab/b.lab", "#\n2.0 125 pau\n")
    import_corpus(directory, tmp_path / "f")
    assert (directory.lab / "b.lab").read_bytes() == label.read_bytes()


def test_audio_is_measured_once_and_a_damaged_cache_is_redone(tmp_path, monkeypatch):
    directory = make(tmp_path, festvox_corpus(tmp_path / "a", numbered(1, 3)))
    imported(directory)
    read = []
    monkeypatch.setattr(inspection, "read_audio", lambda p: read.append(p.stem) or read_audio(p))
    edit(directory.prompts, "rain", "snow")
    import_corpus(directory, festvox_corpus(tmp_path / "b", numbered(4, 4)))
    expected = imported(directory)
    assert read == ["u004"]
    cache = directory.cache_folder("import") / "audio.vb"
    cache.write_bytes(cache.read_bytes().replace(b'"seconds":2.0', b'"seconds":9.0'))
    shutil.rmtree(directory.stage_folder("import"))
    assert imported(directory) == expected
    assert len(read) == 5


def test_a_refused_init_leaves_nothing_and_a_voice_is_not_overwritten(tmp_path):
    source = festvox_corpus(tmp_path / "a", numbered(1, 2))
    with pytest.raises(VoicebuildError, match="no such file"):
        make(tmp_path, tmp_path / "absent")
    with pytest.raises(VoicebuildError, match="grapheme"):
        make(tmp_path, source, "qqq")
    assert not (tmp_path / "my voice").exists()
    make(tmp_path, source)
    with pytest.raises(VoicebuildError, match="vb import"):
        make(tmp_path, source)


def test_each_days_take0_is_kept(tmp_path):
    card, directory = tmp_path / "card", None
    days = {"The kettle is on.": 2, "Bring two cups.": 3, "Mind the step.": 4}
    for text, seconds in [*days.items(), *days.items()]:
        festvox_corpus(card, {"take0": text})
        record(card / "wav", "take0", seconds=seconds)
        directory = directory or make(tmp_path, card)
        import_corpus(directory, card)
    used, _ = imported(directory)
    assert list(used) == ["take0", "take0_2", "take0_3"]
    assert {recording.text: recording.seconds for recording in used.values()} == days


def test_a_new_take_of_the_same_text_keeps_the_old_one_aside(tmp_path):
    source = festvox_corpus(tmp_path / "a", {"a": "One."})
    directory = make(tmp_path, source)
    first = (directory.wav / "a.wav").read_bytes()
    record(source / "wav", "a", seconds=3)
    import_corpus(directory, source)
    assert imported(directory)[0]["a"].seconds == 3
    assert (directory.replaced / "a.1.wav").read_bytes() == first
    assert (directory.replaced / "a.1.txt").read_text() == "One.\n"


def test_a_deleted_line_stays_deleted(tmp_path):
    source = festvox_corpus(tmp_path / "a", {"a": "One.", "b": "Two."})
    directory = make(tmp_path, source)
    edit(directory.prompts, '( b "Two." )\n', "")
    for _ in range(2):
        assert "deleted the lines: b" in import_corpus(directory, source).changes[0]
        assert list(imported(directory)[0]) == ["a"]
        (directory.wav / "b.wav").unlink(missing_ok=True)


def label_track(folder, cuts):
    put(folder / "tape.txt", "".join(f"{start}\t{end}\t{text}\n" for start, end, text in cuts))
    return folder


@pytest.fixture
def tape(tmp_path):
    """A voice cut from one recording, whose ninth sentence is held out."""
    record(tmp_path / "a", "tape", seconds=21)
    cuts = [(2 * n + 0.5, 2 * n + 2, text) for n, text in enumerate(numbered(1, 10).values())]
    return make(tmp_path, label_track(tmp_path / "a", cuts)), tmp_path / "a", cuts


def test_a_moved_boundary_mends_its_utterance_and_adds_none(tape):
    directory, source, cuts = tape
    before = roles(directory)
    delete_line(directory, "tape_00002500")
    cuts[1], cuts[8] = (2.6, 4, cuts[1][2]), (16.4, 18, "Quite other words.")
    moved = label_track(source, cuts).rename(source.with_name("moved"))
    outcome = import_corpus(directory, moved)
    assert (outcome.added, outcome.updated) == (0, 1)
    del before["tape_00002500"]
    assert roles(directory) == before
    mended = imported(directory)[0]["tape_00016500"]
    assert (mended.text, mended.seconds, mended.role) == ("Quite other words.", 1.6, "test")
    assert import_corpus(directory, moved).updated == 0


def test_split_and_joined_cuts_take_the_place_of_the_old_ones(tape):
    directory, source, cuts = tape
    edit(directory.prompts, cuts[0][2], "My own words.")
    first = (directory.wav / "tape_00000500.wav").read_bytes()
    anew = [(0.5, 1.2, "The rain"), (1.2, 2, "came down."), (2.5, 6, "Two in one."), *cuts[3:]]
    for expected in (3, 0):
        assert import_corpus(directory, label_track(source, anew)).added == expected
        used, left_out = imported(directory)
        assert sorted(r.text for r in used.values()) == sorted(text for *_, text in anew)
        assert not left_out
    assert (directory.replaced / "tape_00000500.1.wav").read_bytes() == first
    assert (directory.replaced / "tape_00000500.1.txt").read_text() == "My own words.\n"
    import_corpus(directory, label_track(source, cuts))
    assert sorted(r.text for r in imported(directory)[0].values()) == sorted(c[2] for c in cuts)


def test_a_cut_that_the_corpus_dropped_is_named_and_kept(tape):
    directory, source, cuts = tape
    (told,) = import_corpus(directory, label_track(source, cuts[1:])).changes
    assert told.startswith("No longer given") and told.endswith(": tape_00000500")
    assert len(imported(directory)[0]) == 10


def test_a_cell_that_was_blanked_takes_no_text_away(tmp_path):
    record(tmp_path / "sheet", "a", "b")
    put(tmp_path / "sheet/list.csv", "file,text\na.wav,The rain came.\nb.wav,It stopped.\n")
    directory = make(tmp_path, tmp_path / "sheet")
    put(tmp_path / "sheet/list.csv", "file,text\na.wav,The rain came.\nb.wav,\n")
    (told,) = import_corpus(directory, tmp_path / "sheet").changes
    assert told.startswith("Blank in the corpus") and told.endswith(" b")
    assert imported(directory)[0]["b"].text == "It stopped."


def test_another_session_under_the_same_name_replaces_no_cut(tape):
    directory, source, _ = tape
    write_wav(source / "tape.wav", babble(1, seconds=9), RATE)
    import_corpus(directory, label_track(source, [(0.5, 2, "New day."), (2.6, 6, "New tale.")]))
    assert len(imported(directory)[0]) == 12


def test_a_folder_that_gains_a_day_does_not_bring_the_first_twice(tmp_path):
    trip = tmp_path / "trip"
    record(trip / "day1", "take0")
    put(trip / "day1/take0.txt", "Shut the gait.")
    directory = make(tmp_path, trip)
    record(trip / "day2", "take0", seconds=3)
    put(trip / "day1/take0.txt", "Shut the gate.")
    put(trip / "day2/take0.txt", "Feed both goats.")
    import_corpus(directory, trip)
    texts = {name: recording.text for name, recording in imported(directory)[0].items()}
    assert texts == {"take0": "Shut the gate.", "day2_take0": "Feed both goats."}


def delete_line(directory, name):
    kept = directory.prompts.read_text().splitlines(keepends=True)
    put(directory.prompts, "".join(line for line in kept if f" {name} " not in line))


def test_deleting_a_line_moves_no_role_in_an_adopted_directory(tmp_path):
    create_voice(festvox_corpus(tmp_path, numbered(1, 21)), "en")
    directory = VoiceDirectory.open(tmp_path)
    delete_line(directory, "u002")
    assert held_out(directory) == ["u009", "u019"]
    delete_line(directory, "u003")
    import_corpus(directory, festvox_corpus(tmp_path / "more", numbered(22, 32)))
    assert held_out(directory) == ["u009", "u019", "u029"]


def test_imports_go_on_holding_out_after_a_line_is_deleted(tmp_path):
    directory = make(tmp_path, festvox_corpus(tmp_path / "a", numbered(1, 21)))
    delete_line(directory, "u002")
    import_corpus(directory, festvox_corpus(tmp_path / "b", numbered(22, 32)))
    assert held_out(directory) == ["u009", "u019", "u029"]


def test_copies_of_a_held_out_recording_train_nothing(spoken_corpus, tmp_path):
    directory = make(tmp_path, spoken_corpus)
    text = imported(directory)[0]["s09"].text
    samples, rate = read_audio(directory.wav / "s19.wav")
    write_wav(directory.wav / "quieter.wav", np.pad(samples, (333, 0)) / 5, rate)
    shutil.copy(directory.wav / "s01.wav", directory.wav / "again.wav")
    with directory.prompts.open("a") as prompts:
        prompts.write(f'( quieter "Other words." )\n( again "{text.upper().rstrip(".")}" )\n')
    assert held_out(directory) == [*(f"s{tens}9" for tens in range(7)), "quieter", "again"]


def test_a_check_that_fails_names_the_last_builds_overrides(tmp_path):
    directory = make(tmp_path, festvox_corpus(tmp_path / "a", numbered(1, 2)))
    Runner(directory, {"language": "english"}).run("import")
    result = CliRunner().invoke(vb, ["check", str(directory.root)])
    assert result.exit_code and "--set still holds for language" in result.output


@pytest.mark.parametrize("name", ["build/thesis.pdf", "report.html"])
def test_init_refuses_a_folder_in_which_a_build_would_replace_something(tmp_path, name):
    put(tmp_path / name, "mine")
    with pytest.raises(VoicebuildError, match=f"would replace {name.partition('/')[0]}"):
        create_voice(tmp_path, "en")
    assert len(snapshot(tmp_path)) == 1
