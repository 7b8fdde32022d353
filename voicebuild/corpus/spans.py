"""Stretches of a recording, as a start and an end in seconds."""

import numpy as np


def overlap_s(span_s: tuple[float, float], starts_s: np.ndarray, ends_s: np.ndarray) -> np.ndarray:
    """How long the span shares with each of the others; 0 where they do not meet."""
    return (np.minimum(ends_s, span_s[1]) - np.maximum(starts_s, span_s[0])).clip(0)
