"""From the vocoder's parameters to samples."""

import numpy as np

from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.dsp.tracks import Tracks

VOCODERS = ("world", "mlsa")


def synthesise(tracks: Tracks, sample_rate: int, vocoder: str = "world") -> np.ndarray:
    """Float32 samples, 5 ms for each frame; the same tracks always give the same samples."""
    if vocoder not in VOCODERS:
        raise ValueError(f"the vocoder is {vocoder!r}, not one of {', '.join(VOCODERS)}")
    n_samples = len(tracks) * sample_rate // FRAMES_PER_SECOND
    if not n_samples:
        return np.zeros(0, np.float32)
    if vocoder == "mlsa":
        from voicebuild.dsp.mlsa import synthesise_mlsa

        return synthesise_mlsa(tracks, sample_rate, n_samples)
    from voicebuild.dsp.world import synthesise_world

    return synthesise_world(tracks, sample_rate, n_samples)
