"""Finding out how a corpus is laid out, and reading it."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from voicebuild.corpus.archives import is_archive, unpack
from voicebuild.corpus.entries import Entry, screen, shown, untranscribed, with_distinct_ids
from voicebuild.corpus.exported import exported_copies, unread_exports
from voicebuild.corpus.folder import AUDIO_FOLDERS, AudioIndex, is_audio, walk
from voicebuild.corpus.label_files import LABEL_FOLDERS, Labels, pair_labels
from voicebuild.corpus.layouts.search import instead_of_words, read_file, read_folder
from voicebuild.corpus.manifest import Problem
from voicebuild.corpus.source import NO_CHOICES, Choices, Source
from voicebuild.corpus.speakers import choose_speakers, with_speakers
from voicebuild.errors import VoicebuildError
from voicebuild.formats.display import some
from voicebuild.formats.text import Decoded

_VOICE_MARKER = ("voice.toml",)
_ADD_TEXT = "Add its text to the corpus and run `vb import` again."


class _Scratch:
    """A temporary folder that lasts as long as anything refers to it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="voicebuild-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@dataclass(frozen=True)
class Corpus:
    """What a corpus offers. Every id that it gave is in `entries` or left out in `problems`."""

    root: Path
    origin: Path  # the transcript file, or the folder when there are many
    description: str
    entries: list[Entry]
    problems: list[Problem]
    held_out: set[str] | None
    labels: Labels
    notes: list[str]
    readings: list[Decoded]
    scratch: _Scratch | None = None  # holds what was unpacked


def read_corpus(path: Path, choices: Choices = NO_CHOICES) -> Corpus:
    """Read a corpus from its folder, its archive, its transcript file or one long recording."""
    if not path.exists():
        raise VoicebuildError("there is no such file or folder", "Check the path.", path)
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a linked file belongs where its link is)
    scratch = _Scratch()
    if not is_archive(path):
        return _read_unpacked(path, choices, scratch)
    unpacked = scratch.path / "archive"
    try:
        corpus = _read_unpacked(unpack(path, unpacked), choices, scratch)
    except VoicebuildError as error:
        error.path = str(error.path or path).replace(str(unpacked), str(path))
        raise
    return replace(corpus, root=path, origin=path)


def _read_unpacked(path: Path, choices: Choices, scratch: _Scratch) -> Corpus:
    root, files = _files_around(path)
    unread = unread_exports(root, files)
    copies = dict.fromkeys(exported_copies(root, files))
    files = [file for file in files if file not in copies]
    source = Source(AudioIndex(root, files, follow_paths=True), choices)
    transcript = read_folder(files, source) if path.is_dir() else read_file(path, files, source)
    if not choices.column and (kind := instead_of_words(transcript)):
        raise VoicebuildError(
            f"the texts are all {kind}, such as {transcript.entries[0].text[:60]!r}",
            "Give what was said in words; if a column holds it, name that with --column.",
            transcript.files[0],
        )
    single = len(transcript.files) == 1 or transcript.held_out is not None
    listed = len(transcript.files) <= 1 + (transcript.held_out is not None)
    named = with_speakers(transcript.entries, root, listed)
    entries = choose_speakers(named, choices.speakers, path)
    strays = untranscribed(transcript.entries, source.index, _ADD_TEXT)
    notes = list(dict.fromkeys(transcript.notes))
    if copies:
        names = some([shown(file, root) for file in copies])
        notes.append(f"Passed over, since `vb export` wrote them and they are unedited: {names}")
    if unread:
        names = some([f"{shown(folder, root)}/" for folder in unread])
        notes.append(f"Passed over what `vb export` wrote, with any edits to it, in: {names}")
    if others := len(transcript.entries) - len(entries):
        nameless = sum(not e.speaker for e in named) - sum(not e.speaker for e in entries)
        unknown = f"{nameless + len(strays)} of no known speaker"
        notes.append(f"Passed over: {others - nameless} of other speakers, {unknown}")
        notes += ["To take a line that names nobody, write its speaker in it"] * bool(nameless)
        strays = []
    kept, problems = screen(with_distinct_ids(entries + strays, root))
    origin = transcript.files[0] if single else root
    readings = source.readings(transcript.files + transcript.further)
    details = [shown(origin, root)] * single + [reading.encoding for reading in readings]
    description = f"{transcript.layout} ({', '.join(details)})"
    labels, passed = pair_labels(
        files, transcript.entries, {*transcript.files}, source, scratch.path
    )
    notes, held_out = passed + notes, transcript.held_out
    return Corpus(
        root, origin, description, kept, problems, held_out, labels, notes, readings, scratch
    )


def _files_around(path: Path) -> tuple[Path, list[Path]]:
    """The corpus's folder and files. A transcript in etc/ or data/ has its audio further up."""
    folder = path if path.is_dir() else path.parent
    if path.is_dir() and (path / "etc" / "txt.done.data").is_file() and (path / "wav").is_dir():
        # The rest is Festvox's own work.
        return path, [*_walk_with_labels(path, ("etc", "wav")), *sorted(path.glob("*.mlf"))]
    files = walk(folder, _VOICE_MARKER)
    if any(map(is_audio, files)):
        return folder, files
    beside = _walk_with_labels(folder.parent, AUDIO_FOLDERS)
    return (folder.parent, files + beside) if any(map(is_audio, beside)) else (folder, files)


def _walk_with_labels(root: Path, names: Sequence[str]) -> list[Path]:
    folders = sorted(
        folder
        for folder in root.glob("*")
        if folder.name.lower() in names or LABEL_FOLDERS.fullmatch(folder.name)
    )
    return [file for folder in folders if folder.is_dir() for file in walk(folder)]
