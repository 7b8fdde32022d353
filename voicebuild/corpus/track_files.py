"""One recording's tracks on disk: a signature, a checksum, their shape, and three float32 arrays.

Every stage reads each of these, and a zip archive takes four times as long to open.
"""

import struct
import zlib
from pathlib import Path

import numpy as np

from voicebuild.dsp.tracks import BANDS, Tracks
from voicebuild.formats.archive import DamagedArchiveError, read_archive
from voicebuild.formats.files import write_bytes

_SIGNATURE = b"vbtracks"
_HEADER = struct.Struct("<8sIII")  # signature, CRC-32 of the arrays, frames, coefficients


def write_tracks(path: Path, tracks: Tracks) -> None:
    arrays = (tracks.f0_hz, tracks.mcep, tracks.strengths)
    content = np.concatenate(arrays, axis=None, dtype="<f4").data
    write_bytes(path, _HEADER.pack(_SIGNATURE, zlib.crc32(content), *tracks.mcep.shape) + content)


def read_tracks(path: Path) -> Tracks:
    """The arrays are read-only."""
    content = path.read_bytes()
    if not content.startswith(_SIGNATURE) or len(content) < _HEADER.size:
        return Tracks(**read_archive(path))  # as directories of format 1 have them
    _, checksum, n_frames, width = _HEADER.unpack_from(content)
    arrays = memoryview(content)[_HEADER.size :]
    if len(arrays) != 4 * n_frames * (1 + width + BANDS) or zlib.crc32(arrays) != checksum:
        raise DamagedArchiveError("the file is truncated or damaged", "Run `vb build`.", path)
    values, end = np.frombuffer(arrays, "<f4"), n_frames * (1 + width)
    mcep, strengths = values[n_frames:end].reshape(-1, width), values[end:].reshape(-1, BANDS)
    return Tracks(values[:n_frames], mcep, strengths)
