"""Exporting labels again, into a folder that has the last export and the user's own files."""

import hashlib

import pytest

from tests.corpus.samples import put
from voicebuild.corpus.layouts.detection import read_corpus
from voicebuild.errors import VoicebuildError
from voicebuild.export.corpus_folder import CorpusFolder
from voicebuild.formats.guard import guarding

FIRST = {"lab/a.lab": "a", "lab/b.lab": "b", "wav/a.wav": "A", "wav/b.wav": "B"}
FIRST |= {"etc/txt.done.data": "a b"}
REBUILT = {"lab/a.lab": "a2", "wav/a.wav": "A2", "etc/txt.done.data": "a"}


def export(root, files, force=False):
    rows = [(name, text.encode()) for name, text in files.items()]
    derived = [row for row in rows if row[0].startswith("lab/")]
    sources = [row for row in rows if row not in derived]
    with guarding(force=force):
        return " ".join(CorpusFolder(root, "hts", force).write(lambda: derived, sources))


def held(root):
    paths = (path for path in root.glob("*/**/*") if path.is_file())
    return {path.relative_to(root).as_posix(): path.read_text(encoding="utf-8") for path in paths}


@pytest.fixture
def root(tmp_path):
    export(tmp_path / "out", FIRST)
    return tmp_path / "out"


def test_an_unedited_export_becomes_the_new_one(root):
    assert export(root, FIRST) == ""
    assert "lab/b.lab wav/b.wav" in export(root, REBUILT)
    assert held(root) == REBUILT


def test_edits_that_are_not_in_the_way_stay_and_are_named(root):
    mine = {"lab/a.lab": "mine", "lab/b.lab": "mine", "wav/a.wav": "mine"}
    for name, text in mine.items():
        put(root / name, text)
    rebuilt = REBUILT | {"lab/a.lab": "a"}
    for _ in range(2):
        assert "Kept your 3 files: lab/a.lab lab/b.lab wav/a.wav" in export(root, rebuilt)
        assert held(root) == rebuilt | mine


@pytest.mark.parametrize("way", ["edited", "protected", "linked", "no checksums"])
def test_a_file_in_the_way_stops_it_or_by_force_is_set_aside(root, way):
    label = root / "lab/a.lab"
    if way == "edited":
        put(label, "mine")
    elif way == "protected":
        label.chmod(0o444)
    elif way == "linked":
        label.symlink_to(label.rename(root / "my.lab"))
    else:
        (root / "voicebuild-hts.sha256").unlink()
    before = held(root)
    with pytest.raises(VoicebuildError, match="would replace"):
        export(root, REBUILT)
    assert held(root) == before
    assert "replaced-1" in export(root, REBUILT, force=True)
    assert held(root)["replaced-1/lab/a.lab"] == before["lab/a.lab"]
    assert held(root)["lab/a.lab"] == "a2"


def test_recordings_that_were_there_first_never_become_ours(tmp_path):
    put(tmp_path / "wav/a.wav", "A")
    put(tmp_path / "wav/b.wav", "B")
    export(tmp_path, FIRST)
    export(tmp_path, REBUILT, force=True)
    assert held(tmp_path) == REBUILT | {"wav/a.wav": "A", "wav/b.wav": "B"}


def test_an_adopted_folder_keeps_its_recordings_and_text(root):
    put(root / "voice.toml", "")
    export(root, REBUILT)
    sources = {name: text for name, text in FIRST.items() if not name.startswith("lab/")}
    assert held(root) == sources | {"lab/a.lab": "a2"}


def test_the_checksums_reach_nothing_outside_the_folder(root):
    mine = put(root.parent / "mine", "x")
    digest = hashlib.sha256(b"x").hexdigest()
    put(root / "voicebuild-hts.sha256", f"{digest}  ../mine\n{digest}  {mine}\n")
    export(root, FIRST)
    assert mine.exists()


@pytest.mark.parametrize("place", ["out", "exports/hts"])
def test_an_export_inside_a_festvox_directory_is_named_on_import(tmp_path, place):
    put(tmp_path / "etc/txt.done.data", '( a "Hello." )\n')
    put(tmp_path / "wav/a.wav", "A")
    export(tmp_path / place, FIRST)
    corpus = read_corpus(tmp_path)
    assert not corpus.labels
    assert any(note.endswith(f" {place}/") for note in corpus.notes)
