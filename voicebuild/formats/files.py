"""The one way to write a file: a reader sees the old content or the new, never a part."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from voicebuild.formats.guard import check_kind, check_place

PARTIAL_SUFFIX = ".vb-partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path`, or what that links to, if the block succeeds."""
    is_new = not os.path.lexists(path) and path.parent.is_dir()  # as are thousands in a build
    if not is_new and is_stream(path):
        yield path
        return
    check_place(path)
    target = path if is_new else Path(os.path.realpath(path))
    if not is_new:
        target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        yield scratch
        if target.is_file():
            check_kind(path, scratch)
            with suppress(OSError):  # some file systems have no permissions
                shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, os.fspath(scratch)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from error
        raise
    finally:
        scratch.unlink(missing_ok=True)


def is_stream(path: Path) -> bool:
    """A device, a pipe or a link to standard output must be written to, not replaced."""
    if not path.is_file():
        return path.exists() and not path.is_dir()
    with suppress(OSError):
        return path.is_symlink() and os.path.samestat(path.stat(), os.fstat(1))
    return False


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(value, ensure_ascii=False, indent=1) + "\n")


def flush_to_disk(path: Path) -> None:
    """Make a file and its name outlast a power cut."""
    places = [(path, os.O_RDWR)] + [(path.parent, os.O_RDONLY)] * (os.name == "posix")
    for place, mode in places:
        descriptor = os.open(place, mode)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def checksum(content: bytes) -> str:
    """As sha256sum prints it."""
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:32]


def value_digest(value: Any) -> str:
    """A digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
