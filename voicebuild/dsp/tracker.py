"""The default pitch tracker."""

from functools import lru_cache

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, rfft
from scipy.ndimage import median_filter

from voicebuild.dsp.clock import FRAMES_PER_SECOND, frame_count
from voicebuild.dsp.framing import in_groups, into_lane
from voicebuild.dsp.quantiles import quantile
from voicebuild.simd import (
    SINGLES,
    aligned_zeros,
    inner,
    item,
    kernel,
    load,
    put,
    root,
    splat,
    store,
)

_RATE = 8000  # Hz; enough for the low band, and the work grows with its square
_HOP = _RATE // FRAMES_PER_SECOND
_LOW_PASS_HZ = 1000.0  # keeps the first harmonics; formants above them add false peaks
_HIGH_PASS = 0.85  # times the floor: takes out hum, and spares the lowest pitch
_BLOCK, _RINGING = 4096, 640  # it is filtered in blocks, whose ends the filter's ringing spoils
_CANDIDATES = 6  # a frame; the search's work grows with the square
_WINDOW_PERIODS = 1.5  # longer is steadier in noise, shorter follows glides and onsets
_LEAST_WINDOW = 96  # 12 ms; in fewer samples noise correlates by chance
_LEAST_PEAK = 0.1  # far under the voicing threshold, so lower peaks are not worth a place

# The path's scores, in units of correlation.
_VOICING_THRESHOLD = 0.42  # the correlation at which a loud frame is as likely voiced as not
_QUIET_DB = -28.0  # below this, against loud speech, a frame needs ever more correlation
_QUIET_COST_PER_DB = 0.03  # so even a perfect correlation loses 19 dB further down
_HOPELESS = 1.3  # correlations end at 1, so frames that need this much are not searched
_OCTAVE_COST = 0.04  # a period correlates as well as its multiples: prefer the shortest
_JUMP_COST = 1.5  # per octave between frames; more stops octave errors, and real leaps too
_SWITCH_COST = 0.6  # between voiced and unvoiced; more stops flicker, and loses short vowels
_NEIGHBOURS = 101  # half a second of voiced frames, whose median is the local register
_FREE_OCTAVES = (-0.45, 0.85)  # around the register; accents reach far above it
_STRAY_COST = 0.8  # per octave beyond; more mends halved stretches, and overrules real creak


def track_nccf(
    samples: np.ndarray, sample_rate: int, floor_hz: float, ceiling_hz: float
) -> np.ndarray:
    """The best path through the peaks of the normalised cross-correlation function (NCCF).

    Talkin (1995), "A robust algorithm for pitch tracking", with the path costs of Boersma (1993),
    "Accurate short-term analysis of the fundamental frequency". Our windows are centred on the
    frame and grow with the lag, and a second search keeps close to the first one's register.
    """
    n_frames = frame_count(len(samples), sample_rate)
    shortest, longest = int(_RATE / ceiling_hz), int(np.ceil(_RATE / floor_hz))
    margin = 2 * longest + 2 * _LEAST_WINDOW
    signal = _low_band(samples, sample_rate, floor_hz, margin)
    hops = signal[margin - _HOP : margin + _HOP * n_frames].reshape(-1, _HOP)
    energy = np.einsum("ij,ij->i", hops, hops).astype(np.float64)
    centres = margin + _HOP * np.arange(n_frames)
    level_db = 10 * np.log10(energy[:-1] + energy[1:] + 1e-12)
    quiet_db = np.maximum(quantile(level_db, 0.95) + _QUIET_DB - level_db, 0)
    unvoiced = _VOICING_THRESHOLD + _QUIET_COST_PER_DB * quiet_db
    searched = unvoiced < _HOPELESS
    lags, scores = _correlation_peaks(signal, centres[searched], shortest, longest)
    octaves = np.zeros((n_frames, _CANDIDATES + 1))
    merits = np.full(octaves.shape, -1e3)
    octaves[searched, 1:], merits[searched, 1:] = np.log2(_RATE / lags), scores
    merits[:, 0] = unvoiced
    path = _best_path(octaves, merits)
    frames = np.arange(n_frames)
    if path.any():
        # The jump cost does not reach across unvoiced gaps, so a stretch can be an octave out.
        register = median_filter(octaves[frames, path][path > 0], _NEIGHBOURS)
        register = np.interp(frames, frames[path > 0], register)
        strays = octaves[:, 1:] - register[:, None]
        merits[:, 1:] -= _STRAY_COST * np.abs(strays - strays.clip(*_FREE_OCTAVES))
        path = _best_path(octaves, merits)
    return np.where(path > 0, 2 ** octaves[frames, path], 0).astype(np.float32)


