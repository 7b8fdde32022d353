"""Cutting long recordings into sentences, with models learned from those same recordings.

Pauses give a first guess at the cuts. Phone models trained on the guess then follow the text
and give better cuts, which train better models.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from voicebuild.align.following import Follower
from voicebuild.align.graph import phone_states
from voicebuild.align.mismatch import right_and_wrong_shortfall
from voicebuild.align.pauses import Span, find_pauses, guess_spans
from voicebuild.align.training import Example, prepare, train_mixtures
from voicebuild.dsp.clock import to_frames
from voicebuild.parallel import parallel_map
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

TRAINING_MINUTES = 10
_MOST_ROUNDS = 4
_PROGRESS = 1.03  # another round is worth it if it has this many times the sentences
_CHANCE_SHARE = 0.2  # so little of both the audio and the text can match by chance
_SLOWEST = 2.0  # times the usual length of a phone; a slower sentence was found by chance
_KEPT_SILENCE_S = 0.25
_NEAR_S = 0.1  # how far a sentence's edge may be from the pause that it is taken to touch
_SHORTEST_UNSCRIPTED_S = 0.4


@dataclass(frozen=True)
class Chapter:
    sentences: list[Utterance]
    held_out: list[bool]  # such sentences are cut like the rest, but train nothing
    cepstra: np.ndarray


@dataclass(frozen=True)
class Cuts:
    sentences: dict[int, Span]  # by index, with some silence each side; unread ones are absent
    unscripted: list[Span]  # sound that is in no sentence


def train_follower(
    chapters: Sequence[Chapter], examples: Sequence[Example], phoneset: PhoneSet
) -> Follower | None:
    """Learn from the openings of `chapters`, and from `examples` that are cut already.

    None means that no sentence was found to learn from.
    """
    # A short chapter leaves its share of the time to the longer ones.
    lengths = np.sort([len(chapter.cepstra) for chapter in chapters])
    left = to_frames(60 * TRAINING_MINUTES) - (np.cumsum(lengths) - lengths)
    until = int(np.max(left / np.arange(len(lengths), 0, -1), initial=0))
    follower, learned_from = None, 0
    for number in range(_MOST_ROUNDS if chapters else 1):
        found = parallel_map(partial(_opening, follower, until), chapters, "finding sentences")
        heard = [*examples, *_at_usual_speed([example for batch in found for example in batch])]
        if not heard or (number > 1 and len(heard) < _PROGRESS * learned_from):
            break
        follower, learned_from = _trained_follower(heard, phoneset), len(heard)
    return follower


def cut_chapter(follower: Follower, chapter: Chapter) -> Cuts:
    spans = follower.follow(chapter.sentences, chapter.cepstra, len(chapter.cepstra))
    slowest = _SLOWEST * follower.frames_per_phone
    sizes = [len(sentence.segments) for sentence in chapter.sentences]
    lengths = [b - a for i, (a, b) in spans.items() if b - a <= slowest * sizes[i]]
    covered = sum(lengths) / len(chapter.cepstra)
    if max(covered, len(lengths) / len(chapter.sentences)) < _CHANCE_SHARE:
        return Cuts({}, [])
    pauses = find_pauses(chapter.cepstra)
    cuts = _widened(spans, pauses)
    return Cuts(cuts, _unscripted(cuts, pauses))


def _unscripted(cuts: dict[int, Span], pauses: np.ndarray) -> list[Span]:
    """Where sound between two cuts lasts longer than a breath, apart from their own echo."""
    starts, ends = pauses[:-1, 1], pauses[1:, 0]
    edges = [0, *(frame for cut in cuts.values() for frame in cut), pauses[-1, 1]]
    found = []
    for after, before in zip(edges[::2], edges[1::2], strict=True):
        within = slice(np.searchsorted(starts, after), np.searchsorted(ends, before, "right"))
        if (ends[within] - starts[within]).sum() >= to_frames(_SHORTEST_UNSCRIPTED_S):
            found.append((int(starts[within][0]), int(ends[within][-1])))
    return found


def _opening(follower: Follower | None, until: int, chapter: Chapter) -> list[Example]:
    pauses = find_pauses(chapter.cepstra)
    if follower:
        spans = follower.follow(chapter.sentences, chapter.cepstra, until)
    else:
        spans = guess_spans(pauses, chapter.sentences, until)
    return [
        (chapter.sentences[index], chapter.cepstra[start:end])
        for index, (start, end) in _widened(spans, pauses).items()
        if not chapter.held_out[index]
    ]


def _at_usual_speed(examples: Sequence[Example]) -> list[Example]:
    """A text that was stretched over other sound would teach the models to find it there again."""
    paces = _frames_per_phone(examples)
    return list(compress(examples, paces <= _SLOWEST * np.median(paces))) if examples else []


def _frames_per_phone(examples: Sequence[Example]) -> np.ndarray:
    return np.array([len(cepstra) / len(utterance.segments) for utterance, cepstra in examples])


def _trained_follower(examples: Sequence[Example], phoneset: PhoneSet) -> Follower:
    mixtures = train_mixtures(prepare(examples, phoneset), phoneset)
    shortfalls = right_and_wrong_shortfall(mixtures, phoneset, examples)
    pace = float(np.median(_frames_per_phone(examples)))
    return Follower(mixtures, phone_states(phoneset), pace, *shortfalls)


def _widened(spans: dict[int, Span], pauses: np.ndarray) -> dict[int, Span]:
    """Move each edge into the pause that it touches.

    The cuts then depend on the audio and hardly on the models, so after a small edit to the
    text most sentences come out byte for byte the same and are not analysed again.
    """
    kept, near = to_frames(_KEPT_SILENCE_S), to_frames(_NEAR_S)
    middles = pauses.sum(axis=1) // 2
    middles[0], middles[-1] = pauses[0, 0], pauses[-1, 1]  # no other sentence shares these
    cuts, done = {}, 0
    limits = [*(start for start, _ in spans.values()), pauses[-1, 1]][1:]
    for (index, (start, end)), limit in zip(spans.items(), limits, strict=True):
        before = max(int(np.searchsorted(middles, start + near, "right")) - 1, 0)
        after = min(int(np.searchsorted(middles, end - near)), len(pauses) - 1)
        if after + 1 < len(pauses) and pauses[after + 1, 0] <= min(end + kept, limit):
            after += 1  # that was a closure, and its release belongs to this sentence
        if pauses[before, 1] >= start - kept:
            start = max(middles[before], pauses[before, 1] - kept)
        if pauses[after, 0] <= end + kept:
            end = min(middles[after], pauses[after, 0] + kept)
        if end > (start := max(start, done)):
            cuts[index], done = (int(start), int(end)), end
    return cuts
