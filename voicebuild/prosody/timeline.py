"""Between states and frames."""

import numpy as np

from voicebuild.utterance.structure import Utterance


def whole_frames(lengths: np.ndarray) -> np.ndarray:
    """Round a run of lengths to at least a frame each, carrying what is left over onwards."""
    ends = np.floor(np.cumsum(np.maximum(lengths, 1.0)) + 0.5).astype(int)
    return np.diff(ends, prepend=0).reshape(lengths.shape)


def state_spans(utterance: Utterance) -> tuple[np.ndarray, np.ndarray]:
    """The first frame and the length of each state, shape (phones, 3), pauses aside."""
    segments = utterance.segments
    frames = np.array([segment.state_frames for segment in segments])
    spoken = [not segment.is_pause for segment in segments]
    return (frames.cumsum().reshape(frames.shape) - frames)[spoken], frames[spoken]


def state_middles(utterance: Utterance) -> np.ndarray:
    starts, frames = state_spans(utterance)
    return starts + (frames - 1) / 2


def draw_contour(utterance: Utterance, state_values: np.ndarray) -> np.ndarray:
    """One value a frame, on straight lines between the middles of the states."""
    middles = state_middles(utterance).ravel()
    return np.interp(np.arange(utterance.frames), middles, state_values.ravel())
