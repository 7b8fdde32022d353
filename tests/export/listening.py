"""Measures of what an engine said."""

import numpy as np

from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.dtw import warp
from voicebuild.evaluate.distortion import mcd

ANALYSER = Analyser(16_000, 24, 60.0, 500.0)
TEXT = "The yellow boat drifted past seven quiet villages."


def pitch_hz(samples):
    f0_hz = ANALYSER.analyse(samples).f0_hz
    return np.median(f0_hz[f0_hz > 0])


def distance_db(samples, others):
    """Mel-cepstral distortion over the loud frames, after time warping."""
    mceps = (ANALYSER.analyse(wave).mcep for wave in (samples, others))
    ours, theirs = (mcep[mcep[:, 0] > mcep[:, 0].max() - 3] for mcep in mceps)
    rows, other_rows = warp(ours[:, 1:], theirs[:, 1:])
    return mcd(ours[rows], theirs[other_rows], 1, 24).mean()


def wraps_round(samples):
    """Whether a sample passed 16 bits and came back from the other side."""
    return np.abs(np.diff(samples)).max() > 1.5
