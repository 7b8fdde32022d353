"""What a command's output may not replace. `files.replacing` asks before every write."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from voicebuild.errors import VoicebuildError

# In a file's comment, this tells our speech from a recording.
SPEECH_COMMENT = "Synthetic speech, made with voicebuild."
VTT_HEADER = "WEBVTT - Word timings from voicebuild"
_HEAD_BYTES = 1024
_SPEECH, _RECORDING = "speech", "a recording"
_SRT = "word timings as SRT"
_PROMPTS = "a list from `vb prompts`"
# How each kind of file that a command writes begins.
_KINDS = {
    _SPEECH: rb"(fLaC|OggS|ID3|FORM).*voicebuild",
    _RECORDING: rb"RIFF....WAVEfmt ....\x01\0\x01\0.{10}\x10\0",  # unless it ends in our comment
    "a voice file": rb'PK\x03\x04.{26}state\.json\{"kind":"voicebuild voice"',
    "a file of units": rb"PK\x03\x04.{26}state\.json",
    # Ours give no date, and the gzip no system or name, as a backup would.
    "an exported zip": rb"PK\x03\x04.{6}\0\0!\0.{16}(?!\[Content_Types\])",
    "an exported tar": rb"\x1f\x8b\x08\0{6}\xff",
    "a Flite voice": rb"CMU_FLITE_CG",
    "a Flite lexicon": rb'"[^\n]*" : ',
    "a Piper voice from voicebuild": rb"\x08.\x12\x0avoicebuild",
    "a Piper voice's settings": rb'\{\s*"voicebuild_version":',
    "a Piper voice's tokens": rb"_ 0\n\^ 1\n\$ 2\n",
    "a notice on language data": rb"The terms of the language data ",
    "Scheme from voicebuild": rb";;;[^\n]*voicebuild",
    "a listening test": rb"<!DOCTYPE html>.*img-src data:.*<title>Listening test</title>",
    "a page from voicebuild": rb"<!DOCTYPE html>.*default-src 'none'; img-src data:",
    _PROMPTS: rb'\( prompt_0001 "',
    "a voice's terms": rb"The terms of this voice\. ",
    "a voice's results": rb"# Results from voicebuild ",
    "a summary of units": rb"Quasi-syllables from ",
    # Praat ends each value with a space, so a TextGrid that it saved is none of these.
    "a TextGrid of units": rb'File type = [^\n]*\n[^\n]*\n\nxmin = 0\n.{0,150}name = "units"',
    "a TextGrid of words": rb'File type = [^\n]*\n[^\n]*\n\nxmin = 0\n.{0,150}name = "words"',
    "word timings": rb'\{\s*"words":',
    _SRT: rb"1\r?\n\d\d:\d\d:\d\d,",
    "word timings as WebVTT": VTT_HEADER.encode(),
}
_TRANSCRIPT = "etc/txt.done.data"
_DIRECTORY_SIGNS = ("voice.toml", _TRANSCRIPT)  # ours, and Festvox's
_PARTS_OF_A_VOICE = (
    *("voice.toml", "voice.vb", "report.html"),
    *("wav", "etc", "lab", "prosody", "language", "replaced", "build"),
)
# A build would read or replace even a new file of such a name.
_RESERVED = re.compile(
    r"(wav|lab|prosody|language|etc/memory|build/cache)/.*|voice\.vb|report\.html"
    r"|etc/(txt\.done\.data[^/]*|[^/]*\.(txt|json))"
)
_REMEDY = "Choose another name, or add --force to replace it."
_REMEDY_IF_NEW = "Choose another place, or add --force if the voice is meant to have it."


@dataclass(frozen=True)
class _Guard:
    inputs: tuple[os.stat_result, ...]
    force: bool


_guard: ContextVar[_Guard | None] = ContextVar("guard", default=None)


@contextmanager
def guarding(inputs: Iterable[Path | int | None] = (), force: bool = False) -> Iterator[None]:
    """Guard every write within the block. `inputs` are what the command reads: paths or streams."""
    statuses = []
    for source in inputs:
        with suppress(OSError):
            statuses += [] if source is None else [os.stat(source)]  # noqa: PTH116
    token = _guard.set(_Guard(tuple(statuses), force))
    try:
        yield
    finally:
        _guard.reset(token)


def check_output(path: Path) -> None:
    """Refuse, before the work is done, a named output that nothing could replace."""
    check_place(path)
    if not _is_guarded(path):
        return
    if (kind := kind_of(path)) is None:
        raise VoicebuildError("this file is not of a kind that voicebuild writes", _REMEDY, path)
    if kind == _RECORDING:
        cause = "this may be a recording, since it is not marked as voicebuild's speech"
        raise VoicebuildError(cause, _REMEDY, path)


def check_place(path: Path) -> None:
    guard = _guard.get()
    if guard and guard.force:
        return
    if path.is_file() and not path.stat().st_mode & 0o222:
        remedy = _REMEDY if guard else "Give it write permission, or move it away."
        raise VoicebuildError("this file is write-protected", remedy, path)
    if guard is None:
        return
    if path.is_file() and any(os.path.samestat(path.stat(), read) for read in guard.inputs):
        raise VoicebuildError("the output would replace the command's own input", _REMEDY, path)
    for name in (Path(os.path.abspath(path)), Path(os.path.realpath(path))):  # noqa: PTH100
        if root := _voice_directory_holding(name):
            verb, remedy = ("is", _REMEDY) if name.exists() else ("would be", _REMEDY_IF_NEW)
            raise VoicebuildError(f"this {verb} part of the voice directory {root}", remedy, path)


def check_kind(path: Path, new: Path) -> None:
    if _is_guarded(path) and (old := kind_of(path)) != kind_of(new):
        cause = f"this file is {old or 'of another kind'}, and the output is not"
        raise VoicebuildError(cause, _REMEDY, path)


def kind_of(path: Path) -> str | None:
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(max(0, stream.seek(0, os.SEEK_END) - len(SPEECH_COMMENT) - 1))
        is_signed = stream.read().startswith(SPEECH_COMMENT.encode())
    kind = next((kind for kind, start in _KINDS.items() if re.match(start, head, re.DOTALL)), None)
    if kind == _SRT and not _are_single_words(head):
        return None
    return _SPEECH if kind == _RECORDING and is_signed else kind


def _are_single_words(subtitles: bytes) -> bool:
    """SRT has no comments, so ours is told from someone's transcript by its word to a cue."""
    cues = re.findall(r"--> .*\n((?:.+\n?)*)", subtitles.decode(errors="replace").replace("\r", ""))
    # Where words are not spaced, a sentence shows by its length or its own stops.
    words = [cue for cue in cues if re.fullmatch(r"[^\s，。！？]{1,40}\n?", cue)]
    return 2 * len(words) >= len(cues)


def _is_guarded(path: Path) -> bool:
    guard = _guard.get()
    return bool(guard and not guard.force and path.is_file() and path.stat().st_size)


def _voice_directory_holding(path: Path) -> Path | None:
    for root in path.parents:
        inside = path.relative_to(root).as_posix()
        part = inside.partition("/")[0]
        if part not in _PARTS_OF_A_VOICE or not any((root / n).is_file() for n in _DIRECTORY_SIGNS):
            continue
        if path.exists():
            is_list = path.is_file() and kind_of(path) == _PROMPTS
        elif (root / "voice.toml").is_file() and _is_reserved(root, inside):
            is_list = inside == _TRANSCRIPT
        else:
            continue
        # Prompts are not yet a transcript while nothing has been recorded.
        return None if is_list and not any(root.glob("wav/*")) else root
    return None


def _is_reserved(root: Path, inside: str) -> bool:
    """A stage's folder, known by its record, is replaced whole when the stage runs."""
    is_in_a_stage = root.joinpath(*inside.split("/")[:2], "stage.json").is_file()
    return is_in_a_stage or bool(_RESERVED.fullmatch(inside))
