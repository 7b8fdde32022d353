"""The aligner's features on disk, so that no recording is analysed twice."""

import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicebuild.align.features import CEPSTRA, mel_cepstra
from voicebuild.align.settings import VERSION
from voicebuild.corpus.manifest import Recording
from voicebuild.formats.audio import read_audio
from voicebuild.formats.files import value_digest, write_bytes

_CHECKSUM_BYTES = 4


@dataclass(frozen=True)
class CepstraCache:
    root: Path  # the voice directory
    folder: Path
    sample_rate: int

    def __getitem__(self, recording: Recording) -> np.ndarray:
        path = self._path(recording)
        with suppress(FileNotFoundError):
            content = path.read_bytes()
            if len(content) > _CHECKSUM_BYTES and content == _checked(content[_CHECKSUM_BYTES:]):
                return np.frombuffer(content, "<f2", offset=_CHECKSUM_BYTES).reshape(-1, CEPSTRA)
        cepstra = mel_cepstra(*read_audio(self.root / recording.audio, self.sample_rate))
        write_bytes(path, _checked(cepstra.astype("<f2").tobytes()))
        return cepstra

    def read_all(self, recordings: Iterable[Recording]) -> list[np.ndarray]:
        return [self[recording] for recording in recordings]

    def keep_only(self, recordings: Iterable[Recording]) -> None:
        for path in set(self.folder.glob("*.cepstra")) - set(map(self._path, recordings)):
            path.unlink()

    def _path(self, recording: Recording) -> Path:
        stem = value_digest([VERSION, recording.digest, self.sample_rate])
        return self.folder / f"{stem}.cepstra"


def _checked(content: bytes) -> bytes:
    """Behind its checksum. An archive would take longer to write than the analysis takes."""
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES, "little") + content
