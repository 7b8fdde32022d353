"""Keeping the copies of held-out recordings out of training, where they would flatter the voice."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from voicebuild.corpus.manifest import Problem, Recording, Role
from voicebuild.formats.audio import read_audio

_FRAME_S = 0.01
_SLACK_FRAMES = 8  # an MP3 encoder pads its file by up to this much
_SLACK = np.zeros(_SLACK_FRAMES, np.float32)
# Loudness contours are quick to compare, and those that correlate less than this are no copies.
_LIKE_CONTOUR = 0.98
# Waveforms that correlate more are one recording: two takes never stay in step so exactly.
_SAME_WAVEFORM = 0.9
_COMPARED_RATE = 8000
_REMEDY = "Nothing needs mending. To train on both, take that one out of etc/txt.done.data.test."


def plain_words(text: str) -> str:
    """The text without its case, punctuation and spacing."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c for c in folded if unicodedata.category(c)[0] in "LMN")


def hold_out_copies(
    recordings: Sequence[Recording],
    locate: Callable[[Recording], Path],
    contours: Mapping[str, np.ndarray] | None = None,
) -> tuple[list[Recording], list[Problem]]:
    """Hold out too each recording that repeats a held-out one's text, or its audio at any level.

    `contours` has the loudness contours that are known already, by id.
    """
    held_out = [recording for recording in recordings if recording.held_out]
    by_text = {plain_words(recording.text): recording for recording in held_out}
    seconds = np.array([recording.seconds for recording in held_out])
    known = dict(contours or {})

    def contour(recording: Recording) -> np.ndarray:
        if recording.id not in known:
            known[recording.id] = loudness_contour(*read_audio(locate(recording)))
        return known[recording.id]

    def original(recording: Recording) -> tuple[str, Recording] | None:
        if (words := plain_words(recording.text)) and words in by_text:
            return "text", by_text[words]
        for index in np.flatnonzero(abs(seconds - recording.seconds) <= _SLACK_FRAMES * _FRAME_S):
            other = held_out[index]
            if _correlation(contour(recording), contour(other)) > _LIKE_CONTOUR and _is_same_audio(
                locate(recording), locate(other)
            ):
                return "audio", other
        return None

    kept, problems = [], []
    for recording in recordings:
        if found := None if recording.held_out else original(recording):
            reason = f"it has the same {found[0]} as {found[1].place}, so it is held out too"
            problems.append(Problem(recording.id, "copy-of-held-out", reason, _REMEDY))
        kept.append(replace(recording, role=Role.TEST) if found else recording)
    return kept, problems


def loudness_contour(samples: np.ndarray, rate: int) -> np.ndarray:
    """With no mean and a length of 1, so that the level plays no part."""
    starts = (np.arange(max(1, len(samples) / rate // _FRAME_S)) * _FRAME_S * rate).astype(int)
    power = np.add.reduceat(samples**2, starts)
    # Smoothed, so that a copy which starts between two frames still matches.
    contour = np.sqrt(np.convolve(power, [1, 2, 1]))
    contour -= contour.mean()
    return (contour / (np.linalg.norm(contour) or 1)).astype(np.float32)


def _correlation(first: np.ndarray, second: np.ndarray) -> float:
    """At the best shift."""
    longer, shorter = sorted((first, second), key=len, reverse=True)
    return float(np.correlate(np.concatenate([_SLACK, longer, _SLACK]), shorter).max())


def _is_same_audio(*paths: Path) -> bool:
    first, second = (read_audio(path, _COMPARED_RATE)[0] for path in paths)
    size = 1 << (len(first) + len(second)).bit_length()
    products = np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size).conj())
    return bool(
        abs(products).max() > _SAME_WAVEFORM * np.linalg.norm(first) * np.linalg.norm(second)
    )
