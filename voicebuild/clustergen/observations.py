"""The recordings' frames, summed for each substate and filed by state on disk.

A worker then reads only the states that it grows trees for, so memory does not follow the size
of the corpus.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicebuild.cart.table import Column, Table
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.substates import Substates, shared_columns
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.melcep import log_power
from voicebuild.dsp.mlpg import deltas
from voicebuild.dsp.sums import sum_by
from voicebuild.dsp.tracks import VOWEL_LOG_POWER, Tracks
from voicebuild.parallel import batches, parallel_map
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

_BATCH = 64
# An utterance's own colouring is trusted as far as its frames outnumber these.
_CHANNEL_PRIOR_FRAMES = 200
# A long silence says no more about a pause than a short one.
_MAX_SUBSTATE_FRAMES = 12
# Of one state, to bound a worker's memory. English's commonest phone has so many in six hours.
MOST_SUBSTATES = 50_000


@dataclass(frozen=True)
class Observed:
    """Some substates; the deviations in `leaves` are those within each substate."""

    table: Table
    leaves: Leaves
    frames: np.ndarray
    utterance: np.ndarray
    instance: np.ndarray

    def joined(self, other: "Observed", at_most: int) -> "Observed":
        """These substates and the first few of another's."""

        def both(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
            return np.concatenate([ours, theirs[:at_most]])

        return Observed(
            Table(self.table.columns, both(self.table.values, other.table.values)),
            Leaves(both(self.leaves.rows, other.leaves.rows)),
            both(self.frames, other.frames),
            both(self.utterance, other.utterance),
            both(self.instance, other.instance),
        )


@dataclass(frozen=True)
class _Shard:
    path: Path
    starts: np.ndarray  # the first row of each state, and the number of rows
    width: int


@dataclass(frozen=True)
class Observations:
    columns: tuple[Column, ...]
    shards: list[_Shard]
    offsets: np.ndarray  # (utterances, dims): the level and colouring to take off each
    instances: np.ndarray  # how often each state occurs

    @classmethod
    def collect(
        cls, utterances: Sequence[Utterance], phoneset: PhoneSet, store: TrackStore, folder: Path
    ) -> "Observations":
        columns = shared_columns(utterances, phoneset)
        jobs = [
            _Job(
                batch,
                number * _BATCH,
                phoneset,
                columns,
                store.subset(utterance.id for utterance in batch),
                folder / f"{number}.rows",
            )
            for number, batch in enumerate(batches(utterances, _BATCH))
        ]
        shards, summaries = zip(*parallel_map(_Job.run, jobs, "summing frames"), strict=True)
        instances = np.sum([summary.instances for summary in summaries], axis=0)
        return cls(columns, list(shards), _offsets(summaries), instances)

    def read(self, states: Sequence[int], at_most: int = MOST_SUBSTATES) -> Observed:
        """If they have more substates than `at_most`, those of every few utterances."""
        n_rows = sum(np.diff(shard.starts)[list(states)].sum() for shard in self.shards)
        parts, stride = [], n_rows // at_most + 1
        for shard in self.shards:
            for state in states:
                start, stop = shard.starts[state : state + 2] * shard.width
                rows = np.fromfile(shard.path, np.float32, stop - start, offset=start * 4)
                rows = rows.reshape(-1, shard.width)
                parts.append(rows if stride == 1 else rows[rows[:, 1] % stride == 0])
        counts, features, rows = np.hsplit(np.concatenate(parts), [3, 3 + len(self.columns)])
        frames, utterance, instance = counts.T.astype(np.int64)
        leaves = Leaves(np.ascontiguousarray(rows))
        leaves.statics[:] -= self.offsets[utterance]
        return Observed(
            Table(self.columns, np.ascontiguousarray(features)),
            leaves,
            np.minimum(frames, _MAX_SUBSTATE_FRAMES),
            utterance,
            utterance << 24 | instance,
        )


@dataclass(frozen=True)
class _Summary:
    """What normalising needs, over speech frames."""

    frames: np.ndarray  # (utterances, states)
    utterance_sums: np.ndarray  # (utterances, dims)
    state_sums: np.ndarray  # (states, dims)
    vowel_power: np.ndarray  # (utterances,): the mean log power of the vowels, or NaN
    instances: np.ndarray


@dataclass(frozen=True)
class _Job:
    utterances: Sequence[Utterance]
    first_utterance: int
    phoneset: PhoneSet
    columns: tuple[Column, ...]
    store: TrackStore
    path: Path

    def run(self) -> tuple[_Shard, _Summary]:
        substates = Substates.cut(self.utterances, self.phoneset, [c.name for c in self.columns])
        rows = [
            _summed(self.store[utterance.id], substates.frames[substates.utterance == number]).rows
            for number, utterance in enumerate(self.utterances)
        ]
        leaves = Leaves(np.concatenate(rows))
        counts = (substates.frames, substates.utterance + self.first_utterance, substates.instance)
        order = np.argsort(substates.state, kind="stable")
        order = order[self._known(substates)[order]]
        parts = [np.column_stack(counts), substates.table.coded_as(self.columns), leaves.rows]
        table = np.concatenate([part[order] for part in parts], axis=1, dtype=np.float32)
        self.path.write_bytes(table.data)
        n_states = len(self.phoneset.phones) * STATES_PER_PHONE
        starts = np.searchsorted(substates.state[order], np.arange(n_states + 1))
        return _Shard(self.path, starts, table.shape[1]), self._summary(substates, leaves, n_states)

    def _known(self, substates: Substates) -> np.ndarray:
        """Which substates lie outside what the user's labels mark as unknown."""
        phones = [phone for utterance in self.utterances for phone in utterance.segments]
        unknown = np.repeat([phone.unknown for phone in phones], [phone.frames for phone in phones])
        return ~unknown[np.cumsum(substates.frames) - 1]

    def _summary(self, substates: Substates, leaves: Leaves, n_states: int) -> _Summary:
        n_utterances, weights = len(self.utterances), substates.frames * ~substates.is_pause
        frames = np.zeros((n_utterances, n_states))
        np.add.at(frames, (substates.utterance, substates.state), weights)
        vowels = substates.is_vowel if substates.is_vowel.any() else ~substates.is_pause
        power = log_power(leaves.statics[vowels], self.store.analyser.alpha)[:, None]
        power_sums = sum_by(substates.utterance[vowels], n_utterances, power, weights[vowels])[:, 0]
        vowel_frames = np.bincount(substates.utterance[vowels], weights[vowels], n_utterances)
        return _Summary(
            frames,
            sum_by(substates.utterance, n_utterances, leaves.statics, weights),
            sum_by(substates.state, n_states, leaves.statics, weights),
            power_sums / np.where(vowel_frames > 0, vowel_frames, np.nan),
            np.bincount(
                substates.state[np.diff(substates.instance, prepend=-1) > 0], None, n_states
            ),
        )


def _summed(tracks: Tracks, frames: np.ndarray) -> Leaves:
    substate = np.repeat(np.arange(len(frames)), frames)
    share = 1 / frames[substate]
    both = np.hstack([tracks.mcep, deltas(tracks.mcep)])
    means = sum_by(substate, len(frames), both, share)
    both -= np.repeat(means, frames, axis=0)
    variances = sum_by(substate, len(frames), np.square(both, out=both), share)
    voiced = (tracks.f0_hz > 0) * share
    voicing = np.bincount(substate, voiced).astype(np.float32)
    strengths = sum_by(substate, len(frames), tracks.strengths, voiced)
    return Leaves.of(means, np.sqrt(variances), strengths / voicing.clip(1e-6)[:, None], voicing)


def _offsets(summaries: Sequence[_Summary]) -> np.ndarray:
    """How each utterance differs from what its states lead one to expect."""
    frames = np.concatenate([summary.frames for summary in summaries])
    state_sums = np.sum([summary.state_sums for summary in summaries], axis=0)
    expected = frames @ (state_sums / frames.sum(axis=0).clip(1)[:, None])
    excess = np.concatenate([summary.utterance_sums for summary in summaries]) - expected
    counts = frames.sum(axis=1).clip(1)
    offsets = excess / (counts + _CHANNEL_PRIOR_FRAMES)[:, None]
    offsets[:, 0] = excess[:, 0] / counts
    power = np.concatenate([summary.vowel_power for summary in summaries]) - 2 * offsets[:, 0]
    offsets[:, 0] += (np.nanmedian(power) - VOWEL_LOG_POWER) / 2
    return offsets.astype(np.float32)
