"""The geometry of the report's plots; `templates/plots.html` turns it into SVG."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.dsp.clock import SHIFT_S
from voicebuild.utterance.structure import Phone, Utterance

MARGIN = 48  # left of time zero, for the axes

_WIDTH = 1000
_LEAST_UNITS_PER_SECOND = 220
_LETTER_WIDTH = 6.8
_PITCH_STEPS_HZ = (5, 10, 20, 25, 50, 100, 200, 500)


@dataclass(frozen=True)
class Label:
    text: str
    left: float
    right: float
    row: int  # 1 where it would run into its neighbour on row 0


@dataclass(frozen=True)
class TimeAxis:
    seconds: float

    @property
    def width(self) -> int:
        return round(self.x(self.seconds)) + 16

    @property
    def units_per_second(self) -> float:
        return max((_WIDTH - MARGIN) / self.seconds, _LEAST_UNITS_PER_SECOND)

    @property
    def ticks(self) -> list[float]:
        return np.arange(0, self.seconds, 0.5).tolist()

    def x(self, seconds: float) -> float:
        return round(MARGIN + max(seconds, 0) * self.units_per_second, 1)

    def phone_labels(self, utterance: Utterance) -> list[Label]:
        spans = utterance.spans()
        return self._labels((p.name, start, end) for p, start, end in spans if not p.is_pause)

    def word_labels(self, utterance: Utterance) -> list[Label]:
        spans = zip(utterance.words, word_spans(utterance), strict=True)
        return self._labels((word.name, start, end) for word, (start, end) in spans)

    def _labels(self, spans: Iterable[tuple[str, int, int]]) -> list[Label]:
        labels, taken_until = [], 0.0
        for text, start, end in spans:
            left, right = self.x(start * SHIFT_S), self.x(end * SHIFT_S)
            middle, half = (left + right) / 2, len(text) * _LETTER_WIDTH / 2
            row = int(middle - half < taken_until)
            if row == 0:
                taken_until = middle + half + 2
            labels.append(Label(text, left, right, row))
        return labels


@dataclass(frozen=True)
class PitchAxis:
    """Logarithmic, from `height` at the lowest pitch to 0 at the highest."""

    low_hz: float
    high_hz: float
    height: int = 150

    @classmethod
    def around(cls, contours: Sequence[np.ndarray]) -> "PitchAxis":
        pitches = np.concatenate([contour[contour > 0] for contour in contours])
        low, high = np.percentile(pitches, [1, 99]) if len(pitches) else (100, 200)
        return cls(low / 1.12, high * 1.12)

    @property
    def ticks(self) -> list[int]:
        step = next(s for s in _PITCH_STEPS_HZ if (self.high_hz - self.low_hz) / s <= 5)
        return list(range(int(self.low_hz // step + 1) * step, int(self.high_hz), step))

    def y(self, hz: float) -> float:
        share = np.log(hz / self.low_hz) / np.log(self.high_hz / self.low_hz)
        return round(float(self.height * (1 - np.clip(share, 0, 1))), 1)

    def path(self, f0_hz: np.ndarray, time: TimeAxis) -> str:
        """SVG path data, with a gap wherever the contour is 0."""
        steps, pen_down = [], False
        for frame in range(0, len(f0_hz), 2):
            if voiced := f0_hz[frame] > 0:
                point = f"{time.x(frame * SHIFT_S)} {self.y(f0_hz[frame])}"
                steps.append(f"L{point}" if pen_down else f"M{point}h0")
            pen_down = voiced
        return "".join(steps)


def word_spans(utterance: Utterance) -> list[tuple[int, int]]:
    """Each word's first frame and the frame after its last."""
    return _spans_of(utterance, [word.phones for word in utterance.words])


def syllable_spans(utterance: Utterance) -> list[tuple[int, int]]:
    return _spans_of(utterance, [syllable.phones for syllable in utterance.syllables])


def _spans_of(utterance: Utterance, groups: list[list[Phone]]) -> list[tuple[int, int]]:
    spans = {id(phone): (start, end) for phone, start, end in utterance.spans()}
    return [(spans[id(phones[0])][0], spans[id(phones[-1])][1]) for phones in groups]
