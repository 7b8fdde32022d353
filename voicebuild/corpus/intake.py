"""What a build can use of a voice's own corpus: each prompt with its audio, checked, in a role."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from voicebuild.corpus.checks.amount import amount_problem
from voicebuild.corpus.checks.inspection import Inspection, inspect_files
from voicebuild.corpus.checks.quality import audio_warnings
from voicebuild.corpus.copies import hold_out_copies
from voicebuild.corpus.entries import MISSING_AUDIO, Entry, Fault, screen, untranscribed
from voicebuild.corpus.exclusions import EXCLUDED, cut_from, unknown_exclusions
from voicebuild.corpus.folder import AudioIndex, walk
from voicebuild.corpus.layouts.festvox import read_prompt_lists
from voicebuild.corpus.ledger import Ledger
from voicebuild.corpus.manifest import Problem, Recording
from voicebuild.corpus.marks import without_marks
from voicebuild.corpus.memory import remember
from voicebuild.corpus.paths import CorpusPaths
from voicebuild.corpus.roles import LONG_RECORDING_S, held_out_lines, role_of
from voicebuild.corpus.settings import CorpusSettings
from voicebuild.corpus.source import Choices, Source, Transcript
from voicebuild.errors import VoicebuildError

log = logging.getLogger(__name__)

_SET_IT = "Set corpus.encoding in voice.toml, or save it as UTF-8."
_NO_TEXT = Fault("empty-text", "the text is empty", "Write what is said, or delete the line.")


@dataclass(frozen=True)
class Intake:
    recordings: list[Recording]
    problems: list[Problem]
    speech_s: dict[str, float]  # by id, without the pauses
    prompts: dict[str, str]  # each text by its id, only while nothing has been recorded


def take_in(
    paths: CorpusPaths, settings: CorpusSettings, cache_file: Path, digest_of: Callable[[Path], str]
) -> Intake:
    index = AudioIndex(paths.root, walk(paths.wav) if paths.wav.is_dir() else [])
    ledger = Ledger.read(paths.ledger)
    transcript = _read_prompts(paths, Source(index, Choices(settings.encoding), _SET_IT), ledger)
    remedy = "Add its line to etc/txt.done.data, unless you mean to leave it out."
    strays = untranscribed(transcript.entries, index, remedy)
    entries, problems = screen(transcript.entries + strays)
    entries, marks = without_marks(entries)
    problems += marks
    inspections = inspect_files([e.audio for e in entries if e.audio], cache_file, digest_of)
    by_rule = held_out_lines((entry.id for entry in transcript.entries), paths)
    if transcript.held_out is None:
        remember(paths.memory("held_out"), by_rule)
    excluded = set(settings.exclude)
    recordings, measures, contours, long = [], {}, {}, set()
    for entry in entries:
        inspection = inspections.get(entry.audio) if entry.audio else None
        if inspection and inspection.measures and inspection.measures.seconds > LONG_RECORDING_S:
            long.add(entry.id)
        if fault := EXCLUDED if entry.id in excluded else _fault(entry, inspection):
            problems.append(entry.problem(fault))
        elif entry.audio and inspection and (audio := inspection.measures):
            if transcript.held_out is None:
                held_out = by_rule[entry.id] and audio.seconds <= LONG_RECORDING_S
            else:
                held_out = entry.id in transcript.held_out
            measures[entry.id], contours[entry.id] = audio, inspection.contour
            recordings.append(
                Recording(
                    entry.id,
                    entry.text,
                    entry.audio.relative_to(paths.root).as_posix(),
                    inspection.digest,
                    audio.seconds,
                    audio.sample_rate,
                    role_of(entry.id, held_out),
                )
            )
    recordings, copies = hold_out_copies(recordings, lambda r: paths.root / r.audio, contours)
    problems = _with_those_of_imports(ledger, problems + copies, recordings)
    problems += audio_warnings(recordings, measures)
    unmatched = excluded - {entry.id for entry in entries} - {p.id for p in problems}
    # Which sentences a long recording has is known only once it is cut.
    if unknown := [name for name in unmatched if cut_from(name) not in long]:
        problems.append(unknown_exclusions(unknown))
    if shortage := amount_problem(recordings):
        problems.append(shortage)
    unrecorded = [] if inspections or strays else [e for e in entries if e.id not in excluded]
    return Intake(
        recordings,
        problems,
        {name: audio.speech_s for name, audio in measures.items()},
        {entry.id: entry.text for entry in unrecorded},
    )


def _read_prompts(paths: CorpusPaths, source: Source, ledger: Ledger) -> Transcript:
    if not paths.prompts.exists():
        raise VoicebuildError(
            "this voice has no recordings yet", "Add some with `vb import DIR PATH`.", paths.root
        )
    transcript = read_prompt_lists(paths.prompts, source)
    for path, decoded in source.decoded.items():
        if decoded.in_code_page and not source.choices.encoding:
            message = "%s was read as %s: %s (if that is wrong, set corpus.encoding in voice.toml)"
            log.warning(message, path.name, decoded.encoding, decoded.sample)
        else:
            log.info("Read %s as %s", path.name, decoded.encoding)
    # An import lists a held-out utterance twice; deleting it from the main list is enough.
    imported, test_list = ledger.ids, f"etc/{paths.test_prompts.name}:"
    transcript.entries = [
        e for e in transcript.entries if not (e.place.startswith(test_list) and e.id in imported)
    ]
    return transcript


def _fault(entry: Entry, inspection: Inspection | None) -> Fault | None:
    if inspection is None:
        return MISSING_AUDIO
    return inspection.fault or (None if entry.text else _NO_TEXT)


def _with_those_of_imports(
    ledger: Ledger, problems: list[Problem], recordings: Sequence[Recording]
) -> list[Problem]:
    """Add what `vb import` could not take, unless the user has since mended or deleted it."""
    refused: dict[str, Problem] = {}
    notes = []
    used = {recording.id for recording in recordings}
    for origin, record in ledger.imports.items():
        log.info("Imported from %s: %s", origin, record.description)
        refused |= {problem.id: problem for problem in record.problems if problem.left_out}
        notes += [p for p in record.problems if not p.left_out and p.id in used]
    # A line whose audio was refused has none here, and the import knows why.
    explained = [refused.get(p.id, p) if p.kind == MISSING_AUDIO.kind else p for p in problems]
    known = used | {problem.id for problem in problems} | ledger.ids
    return explained + [p for p in refused.values() if p.id not in known] + notes
