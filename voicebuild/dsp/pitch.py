"""Pitch tracks, and a speaker's pitch range."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from voicebuild.parallel import parallel_map

LOWEST_HZ = 40.0  # of analysis and synthesis alike, whatever is asked
WIDEST_RANGE_HZ = (50.0, 700.0)
_LEAST_VOICED_FRAMES = 20


def find_pitch_range(signals: Sequence[np.ndarray], sample_rate: int) -> tuple[float, float]:
    """The floor and ceiling in Hz for tracking this speaker; a minute of speech is enough.

    Two passes as in De Looze and Hirst (2008), "Detecting changes in key and range for the
    automatic modelling and coding of intonation": quantiles of a first, wide search set the
    limits. Our margins are wider, to keep creak and exclamations.
    """
    tracks = parallel_map(partial(_widest_track, sample_rate), signals, "finding the pitch range")
    f0_hz = np.concatenate([np.zeros(0), *tracks])
    if np.count_nonzero(f0_hz) < _LEAST_VOICED_FRAMES:
        return WIDEST_RANGE_HZ
    low, high = np.quantile(f0_hz[f0_hz > 0], [0.2, 0.8])
    return float(max(round(0.6 * low), LOWEST_HZ)), float(min(round(1.9 * high), 1000))


def _widest_track(sample_rate: int, samples: np.ndarray) -> np.ndarray:
    from voicebuild.dsp.tracker import track_pitch

    return track_pitch(samples, sample_rate, *WIDEST_RANGE_HZ)


def continuous_log_f0(f0_hz: np.ndarray) -> np.ndarray:
    """Natural log of Hz in every frame: straight lines across unvoiced gaps, edges held.

    Raises ValueError when no frame is voiced.
    """
    voiced = f0_hz > 0
    if not voiced.any():
        raise ValueError("the pitch track has no voiced frame")
    frames = np.arange(len(f0_hz))
    return np.interp(frames, frames[voiced], np.log(f0_hz[voiced]))
