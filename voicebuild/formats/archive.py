"""Models on disk: a zip of one JSON document and raw arrays, with no pickle.

A *state* is a dict of JSON values, lists, dicts and numpy arrays. Members are stored
uncompressed, so an archive never takes much more memory than its size on disk.
"""

import hashlib
import json
import math
import os
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import replacing, value_digest
from voicebuild.state import State

_DOCUMENT = "state.json"
# Parsed JSON can take 25 times its length. A voice's own is about 0.1 MB.
_MAX_DOCUMENT_BYTES = 16 * 2**20
_ARRAY = "$array"
_DTYPES = ("|b1", "|i1", "|u1", "<i2", "<u2", "<i4", "<u4", "<i8", "<u8", "<f2", "<f4", "<f8")


class DamagedArchiveError(VoicebuildError):
    """The file is not an archive that `write_archive` finished."""


def write_archive(path: Path, state: State) -> None:
    """Write by rename; equal states give equal bytes."""
    arrays: list[np.ndarray] = []

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray):
            raise TypeError(f"cannot store a {type(value).__name__}")
        array = np.asarray(value, value.dtype.newbyteorder("<"), order="C")
        if array.dtype.str not in _DTYPES:
            raise TypeError(f"cannot store an array of {array.dtype}")
        arrays.append(array)
        return {_ARRAY: len(arrays) - 1, "dtype": array.dtype.str, "shape": array.shape}

    document = json.dumps(state, default=set_aside, ensure_ascii=False, separators=(",", ":"))
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DOCUMENT), document)
        for index, array in enumerate(arrays):
            content = array.reshape(-1).view(np.uint8).data
            archive.writestr(zipfile.ZipInfo(f"arrays/{index}"), content)


def state_digest(state: State) -> str:
    """A digest of anything that an archive can hold."""

    def stand_in(value: np.ndarray | np.generic) -> Any:
        content = hashlib.sha256(np.ravel(value).view(np.uint8).data).hexdigest()
        return [value.dtype.str, value.shape, content]

    return value_digest(json.dumps(state, default=stand_in))


def read_archive(path: Path, max_document_bytes: int = _MAX_DOCUMENT_BYTES) -> State:
    """Read a state back, checking every member's checksum. The arrays are read-only."""
    with path.open("rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                return _read_state(archive, os.fstat(stream.fileno()).st_size, max_document_bytes)
        except _SIGNS_OF_DAMAGE as error:
            raise DamagedArchiveError(
                f"the file is truncated, damaged or not made by voicebuild ({error})",
                "Copy or build it again.",
                path,
            ) from error


_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    ArithmeticError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


def _read_state(archive: zipfile.ZipFile, file_bytes: int, max_document_bytes: int) -> State:
    unread_bytes = file_bytes

    def member(name: str) -> bytes:
        nonlocal unread_bytes
        info = archive.getinfo(name)
        unread_bytes -= max(info.file_size, info.compress_size)
        if info.compress_type != zipfile.ZIP_STORED or unread_bytes < 0:
            raise ValueError("it unpacks to more than its own size")
        return archive.read(info)

    def restore(value: dict[str, Any]) -> Any:
        if _ARRAY not in value:
            return value
        shape = value["shape"]
        if value["dtype"] not in _DTYPES or not all(0 <= n <= file_bytes for n in shape):
            raise ValueError("an array has an impossible type or shape")
        flat = np.frombuffer(member(f"arrays/{value[_ARRAY]}"), value["dtype"])
        if flat.size != math.prod(shape):
            raise ValueError("an array does not have its stated size")
        return flat.reshape(shape)

    if archive.getinfo(_DOCUMENT).file_size > max_document_bytes:
        raise ValueError(f"its description is over {max_document_bytes // 2**20} MB")
    state = json.loads(member(_DOCUMENT), object_hook=restore)
    if not isinstance(state, dict):
        raise ValueError("its description is not an object")
    return state
