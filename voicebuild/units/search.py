"""The cheapest sequence of stretches of tape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.dsp.tracks import Tracks
from voicebuild.units.contours import log_pitch
from voicebuild.units.lattice import EDGE_LEVEL, EDGE_PITCH, UNRECORDED, Candidates, viterbi
from voicebuild.units.tape import ORDER, Tape

VOCODED = -1  # the choice of no recorded candidate
_EDGE_FRAMES = np.array([-1, 1])


@dataclass(frozen=True)
class Slot:
    """A stretch of the target, and the stretches of tape that could speak it."""

    span: tuple[int, int]
    candidates: np.ndarray  # (n, 2) frames of the tape; there may be none
    costs: np.ndarray
    vocoded_cost: float
    join_weight: float  # for the join at its start


def cheapest_path(slots: Sequence[Slot], tape: Tape, target: Tracks) -> list[int]:
    """Each slot's candidate, or VOCODED. Stretches that follow each other on tape join for free."""
    target_sound = (target.mcep, log_pitch(target.f0_hz), target.f0_hz > 0)
    tape_sound = (tape.mcep, tape.log_f0, tape.voiced)
    vocoded = _edges(*target_sound, np.array([slot.span for slot in slots]))
    lattice = (
        Candidates(
            np.append(slot.candidates, [[UNRECORDED, UNRECORDED]], axis=0),
            np.append(slot.costs, slot.vocoded_cost),
            np.concatenate([_edges(*tape_sound, slot.candidates), own[None]]),
            slot.join_weight,
        )
        for slot, own in zip(slots, vocoded, strict=True)
    )
    choices = zip(slots, viterbi(lattice), strict=True)
    return [VOCODED if choice == len(slot.candidates) else choice for slot, choice in choices]


def _edges(
    mcep: np.ndarray, log_f0: np.ndarray, voiced: np.ndarray, spans: np.ndarray
) -> np.ndarray:
    """The sound around each span's start and end, shape (n, 2, dims)."""
    frames = (spans[..., None] + _EDGE_FRAMES).clip(0, len(log_f0) - 1)
    sound = np.empty((*frames.shape, ORDER + 3), np.float32)
    sound[..., : ORDER + 1] = mcep[frames, : ORDER + 1]
    sound[..., 0] *= EDGE_LEVEL
    sound[..., -2] = EDGE_PITCH * log_f0[frames]
    sound[..., -1] = voiced[frames]
    return sound.reshape(len(spans), 2, len(_EDGE_FRAMES) * (ORDER + 3))
