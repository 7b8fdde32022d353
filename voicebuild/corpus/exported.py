"""The list of what an export of labels wrote, which tells its files from a corpus's own."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from voicebuild.corpus.folder import is_audio, name_of
from voicebuild.formats.files import checksum

# Not SHA256SUMS: a corpus may come with one, and its recordings would pass for ours.
LIST_NAME = "voicebuild-{}.sha256"
_ROW = re.compile(r"^([0-9a-f]{64})  ([^\\\r\n\0]+)\r?$", re.MULTILINE)


def listed_files(path: Path) -> dict[str, str]:
    """The digest of each file, by its path from the list's folder, which it may not leave."""
    text = path.read_bytes().decode("utf-8-sig", "replace") if path.is_file() else ""
    return {
        name: digest
        for digest, name in _ROW.findall(text)
        if not (Path(name).anchor or ".." in Path(name).parts)
    }


def unread_exports(root: Path, files: Sequence[Path]) -> list[Path]:
    """The exports up to two folders below `root` that hold none of `files`."""
    lists = (path for depth in (1, 2) for path in root.glob("*/" * depth + LIST_NAME.format("*")))
    folders = {path.parent for path in lists}
    if not folders:
        return []
    return sorted(folders.difference(*(file.parents for file in files)))


def exported_copies(root: Path, files: Sequence[Path]) -> list[Path]:
    """The unedited labels and audio that an export made of this corpus's own recordings.

    An export that holds the only recordings is a corpus itself, and has none.
    """
    pattern = LIST_NAME.format("*")
    lists = {*root.glob(pattern), *(file for file in files if fnmatchcase(file.name, pattern))}
    written = {
        path.parent / name: digest for path in lists for name, digest in listed_files(path).items()
    }
    if not written:
        return []
    own = {name_of(file) for file in files if is_audio(file) and file not in written}
    return [
        file
        for file in files
        if file in written and name_of(file) in own and file.is_file()
        if checksum(file.read_bytes()) == written[file]
    ]
