"""Prahallad, Raghavendra and Black's experiments, with the scored sentences' breaks from text."""

import copy
from dataclasses import dataclass, replace
from functools import cache
from unittest.mock import patch

import numpy as np

from scripts.papers.study import Rows, Study
from voicebuild.align.aligner import Aligner
from voicebuild.align.cache import CepstraCache
from voicebuild.dsp.tracks import Tracks
from voicebuild.evaluate.distortion import warped_mcd
from voicebuild.formats.archive import read_archive
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.prosody.breaks import BreakModel
from voicebuild.prosody.comparison import Scores
from voicebuild.prosody.context import Context
from voicebuild.prosody.durations import FRAMES_PER_MS
from voicebuild.prosody.fit.catalogue import Trainer
from voicebuild.prosody.fit.durations import fit_statistics
from voicebuild.prosody.fit.scores import rmse
from voicebuild.prosody.fit.selection import Splits, tuned_threshold
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.intonation import Intonation
from voicebuild.prosody.model import Prosody
from voicebuild.prosody.settings import BREAK_LABELS
from voicebuild.utterance.structure import Utterance


def prahallad(study: Study, seed: int) -> Rows:
    for method in reversed(BREAK_LABELS):
        splits, test = study.labelled(method, seed)
        prosody = timing_models(splits)
        heard = {"from_audio_ms": timing_errors(prosody, test, True)["phone_ms"]}
        yield method, counts(splits.whole) | timing_errors(prosody, test) | heard
        if method == "adp1":
            pausing = replace(prosody, breaks=replace(prosody.breaks, unpaused=None))
            yield "adp1, a pause at every break", timing_errors(pausing, test)


def aligner(study: Study, seed: int) -> Rows:
    """The paper's pauses: 50 ms, with no penalty away from punctuation."""
    for method in ("adp0", "adp1"):
        splits, test = study.labelled(method, seed, freely_paused(study))
        yield method, counts(splits.whole) | timing_errors(timing_models(splits), test)


def mcd(study: Study, seed: int) -> Rows:
    """Table 2: DTW MCD with c0, of a voice with one spectrum tree a state."""
    for method in reversed(BREAK_LABELS):
        splits, test = study.labelled(method, seed)
        prosody = timing_models(splits)
        acoustic, scores = study.acoustic_model(splits.whole, 1), {}
        for name, given in (("from_text_db", False), ("from_audio_db", True)):
            distortions = []
            for aligned in test.utterances:
                said = retimed(prosody, aligned, given)
                made = spoken_mcep(acoustic.generate(said, prosody.log_f0(said)), said)
                natural = spoken_mcep(study.store[aligned.id], aligned)
                distortions.append(warped_mcd(natural, made, first=0))
            scores[name] = np.concatenate(distortions).mean()
        yield method, scores


def timing_models(splits: Splits) -> Prosody:
    whole, trainer = splits.whole, Trainer(splits.whole, "low")
    breaks = trainer.breaks("boosted")
    trial = breaks if splits.trial is whole else Trainer(splits.trial, "low").breaks("boosted")
    breaks = replace(breaks, threshold=tuned_threshold(trial, splits.validation).threshold)
    parts = fit_statistics(whole), breaks, trainer.duration("boosted")
    return Prosody(
        whole.phoneset, whole.word_classes, *parts, Intonation(trainer.intonation("tree"), 0.0)
    )


def counts(data: TrainingSet) -> Scores:
    breaks = [word for u in data.utterances for word in u.words[:-1] if word.break_after]
    return {
        "breaks": len(breaks),
        "unpunctuated": sum(not word.punc for word in breaks),
        "unpaused": sum(not word.pause for word in breaks),
        "unpaused_at_marks": sum(bool(word.punc) and not word.pause for word in breaks),
    }


@dataclass(frozen=True)
class HeardBreaks:
    """In place of a break model: the breaks that the words have, with its pauses."""

    model: BreakModel

    def predict(self, context: Context) -> tuple[np.ndarray, np.ndarray]:
        return context.layout.breaks, self.model.predict(context)[1]


def retimed(prosody: Prosody, aligned: Utterance, given: bool) -> Utterance:
    said = copy.deepcopy(aligned)
    (replace(prosody, breaks=HeardBreaks(prosody.breaks)) if given else prosody).predict(said)
    return said


def timing_errors(prosody: Prosody, test: TrainingSet, given: bool = False) -> Scores:
    """Of the phones, and of the time from one word's start to the next's, which counts pauses."""
    phones, words = [], []
    for aligned in test.utterances:
        both = aligned, retimed(prosody, aligned, given)
        phones += list(np.subtract(*([p.frames for w in u.words for p in w.phones] for u in both)))
        words += list(np.subtract(*(np.diff([s for _, s, _ in u.word_spans()]) for u in both)))
    return {
        "phone_ms": rmse(np.array(phones) / FRAMES_PER_MS),
        "word_ms": rmse(np.array(words) / FRAMES_PER_MS),
    }


@cache
def freely_paused(study: Study) -> list[MeasuredUtterance]:
    """The corpus aligned again by the voice's own aligner."""
    directory = study.products.directory
    (path,) = directory.root.glob("build/cache/*/aligner.vb")
    trained = Aligner.from_state(read_archive(path)["value"])
    cepstra = CepstraCache(directory.root, path.parent, study.store.sample_rate)
    recordings = {recording.id: recording for recording in study.products.recordings()}
    untimed = {utterance.id: utterance for utterance in study.products.utterances("text")}
    shortest = {"_SHORTEST_PAUSE_S": 0.05, "_SHORTEST_PUNCTUATED_PAUSE_S": 0.05, "_CLOSURE_S": 0}
    corpus = []
    with (
        patch.multiple("voicebuild.align.graph", _UNPUNCTUATED_PAUSE=0.0, _PAUSE_HOLD=3),
        patch.multiple("voicebuild.align.timing", **shortest),
    ):
        for speech in study.corpus:
            name = speech.utterance.id
            timed, _ = trained.align(untimed[name], cepstra[recordings[name]])
            corpus.append(replace(speech, utterance=timed))
    return corpus


def spoken_mcep(tracks: Tracks, utterance: Utterance) -> np.ndarray:
    """Without the edge silences, and with c0 counted from its mean in the phones."""
    spoken = utterance.speech_frames
    mcep = tracks.mcep.copy()
    mcep[:, 0] -= mcep[spoken, 0].mean()
    first, last = np.flatnonzero(spoken)[[0, -1]]
    return mcep[first : last + 1]
