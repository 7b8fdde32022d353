"""The Piper export, from start to finish."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import onnx

from voicebuild.clustergen.model import AcousticModel
from voicebuild.errors import VoicebuildError
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.listing import NO_LANGUAGE, UNDETERMINED
from voicebuild.export.piper.archive import check_archive_name, write_archive
from voicebuild.export.piper.config import Config
from voicebuild.export.piper.copied_prosody import prosody_for_graph
from voicebuild.export.piper.from_espeak import espeak_code, espeak_script
from voicebuild.export.piper.from_letters import letters_script
from voicebuild.export.piper.script import Script
from voicebuild.export.piper.sizing import fitted, with_frames_that_fit
from voicebuild.export.piper.trial import try_graph
from voicebuild.export.piper.voice import voice_graph
from voicebuild.export.request import Exported, Request
from voicebuild.export.terms import terms_of
from voicebuild.formats.files import write_bytes
from voicebuild.formats.guard import check_output
from voicebuild.languages import espeak
from voicebuild.languages.catalogue import GRAPHEME
from voicebuild.prosody.word_classes import WordClasses
from voicebuild.text.frontend import FrontEnd
from voicebuild.voice.model import VoiceModel

DEFAULT_MAX_BYTES = 30_000_000

_TOKENS = "tokens.txt"
_NOTICE = "The terms of the language data in this voice. Keep this file with it.\n\n"
_NOT_FOR_NVDA = "NVDA's add-on cannot use a voice that reads letters. Piper and sherpa-onnx can."
_TRIAL_WORDS = 12


def export(request: Request) -> Exported:
    model, folder = VoiceModel.load(request.products.directory.root), request.destination
    if request.archive:
        check_archive_name(folder)
    elif folder.is_file():
        raise VoicebuildError("this is a file", "Give -o the name of a folder.", folder)
    whole = PiperExport.make(model, request.training_texts(), request.max_size or DEFAULT_MAX_BYTES)
    whole = replace(whole, config=replace(whole.config, listed_as=request.language))
    if whole.config.language == UNDETERMINED:
        whole.notes.append(NO_LANGUAGE)
    if request.archive:
        path = write_archive(folder, whole.config, whole.files, terms_of(request.voice))
        return Exported(path, whole.notes + ([] if whole.config.script.espeak else [_NOT_FOR_NVDA]))
    return whole.write(folder, request.force)


@dataclass(frozen=True)
class PiperExport:
    """A Piper voice that has passed its trial."""

    config: Config
    graph: bytes
    notes: list[str]

    @classmethod
    def make(
        cls, model: VoiceModel, texts: Sequence[str], max_bytes: int = DEFAULT_MAX_BYTES
    ) -> "PiperExport":
        script = script_of(model.front_end, model.prosody.word_classes, texts)
        examples = cache(lambda: DistillationSet.given_by(model, texts))
        prosody, copied = prosody_for_graph(model.prosody, examples)
        model, of_frames = with_frames_that_fit(model, max_bytes)
        config = Config(model, script)

        def graph_with(acoustic: AcousticModel) -> bytes:
            graph = voice_graph(replace(model, prosody=prosody, acoustic=acoustic), script)
            onnx.helper.set_model_props(graph, config.sherpa_metadata())
            return graph.SerializeToString()

        content, shrunk = fitted(model.acoustic, graph_with, max_bytes, examples)
        notes = [
            *script.losses,
            *(f"The model of {part} gave way to trees that copy it." for part in copied),
            *shrunk,
            *of_frames,
            f"The graph takes {len(content) / 1e6:.1f} MB.",
            try_graph(content, script, model, _trial_text(model, texts)),
        ]
        return cls(config, content, notes)

    def files(self, name: str) -> dict[str, bytes]:
        notice = self.config.model.front_end.notice
        return {
            f"{name}.onnx": self.graph,
            f"{name}.onnx.json": self.config.piper_json(),
            _TOKENS: self.config.sherpa_tokens(),
            **({f"{name}.onnx.NOTICE.txt": f"{_NOTICE}{notice}\n".encode()} if notice else {}),
        }

    def write(self, folder: Path, force: bool = False) -> Exported:
        name = re.sub(r"[^\w-]", "_", self.config.model.name)
        files = {folder / file: content for file, content in self.files(name).items()}
        for path in files:
            check_output(path)
        others = [path for path in folder.glob("*.onnx") if path not in files]
        tokens = folder / _TOKENS
        if others and not force and tokens.is_file() and tokens.read_bytes() != files[tokens]:
            raise VoicebuildError(
                f"this file belongs to {others[0].name}, and this voice needs another",
                "Give each voice a folder of its own, or add --force to replace it.",
                tokens,
            )
        for path, content in files.items():
            write_bytes(path, content)
        return Exported(folder / f"{name}.onnx", list(self.notes))


def script_of(front_end: FrontEnd, classes: WordClasses, texts: Sequence[str]) -> Script:
    """espeak-ng reads if it knows the language, since it also reads numbers."""
    if front_end.code != GRAPHEME:
        if not espeak.voice_name("en-us"):
            raise VoicebuildError("this export needs espeak-ng", f"{espeak.INSTALL}.")
        if espeak.voice_name(espeak_code(front_end)) and (
            script := espeak_script(front_end, classes, texts)
        ):
            return script
    if not any(rules.rules for rules in front_end.pronouncer.spelling):
        raise VoicebuildError(
            f"Piper cannot read {front_end.name}: espeak-ng does not, and the voice has no "
            "spelling rules",
            "Export it for Festival, or give its pack spelling rules.",
        )
    return letters_script(front_end, classes)


def _trial_text(model: VoiceModel, texts: Sequence[str]) -> str:
    analysed = (model.front_end.analyse(text)[0].words for text in texts[:20])
    return " ".join(word.name for word in max(analysed, key=len)[:_TRIAL_WORDS])
