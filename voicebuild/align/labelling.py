"""Time every phone, by the aligner or by the user's labels, and find the wrong transcripts."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from festvox_bridge.xlabel import format_xlabel
from voicebuild.align.adoption import adopt_labels
from voicebuild.align.aligner import Aligner, train_aligner
from voicebuild.align.attachment import attached_labels, users_labels
from voicebuild.align.cache import CepstraCache
from voicebuild.align.mismatch import Fit, judge
from voicebuild.align.selection import phone_counts, rare_phones_gained, training_sample
from voicebuild.align.settings import VERSION, LabelSettings
from voicebuild.align.verdicts import LabelScore, transcript_problems
from voicebuild.corpus.carryover import Carryover, read_memo
from voicebuild.corpus.labels import read_phones
from voicebuild.corpus.manifest import Problem, Recording
from voicebuild.corpus.paths import CorpusPaths
from voicebuild.dsp.clock import to_seconds
from voicebuild.errors import VoicebuildError
from voicebuild.formats.cache import outdated_files, read_cached, write_cached
from voicebuild.formats.editable import remove_generated, write_generated
from voicebuild.formats.files import file_digest, value_digest
from voicebuild.formats.textgrids import format_textgrid
from voicebuild.parallel import batches, parallel_map
from voicebuild.state import State
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.storage import decode_utterance, encode_utterance
from voicebuild.utterance.tiers import utterance_tiers

log = logging.getLogger(__name__)

_BATCH = 40
_FILES_SHOWN = 3
_ALIGNER, _ALIGNMENTS_FILE = "aligner", "alignments.vb"


@dataclass(frozen=True)
class _Job:
    recording: Recording
    words: str  # the encoded utterance, untimed
    labels: Path | None  # the user's
    notation: State  # the symbols that they may use for each phone

    def key(self) -> str:
        labels = self.labels and [self.labels.name, file_digest(self.labels), self.notation]
        return value_digest([self.recording.digest, self.words, labels])


@dataclass(frozen=True)
class _Result:
    timed: str | None  # the encoded utterance, unless the audio is too short for it
    fit: Fit | None  # of the aligner's own path, whoever's labels are used
    problems: list[Problem]
    by_user: bool = False

    def to_state(self) -> State:
        problems = [asdict(problem) for problem in self.problems]
        return vars(self) | {"fit": self.fit and vars(self.fit), "problems": problems}

    @classmethod
    def from_state(cls, state: State) -> "_Result":
        problems = [Problem(**problem) for problem in state["problems"]]
        return cls(state["timed"], state["fit"] and Fit(**state["fit"]), problems, state["by_user"])


@dataclass(frozen=True)
class Labelling:
    timed: dict[str, str]  # each encoded utterance whose audio is long enough for it, by id
    scores: dict[str, LabelScore]  # of the same
    problems: list[Problem]


def label_corpus(
    untimed: Mapping[str, str],
    recordings: Mapping[str, Recording],
    phoneset: PhoneSet,
    cepstra: CepstraCache,
    paths: CorpusPaths,
    settings: LabelSettings,
    notation: State,
    carryover: Carryover,
) -> Labelling:
    """`untimed` has each utterance by id, encoded: as objects, a large corpus fills the memory.

    lab/ may hold labels of the user's. The aligner and its work are kept beside `cepstra`.
    """
    training = {name: line for name, line in untimed.items() if not recordings[name].held_out}
    aligner, aligner_key = _trained_aligner(
        training, recordings, phoneset, cepstra, settings, carryover
    )
    labels, problems = users_labels(paths.lab, recordings)
    labels, detached = attached_labels(labels, recordings, paths.root, paths.memory("labels"))
    problems += detached
    jobs = [_Job(recordings[n], line, labels.get(n), notation) for n, line in untimed.items()]
    results = _label_all(jobs, aligner, aligner_key, cepstra)
    cepstra.keep_only(recordings.values())

    fits = {name: result.fit for name, result in results.items() if result.fit}
    verdicts = judge(fits, [name for name in training if name in fits])
    verdicts = {name: verdict for name, verdict in verdicts.items() if not results[name].by_user}
    problems += chain.from_iterable(result.problems for result in results.values())
    _warn_of_unusable_labels(problems)
    too_long = {name for name, result in results.items() if not result.timed}
    leave_out = settings.wrong_transcripts == "leave-out"
    problems += transcript_problems(
        untimed, recordings, too_long, verdicts, aligner.contrast, leave_out
    )
    timed = {name: result.timed for name, result in results.items() if result.timed}
    scores = {name: LabelScore.of(verdicts.get(name), leave_out) for name in timed}
    return Labelling(timed, scores, problems)


def last_labelling(folder: Path) -> tuple[Aligner, dict[str, Fit]] | None:
    """The aligner that `label_corpus` left in its cache, and how each utterance fitted, by id."""
    stored = read_memo(folder, _ALIGNER)
    if stored and (known := read_cached(folder / _ALIGNMENTS_FILE, [VERSION, stored["identity"]])):
        results = map(_Result.from_state, known.values())
        fits = {decode_utterance(r.timed).id: r.fit for r in results if r.timed and r.fit}
        return Aligner.from_state(stored["value"]), fits
    return None


def write_labels(lab: Path, timed: Mapping[str, str], cache: Path) -> None:
    """Write xlabel files and TextGrids in place of the generated ones; the user's stay."""
    remove_generated(lab, timed)
    with outdated_files(lab, (".lab", ".TextGrid"), timed, cache / "written.vb", [VERSION]) as ids:
        parts = batches([timed[name] for name in ids], 4 * _BATCH)
        list(parallel_map(partial(_write_labels, lab), parts, "writing labels"))


