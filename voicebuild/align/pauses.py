"""A first guess at where the sentences of a long recording lie, from its pauses alone.

Sentences are matched to the stretches between pauses by length, as Gale and Church (1993),
"A program for aligning sentences in bilingual corpora", match them to their translations.
"""

from collections.abc import Sequence

import numpy as np

from voicebuild.align.features import quiet_frames
from voicebuild.dsp.clock import to_frames

# The first frame of a sentence, and the frame after its last.
Span = tuple[int, int]

_SHORTEST_PAUSE_S = 0.12
_SHORTEST_SOUND_S = 0.04
_MOST_STRETCHES = 24  # in one sentence
# Costs, as minus log probabilities.
_UNREAD_SENTENCE = 7.0
_UNSCRIPTED_STRETCH = 5.0


def find_pauses(cepstra: np.ndarray) -> np.ndarray:
    """The spans of silence in order, with one, perhaps empty, at each end: shape (n, 2)."""
    margin = to_frames(_SHORTEST_PAUSE_S)
    quiet = np.pad(quiet_frames(cepstra, margin), margin, constant_values=True)
    starts, ends = np.flatnonzero(np.diff(quiet, prepend=False, append=False)).reshape(-1, 2).T
    parted = starts[1:] - ends[:-1] >= to_frames(_SHORTEST_SOUND_S)  # a click parts nothing
    spans = np.stack([starts[np.append(True, parted)], ends[np.append(parted, True)]], axis=1)
    return np.clip(spans[spans[:, 1] - spans[:, 0] >= margin] - margin, 0, len(cepstra))


def guess_spans(pauses: np.ndarray, n_phones: Sequence[int], until: int) -> dict[int, Span]:
    """The spans of the sentences that seem to be said before frame `until`, by their index."""
    if len(pauses) < 2:
        return {}
    said = np.cumsum(np.append(0, pauses[1:, 0] - pauses[:-1, 1]))
    frames_per_phone = said[-1] / sum(n_phones)
    # Were length all that told, the longest pauses would be those between sentences.
    lengths = np.maximum(pauses[:, 1] - pauses[:, 0], 1)
    borderline = np.sort(lengths)[-min(len(n_phones), len(lengths))]
    ending = np.clip(-2 * np.log(lengths / borderline), -1.5, 4)
    ending[-1] = 0

    n_pauses = max(np.searchsorted(pauses[:, 0], until, "right"), 2)
    ends = np.arange(n_pauses)
    starts = np.maximum(ends[:, None] - np.arange(1, _MOST_STRETCHES + 1), 0)
    log_said = np.log(np.maximum(said[ends, None] - said[starts], 1))
    skipping = _UNSCRIPTED_STRETCH * ends
    cost, totals, choices = skipping, [], []
    expected = frames_per_phone * np.array(n_phones)
    for length, count in zip(expected, n_phones, strict=True):
        misfit = (log_said - np.log(length)) ** 2 / (0.008 + 0.25 / count)
        options = cost[starts] + 3 * np.log1p(misfit / 5) + ending[ends, None]
        options[0] = np.inf
        read = options.min(axis=1) < cost + _UNREAD_SENTENCE
        direct = np.where(read, options.min(axis=1), cost + _UNREAD_SENTENCE)
        lowest = np.minimum.accumulate(direct - skipping)
        cost = lowest + skipping
        own_end = np.maximum.accumulate(np.where(direct - skipping == lowest, ends, 0))
        choices.append((own_end, np.where(read, starts[ends, options.argmin(axis=1)], ends)))
        totals.append(cost[-1])
        if expected[: len(totals)].sum() > 1.5 * said[n_pauses - 1]:
            break

    spans, pause = {}, n_pauses - 1
    for index in range(int(np.argmin(totals)), -1, -1):
        own_end, start_of = choices[index]
        end = own_end[pause]
        pause = start_of[end]
        if pause < end:
            spans[index] = (int(pauses[pause, 1]), int(pauses[end, 0]))
    return dict(sorted(spans.items()))
