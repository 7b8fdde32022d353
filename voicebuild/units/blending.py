"""Blending the trees' speech with the frames of the nearest phones that the speaker said.

Trees give averages, which lack the movement and detail of any one utterance. Recorded phones have
those, but fit their new place less well. Their mean is then sharpened until it varies and moves as
much as the speaker does.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicebuild.clustergen.global_variance import GlobalVariance
from voicebuild.clustergen.model import AcousticModel, bounded
from voicebuild.dsp.tracks import Tracks
from voicebuild.state import State
from voicebuild.units.checks import expect
from voicebuild.units.frame_selection import FrameSelector
from voicebuild.units.frame_store import (
    FINE_PITCH,
    FrameStore,
    frame_rows,
    middles,
    phone_contexts,
    smoothed,
)
from voicebuild.units.lattice import UNRECORDED
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

JOIN_SMOOTHING_FRAMES = 2  # spreads the step between two recordings over about 25 ms
JOIN_REACH_FRAMES = 3  # further from a join, a recording keeps its own movement
SLOW_FRAMES = 4  # a Gaussian of 20 ms takes away most of what changes faster than 10 Hz


@dataclass(frozen=True)
class Blend:
    """`share` is the recorded frames'. The variance's delta scales multiply the quick changes."""

    phoneset: PhoneSet
    alpha: float
    store: FrameStore
    share: float
    global_variance: GlobalVariance | None = None

    def apply(self, utterance: Utterance, tracks: Tracks, log_f0: np.ndarray) -> Tracks:
        """Blend the trees' `tracks`, whose continuous pitch is `log_f0`. No time changes."""
        frames = np.array([segment.frames for segment in utterance.segments])
        voiced = tracks.f0_hz > 0
        target = frame_rows(tracks.mcep, log_f0, voiced)
        chosen = self._selector.select(phone_contexts(utterance, self.phoneset), frames, target)
        gaps = self._gaps(chosen, frames, target[:, : FINE_PITCH + 1])
        mcep = tracks.mcep + self.share * gaps[:, :-1]
        if self.global_variance:
            speech = utterance.speech_frames
            mcep = sharpened(mcep, speech, self.global_variance.delta_scales)
            mcep[speech] = self.global_variance.spread(mcep[speech], self.alpha)
        f0_hz = np.exp(log_f0 + gaps[:, -1]) * voiced
        return Tracks(f0_hz.astype(np.float32), bounded(mcep), tracks.strengths)

    def _gaps(self, chosen: np.ndarray, frames: np.ndarray, own: np.ndarray) -> np.ndarray:
        """From each frame's `own` mel-cepstrum and fine pitch to those recorded."""
        segment, shares = middles(frames)
        found, gaps = chosen[segment] != UNRECORDED, np.zeros_like(own)
        recorded = self.store.sample(chosen[segment[found]], shares[found])
        gaps[found] = recorded[:, : own.shape[1]] - own[found]
        runs = np.add.reduceat(frames, np.flatnonzero(np.diff(chosen, prepend=chosen[0]) != 1))
        run, shares = middles(runs)
        from_join = np.minimum(shares, 1 - shares) * runs[run]
        nearness = np.exp(-0.5 * (from_join / JOIN_REACH_FRAMES) ** 2).astype(np.float32)
        return gaps + nearness[:, None] * (smoothed(gaps, JOIN_SMOOTHING_FRAMES) - gaps)

    @cached_property
    def _selector(self) -> FrameSelector:
        return FrameSelector(self.store)

    def to_state(self) -> State:
        return {
            "store": self.store.to_state(),
            "share": self.share,
            "global_variance": self.global_variance and vars(self.global_variance),
        }

    @classmethod
    def from_state(cls, state: State, acoustic: AcousticModel) -> "Blend":
        """Raises ValueError, or an error of lookup or type, for what could fail in speaking."""
        store = FrameStore.from_state(state["store"], acoustic.phoneset, acoustic.dims)
        expect("blend", np.array(state["share"]), (), "f8", (0, 1))
        variance = GlobalVariance.from_state(state["global_variance"], acoustic.dims)
        return cls(acoustic.phoneset, acoustic.alpha, store, state["share"], variance)


def sharpened(mcep: np.ndarray, speech: np.ndarray, scales: np.ndarray | float) -> np.ndarray:
    """With each coefficient's quick changes multiplied by its scale, in the frames of `speech`."""
    return mcep + (scales - 1) * speech[:, None].astype(np.float32) * (
        mcep - smoothed(mcep, SLOW_FRAMES)
    )
