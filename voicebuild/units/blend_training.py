"""Storing the speaker's phones, and calibrating their blend with the trees."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from voicebuild.clustergen.calibration import TRIAL_SCALE, Calibration, Reference
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.training import measure_variance, quantised
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.clock import to_frames
from voicebuild.dsp.pitch import continuous_log_f0
from voicebuild.dsp.tracks import Tracks
from voicebuild.parallel import batches, parallel_map
from voicebuild.state import State
from voicebuild.units.blending import Blend, sharpened
from voicebuild.units.frame_store import (
    LONGEST_FRAMES,
    FrameStore,
    frame_rows,
    interpolated,
    middles,
    phone_contexts,
    row_counts,
)
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

MOST_STORED_S = 3600  # bounds the file, the memory and the search
_BATCH = 128

_Phones = tuple[np.ndarray, np.ndarray, np.ndarray]  # contexts, lengths and rows


def store_frames(
    utterances: Sequence[Utterance],
    phoneset: PhoneSet,
    tracks: TrackStore,
    offsets: Mapping[str, np.ndarray],
) -> FrameStore | None:
    """The phones of these utterances, less each one's `offsets` of level and colouring."""
    jobs = [
        ([(u, offsets[u.id]) for u in batch], tracks.subset(u.id for u in batch))
        for batch in batches(_spread_over(utterances, to_frames(MOST_STORED_S)), _BATCH)
    ]
    parts = list(chain(*parallel_map(partial(_batch_phones, phoneset), jobs, "storing frames")))
    if not any(len(contexts) for contexts, _, _ in parts):
        return None
    contexts, frames, rows = map(np.concatenate, zip(*parts, strict=True))
    return FrameStore(contexts, frames, *quantised(rows))


def calibrate(
    acoustic: AcousticModel,
    blend: Blend | None,
    utterances: Sequence[Utterance],
    tracks: TrackStore,
    contrast: float,
    detail: float,
) -> State:
    """The global variance of the trees alone ("acoustic") and then of their "blend", as states.

    The blend must hold none of the utterances. Those with no voiced frame give nothing.
    """
    if not (measured := measure_variance(acoustic, utterances, tracks)):
        return {}
    calibration, reference = measured
    variance = calibration.towards(reference.wanted, contrast, detail)
    states = {"acoustic": vars(variance)}
    if blend:
        blended = _blended(blend, replace(acoustic, global_variance=variance), reference)
        states["blend"] = vars(blended.towards(reference.wanted, contrast, detail))
    return states


def _blended(blend: Blend, acoustic: AcousticModel, reference: Reference) -> Calibration:
    """Sharpening is linear in its scale, as MLPG is in the deltas', so the same search serves."""
    utterances, log_f0, _ = reference
    plain = list(map(blend.apply, utterances, acoustic.generate_each(utterances, log_f0), log_f0))
    trial = [
        replace(tracks, mcep=sharpened(tracks.mcep, utterance.speech_frames, TRIAL_SCALE))
        for tracks, utterance in zip(plain, utterances, strict=True)
    ]
    return Calibration(utterances, plain, trial)


def _spread_over(utterances: Sequence[Utterance], most_frames: int) -> list[Utterance]:
    """An even sample of the utterances, with no more than so many frames."""
    frames = np.array([utterance.frames for utterance in utterances])
    allowed = frames.cumsum() * min(most_frames / max(frames.sum(), 1), 1)
    kept, total = [], 0
    for utterance, own, limit in zip(utterances, frames.tolist(), allowed.tolist(), strict=True):
        if total + own <= limit:
            kept.append(utterance)
            total += own
    return kept


def _batch_phones(
    phoneset: PhoneSet, job: tuple[list[tuple[Utterance, np.ndarray]], TrackStore]
) -> list[_Phones]:
    utterances, tracks = job
    return [
        _phones(utterance, phoneset, own, offset)
        for utterance, offset in utterances
        if (own := tracks[utterance.id]).f0_hz.any()
    ]


def _phones(
    utterance: Utterance, phoneset: PhoneSet, tracks: Tracks, offset: np.ndarray
) -> _Phones:
    segments = utterance.segments
    frames = np.array([segment.frames for segment in segments])
    kept = np.array([not (segment.is_pause or segment.unknown) for segment in segments])
    kept &= (frames > 0) & (frames <= LONGEST_FRAMES)
    phone, shares = middles(row_counts(frames) * kept)
    places = (frames.cumsum() - frames)[phone] + shares * frames[phone] - 0.5
    rows = frame_rows(tracks.mcep - offset, continuous_log_f0(tracks.f0_hz), tracks.f0_hz > 0)
    contexts = phone_contexts(utterance, phoneset)[kept]
    return contexts, frames[kept].astype(np.uint8), interpolated(rows, places)
