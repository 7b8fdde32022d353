"""Telling when a transcript is not what was said.

A frame's *shortfall* is how much less likely it is in the state that the text gives it than in
the best state of all: the goodness of pronunciation of Witt and Young (2000), "Phone-level
pronunciation scoring and assessment for interactive language learning", with a free choice of
state in place of their phone loop. We look for the run of words where it piles up.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from voicebuild.align.graph import Graph

_LEAST_USUAL = 0.5
_DRIFT = 2.0
_SPREADS = 3.0


@dataclass(frozen=True)
class Fit:
    """Shortfall and frames by slot: the leading pause, then each word and the pause after it."""

    shortfalls: list[float]
    frames: list[int]


@dataclass(frozen=True)
class Verdict:
    score: float  # minus the shortfall per frame of speech: nearer to 0 is better
    mismatch: float  # of the worst run of words; over 1 is taken for a wrong transcript
    suspect_words: list[int]  # that run, if the transcript is wrong

    @property
    def wrong(self) -> bool:
        return self.mismatch > 1


def measure_fit(graph: Graph, scores: np.ndarray, path: np.ndarray) -> Fit:
    shortfalls = scores.max(axis=1) - scores[np.arange(len(path)), graph.states[path]]
    slots = 2 * graph.words[path] + 1 + (graph.variants[path] < 0)
    size = 2 * graph.words[-1] + 3
    return Fit(
        np.bincount(slots, shortfalls, size).round(1).tolist(),
        np.bincount(slots, minlength=size).tolist(),
    )


def usual_shortfall(fits: Collection[Fit]) -> float:
    """The shortfall per frame of speech in a typical utterance."""
    return max(float(np.median([_mean_shortfall(fit) for fit in fits] or [0])), _LEAST_USUAL)


def judge(fits: Mapping[str, Fit], training: Collection[str]) -> dict[str, Verdict]:
    """A verdict on each utterance, by what is usual among those named in `training`."""
    training = training or fits.keys()
    if not training:
        return {}
    usual = usual_shortfall([fits[name] for name in training])
    runs = {name: _worst_run(fit, usual) for name, fit in fits.items()}
    low, middle = np.percentile([runs[name][0] for name in training], [50, 75])
    limit = max(middle + 8 * (middle - low), 60)
    return {
        name: Verdict(
            -round(_mean_shortfall(fits[name]), 3),
            round(float(excess / limit), 3),
            words if excess > limit else [],
        )
        for name, (excess, words) in runs.items()
    }


def _mean_shortfall(fit: Fit) -> float:
    return sum(fit.shortfalls) / sum(fit.frames[1::2])


def _worst_run(fit: Fit, usual: float) -> tuple[float, list[int]]:
    """The greatest excess shortfall of any run of slots, and the words in or beside that run."""
    frames = np.array(fit.frames, float)
    frames[::2] = np.minimum(frames[::2], 10)
    totals = np.cumsum([0, *(np.array(fit.shortfalls) / usual - _DRIFT * frames)])
    gains = totals[1:] - np.minimum.accumulate(totals[:-1])
    last = int(gains.argmax())
    first = last - int(totals[last::-1].argmin())
    words = range(max((first - 1) // 2, 0), min(last // 2 + 1, len(frames) // 2))
    return max(float(gains[last]), 0.0), list(words)
