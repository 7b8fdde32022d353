"""Speech to speech: another speaker's recording, said with the inventory's units."""

import logging

import numpy as np

from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.melcep import alpha_for, fitting_matrix, log_amplitudes, warped
from voicebuild.dsp.pitch import find_pitch_range
from voicebuild.dsp.tracks import Tracks
from voicebuild.errors import VoicebuildError
from voicebuild.units.contours import column_scales, describe, log_pitch, measure_contours
from voicebuild.units.formants import FormantMap
from voicebuild.units.inventory import Inventory
from voicebuild.units.lattice import squared_distances
from voicebuild.units.nearest import NearestRows
from voicebuild.units.search import Slot, cheapest_path
from voicebuild.units.segmentation import quasi_syllables
from voicebuild.units.splicing import Excerpt, Pull, splice
from voicebuild.units.tape import ORDER

log = logging.getLogger(__name__)

_CANDIDATES = 40  # more may fit better; the search's work grows with the square
_JOIN_WEIGHT = 0.3  # more is smoother, less keeps closer to the input's sounds
_SLICE_FRAMES = 8  # 40 ms, under a phone: whole units from another speaker were unintelligible
_INDEXED_SLICES = 200_000  # bounds the index's memory
_BLOCK_UNITS = 100  # compared with the whole inventory at once
# Level and tilt differ most between speakers and say least about the phone.
_SHAPE_SCALES = np.array([0.5, 0.6, *[1] * 12], np.float32)
_PULL = Pull(pitch=1.0, spectrum=0.7)  # the input's melody, and some of the units' own timbre
# Units that were neighbours in the recordings too. A shared phrase gives some, but not most.
_KNOWN_PAIRS, _KNOWN_SHARE = 3, 0.5
_LEAST_VOICED_FRAMES = 10
_SPEAKER_FRAMES = 20_000
_SPREAD_RATIOS = (0.6, 1.6)  # a short input's spread of pitch is a poor estimate
# Wider than a man's against a woman's; beyond lie errors of measurement.
_FORMANT_RATIOS = (0.75, 1.35)
_BINS = 257
_LIVE_NEPERS = 1.5  # a frequency whose level moves less than this holds no speech


def convert(samples: np.ndarray, inventory: Inventory) -> np.ndarray:
    """Samples in and out are at the inventory's rate; the timing is the input's."""
    tape, target = inventory.tape, _target(samples, inventory)
    slots = _slots(target, inventory)
    excerpts = [
        Excerpt(
            tape, tuple(slot.candidates[choice].tolist()), slot.span, slot.span[1] - slot.span[0]
        )
        for slot, choice in zip(slots, cheapest_path(slots, tape, target), strict=True)
    ]
    return splice(excerpts, target, _PULL)[: len(samples)]


def convert_by_whole_units(samples: np.ndarray, inventory: Inventory) -> np.ndarray:
    """Mokhtari and Campbell's experiment: each quasi-syllable becomes the nearest whole unit.

    The search is exhaustive and has no join cost. A unit keeps its own length, pitch and spectrum.
    """
    target = _target(samples, inventory)
    spans, wanted = _described_units(target, inventory)
    centre = inventory.descriptions.mean(axis=0)
    scales = column_scales(inventory.descriptions, inventory.settings)
    stock, excerpts = (inventory.descriptions - centre) * scales, []
    for first in range(0, len(spans), _BLOCK_UNITS):
        rows = slice(first, first + _BLOCK_UNITS)
        nearest = squared_distances((wanted[rows] - centre) * scales, stock).argmin(axis=1)
        pairs = zip(inventory.units.spans[nearest].tolist(), spans[rows].tolist(), strict=True)
        excerpts += [Excerpt(inventory.tape, (a, b), tuple(span), b - a) for (a, b), span in pairs]
    _warn_if_known(np.array([excerpt.source for excerpt in excerpts]), inventory)
    return splice(excerpts, target, Pull(pitch=0.0, spectrum=0.0))


def _warn_if_known(sources: np.ndarray, inventory: Inventory) -> None:
    """A recording that the units were cut from finds itself, which flatters the experiment."""
    follows = sources[1:, 0] == sources[:-1, 1]
    if follows.sum() >= _KNOWN_PAIRS and follows.mean() > _KNOWN_SHARE:
        number = np.bincount(inventory.recording_of(sources[1:, 0][follows])).argmax()
        log.warning(
            "the input seems to be %s, which is among the units, so it is made of itself. "
            "To judge the method, give a held-out recording or a new one.",
            inventory.recordings[number],
        )


def _target(samples: np.ndarray, inventory: Inventory) -> Tracks:
    rate = inventory.tape.sample_rate
    heard = Analyser(rate, ORDER, *find_pitch_range([samples], rate)).analyse(samples)
    if np.count_nonzero(heard.f0_hz) < _LEAST_VOICED_FRAMES:
        raise VoicebuildError("the recording has no voiced speech", "Give one of someone talking.")
    return normalise(heard, inventory)


def _described_units(target: Tracks, inventory: Inventory) -> tuple[np.ndarray, np.ndarray]:
    """The spans of the target's quasi-syllables, and their descriptions."""
    contours = measure_contours(target, inventory.tape.sample_rate, inventory.formant_map)
    spans = quasi_syllables(contours[:, 0]).spans
    return spans, describe(contours, spans, inventory.settings.coefficients)


