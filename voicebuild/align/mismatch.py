"""Telling when a transcript is not what was said.

A frame's *shortfall* is how much less likely it is in the state that the text gives it than in
the best state of all: the goodness of pronunciation of Witt and Young (2000), "Phone-level
pronunciation scoring and assessment for interactive language learning", with a free choice of
state in place of their phone loop. We look for the run of words where it piles up.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicebuild.align.features import coarse_frames
from voicebuild.align.graph import Graph, phone_states, sentence_graph
from voicebuild.align.mixtures import Mixtures
from voicebuild.align.search import best_path
from voicebuild.align.training import Example
from voicebuild.parallel import parallel_map
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Syllable, Utterance, Word

# Nats a frame. Models that know a tiny corpus by heart would make any slip look enormous.
_LEAST_USUAL_SHORTFALL = 0.5
_SAMPLE = 60  # utterances: only a median is wanted
# The rest is in units of the usual shortfall of one frame.
_ALLOWANCE = 2.0  # a frame; over 1, so that right text runs the excess down and length adds none
_ALLOWED_PAUSE_FRAMES = 10  # only these get it, or long silences would hide speech within them
# The limit on the excess is the upper quartile plus this many times its distance from the median.
# Fewer discard more good recordings; more keep more wrong ones.
_SPREADS = 6.0
# The least spares small faults of pronunciation in a very even corpus. The most keeps a corpus
# with many wrong transcripts from raising the limit above them.
_LIMIT_RANGE = (110.0, 400.0)


@dataclass(frozen=True)
class Fit:
    """Shortfall and frames by slot: the leading pause, then each word and the pause after it."""

    shortfalls: list[float]
    frames: list[int]

    @property
    def per_speech_frame(self) -> float:
        return sum(self.shortfalls) / sum(self.frames[1::2])


@dataclass(frozen=True)
class Verdict:
    score: float  # minus the shortfall per frame of speech: nearer to 0 is better
    mismatch: float  # of the worst run of words; over 1 is taken for a wrong transcript
    suspect_words: list[int]  # that run, if the transcript is wrong

    @property
    def wrong(self) -> bool:
        return self.mismatch > 1


def measure_fit(graph: Graph, scores: np.ndarray, path: np.ndarray) -> Fit:
    """From `Mixtures.scores` and the node of each frame."""
    shortfalls = -scores[np.arange(len(path)), graph.states[path]]
    slots = 2 * graph.words[path] + 1 + (graph.variants[path] < 0)
    size = 2 * graph.words[-1] + 3
    return Fit(
        np.bincount(slots, shortfalls, size).round(1).tolist(),
        np.bincount(slots, minlength=size).tolist(),
    )


def judge(fits: Mapping[str, Fit], training: Collection[str]) -> dict[str, Verdict]:
    """A verdict on each utterance, by what is usual among those named in `training`."""
    usual = _usual_shortfall([fits[name] for name in training])
    runs = {name: _worst_run(fit, usual) for name, fit in fits.items()}
    plausible = [runs[name][0] for name in training if runs[name][0] < _LIMIT_RANGE[1]]
    median, upper = np.percentile(plausible or [0], [50, 75])
    limit = float(np.clip(upper + _SPREADS * (upper - median), *_LIMIT_RANGE))
    verdicts = {}
    for name, (excess, words) in runs.items():
        mismatch = round(excess / limit, 3)
        score = -round(fits[name].per_speech_frame, 3)
        verdicts[name] = Verdict(score, mismatch, words if mismatch > 1 else [])
    return verdicts


def right_and_wrong_shortfall(
    mixtures: Mixtures, phoneset: PhoneSet, examples: Sequence[Example]
) -> tuple[float, float]:
    """The usual shortfall of a frame with the examples' own texts, and with those run backwards."""
    sample = examples[:: len(examples) // _SAMPLE + 1]
    backwards = [(_backwards(utterance), cepstra) for utterance, cepstra in sample]
    work = partial(_fits, mixtures, phone_states(phoneset))
    right, wrong = map(_usual_shortfall, parallel_map(work, [sample, backwards], "checking phones"))
    return right, wrong


def _fits(
    mixtures: Mixtures, states_of: Mapping[str, range], examples: Sequence[Example]
) -> list[Fit]:
    fits = []
    for utterance, cepstra in examples:
        graph = sentence_graph(utterance.words, states_of)
        scores = mixtures.scores(coarse_frames(cepstra))
        if (path := best_path(graph, scores)) is not None:
            fits.append(measure_fit(graph, scores, path))
    return fits


def _backwards(utterance: Utterance) -> Utterance:
    words = utterance.words[::-1]
    return Utterance([Word(w.name, [Syllable(w.phones[::-1])], punc=w.punc) for w in words])


def _usual_shortfall(fits: Sequence[Fit]) -> float:
    median = np.median([fit.per_speech_frame for fit in fits] or [0])
    return max(float(median), _LEAST_USUAL_SHORTFALL)


def _worst_run(fit: Fit, usual: float) -> tuple[float, list[int]]:
    """The greatest excess shortfall of any run of slots, and the words in or beside that run."""
    frames = np.array(fit.frames)
    frames[::2] = np.minimum(frames[::2], _ALLOWED_PAUSE_FRAMES)
    totals = np.cumsum([0, *(np.array(fit.shortfalls) / usual - _ALLOWANCE * frames)])
    gains = totals[1:] - np.minimum.accumulate(totals[:-1])
    last = int(gains.argmax())
    first = last - int(totals[last::-1].argmin())
    words = range(max((first - 1) // 2, 0), min(last // 2 + 1, len(frames) // 2))
    return max(float(gains[last]), 0.0), list(words)
