"""Scoring a voice file on aligned recordings."""

import copy
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.tracks import Tracks
from voicebuild.evaluate.baseline import Baseline
from voicebuild.evaluate.scores import Scores
from voicebuild.evaluate.sentence import Attempt, score_sentence
from voicebuild.parallel import batches, parallel_map
from voicebuild.utterance.structure import Utterance
from voicebuild.voice.model import VoiceModel

_BATCH = 60  # each batch loads the voice


def evaluate(
    voice_file: Path,
    utterances: Sequence[Utterance],
    store: TrackStore,
    training: Sequence[Utterance] = (),
) -> Scores:
    """Given the `training` utterances, a baseline learns from them and is scored as well."""
    baseline = Baseline.fit(training, store)
    work = partial(_score_batch, voice_file, baseline, store.subset(u.id for u in utterances))
    parts = parallel_map(work, batches(utterances, _BATCH), "scoring held-out sentences")
    return Scores.joined(list(parts))


def in_step(voice: VoiceModel, aligned: Utterance) -> Tracks:
    """The voice's tracks for the speaker's own breaks and state durations."""
    return voice.acoustic.generate(aligned, voice.prosody.log_f0(aligned))


def _score_batch(
    voice_file: Path, baseline: Baseline | None, store: TrackStore, utterances: Sequence[Utterance]
) -> Scores:
    voice = VoiceModel.load(voice_file)
    retimed = copy.deepcopy(utterances)
    voice.prosody.predict_each(retimed)
    attempts = map(
        Attempt,
        voice.acoustic.generate_each(utterances, voice.prosody.log_f0_each(utterances)),
        retimed,
        (tracks for _, tracks in voice.plan_each([aligned.text for aligned in utterances])),
    )
    pairs = zip(utterances, attempts, strict=True)
    return Scores.joined([score_sentence(u, store[u.id], made, baseline) for u, made in pairs])
