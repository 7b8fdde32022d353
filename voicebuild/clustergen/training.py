"""From aligned utterances and their tracks to an acoustic model."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from voicebuild.cart.table import Column
from voicebuild.cart.trees import Trees
from voicebuild.clustergen.calibration import Calibration, Reference, Spread
from voicebuild.clustergen.forests import ForestShape, grow_forest, refill_forest
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.observations import Observations
from voicebuild.corpus.carryover import MOST_CHANGE, Memo
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.clock import to_frames
from voicebuild.dsp.melcep import log_power
from voicebuild.dsp.pitch import continuous_log_f0
from voicebuild.dsp.tracks import VOWEL_LOG_POWER, Tracks
from voicebuild.dsp.vocoder import synthesise
from voicebuild.formats.files import value_digest
from voicebuild.parallel import parallel_map
from voicebuild.state import State
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

# A phone heard less often than this learns from its nearest neighbours as well.
_ENOUGH_INSTANCES = 8
_BORROWED_SUBSTATES = 150  # more would drown its own examples
# Leaves grow with a large corpus, so that the voice's size levels off.
_MAX_LEAVES = 600
# Breaths, echo and hiss must fade: the three states of a pause stay this far below the vowels.
_PAUSE_CEILINGS_DB = (-10, -24, -34)
_CALIBRATION_S = 150  # of speech to measure variance on; all of it has to be vocoded and analysed
_LEVELS = 255
_QUANTISED_ROWS = 2**11


def train_acoustic_model(
    training: Sequence[Utterance],
    validation: Sequence[Utterance],
    phoneset: PhoneSet,
    store: TrackStore,
    shape: ForestShape,
    seed: int,
    scratch: Path,
    memo: Memo | None = None,
) -> tuple[AcousticModel, dict[str, np.ndarray]]:
    """A model without global variance, and the level and colouring taken off each utterance.

    Validation utterances fill leaves but ask nothing. `memo` keeps the trees' questions, so that
    after a small change only the leaves are filled.
    """
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        observations = Observations.collect([*training, *validation], phoneset, store, Path(folder))
        columns, alpha = value_digest(observations.columns), store.analyser.alpha
        stored = memo.recall(lambda kept: kept["columns"] == columns) if memo else None
        earlier = stored["phones"] if stored else [[]] * len(phoneset.phones)
        jobs = [
            _PhoneJob(observations, phoneset, phone, len(training), alpha, shape, seed, questions)
            for phone, questions in zip(phoneset.phones, earlier, strict=True)
        ]
        grown = list(parallel_map(_PhoneJob.run, jobs, "growing trees"))
    if memo and not stored:
        phones = [[forest.questions() for forest in forests] for forests in grown]
        memo.store({"columns": columns, "phones": phones})
    trees = Trees.join([forest.trees for forest in chain(*grown)])
    del grown
    levels, low, step = quantised(trees.values)
    trees = trees.with_values(levels).trimmed()
    ids = (utterance.id for utterance in chain(training, validation))
    offsets = dict(zip(ids, observations.offsets, strict=True))
    return AcousticModel(phoneset, store.sample_rate, trees, low, step), offsets


def quantised(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One byte a value, and each column's lowest value and step."""
    # numpy is slow on float16, and all the rows as float32 would double the peak memory.
    chunks = np.array_split(values, len(values) // _QUANTISED_ROWS + 1)
    widened = (chunk.astype(np.float32) for chunk in chunks)
    limits = np.array([(chunk.min(axis=0), chunk.max(axis=0)) for chunk in widened])
    low = limits.min(axis=(0, 1))
    step = np.maximum(limits.max(axis=(0, 1)) - low, 1e-6) / np.float32(_LEVELS)
    levels = [np.rint((chunk - low) / step).astype(np.uint8) for chunk in chunks]
    return np.concatenate(levels), low, step


def with_global_variance(
    model: AcousticModel,
    utterances: Sequence[Utterance],
    store: TrackStore,
    contrast: float = 1.0,
    detail: float = 1.0,
) -> AcousticModel:
    """Restore the variance and detail that the model's speech lacks on these utterances."""
    if not (measured := measure_variance(model, utterances, store)):
        return model
    calibration, reference = measured
    return replace(model, global_variance=calibration.towards(reference.wanted, contrast, detail))


def measure_variance(
    model: AcousticModel, utterances: Sequence[Utterance], store: TrackStore
) -> tuple[Calibration, Reference] | None:
    """What the model's speech has, and what it needs; None if no utterance is voiced.

    The vocoder's noise adds some of its own, so we measure that too, by analysing the speech as
    the recordings were analysed.
    """
    pairs = [(u, tracks) for u in _first_minutes(utterances) if (tracks := store[u.id]).f0_hz.any()]
    if not pairs:
        return None
    voiced, natural = zip(*pairs, strict=True)
    log_f0 = [continuous_log_f0(tracks.f0_hz) for tracks in natural]
    calibration = Calibration.of(model, voiced, log_f0)
    heard = parallel_map(partial(_vocoded, store.analyser), calibration.trial, "measuring contrast")
    recorded = Spread.of([tracks.mcep for tracks in natural], voiced)
    wanted = calibration.before_vocoding(recorded, list(heard))
    return calibration, Reference(voiced, log_f0, wanted)


def _vocoded(analyser: Analyser, tracks: Tracks) -> np.ndarray:
    return analyser.analyse(synthesise(tracks, analyser.sample_rate)).mcep


def _first_minutes(utterances: Sequence[Utterance]) -> Sequence[Utterance]:
    ends = np.cumsum([utterance.frames for utterance in utterances])
    return utterances[: int(np.searchsorted(ends, to_frames(_CALIBRATION_S))) + 1]


def _quieten(leaves: Leaves, ceiling_db: float, alpha: float) -> None:
    ceiling = VOWEL_LOG_POWER + ceiling_db * np.log(10) / 10
    leaves.statics[:, 0] -= (log_power(leaves.statics, alpha) - ceiling).clip(0) / 2


class _Forest(NamedTuple):
    trees: Trees
    frames: int  # that it learnt from

    def questions(self) -> State:
        """Without the leaves' values, or the columns that all forests share."""
        blank = np.zeros((self.trees.n_leaves, 1), np.uint8)
        return replace(self.trees, columns=(), values=blank).to_state() | {"frames": self.frames}

    @classmethod
    def of(cls, questions: State, columns: tuple[Column, ...]) -> "_Forest":
        return cls(Trees.from_state(questions | {"columns": columns}), questions["frames"])


@dataclass(frozen=True)
class _PhoneJob:
    observations: Observations
    phoneset: PhoneSet
    phone: str
    n_training: int
    alpha: float
    shape: ForestShape
    seed: int
    earlier: Sequence[State]  # each state's `questions`, if any are kept

    def run(self) -> list[_Forest]:
        return [self._forest(position) for position in range(STATES_PER_PHONE)]

    def _forest(self, position: int) -> _Forest:
        own, *borrowed = (self._state(phone, position) for phone in self._donor_phones())
        observed = self.observations.read([own])
        if borrowed:
            observed = observed.joined(self.observations.read(borrowed), _BORROWED_SUBSTATES)
        frames = int(observed.frames.sum())
        min_leaf_frames = max(self.shape.min_leaf_frames, frames / _MAX_LEAVES)
        shape = replace(self.shape, min_leaf_frames=min_leaf_frames)
        seed = int(np.random.SeedSequence([self.seed, own]).generate_state(1)[0])
        if self.phone == PAUSE:
            _quieten(observed.leaves, _PAUSE_CEILINGS_DB[position], self.alpha)
        if self.earlier:
            old = _Forest.of(self.earlier[position], observed.table.columns)
            # A few recordings may be much of a rare phone's speech.
            is_alike = abs(frames - old.frames) <= MOST_CHANGE * old.frames
            if is_alike and (trees := refill_forest(old.trees, observed)):
                return _Forest(trees, frames)
        growing = observed.utterance < self.n_training
        return _Forest(grow_forest(observed, growing, shape, seed), frames)

    def _donor_phones(self) -> list[str]:
        """This phone, and as many of its neighbours as it needs."""
        donors, heard = [], 0
        for phone in (self.phone, *self.phoneset.neighbours(self.phone)):
            donors.append(phone)
            heard += self.observations.instances[self._state(phone, 0)]
            if heard >= (1 if self.phone == PAUSE else _ENOUGH_INSTANCES):
                break
        return donors

    def _state(self, phone: str, position: int) -> int:
        return list(self.phoneset.phones).index(phone) * STATES_PER_PHONE + position
