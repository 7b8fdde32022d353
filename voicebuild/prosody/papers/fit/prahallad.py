"""ADP-1: finding breaks that have no pause, by their timing, pitch and energy.

Prahallad, Raghavendra and Black (2010), "Semi-supervised learning of acoustic driven prosodic
phrase breaks for text-to-speech systems", section 3. Its classifier may ask the length of the
pause, which defines the first labels, and so gives them back unchanged. Ours cannot see the pause,
judges only recordings that it did not learn from, and takes every other boundary as a non-break.
"""

from collections.abc import Sequence

import numpy as np

from voicebuild.cart.estimators import BoostedTrees
from voicebuild.cart.table import Table
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.utterance.phoneset import PhoneSet

_ROUNDS = 2  # the paper repeats its relabelling once or twice
_FOLDS = 3
_FEWEST_PAUSES = 20
_CUES = (
    "vowel",
    *(
        f"{contour}_{difference}"
        for contour in ("f0", "en")
        for difference in ("maxavg_diff", "range", "avgmin_diff", "avgutt_diff")
    ),
)


def bootstrap(cues: Table, paused: np.ndarray, recordings: np.ndarray, seed: int) -> np.ndarray:
    """Whether each boundary is a break: it has a pause, or sounds like those that do.

    `recordings` numbers each boundary's recording, with -1 for those that may teach nothing.
    """
    teaching = recordings >= 0
    if paused[teaching].sum() < _FEWEST_PAUSES or len(np.unique(recordings[teaching])) < _FOLDS:
        return paused
    folds = np.full(len(paused), -1)
    folds[teaching] = np.unique(recordings[teaching], return_inverse=True)[1] % _FOLDS
    learner = BoostedTrees(30, min_leaf=10, max_depth=4, seed=seed, learning_rate=0.2)
    breaks = paused
    for _ in range(_ROUNDS):
        chances = np.zeros(len(paused))
        for fold in range(_FOLDS):
            rows = teaching & (folds != fold)
            guesses = learner.fit(cues.take(rows), breaks[rows]).trees_.predict(cues)[:, 0]
            chances += guesses * np.where(teaching, folds == fold, 1 / _FOLDS)
        breaks = paused | (chances > 0.5)
    return breaks


def boundary_cues(corpus: Sequence[MeasuredUtterance], phoneset: PhoneSet) -> Table:
    """Table 1's features but the pause, for a word's last syllable and those on either side."""
    rows, vowels = [], set(filter(phoneset.is_vowel, phoneset.phones))
    for speech in corpus:
        cues = _syllable_cues(speech, vowels)
        lasts = np.cumsum([len(word.syllables) for word in speech.utterance.words])[:-1] - 1
        rows.append(np.hstack([cues[lasts], cues[np.maximum(lasts - 1, 0)], cues[lasts + 1]]))
    names = [side + cue for side in ("", "p.", "n.") for cue in _CUES]
    return Table.from_columns(dict(zip(names, np.concatenate(rows).T, strict=True)))


def _syllable_cues(speech: MeasuredUtterance, vowels: set[str]) -> np.ndarray:
    utterance, rows = speech.utterance, []
    now = utterance.lead.frames if utterance.lead else 0
    for word in utterance.words:
        for syllable in word.syllables:
            start, now = now, now + sum(phone.frames for phone in syllable.phones)
            vowel = sum(phone.frames for phone in syllable.phones if phone.name in vowels)
            rows.append([start, now, vowel])
        now += word.pause.frames if word.pause else 0
    table = np.array(rows)
    edges, sizes, cues = table[:, :2].ravel(), table[:, 1] - table[:, 0], [*table[:, 2:].T]
    for contour in (np.nan_to_num(speech.log_f0), speech.energy_db):
        padded = np.append(contour, 0.0)
        highest, lowest, total = (
            operation.reduceat(padded, edges)[::2] for operation in (np.maximum, np.minimum, np.add)
        )
        mean = total / sizes
        cues += [highest - mean, highest - lowest, mean - lowest, mean - total.sum() / sizes.sum()]
    return np.column_stack(cues)
