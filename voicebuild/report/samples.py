"""Choosing and making the sound that the report holds, within its size."""

from collections.abc import Sequence

import numpy as np
import soxr

from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.clock import to_seconds
from voicebuild.dsp.vocoder import synthesise
from voicebuild.evaluate.held_out import in_step
from voicebuild.evaluate.scores import Scores
from voicebuild.prosody.annotate.annotator import Annotator
from voicebuild.prosody.annotate.contours import measure_corpus
from voicebuild.report.example import Example, Take
from voicebuild.report.facts import Misfit
from voicebuild.report.pages import audio_uri
from voicebuild.utterance.structure import Utterance
from voicebuild.voice.model import VoiceModel

# Where each stands among the held-out sentences, from the lowest error to the highest.
_PLACES = {
    "A typical sentence": 0.5,
    "Among the best": 0.0,
    "Among the worst": 1.0,
    "A poor one": 0.85,
}
_EXAMPLE_BYTES = 11_000_000
_MISFIT_BYTES = 4_000_000
_HANDY_S = (1.5, 12.0)
_SMALL_RATE = 16_000


def choose_sentences(errors: dict[str, float], seconds: dict[str, float]) -> dict[str, str]:
    """Ids with the words for their rank, among the sentences of a handy length if any."""
    handy = [name for name in errors if _HANDY_S[0] <= seconds[name] <= _HANDY_S[1]]
    ranked = sorted(handy or sorted(errors, key=seconds.__getitem__)[:1], key=errors.__getitem__)
    chosen: dict[str, str] = {}
    for rank, place in _PLACES.items() if ranked else ():
        chosen.setdefault(ranked[round(place * (len(ranked) - 1))], rank)
    return chosen


def make_examples(
    voice: VoiceModel,
    held_out: Sequence[Utterance],
    scores: Scores,
    store: TrackStore,
    annotator: Annotator,
) -> list[Example]:
    utterances = {utterance.id: utterance for utterance in held_out}
    errors = scores.by_sentence("dtw_mcd_db")
    seconds = {name: to_seconds(utterance.frames) for name, utterance in utterances.items()}
    examples, room = [], _EXAMPLE_BYTES
    for name, rank in choose_sentences(errors, seconds).items():
        example = _example(voice, utterances[name], store, annotator, rank, errors[name])
        if example.size_bytes <= room:
            examples.append(example)
            room -= example.size_bytes
    return examples


def misfits_with_audio(misfits: Sequence[Misfit], store: TrackStore) -> list[tuple[Misfit, str]]:
    shown, room = [], _MISFIT_BYTES
    for misfit in misfits:
        uri = audio_uri(*_small(store.audio(misfit.id), store.sample_rate))
        if (room := room - len(uri)) < 0:
            break
        shown.append((misfit, uri))
    return shown


def _example(
    voice: VoiceModel,
    aligned: Utterance,
    store: TrackStore,
    annotator: Annotator,
    rank: str,
    error: float,
) -> Example:
    rate, recorded, natural = store.sample_rate, store.audio(aligned.id), store[aligned.id]
    planned, from_text = voice.plan(aligned.text)
    is_long = len(recorded) > _HANDY_S[1] * rate
    takes = []
    for title, samples, labelled in (
        ("Recorded", recorded, aligned),
        ("Through the vocoder alone", synthesise(natural, rate), None),
        ("From text", synthesise(from_text, rate), planned),
    ):
        takes.append(
            Take.of(title, *(_small(samples, rate) if is_long else (samples, rate)), labelled)
        )
    (annotation,) = annotator.annotate(measure_corpus([aligned], store))
    fitted = annotator.fitted_log_f0(annotation, len(natural))
    return Example(
        rank,
        error,
        aligned,
        planned,
        natural,
        in_step(voice, aligned),
        takes,
        annotation.coefficients[:, 0],
        annotation.commands,
        np.exp(fitted),
    )


def _small(samples: np.ndarray, rate: int) -> tuple[np.ndarray, int]:
    if rate <= _SMALL_RATE:
        return samples, rate
    return soxr.resample(samples, rate, _SMALL_RATE), _SMALL_RATE