def _low_band(samples: np.ndarray, sample_rate: int, floor_hz: float, margin: int) -> np.ndarray:
    """The band of the first harmonics, without hum or delay, between margins of silence."""
    signal = np.asarray(samples, np.float32)
    if len(signal):
        signal = soxr.resample(signal - signal.mean(), sample_rate, _RATE, "LQ")
    step, length = _BLOCK - 2 * _RINGING, len(signal) + 2 * margin
    padded = np.zeros(-(-length // step) * step + 2 * _RINGING, np.float32)
    padded[_RINGING + margin :][: len(signal)] = signal
    spectra = rfft(sliding_window_view(padded, _BLOCK)[::step])
    spectra *= _low_band_gains(floor_hz)
    return irfft(spectra)[:, _RINGING:-_RINGING].ravel()


@lru_cache(8)
def _low_band_gains(floor_hz: float) -> np.ndarray:
    hz = np.linspace(0, _RATE / 2, _BLOCK // 2 + 1, dtype=np.float32)
    rumble = np.square(np.square(np.square(hz / np.float32(_HIGH_PASS * floor_hz))))
    return rumble / (1 + rumble) / (1 + np.square(np.square(hz / _LOW_PASS_HZ)))


def _correlation_peaks(
    signal: np.ndarray, centres: np.ndarray, shortest: int, longest: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's best lags, and their correlations less the octave cost."""
    groups = in_groups(centres)
    lags = np.ones((groups.size, _CANDIDATES))
    scores = np.full((groups.size, _CANDIDATES), -1e3)
    reach = (max(int(_WINDOW_PERIODS * (longest + 1)), _LEAST_WINDOW) + longest + 1) // 2 + 1
    excerpts, energies, curves = aligned_zeros(3, 2 * reach + 1, SINGLES, dtype=np.float32)
    costs = _OCTAVE_COST * np.log2(np.arange(longest + 1).clip(1) / shortest)
    _find_peaks(signal, groups, shortest, costs, excerpts, energies, curves, lags, scores)
    return lags[: len(centres)], scores[: len(centres)]


@inner
def _correlate(
    excerpts: np.ndarray, energies: np.ndarray, first_lag: int, last_lag: int, curves: np.ndarray
) -> None:
    """Each lane holds a frame. Every window spans its middle, so energies add up from there."""
    middle = len(excerpts) // 2
    before = after = zero = splat(np.float32(0))
    for n in range(middle):
        left, right = (
            load(excerpts, (middle - n - 1) * SINGLES),
            load(excerpts, (middle + n) * SINGLES),
        )
        before, after = before + left * left, after + right * right
        store(energies, (middle - n - 1) * SINGLES, before)
        store(energies, (middle + n + 1) * SINGLES, after)
    for lag in range(first_lag, last_lag + 1):
        width = max(int(_WINDOW_PERIODS * lag), _LEAST_WINDOW)
        start = (middle - (width + lag) // 2) * SINGLES
        stop, shift = start + width * SINGLES, lag * SINGLES
        odd = zero  # two sums, so that neither waits for its last addition
        even = load(excerpts, start) * load(excerpts, start + shift) if width % 2 else zero
        for n in range(width // 2):
            at, before_it = stop - (2 * n + 1) * SINGLES, stop - (2 * n + 2) * SINGLES
            odd = odd + load(excerpts, at) * load(excerpts, at + shift)
            even = even + load(excerpts, before_it) * load(excerpts, before_it + shift)
        early = load(energies, start) + load(energies, stop)
        late = load(energies, start + shift) + load(energies, stop + shift)
        store(curves, shift, (odd + even) / root(early * late + 1e-18))


@kernel
def _find_peaks(
    signal: np.ndarray,
    centres: np.ndarray,
    shortest: int,
    costs: np.ndarray,
    excerpts: np.ndarray,
    energies: np.ndarray,
    curves: np.ndarray,
    lags: np.ndarray,
    scores: np.ndarray,
) -> None:
    for first in range(0, centres.size, SINGLES):
        for lane in range(SINGLES):
            start = item(centres, first + lane) - len(excerpts) // 2
            into_lane(signal, start, len(excerpts), excerpts, lane)
        _correlate(excerpts, energies, shortest - 1, len(costs), curves)
        for lane in range(SINGLES):
            slots = (first + lane) * _CANDIDATES
            for lag in range(shortest, len(costs)):
                at = lag * SINGLES + lane
                before, peak = item(curves, at - SINGLES), item(curves, at)
                after = item(curves, at + SINGLES)
                if (peak > _LEAST_PEAK) & (peak > before) & (peak >= after):
                    rise, fall = peak - before, peak - after
                    shift = 0.5 * (rise - fall) / (rise + fall)
                    score = peak + 0.25 * (rise - fall) * shift - item(costs, lag)
                    worst = slots
                    for slot in range(slots, slots + _CANDIDATES):
                        worst = slot if item(scores, slot) < item(scores, worst) else worst
                    if score > item(scores, worst):
                        put(lags, worst, lag + shift)
                        put(scores, worst, score)


def _best_path(octaves: np.ndarray, merits: np.ndarray) -> np.ndarray:
    """Viterbi search; column 0 is the unvoiced candidate."""
    path = np.empty(len(merits), np.int64)
    _search(octaves, merits.copy(), np.empty(merits.shape, np.int64), path)
    return path


@kernel
def _search(octaves: np.ndarray, totals: np.ndarray, origins: np.ndarray, path: np.ndarray) -> None:
    width = _CANDIDATES + 1
    for first in range(width, totals.size, width):
        for to in range(width):
            best, whence = item(totals, first - width) - (_SWITCH_COST if to else 0.0), 0
            for origin in range(1, width):
                jump = abs(item(octaves, first + to) - item(octaves, first - width + origin))
                total = item(totals, first - width + origin)
                total -= _JUMP_COST * jump if to else _SWITCH_COST
                best, whence = max(best, total), origin if total > best else whence
            put(origins, first + to, whence)
            put(totals, first + to, item(totals, first + to) + best)
    last, state = totals.size - width, 0
    for to in range(width):
        state = to if item(totals, last + to) > item(totals, last + state) else state
    for frame in range(len(path) - 1, -1, -1):
        put(path, frame, state)
        state = item(origins, frame * width + state)
