"""From samples to the vocoder's parameters."""

from dataclasses import dataclass, fields
from pkgutil import resolve_name

import numpy as np

from voicebuild.dsp.melcep import alpha_for
from voicebuild.dsp.methods import ANALYSES
from voicebuild.dsp.pitch import track_pitch
from voicebuild.dsp.tracks import BANDS, Tracks

_BLOCK_FRAMES = 1024  # bounds the memory, however long the recording


@dataclass(frozen=True)
class Analyser:
    sample_rate: int
    order: int
    f0_floor_hz: float
    f0_ceiling_hz: float
    pitch_tracker: str = "nccf"
    method: str = "voicebuild"

    @property
    def alpha(self) -> float:
        return alpha_for(self.sample_rate)

    def arguments(self) -> dict[str, float | str]:
        """Those that make it again. Defaults are left out, so a new choice spoils no cache."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    def analyse(self, samples: np.ndarray) -> Tracks:
        """Tracks of mono samples with full scale at 1; strengths are 0 where unvoiced."""
        rate = self.sample_rate
        samples = np.require(samples, np.float32, ["C", "W"])
        f0_hz = track_pitch(samples, rate, self.f0_floor_hz, self.f0_ceiling_hz, self.pitch_tracker)
        return Tracks(f0_hz, *resolve_name(ANALYSES[self.method])(samples, rate, f0_hz, self.order))


def own_analysis(
    samples: np.ndarray, sample_rate: int, f0_hz: np.ndarray, order: int
) -> tuple[np.ndarray, np.ndarray]:
    """Mel-cepstra (n_frames, order + 1) and band strengths (n_frames, 5), given the pitch."""
    from voicebuild.dsp.envelope import UNVOICED_HZ, mel_cepstra
    from voicebuild.dsp.framing import frame_centres
    from voicebuild.dsp.periodicity import band_strengths

    centres, alpha = frame_centres(len(f0_hz), sample_rate), alpha_for(sample_rate)
    periods = sample_rate / np.where(f0_hz > 0, f0_hz, UNVOICED_HZ).astype(np.float64)
    mcep = np.empty((len(f0_hz), order + 1), np.float32)
    strengths = np.zeros((len(f0_hz), BANDS), np.float32)
    for start in range(0, len(f0_hz), _BLOCK_FRAMES):
        rows = slice(start, start + _BLOCK_FRAMES)
        mcep[rows] = mel_cepstra(samples, centres[rows], periods[rows], order, alpha)
        voiced = start + np.flatnonzero(f0_hz[rows])
        strengths[voiced] = band_strengths(samples, centres[voiced], periods[voiced], sample_rate)
    return mcep, strengths
