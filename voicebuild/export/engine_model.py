"""The spectrum model as the engines need it: every gain is in its leaves."""

import math
from dataclasses import replace

import numpy as np

from voicebuild.clustergen.distil import distil, speech_leaves
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import MIN_STDDEV, AcousticModel
from voicebuild.clustergen.training import quantised
from voicebuild.dsp.melcep import log_power
from voicebuild.dsp.mlsa import mcep_corrections, pulse_weights
from voicebuild.dsp.vocoder import synthesise
from voicebuild.export.distillation import DistillationSet
from voicebuild.features.registry import UNLIMITED, Engine

SIXTEEN_BIT_GAIN = math.log(2**15)

# A voice is calibrated through its own vocoder, and the engines' gives a little less contrast.
_MLSA_GAIN = 1.03
# Samples wrap round beyond 16 bits, and other sentences and lower pitch give higher peaks.
_PEAK = 0.5
_LEVEL_SENTENCES = 20
_VOCODED_SENTENCES = 4  # the loudest of those
_CORRECTED_TOGETHER = 200  # leaves, whose spectra then stay in the cache
# The engines multiply all of a frame's variances, and give up if that underflows.
_STDDEV_RANGE = (0.1, 10.0)


def engine_model(
    teacher: AcousticModel,
    examples: DistillationSet,
    n_trees: int,
    max_leaves: int,
    engine: Engine = UNLIMITED,
) -> AcousticModel:
    """A distilled model whose leaves the engines can use as they are.

    Its mel-cepstra are for 16-bit samples, its strengths are pulse weights and its voicing is
    0 or 1.
    """
    readings = examples.readings if examples.reread else None
    student = distil(_for_mlsa(teacher), examples.utterances, n_trees, max_leaves, engine, readings)
    leaves = student.leaves()
    voiced = (leaves.voicing > 0.5) & speech_leaves(student)
    weights = pulse_weights(leaves.strengths) * voiced[:, None]
    typical_hz, _ = examples.pitch_hz()
    for start in range(0, len(weights), _CORRECTED_TOGETHER):
        block = slice(start, start + _CORRECTED_TOGETHER)
        leaves.statics[block] += mcep_corrections(
            weights[block], leaves.dims - 1, student.sample_rate, typical_hz
        )
    leaves.statics[:, 0] += SIXTEEN_BIT_GAIN + math.log(_PEAK / _peak(student, examples))
    rows = Leaves.of(leaves.means, _near_one(leaves.stddevs), weights, voiced).rows
    return replace(student, trees=student.trees.with_values(rows.astype(np.float32)))


def byte_model(model: AcousticModel) -> AcousticModel:
    """The same trees for our own vocoder, with a byte for each value of a leaf."""
    leaves = model.leaves()
    if model.global_variance:
        model.global_variance.apply(leaves, speech_leaves(model), model.alpha)
    levels, low, step = quantised(leaves.rows)
    trees = model.trees.with_values(levels).trimmed()
    return replace(model, trees=trees, low=low, step=step, global_variance=None)


def _for_mlsa(model: AcousticModel) -> AcousticModel:
    """With the spectrum's shape spread a little wider, and its slopes as they were."""
    if not (own := model.global_variance):
        return model
    wider = np.r_[1, np.full(model.dims - 1, _MLSA_GAIN)].astype(np.float32)
    gains = replace(own, gains=own.gains * wider, delta_scales=own.delta_scales / wider)
    return replace(model, global_variance=gains)


def _peak(model: AcousticModel, examples: DistillationSet) -> float:
    utterances = examples.readings[-_LEVEL_SENTENCES:]
    contours = examples.sample.log_f0[-_LEVEL_SENTENCES:]
    spoken = list(model.generate_each(utterances, contours))
    # The energy of a period, which lower pitch gathers into fewer pulses.
    energies = [
        (log_power(tracks.mcep, model.alpha) - log_f0).max()
        for tracks, log_f0 in zip(spoken, contours, strict=True)
    ]
    loudest = np.argsort(energies)[-_VOCODED_SENTENCES:]
    waves = (synthesise(spoken[index], model.sample_rate, "mlsa") for index in loudest)
    return max(float(np.abs(wave).max()) for wave in waves)


def _near_one(stddevs: np.ndarray) -> np.ndarray:
    """Scaling a coefficient's static and delta deviations alike leaves MLPG's result as it is."""
    logs = np.log(np.maximum(stddevs, MIN_STDDEV))
    centres = np.median(logs, axis=0).reshape(2, -1).mean(axis=0)
    return np.exp(logs - np.tile(centres, 2)).clip(*_STDDEV_RANGE)


def mlpg_channels(leaves: Leaves) -> np.ndarray:
    """Two channels for F0, then a (mean, stddev) pair for each static and each delta."""
    return paired(np.pad(leaves.means, ((0, 0), (1, 0))), np.pad(leaves.stddevs, ((0, 0), (1, 0))))


def paired(means: np.ndarray, stddevs: np.ndarray) -> np.ndarray:
    return np.stack([means, stddevs], axis=2).reshape(len(means), -1)