def _slots(target: Tracks, inventory: Inventory) -> list[Slot]:
    """Slices of the target's quasi-syllables, each with the like slice of every match.

    Matches between speakers seldom say the same phones throughout, so each slice may also be
    taken from anywhere on the tape.
    """
    tape = inventory.tape
    spans, wanted = _described_units(target, inventory)
    stride = len(tape) // _INDEXED_SLICES + 1
    starts = np.arange(0, len(tape) - _SLICE_FRAMES, stride)
    loose = np.column_stack([starts, starts + _SLICE_FRAMES])
    shapes = _shapes(tape.mcep, tape.voiced, loose)
    index = NearestRows(shapes, np.ones(shapes.shape[1], np.float32))
    slots = []
    for span, units in zip(spans, inventory.nearest.query(wanted, _CANDIDATES), strict=True):
        count = max(round((span[1] - span[0]) / _SLICE_FRAMES), 1)
        own, *matches = _sliced(np.vstack([span, inventory.units.spans[units]]), count)
        own_shapes = _shapes(target.mcep, target.f0_hz > 0, own)
        nearest = index.query(own_shapes, _CANDIDATES)
        for part, (start, end) in enumerate(own.tolist()):
            candidates = np.vstack([loose[nearest[part]], *(match[part] for match in matches)])
            candidates = candidates[candidates[:, 1] > candidates[:, 0]]
            gaps = _shapes(tape.mcep, tape.voiced, candidates) - own_shapes[part]
            costs = np.linalg.norm(gaps, axis=1)
            slots.append(Slot((start, end), candidates, costs, np.inf, _JOIN_WEIGHT))
    return slots


def _sliced(spans: np.ndarray, count: int) -> np.ndarray:
    """Each span in equal parts, shape (n, count, 2)."""
    edges = spans[:, :1] + np.diff(spans) * np.arange(count + 1) // count
    return np.stack([edges[:, :-1], edges[:, 1:]], axis=-1)


def _shapes(mcep: np.ndarray, voiced: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """The coarse spectrum and the voicing at three points of each span."""
    frames = spans[:, :1] + np.diff(spans) * np.array([1, 3, 5]) // 6
    spectra = mcep[frames, : len(_SHAPE_SCALES)] * _SHAPE_SCALES
    return np.hstack([spectra.reshape(len(spans), -1), voiced[frames]], dtype=np.float32)


def normalise(heard: Tracks, inventory: Inventory) -> Tracks:
    """Move pitch, formants and the mean spectrum to where the inventory's speaker has them."""
    tape, voiced = inventory.tape, heard.f0_hz > 0
    rate = tape.sample_rate
    frames = np.flatnonzero(tape.voiced)
    frames = frames[:: len(frames) // _SPEAKER_FRAMES + 1]
    our_mcep, our_pitch = tape.mcep[frames].astype(np.float32), tape.log_f0[frames]
    pitch = log_pitch(heard.f0_hz)
    spread = np.clip(our_pitch.std() / (pitch[voiced].std() + 1e-6), *_SPREAD_RATIOS)
    f0_hz = np.exp(our_pitch.mean() + spread * (pitch - pitch[voiced].mean())) * voiced
    try:
        their_map = FormantMap.fit([heard], rate)
    except VoicebuildError:  # a word or two: our own map gives a rougher estimate
        their_map = inventory.formant_map
    ours = np.median(inventory.formant_map.formants_hz(our_mcep, rate), axis=0)
    theirs = np.median(their_map.formants_hz(heard.mcep[voiced], rate), axis=0)
    ratio = float(np.clip(np.mean(ours / theirs.clip(100)), *_FORMANT_RATIOS))
    mcep = _widened(heard.mcep @ _stretching(ratio, alpha_for(rate)), alpha_for(rate))
    mcep += our_mcep.mean(axis=0) - mcep[voiced].mean(axis=0)
    return Tracks(f0_hz.astype(np.float32), mcep, heard.strengths)


def _widened(mcep: np.ndarray, alpha: float) -> np.ndarray:
    """Let the band above a narrow recording's limit follow the band just under it.

    Otherwise matching the mean spectrum would raise its silence to a steady hiss.
    """
    spectra = log_amplitudes(mcep, alpha, _BINS)
    live = np.diff(np.quantile(spectra, [0.1, 0.98], axis=0), axis=0)[0] > _LIVE_NEPERS
    limit = int(0.9 * np.flatnonzero(live).max(initial=0))
    if not _BINS // 16 < limit < 3 * _BINS // 4:
        return mcep
    spectra[:, limit:] = spectra[:, 3 * limit // 4 : limit].mean(axis=1, keepdims=True)
    return spectra @ fitting_matrix(ORDER, alpha, _BINS)


def _stretching(ratio: float, alpha: float) -> np.ndarray:
    """The matrix that multiplies a mel-cepstrum's frequencies by `ratio`, up to a knee."""
    knee = 0.75 * np.pi / max(ratio, 1)
    origins = np.interp(np.linspace(0, np.pi, _BINS), [0, knee * ratio, np.pi], [0, knee, np.pi])
    spectra = np.cos(np.outer(np.arange(ORDER + 1), warped(origins, alpha)))
    return spectra.astype(np.float32) @ fitting_matrix(ORDER, alpha, _BINS)
