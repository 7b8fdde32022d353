"""Exporting again without losing what the user changed in the last export.

Checksums tell an edited file from one as it was written. A file that has none, or that is
replaced by force, is first copied into a folder `replaced-N`.
"""

import itertools
import re
import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import checksum, write_bytes
from voicebuild.formats.guard import check_place

CHECKSUMS = "SHA256SUMS"  # as sha256sum writes and checks them

_ROW = re.compile(rb"^([0-9a-f]{64})  ([^/\\\r\n\0]+)\r?$", re.MULTILINE)
_STAMP = re.compile(rb"^;; checksum ([0-9a-f]{16})\r?\n?", re.MULTILINE)
_REMEDY = "Choose another -o, or add --force, which keeps your version in a folder beside it."


def with_checksums(files: Mapping[str, bytes]) -> dict[str, bytes]:
    rows = "".join(f"{checksum(content)}  {name}\n" for name, content in files.items())
    return {**files, CHECKSUMS: rows.encode()}


@dataclass(frozen=True)
class Update:
    """What a new export does to the files in a voice's folder, by name."""

    write: list[str]
    remove: list[str]  # the last export's, and not needed
    keep: list[str]  # edited, and the export has nothing new for them
    set_aside: list[str]

    @classmethod
    def of(cls, folder: Path, files: Mapping[str, bytes], force: bool) -> "Update":
        record = folder / CHECKSUMS
        rows = _ROW.findall(record.read_bytes()) if record.is_file() else []
        written = {name.decode(errors="replace"): digest.decode() for digest, name in rows}
        new = {name: checksum(content) for name, content in files.items()}
        present = {
            name: checksum((folder / name).read_bytes())
            for name in new | written
            if (folder / name).is_file()
        }
        differing = [name for name in new if present.get(name) != new[name]]
        edited = [n for n in differing if n in present and present[n] != written.get(n)]
        keep = [] if force else [name for name in edited if written.get(name) == new[name]]
        lost = [name for name in edited if name not in keep]
        if lost and written and not force:
            cause = f"the export would replace your changes to {', '.join(lost)}"
            raise VoicebuildError(cause, _REMEDY, folder)
        unused = [
            name for name in written if name not in new and present.get(name) == written[name]
        ]
        return cls([name for name in differing if name not in keep], unused, keep, lost)


def set_aside(paths: Collection[Path], beside: Path, nested: bool = False) -> list[str]:
    """Copy files into a new folder within `beside`. Returns a note that says so, if any were.

    If `nested`, they keep their paths from `beside`.
    """
    if not paths:
        return []
    folders = (beside / f"replaced-{number}" for number in itertools.count(1))
    folder = next(folder for folder in folders if not folder.exists())
    folder.mkdir()
    for path in paths:
        copy = folder / (path.relative_to(beside) if nested else path.name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy)
    return [f"What was replaced and may hold your changes is kept in {folder}."]


def write_stamped(folder: Path, files: Mapping[str, bytes], start: bytes, force: bool) -> list[str]:
    """Write Scheme files that end with their own checksums. Ours begin with `start`."""
    doubtful = []
    for path in (folder / name for name in files):
        check_place(path)
        if not (path.is_file() and (present := path.read_bytes())):
            continue
        stamp = _STAMP.search(present)
        if stamp and checksum(_STAMP.sub(b"", present)).startswith(stamp[1].decode()):
            continue
        if not force and (stamp or not present.startswith(start)):
            whose = "your changes to this file" if stamp else "a file that voicebuild did not write"
            raise VoicebuildError(f"the export would replace {whose}", _REMEDY, path)
        doubtful.append(path)
    notes = set_aside(doubtful, folder)
    for name, content in files.items():
        write_bytes(folder / name, content + f";; checksum {checksum(content)[:16]}\n".encode())
    return notes
