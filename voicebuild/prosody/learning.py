"""Annotate the recordings' prosody, and learn to predict it from text."""

import logging
import zlib
from collections.abc import Container, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import accumulate
from pathlib import Path

from voicebuild.corpus.carryover import Carryover, Memo
from voicebuild.corpus.manifest import Problem, Role
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.clock import to_seconds
from voicebuild.errors import VoicebuildError
from voicebuild.formats.cache import outdated_files
from voicebuild.formats.editable import remove_generated, users_files, write_generated
from voicebuild.formats.textgrids import format_textgrid
from voicebuild.parallel import batches, parallel_map
from voicebuild.prosody.annotate.annotator import Annotation, Annotator
from voicebuild.prosody.annotate.breaks import label_breaks, set_breaks
from voicebuild.prosody.annotate.contours import MeasuredUtterance, measure_corpus
from voicebuild.prosody.annotate.tiers import prosody_tiers, read_breaks
from voicebuild.prosody.comparison import Contest
from voicebuild.prosody.fit.selection import Splits, needs_annotations, refit_prosody, train_prosody
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.fit.word_classes import induce_word_classes
from voicebuild.prosody.model import Prosody
from voicebuild.prosody.settings import VERSION, ProsodySettings
from voicebuild.prosody.word_classes import WordClasses
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

_log = logging.getLogger(__name__)

_BATCH = 100
_SAMPLE = 100  # recordings that set the annotator when no model learns from it
# About four hours. A worker holds 3 kB for each phone, and the ensembles do not grow with the data.
MOST_PHONES = 160_000


@dataclass(frozen=True)
class LearntProsody:
    prosody: Prosody
    annotator: Annotator
    contests: dict[str, Contest]
    problems: list[Problem]


def learn_prosody(
    utterances: Sequence[Utterance],
    digests: Mapping[str, str],
    store: TrackStore,
    phoneset: PhoneSet,
    folder: Path,
    settings: ProsodySettings,
    seed: int,
    carryover: Carryover,
) -> LearntProsody:
    """Sets the utterances' breaks. `folder` gets TextGrids, and may hold the user's corrections.

    `digests` stand for each utterance and its tracks.
    """
    roles = {recording.id: recording.role for recording in carryover.recordings}
    from_audio = needs_annotations(settings) or settings.break_labels == "adp1"
    corpus = measure_corpus(utterances, store, from_audio)
    _label_breaks(corpus, roles, phoneset, settings, seed)
    corrections = users_files(folder)
    problems = _apply_corrections(corrections, utterances)
    training = [speech for speech in corpus if roles[speech.utterance.id] != Role.TEST]
    training = bounded_sample(training, {path.stem for path in corrections}, MOST_PHONES)

    phrased = {
        u.id: f"{digests[u.id]} {[*map(int, (w.break_after for w in u.words))]}" for u in utterances
    }
    sources = {s.utterance.id: phrased[s.utterance.id] for s in training}
    fitting = asdict(replace(settings, pitch_spread=0))  # which applies only in the voice file
    key = [VERSION, phoneset.to_state(), list(phoneset.phones), fitting, seed]

    memo = carryover.memo("annotator", key, sources)
    annotator = _annotator(training, phoneset, settings, seed, memo)
    annotations = _annotate_corpus(corpus, phrased, annotator, memo, folder, settings)
    whole = TrainingSet(training, phoneset, WordClasses({}, {}), annotator, annotations, seed)
    validation = {name for name, role in roles.items() if role == Role.VALIDATION}
    memo = carryover.memo("prosody", key, sources)
    prosody, contests = _models(whole, validation, settings, memo)
    _log.info("prosody: %s", ", ".join(f"{k} by {c.chosen}" for k, c in contests.items()))
    return LearntProsody(prosody, annotator, contests, problems)


def bounded_sample(
    corpus: Sequence[MeasuredUtterance], preferred: Container[str], most_phones: int
) -> list[MeasuredUtterance]:
    """Drawn by id alone, so that adding a few recordings changes little of it."""
    drawn = sorted(
        (speech.utterance for speech in corpus),
        key=lambda u: (u.id not in preferred, zlib.crc32(u.id.encode("utf-8"))),
    )
    before = accumulate((len(utterance.segments) for utterance in drawn), initial=0)
    kept = {u.id for u, phones in zip(drawn, before, strict=False) if phones < most_phones}
    return [speech for speech in corpus if speech.utterance.id in kept]


