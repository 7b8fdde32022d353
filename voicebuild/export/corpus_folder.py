"""Writing a labelled corpus into a folder that another tool, or its user, may have worked in.

A list of checksums tells the last export's own files, which the next replaces, from all others.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from voicebuild.corpus.exported import LIST_NAME, listed_files
from voicebuild.corpus.store import TrackStore
from voicebuild.errors import VoicebuildError
from voicebuild.export.edits import set_aside
from voicebuild.formats.audio import wav_bytes
from voicebuild.formats.display import counted, some
from voicebuild.formats.files import checksum, write_bytes
from voicebuild.formats.guard import check_place, guarding
from voicebuild.utterance.structure import Utterance

File = tuple[str, bytes]  # its path in the folder, and its content

_REMEDY = "Choose another -o, or add --force, which first copies your version to replaced-N there."


@dataclass(frozen=True)
class CorpusFolder:
    root: Path
    format_name: str
    force: bool

    @property
    def _record(self) -> str:
        return LIST_NAME.format(self.format_name)

    def write(self, derived: Callable[[], Iterable[File]], sources: Iterable[File]) -> list[str]:
        """Returns notes. Someone else's version of a source is kept, even under `force`."""
        last = self._last_written()
        ours = {name for name, digest in last.items() if self._is_unchanged(name, digest)}
        kept, lost = self._edits(derived(), last, ours)
        if lost and not self.force:
            others = f" and {counted(len(lost) - 1, 'other')}" if lost[1:] else ""
            cause = f"the export would replace this file{others}, edited or made by something else"
            raise VoicebuildError(cause, _REMEDY, self.root / lost[0])
        notes = set_aside([self.root / name for name in lost], self.root, nested=True)
        record, unused = dict(last), set(last)
        try:
            for name, content in derived():
                unused.discard(name)
                if name not in kept:
                    record[name] = self._put(name, content)
            for name, content in sources:
                unused.discard(name)
                if name in ours or not (self.root / name).exists():
                    record[name] = self._put(name, content)
                elif (self.root / name).read_bytes() != content:
                    kept.add(name)
            for name in unused & ours:
                (self.root / name).unlink()
                del record[name]
        finally:
            rows = "".join(f"{digest}  {name}\n" for name, digest in sorted(record.items()))
            self._put(self._record, rows.encode())
        if gone := sorted(unused & ours):
            notes.append(f"Removed {counted(len(gone), 'file')} no longer needed: {some(gone)}.")
        if kept := kept | {name for name in unused - ours if (self.root / name).exists()}:
            notes.append(f"Kept your {counted(len(kept), 'file')}: {some(sorted(kept))}.")
        return notes

    def _last_written(self) -> dict[str, str]:
        listed = listed_files(self.root / self._record)
        # Once `vb init` has adopted the folder, these are a voice's recordings and transcripts.
        adopted = ("wav/", "etc/") if (self.root / "voice.toml").exists() else ()
        return {name: digest for name, digest in listed.items() if not name.startswith(adopted)}

    def _is_unchanged(self, name: str, digest: str) -> bool:
        """To link or write-protect a file is to make it one's own."""
        path = self.root / name
        is_plain = path.is_file() and not path.is_symlink() and bool(path.stat().st_mode & 0o222)
        return is_plain and checksum(path.read_bytes()) == digest

    def _edits(
        self, files: Iterable[File], last: dict[str, str], ours: set[str]
    ) -> tuple[set[str], list[str]]:
        """Those that the export has nothing new for, and those that it would replace."""
        keep: set[str] = set()
        lost: list[str] = []
        for name, content in files if self.root.exists() else ():
            path = self.root / name
            if not path.exists():
                check_place(path)  # now, so that a refusal leaves no half of an export
            elif name not in ours and path.read_bytes() != content:
                if last.get(name) == checksum(content) and not self.force:
                    keep.add(name)
                else:
                    lost.append(name)
        return keep, lost

    def _put(self, name: str, content: bytes) -> str:
        path = self.root / name
        if not path.exists():
            write_bytes(path, content)
        elif path.read_bytes() != content:
            with guarding(force=True):  # the checksums have done the guard's work
                write_bytes(path, content)
        return checksum(content)


def wav_files(utterances: Sequence[Utterance], store: TrackStore) -> Iterator[File]:
    for utterance in utterances:
        yield f"wav/{utterance.id}.wav", wav_bytes(store.audio(utterance.id), store.sample_rate)