def _trained_aligner(
    training: Mapping[str, str],
    recordings: Mapping[str, Recording],
    phoneset: PhoneSet,
    cepstra: CepstraCache,
    settings: LabelSettings,
    carryover: Carryover,
) -> tuple[Aligner, str]:
    """The aligner, an earlier one if it would learn from nearly the same, and its digest."""
    if not training:
        raise VoicebuildError(
            "no training recording has any text that the language can say",
            "Run `vb check` to see why, and check the language in voice.toml.",
        )
    seconds = {name: recording.seconds for name, recording in recordings.items()}
    decoded = map(decode_utterance, training.values())
    names = training_sample(decoded, seconds, settings.training_minutes)
    sample, heard = [decode_utterance(training[n]) for n in names], [recordings[n] for n in names]
    sources = {name: value_digest([recordings[name].digest, training[name]]) for name in names}
    key = [VERSION, phoneset.to_state(), list(phoneset.phones), cepstra.sample_rate]
    memo = carryover.memo(_ALIGNER, [*key, settings.training_minutes], sources)
    counts = phone_counts(sample)
    if stored := memo.recall(lambda kept: not rare_phones_gained(kept["heard"], counts)):
        log.info("label: the aligner is unchanged")
        return Aligner.from_state(stored), memo.identity
    log.info("label: training the aligner on %d recordings", len(sample))
    features = parallel_map(cepstra.read_all, batches(heard, _BATCH), "listening")
    aligner = train_aligner(list(zip(sample, chain(*features), strict=True)), phoneset)
    memo.store(aligner.to_state() | {"heard": counts})
    return aligner, memo.identity


def _label_all(
    jobs: Sequence[_Job], aligner: Aligner, aligner_key: str, cepstra: CepstraCache
) -> dict[str, _Result]:
    """A result for each job, by id; only jobs that differ from the last build's are done."""
    path = cepstra.folder / _ALIGNMENTS_FILE
    known = read_cached(path, [VERSION, aligner_key]) or {}
    keyed = {job.key(): job for job in jobs}
    new = [key for key in keyed if key not in known]
    log.info("label: %d recordings aligned, %d kept", len(new), len(jobs) - len(new))
    pieces = batches([keyed[key] for key in new], _BATCH)
    done = parallel_map(partial(_label_batch, aligner, cepstra), pieces, "aligning")
    known.update(zip(new, chain(*done), strict=True))
    write_cached(path, [VERSION, aligner_key], {key: known[key] for key in keyed})
    return {job.recording.id: _Result.from_state(known[key]) for key, job in keyed.items()}


def _label_batch(aligner: Aligner, cepstra: CepstraCache, jobs: Sequence[_Job]) -> list[State]:
    return [_label(aligner, cepstra, job).to_state() for job in jobs]


def _label(aligner: Aligner, cache: CepstraCache, job: _Job) -> _Result:
    utterance, cepstra = decode_utterance(job.words), cache[job.recording]
    found, problems = aligner.align(utterance, cepstra), []
    if job.labels:
        shown = f"lab/{job.labels.name}"
        try:
            labels = read_phones(job.labels, aligner.phoneset, job.notation)
            timed, notes = adopt_labels(
                utterance, labels, len(cepstra), aligner.phoneset, job.labels
            )
        except VoicebuildError as error:
            reason = str(VoicebuildError(error.cause, "", shown, error.line))
            problems.append(Problem(utterance.id, "unusable-labels", reason, error.remedy))
        else:
            aligner.place_states(timed, cepstra)
            remedy = "Make the labels and the text agree."
            problems = [
                Problem(timed.id, "adjusted-labels", f"{shown}: {n}", remedy) for n in notes
            ]
            return _Result(encode_utterance(timed), found[1] if found else None, problems, True)
    if found:
        return _Result(encode_utterance(found[0]), found[1], problems)
    reason = f"the text cannot be said in the {job.recording.seconds:.1f} s of the recording"
    too_long = Problem(utterance.id, "wrong-transcript", reason, "Correct the text.", True)
    return _Result(None, None, [*problems, too_long])


def _warn_of_unusable_labels(problems: Sequence[Problem]) -> None:
    reasons = [problem.reason for problem in problems if problem.kind == "unusable-labels"]
    for reason in reasons[:_FILES_SHOWN]:
        log.warning("%s; the aligner's labels are used instead", reason)
    for problem in [p for p in problems if p.kind == "labels-of-other-audio"][:_FILES_SHOWN]:
        log.warning("%s", problem.reason)
    if len(reasons) > _FILES_SHOWN:
        log.warning("%d more label files are not used; see `vb check`", len(reasons) - _FILES_SHOWN)


def _write_labels(folder: Path, encoded: Sequence[str]) -> None:
    for utterance in map(decode_utterance, encoded):
        tiers = utterance_tiers(utterance)
        xlabel = format_xlabel((phone.end_s, phone.text) for phone in tiers["phones"])
        write_generated(folder / f"{utterance.id}.lab", xlabel)
        grid = format_textgrid(tiers, to_seconds(utterance.frames))
        write_generated(folder / f"{utterance.id}.TextGrid", grid)