def _label_breaks(
    corpus: Sequence[MeasuredUtterance],
    roles: Mapping[str, Role],
    phoneset: PhoneSet,
    settings: ProsodySettings,
    seed: int,
) -> None:
    training = [speech for speech in corpus if roles[speech.utterance.id] != Role.TEST]
    held_out = [speech for speech in corpus if roles[speech.utterance.id] == Role.TEST]
    if not any(speech.voiced.any() for speech in training):
        raise VoicebuildError(
            "no pitch was found in the training recordings",
            "Record speech, not whispers, or set f0_floor_hz and f0_ceiling_hz in voice.toml.",
        )
    label_breaks(settings.break_labels, training, held_out, phoneset, seed)


def _models(
    whole: TrainingSet, validation: set[str], settings: ProsodySettings, memo: Memo
) -> tuple[Prosody, dict[str, Contest]]:
    """`whole` has yet to get its word classes."""

    def splits(word_classes: WordClasses) -> Splits:
        return Splits.of(replace(whole, word_classes=word_classes), validation)

    if stored := memo.recall():
        prosody = Prosody.from_state(stored["prosody"])
        contests = {kind: Contest(**row) for kind, row in stored["contests"].items()}
        if memo.is_carried:
            prosody = refit_prosody(
                splits(prosody.word_classes), settings.effort, prosody, contests
            )
        return prosody, contests
    word_classes = induce_word_classes(whole.utterances, whole.seed)
    prosody, contests = train_prosody(splits(word_classes), settings)
    rows = {kind: asdict(contest) for kind, contest in contests.items()}
    memo.store({"prosody": prosody.to_state(), "contests": rows})
    return prosody, contests


def _annotator(
    training: Sequence[MeasuredUtterance],
    phoneset: PhoneSet,
    settings: ProsodySettings,
    seed: int,
    memo: Memo,
) -> Annotator:
    if stored := memo.recall():
        return Annotator.from_state(stored)
    if needs_annotations(settings):
        annotator = Annotator.fit(training, phoneset, "high", seed)
    else:
        voiced = [speech for speech in training if speech.voiced.any()]
        sample = voiced[:: len(voiced) // _SAMPLE + 1]
        annotator = Annotator.fit(sample, phoneset, settings.effort, seed)
    memo.store(annotator.to_state())
    return annotator


def _annotate_corpus(
    corpus: Sequence[MeasuredUtterance],
    digests: Mapping[str, str],
    annotator: Annotator,
    memo: Memo,
    folder: Path,
    settings: ProsodySettings,
) -> dict[str, Annotation]:
    """Bring the TextGrids up to date. Returns the annotations if a model learns from them."""
    annotations: dict[str, Annotation] = {}
    learns_from_them = needs_annotations(settings)
    annotating = settings.effort != "low" or learns_from_them
    work = partial(_annotate, annotator if annotating else None, folder)
    written = memo.carryover.folder / "written.vb"
    with outdated_files(folder, [".TextGrid"], digests, written, [memo.identity]) as ids:
        wanted = set(digests if learns_from_them else ids)
        jobs = batches([speech for speech in corpus if speech.utterance.id in wanted], _BATCH)
        for found in parallel_map(work, jobs, "annotating prosody"):
            annotations |= found if learns_from_them else {}
    remove_generated(folder, digests)
    return annotations


def _apply_corrections(paths: Sequence[Path], utterances: Sequence[Utterance]) -> list[Problem]:
    problems = []
    by_id = {utterance.id: utterance for utterance in utterances}
    for path in paths:
        utterance, name = by_id.get(path.stem), f"prosody/{path.name}"
        if utterance is None:
            reason = f"{name} belongs to no recording in use"
            remedy = "Name it after its recording, or delete it."
            problems.append(Problem(path.stem, "unused-breaks", reason, remedy))
            continue
        try:
            set_breaks(utterance, read_breaks(path, utterance))
        except VoicebuildError as error:
            place = f"{name}:{error.line}" if error.line else name
            reason = f"{place}: {error.cause}, so the breaks come from the audio"
            problems.append(Problem(utterance.id, "unusable-breaks", reason, error.remedy))
    return problems


def _annotate(
    annotator: Annotator | None, folder: Path, corpus: Sequence[MeasuredUtterance]
) -> dict[str, Annotation]:
    """Write the TextGrids; without an annotator they hold the breaks alone."""
    annotations = annotator.annotate_by_id(corpus) if annotator else {}
    for utterance in (speech.utterance for speech in corpus):
        tiers = prosody_tiers(utterance, annotations.get(utterance.id))
        text = format_textgrid(tiers, to_seconds(utterance.frames))
        write_generated(folder / f"{utterance.id}.TextGrid", text)
    return annotations
