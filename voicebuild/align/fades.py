"""Giving the last phone of a phrase the time that it takes to die away.

The first state of a pause learns that slope, since every pause has one, and so the models end a
phrase where it starts to fade. People end it where it has faded.
"""

import numpy as np

from voicebuild.dsp.clock import to_frames
from voicebuild.utterance.structure import STATES_PER_PHONE

_DB_PER_NEPER = 10 / np.log(10)
_SPEECH_PERCENTILE = 90  # of a recording's levels
# A fade is over this far under the speech, or this near to the quietest of its pause...
_DEPTH_DB = 35.0
_ABOVE_FLOOR_DB = 6.0
# ...or where the level stops falling by this much in this time: a breath or an echo has begun.
_LEAST_FALL_DB = 4.0
_FALL_FRAMES = to_frames(0.06)
_LONGEST_FADE_FRAMES = to_frames(0.22)  # a longer one is the room's, and stays in the pause
_KEPT_FRAMES = to_frames(0.05)  # of a pause between words


def with_fades(lengths: np.ndarray, pauses: np.ndarray, cepstra: np.ndarray) -> np.ndarray:
    """State lengths, shape (n_segments, 3), with each pause's opening slope in the phone before.

    `pauses` has the places of the pauses among the segments, of which they are the first and last.
    """
    levels = _DB_PER_NEPER * cepstra[:, 0].astype(np.float32)
    levels[1:-1] = (levels[:-2] + levels[1:-1] + levels[2:]) / 3
    rank = len(levels) * _SPEECH_PERCENTILE // 100
    faint = np.partition(levels, rank)[rank] - _DEPTH_DB
    rows, ends = lengths.copy(), np.cumsum(lengths.sum(axis=1))
    for place in pauses[1:].tolist():
        pause = rows[place]
        heard = levels[ends[place] - pause.sum() : ends[place]]
        kept = STATES_PER_PHONE if place == len(rows) - 1 else _KEPT_FRAMES
        fade = _fade_frames(heard, max(faint, heard.min() + _ABOVE_FLOOR_DB))
        fade = min(fade, max(len(heard) - kept, 0))
        rows[place - 1, -1] += fade
        _shorten(pause, fade)
    return rows


def _fade_frames(levels: np.ndarray, silent: float) -> int:
    """For how many frames the levels fall steeply, on their way down to `silent`."""
    near = levels[: _LONGEST_FADE_FRAMES + _FALL_FRAMES + 1].tolist()
    for frame, level in enumerate(near[: _LONGEST_FADE_FRAMES + 1]):
        if level <= silent or level - min(near[frame : frame + _FALL_FRAMES + 1]) < _LEAST_FALL_DB:
            return max(frame - 1, 0)  # a window hears a little of the frames beside its own
    return 0


def _shorten(pause: np.ndarray, frames: int) -> None:
    """The middle gives first: the first state keeps the slope's tail, or voices end abruptly."""
    for state in (1, 0, 2):
        taken = min(frames, pause[state] - 1)
        pause[state] -= taken
        frames -= taken
