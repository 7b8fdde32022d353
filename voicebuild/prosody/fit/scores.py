"""How well a prosody model predicts recordings that it did not learn from.

Durations are scored with the recordings' breaks, and pitch with their durations too.
"""

import numpy as np

from voicebuild.prosody.breaks import BreakModel
from voicebuild.prosody.comparison import Scores
from voicebuild.prosody.context import Context
from voicebuild.prosody.durations import FRAMES_PER_MS
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.timeline import draw_contour

CENTS_PER_NEPER = 1200 / np.log(2)


def rmse(errors: np.ndarray) -> float | None:
    return float(np.sqrt(np.mean(errors**2))) if errors.size else None


def correlation(a: np.ndarray, b: np.ndarray) -> float | None:
    return float(np.corrcoef(a, b)[0, 1]) if a.size and min(a.std(), b.std()) > 1e-9 else None


def score_breaks(model: BreakModel, context: Context) -> Scores:
    """Break against no break between words, and the pause where both have one."""
    levels, frames = model.predict(context)
    inner = ~context.is_last_word
    guessed, true = (levels > 0) & inner, (context.layout.breaks > 0) & inner
    pauses = np.array([word.pause.frames if word.pause else 0 for word in context.layout.words])
    right = int((guessed & true).sum())
    return {
        "precision": right / guessed.sum() if guessed.any() else None,
        "recall": right / true.sum() if true.any() else None,
        "f1": 2 * right / (guessed.sum() + true.sum()) if (guessed | true).any() else None,
        "pause_ms": rmse((frames - pauses)[guessed & true] / FRAMES_PER_MS),
    }


def score_durations(state_frames: np.ndarray, data: TrainingSet) -> Scores:
    guessed = np.maximum(state_frames, 1).sum(axis=1) / FRAMES_PER_MS
    true = data.state_frames.sum(axis=1) / FRAMES_PER_MS
    return {
        "rmse_ms": rmse(guessed - true),
        "r": correlation(guessed, true),
        "relative": rmse(guessed / true - 1),
    }


def score_pitch(state_log_f0: np.ndarray, data: TrainingSet) -> Scores:
    """Over the frames that are voiced in the recordings, against their stylised contours."""
    parts = zip(data.corpus, data.by_utterance(state_log_f0), strict=True)
    guessed = np.concatenate([draw_contour(s.utterance, rows)[s.voiced] for s, rows in parts])
    true = data.voiced_log_f0
    return {
        "cents": rmse((guessed - true) * CENTS_PER_NEPER),
        "r": correlation(guessed, true),
        "spread": float(guessed.std() / true.std()) if true.size and true.std() else None,
    }
