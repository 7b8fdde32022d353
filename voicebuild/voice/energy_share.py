"""How far a voice should move towards the phone energies that Bagshaw's model predicts.

The spectrum trees predict energy too, so the best share differs by speaker, and may be none.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from voicebuild.clustergen.forests import ForestShape
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.settings import TrainSettings
from voicebuild.clustergen.training import train_acoustic_model, with_global_variance
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.vocoder import synthesise
from voicebuild.prosody.annotate.contours import measure_corpus, sonorant_energy
from voicebuild.prosody.context import Context
from voicebuild.prosody.loudness import shape_energy
from voicebuild.prosody.model import Prosody
from voicebuild.prosody.papers.bagshaw import BagshawDurations
from voicebuild.prosody.papers.fit.prominence import measure_phones
from voicebuild.utterance.structure import Utterance

_SHARES = (0.0, 0.15, 0.3, 0.5, 1.0)
_MOST_SENTENCES = 30  # each is vocoded once for each share
_TRIAL_FOREST = ForestShape(3, TrainSettings.min_leaf_frames)


def with_energy_share(
    prosody: Prosody,
    training: Sequence[Utterance],
    validation: Sequence[Utterance],
    store: TrackStore,
    seed: int,
    scratch: Path,
) -> Prosody:
    """Choose it with small forests of their own, as the voice's also learn from `validation`."""
    if not isinstance(prosody.durations, BagshawDurations) or not training or not validation:
        return prosody
    acoustic, _ = train_acoustic_model(
        training, [], prosody.phoneset, store, _TRIAL_FOREST, seed, scratch
    )
    acoustic = with_global_variance(acoustic, validation, store)
    return best_share(prosody, acoustic, validation, store)


def best_share(
    prosody: Prosody, acoustic: AcousticModel, validation: Sequence[Utterance], store: TrackStore
) -> Prosody:
    model = prosody.durations
    assert isinstance(model, BagshawDurations)
    tried = [replace(prosody, durations=replace(model, energy_share=share)) for share in _SHARES]
    errors = energy_errors(tried, acoustic, validation[:_MOST_SENTENCES], store)
    return tried[int(errors.argmin())]


def energy_errors(
    tried: Sequence[Prosody],
    acoustic: AcousticModel,
    aligned: Sequence[Utterance],
    store: TrackStore,
) -> np.ndarray:
    """For each model, the RMS error in dB of the phones' energies, less each sentence's mean error.

    The speech has the recordings' timing and pitch, and both are measured from their samples.
    """
    squares, count, rate = np.zeros(len(tried)), 0, store.sample_rate
    for speech in (s for s in measure_corpus(aligned, store) if s.voiced.any()):
        utterance, recorded = speech.utterance, measure_phones([speech])[:, 1]
        tracks = acoustic.generate(utterance, speech.log_f0)
        context = Context([utterance], tried[0].phoneset, tried[0].word_classes)
        for index, prosody in enumerate(tried):
            energies = prosody.durations.predict(context, prosody.statistics).energies
            shaped = replace(tracks, mcep=shape_energy(tracks.mcep, utterance, energies))
            heard = sonorant_energy(synthesise(shaped, rate), rate, len(shaped))
            gaps = measure_phones([replace(speech, energy_db=heard)])[:, 1] - recorded
            squares[index] += np.sum((gaps - gaps.mean()) ** 2)
        count += len(recorded)
    return np.sqrt(squares / max(count, 1))
