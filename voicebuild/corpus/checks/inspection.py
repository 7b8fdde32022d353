"""Measuring recordings, each one once however it is renamed or the corpus grows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicebuild.corpus.checks.measures import Measures, measure
from voicebuild.corpus.checks.quality import is_silent
from voicebuild.corpus.copies import loudness_contour
from voicebuild.corpus.entries import Fault
from voicebuild.formats.audio import AudioError, read_audio
from voicebuild.formats.cache import read_cached, write_cached
from voicebuild.parallel import batches, parallel_map

_VERSION = 4  # of `measure`
_BATCH_BYTES = 2**22  # by size, so that a batch of chapters is no more work than one of sentences
_SILENT = Fault(
    "silent-audio", "the recording is silent", "Check the microphone and record it again."
)

_Measured = tuple[Measures, np.ndarray]


@dataclass(frozen=True)
class Inspection:
    digest: str
    measures: Measures | None
    contour: np.ndarray  # of the loudness, to find copies by
    fault: Fault | None


def inspect_files(
    paths: Sequence[Path], cache_file: Path, digest_of: Callable[[Path], str]
) -> dict[Path, Inspection]:
    digests = {path: digest_of(path) if path.is_file() else "" for path in paths}
    cached = _read_cache(cache_file)
    results: dict[Path, _Measured | Fault] = {
        path: cached[digest] for path, digest in digests.items() if digest in cached
    }
    new = [path for path in digests if path not in results]
    size = sum(path.stat().st_size for path in new if digests[path])
    pieces = batches(new, len(new) * _BATCH_BYTES // (size + 1) + 1)
    measured = parallel_map(_measure_files, pieces, "measuring the recordings")
    for piece, figures in zip(pieces, measured, strict=True):
        results.update(zip(piece, figures, strict=True))
    rows = {digests[p]: r for p, r in results.items() if not isinstance(r, Fault)}
    if rows.keys() != cached.keys():
        _write_cache(cache_file, rows)
    return {path: _inspection(digests[path], result) for path, result in results.items()}


def _inspection(digest: str, result: _Measured | Fault) -> Inspection:
    if isinstance(result, Fault):
        return Inspection(digest, None, np.zeros(0), result)
    return Inspection(digest, *result, _SILENT if is_silent(result[0]) else None)


def _measure_files(paths: Sequence[Path]) -> list[_Measured | Fault]:
    results: list[_Measured | Fault] = []
    for path in paths:
        try:
            audio = read_audio(path)
            results.append((measure(*audio), loudness_contour(*audio)))
        except AudioError as error:
            results.append(Fault(error.kind, error.cause, error.remedy))
    return results


def _write_cache(path: Path, rows: dict[str, _Measured]) -> None:
    contours = [contour for _, contour in rows.values()]
    state = {
        "measures": {digest: vars(measures) for digest, (measures, _) in rows.items()},
        "contours": np.concatenate([np.zeros(0, np.float32), *contours]),
        "ends": np.cumsum([*map(len, contours)], dtype=np.int64),
    }
    write_cached(path, [_VERSION], state)


def _read_cache(path: Path) -> dict[str, _Measured]:
    if (state := read_cached(path, [_VERSION])) is None:
        return {}
    pairs = zip(state["measures"].items(), np.split(state["contours"], state["ends"]), strict=False)
    return {digest: (Measures(**row), contour) for (digest, row), contour in pairs}
