"""Finding Fujisaki commands in a pitch contour.

Cohen (1997), "Automatic Generation of Fundamental Frequency for Text-to-Speech Synthesis", section
3.3: phrase commands are fitted to the contour's minima, then accents to what is left, with the
times of both fixed by the text. Departures: phrase amplitudes are linear, so we solve for them;
accents descend by damped Gauss-Newton steps in place of the plain gradient, and may not overlap;
Fmin stays under most minima; a light penalty keeps a command that no voiced frame sees near zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg.lapack import dposv

from voicebuild.dsp.clock import SHIFT_S
from voicebuild.parallel import parallel_map
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.prosody.papers.fujisaki import (
    Commands,
    Filters,
    Sites,
    command_sites,
    log_f0_at,
    phrase_response,
    step_response,
)
from voicebuild.utterance.phoneset import PhoneSet

_FRAME_STEP = 2  # the paper's 10 ms
_SHORTEST_ACCENT = 0.15  # of the gap since the last one
# Ridge penalties: more holds unseen commands nearer zero, and shrinks the rest.
_PHRASE_PENALTY = 0.01
_ACCENT_PENALTY = 0.1
_STEPS = 10
_FLOOR_QUANTILE = 0.05
_FLOOR_REACH = 0.2  # in ln Hz below the lowest minimum
_ALPHAS = np.geomspace(0.5, 6.0, 19)
_BETAS = (4.0, 6.0, 8.0, 11.0, 15.0, 20.0, 27.0)
_SAMPLE = 40  # utterances that set the speaker's constants


@dataclass(frozen=True)
class Target:
    """A stylised contour at its voiced frames, and the places of its commands."""

    sites: Sites
    times: np.ndarray
    log_f0: np.ndarray
    is_minimum: np.ndarray

    @classmethod
    def of(cls, speech: MeasuredUtterance, phoneset: PhoneSet) -> "Target":
        frames = np.flatnonzero(speech.voiced)[::_FRAME_STEP]
        values = speech.log_f0[frames].astype(np.float64)
        falls_to = np.diff(values, prepend=np.inf) < 0
        rises_from = np.diff(values, append=np.inf) >= 0
        sites = command_sites(speech.utterance, phoneset)
        return cls(sites, frames * SHIFT_S, values, falls_to & rises_from)

    def errors(self, commands: Commands, filters: Filters) -> np.ndarray:
        return log_f0_at(self.times, commands, filters) - self.log_f0


def find_commands(target: Target, filters: Filters) -> Commands:
    sites, above_floor = target.sites, target.log_f0 - filters.log_floor
    responses = phrase_response(target.times[:, None] - sites.phrase_times, filters.alpha)
    phrases = _solve(responses[target.is_minimum], above_floor[target.is_minimum], _PHRASE_PENALTY)
    lengths, accents = _find_accents(target, above_floor - responses @ phrases, filters.beta)
    return Commands(sites.phrase_times, phrases, sites.accent_ends, lengths, accents)


def find_filters(corpus: Sequence[MeasuredUtterance], phoneset: PhoneSet) -> Filters:
    """Alpha and the floor that fit the minima best, then the beta that fits every frame best."""
    heard = [speech for speech in corpus if speech.voiced.any()]
    sample = [Target.of(speech, phoneset) for speech in heard[:: max(1, len(heard) // _SAMPLE)]]
    _, log_floor, alpha = min((*_fit_floor(sample, alpha), alpha) for alpha in _ALPHAS)
    tried = [Filters(float(alpha), beta, log_floor) for beta in _BETAS]
    errors = parallel_map(partial(_squared_error, sample), tried, "tuning the pitch filters")
    return tried[int(np.argmin(list(errors)))]


def _squared_error(sample: Sequence[Target], filters: Filters) -> float:
    return sum(np.sum(t.errors(find_commands(t, filters), filters) ** 2) for t in sample)


def _solve(basis: np.ndarray, values: np.ndarray, penalty: float) -> np.ndarray:
    """Ridge regression. The systems are so small that numpy's checks would cost the most."""
    normal = basis.T @ basis
    normal.flat[:: len(normal) + 1] += penalty
    return np.asarray(dposv(normal, basis.T @ values)[1])


def _fit_floor(sample: Sequence[Target], alpha: float) -> tuple[float, float]:
    """The squared error at the minima, and the floor that gives it."""
    parts = []
    for target in sample:
        times, minima = target.times[target.is_minimum], target.log_f0[target.is_minimum]
        basis = phrase_response(times[:, None] - target.sites.phrase_times, alpha)
        both = np.column_stack([minima, np.ones(len(minima))])
        parts.append(both - basis @ _solve(basis, both, _PHRASE_PENALTY))
    # What the phrase commands leave is linear in the floor.
    of_minima, of_floor = np.concatenate(parts).T
    # Left free, it can settle far under the voice, or above it with every phrase command negative.
    heard = np.concatenate([target.log_f0[target.is_minimum] for target in sample])
    bounds = heard.min() - _FLOOR_REACH, np.quantile(heard, _FLOOR_QUANTILE)
    log_floor = np.clip(of_minima @ of_floor / (of_floor @ of_floor), *bounds)
    return float(np.sum((of_minima - log_floor * of_floor) ** 2)), float(log_floor)


def _find_accents(target: Target, wanted: np.ndarray, beta: float) -> tuple[np.ndarray, np.ndarray]:
    """Lengths and amplitudes. The search moves the lengths; the best amplitudes follow."""
    gaps = target.sites.accent_gaps
    since_end = target.times[:, None] - target.sites.accent_ends
    release = step_response(since_end, beta)

    def attempt(lengths: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        basis = step_response(since_end + lengths, beta) - release
        amplitudes = _solve(basis, wanted, _ACCENT_PENALTY)
        return float(wanted @ (wanted - basis @ amplitudes)), basis, amplitudes

    lengths, damping = gaps / 2, 0.1
    cost, basis, amplitudes = attempt(lengths)
    for _ in range(_STEPS):
        # The slope of a step response is the impulse response.
        slopes = phrase_response(since_end + lengths, beta) * amplitudes
        slopes -= basis @ _solve(basis, slopes, _ACCENT_PENALTY)
        step = _solve(slopes * gaps, wanted - basis @ amplitudes, damping) * gaps
        moved = np.clip(lengths + step, _SHORTEST_ACCENT * gaps, gaps)
        outcome = attempt(moved)
        if outcome[0] >= cost:
            damping *= 8
            continue
        settled = outcome[0] > 0.995 * cost
        lengths, (cost, basis, amplitudes), damping = moved, outcome, damping / 4
        if settled:
            break
    return lengths, amplitudes
