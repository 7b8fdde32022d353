"""Reading the files that listeners send back."""

import json
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from voicebuild.errors import VoicebuildError
from voicebuild.formats.display import counted
from voicebuild.formats.text import read_text
from voicebuild.report.listening.design import KEY_SUFFIX, OPINIONS, Key

log = logging.getLogger(__name__)

_MAX_BYTES = 10 * 2**20
_COPY_NUMBER = re.compile(r"\((\d{1,4})\)$")  # what a browser adds to a name that is taken
_SEND_AGAIN = "Ask the listener to save the answers again and to send the file unchanged."


@dataclass(frozen=True)
class Answer:
    """For an opinion, one condition and its score; for a pair, `value` is the condition
    preferred, or None for no preference."""

    listener: str
    sentence: str
    conditions: tuple[str, ...]
    value: int | str | None


def read_answers(paths: Sequence[Path]) -> tuple[Key, list[Answer]]:
    """Read answer files and folders of them. The key is among them or is looked for nearby."""
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    given_keys = [file for file in files if file.name.endswith(KEY_SUFFIX)]
    sheets = {file: _read_sheet(file) for file in files if file not in given_keys}
    if not sheets:
        folder = next(filter(Path.is_dir, paths), None)
        remedy = "Name the files that listeners saved."
        raise VoicebuildError("no answer files were given", remedy, folder)
    first = next(iter(sheets))
    for file, sheet in sheets.items():
        if sheet["test"] != sheets[first]["test"]:
            raise VoicebuildError(
                f"these answers are to another test than those in {first}",
                "Give the answers to one test at a time.",
                file,
            )
    key = _find_key(sheets[first]["test"], given_keys, first)
    by_listener: dict[str, tuple[Path, list[Answer]]] = {}
    for file, sheet in sorted(sheets.items(), key=lambda item: _lateness(*item), reverse=True):
        if (listener := sheet["listener"]) in by_listener:
            later = by_listener[listener][0]
            log.warning("%s: left out: same listener as %s, which is taken as later", file, later)
            continue
        answers = _decode(sheet, key, file)
        if len(answers) < len(key.trials):
            whole = counted(len(key.trials), "question")
            log.warning("%s: answers only %d of %s", file, len(answers), whole)
        by_listener[listener] = file, answers
    answers = [answer for name in sorted(by_listener) for answer in by_listener[name][1]]
    if not answers:
        raise VoicebuildError("no question was answered", _SEND_AGAIN, first)
    return key, answers


def _lateness(path: Path, sheet: dict[str, Any]) -> tuple[float, ...]:
    """Orders one listener's files. Pages of the first release wrote no revision."""
    copy = _COPY_NUMBER.search(path.stem)
    copy_number = int(copy[1]) if copy else 0
    return len(sheet["answers"]), sheet["revision"], copy_number, path.stat().st_mtime


def _files_in(folder: Path) -> Iterator[Path]:
    """Its answers and keys. Any other JSON file is named, since it may be a damaged one."""
    for file in sorted(folder.glob("*.json")):
        if file.name.startswith(".") or file.is_dir():
            continue
        try:
            (Key.read if file.name.endswith(KEY_SUFFIX) else _read_sheet)(file)
        except VoicebuildError as error:
            log.warning("%s: left out: %s", file, error.cause)
        else:
            yield file


def _read_sheet(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise ValueError("it is far too large")
        sheet = json.loads(read_text(path))
        parts = {"test": str, "listener": str, "answers": list, "revision": int}
        if not isinstance(sheet, dict):
            raise ValueError("it is not a JSON object")
        sheet.setdefault("revision", 0)
        for name, kind in parts.items():
            if not isinstance(sheet.get(name), kind):
                raise ValueError(f'it has no "{name}"')
    except (ValueError, RecursionError) as error:
        raise VoicebuildError(
            f"this is not an answer file of a listening test ({error})", _SEND_AGAIN, path
        ) from error
    return sheet


def _find_key(test: str, given: list[Path], answers: Path) -> Key:
    folders = (answers.parent, answers.resolve().parent.parent, Path.cwd())
    nearby = [path for folder in folders for path in sorted(folder.glob(f"*{KEY_SUFFIX}"))]
    for path in given + nearby:
        try:
            key = Key.read(path)
        except VoicebuildError:
            if path in given:
                raise
            continue
        if key.test == test:
            return key
    raise VoicebuildError(
        "the key of this test was not found",
        f"It was written beside the test page as NAME{KEY_SUFFIX}: name it with the answer files.",
        answers,
    )


def _decode(sheet: dict[str, Any], key: Key, path: Path) -> list[Answer]:
    unanswered = {tuple(trial) for trial in key.trials}
    answers = []
    for position, row in enumerate(sheet["answers"], 1):
        try:
            codes, value = row["clips"], row["answer"]
            unanswered.remove(tuple(sorted(codes)))
            if key.kind == "mos":
                if type(value) is not int or value not in OPINIONS:
                    raise ValueError
            else:
                chosen = {"A": codes[0], "B": codes[1], "none": None}[value]
                value = chosen and key.clips[chosen][0]
        except (LookupError, TypeError, ValueError) as error:
            raise VoicebuildError(
                f"answer {position} is repeated or is not one that the test allows",
                _SEND_AGAIN,
                path,
            ) from error
        heard = {key.clips[code][0] for code in codes}
        conditions = tuple(name for name in key.conditions if name in heard)
        answers.append(Answer(sheet["listener"], key.clips[codes[0]][1], conditions, value))
    return answers
