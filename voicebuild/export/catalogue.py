"""The exports, by their name in `vb export --format`."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from voicebuild.directory.freshness import NOT_RUN, Freshness
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.records import VOICE_STAGES
from voicebuild.errors import VoicebuildError
from voicebuild.export.request import Exported, Request
from voicebuild.export.terms import attach_terms, terms_of
from voicebuild.formats.guard import check_output, guarding


@dataclass(frozen=True)
class Export:
    summary: str
    module: str  # under voicebuild.export, with `export(request)`; imported only when asked for
    writes_file: bool = False  # otherwise -o names a folder
    options: tuple[str, ...] = ()  # the fields of `Request` that it heeds, beside `output`
    extra: str = ""  # the extra that installs what it imports
    suffix: str = ""  # that the name of its file usually has
    carried_as: str = ""  # if it can only be installed, the export that it is installed from
    reads: Callable[[str], bool] = lambda _code: True  # whether its engine has that language

    def run(self, request: Request) -> Exported:
        if self.writes_file and request.destination.is_dir():
            raise VoicebuildError("this is a folder", "Give -o the name of a file.", request.output)
        with guarding([request.voice], request.force), _without_collecting():
            if self.writes_file:
                check_output(request.destination)
            terms = "" if request.uninstall else terms_of(request.voice)
            exported = self._imported().export(request)
            if terms:
                attach_terms(terms, exported)
            if not request.uninstall and (change := _change_since_build(request.voice)):
                exported.notes.append(
                    f"This is the voice as it was last built, and since then {change}. "
                    "To include that, run `vb build` and export again."
                )
            return exported

    def _imported(self) -> ModuleType:
        try:
            return import_module(f"voicebuild.export.{self.module}")
        except ModuleNotFoundError as error:
            if not self.extra:
                raise
            remedy = f'Install it with: pip install "voicebuild[{self.extra}]"'
            raise VoicebuildError(f"this export needs {error.name}", remedy) from error


@contextmanager
def _without_collecting() -> Iterator[None]:
    """An export makes millions of objects and hardly a cycle, so searching for them is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _flite_reads(code: str) -> bool:
    from voicebuild.export.flite.languages import is_known

    return is_known(code)


def _change_since_build(voice: Path) -> str:
    with suppress(VoicebuildError):  # a voice file, or settings that the export did not need
        changes = map(Freshness(VoiceDirectory.open(voice)).change, VOICE_STAGES)
        return next((change for change in changes if change not in ("", NOT_RUN)), "")
    return ""


EXPORTS = {
    "festival": Export(
        "a Festival voice", "festival.export", options=("install", "archive", "only")
    ),
    "flite": Export(
        "a .flitevox file",
        "flite.export",
        writes_file=True,
        options=("max_size",),
        suffix=".flitevox",
        reads=_flite_reads,
    ),
    "piper": Export(
        "a voice for Piper and sherpa-onnx",
        "piper.export",
        options=("archive", "max_size", "language"),
        extra="piper",
    ),
    "speechd": Export(
        "a voice for screen readers on Linux",
        "speechd",
        options=("install", "uninstall", "language"),
        carried_as="voicebuild",
    ),
    "festvox": Export("labels and tracks for Festvox", "festvox"),
    "hts": Export("labels and questions for HTS, Merlin and nnmnkwii", "hts.export"),
    "voicebuild": Export("one file for vb say", "voice_file", writes_file=True, suffix=".vb"),
}
