"""The Festival exports, from start to finish: they write files, try them and say what they did."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from festvox_bridge.reading import encode
from voicebuild.directory.terms import terms_files
from voicebuild.export import edits
from voicebuild.export.distillation import DistillationSet, spectrum_note
from voicebuild.export.engine_model import engine_model
from voicebuild.export.festival import installing
from voicebuild.export.festival.single import HEADING, PARTS
from voicebuild.export.festival.voice import LEAVES, FestivalVoice, festival_name
from voicebuild.export.request import Exported, Request
from voicebuild.export.trial import try_festival
from voicebuild.voice.model import VoiceModel

_MOST_WORDS = 13_000  # only the spectrum is copied, which needs fewer than the prosody does

_INSTRUCTIONS = """\
{name}: a voice for Festival 2.5, built with voicebuild

To install it for everyone, copy the folder {language} from this archive into Festival's
folder of voices. On Debian and Ubuntu:

    sudo cp -r {language} /usr/share/festival/voices/

Or leave it where it is, and add this line to ~/.festivalrc with the folder's full path:

    (voice-location '{name} "/PATH/TO/{language}/{name}/" "")

Then speak a file of UTF-8 text:

    text2wave -eval '(voice_{name})' -o speech.wav text.txt
"""

_LICENCE_NOTE = """\
The files festvox/vb_*.scm are part of voicebuild, and are under its MIT licence.

The other files are models of one speaker's recordings. Whether you may use or share them
depends on that speaker's consent and on the terms of the recordings and their text.
{own}
If there is a file festvox/NOTICE, it gives the terms of the language data in this voice.
Keep it with the voice.
"""


def export(request: Request) -> Exported:
    model = VoiceModel.load(request.products.directory.root)
    texts = request.training_texts()
    if request.only:
        examples = DistillationSet.given_by(model, texts)
        return export_single(model, examples, request.only, request.destination, request.force)
    whole = FestivalExport.make(model, DistillationSet.given_by(model, texts, _MOST_WORDS))
    if request.install:
        return whole.install(request.force)
    if request.archive:
        return whole.pack(request.destination, terms_files(request.voice))
    return whole.write(request.destination, request.force)


def export_single(
    model: VoiceModel, examples: DistillationSet, part: str, path: Path, force: bool = False
) -> Exported:
    """`path` is a `.scm` file, a folder for one, or a `.tree` file."""
    if path.suffix not in (".scm", ".tree") or path.is_dir():
        path = path / f"{festival_name(model.name)}_{part}.scm"
    single = PARTS[part](model, examples)
    if path.suffix == ".tree":
        texts = single.bare(path.stem)
        use = f"Wrote {', '.join(texts)}, for wagon_test."
    else:
        texts = {path.name: single.loadable()}
        use = "Load the file in Festival after selecting a voice with the same phone names."
    files = {name: encode(text) for name, text in texts.items()}
    notes = [
        f"The model of {part} gave way to a copy that asks only what any voice can answer.",
        use,
        *edits.write_stamped(path.parent, files, HEADING.encode(), force),
    ]
    return Exported(path.with_name(next(iter(files))), notes)


@dataclass(frozen=True)
class FestivalExport:
    """A Festival voice that has passed its trial, and the ways to deliver it."""

    voice: FestivalVoice
    files: dict[str, bytes]
    trial_text: str
    notes: list[str]

    @classmethod
    def make(cls, model: VoiceModel, examples: DistillationSet) -> "FestivalExport":
        acoustic = engine_model(model.acoustic, examples, 1, LEAVES)
        voice = FestivalVoice(replace(model, acoustic=acoustic), *examples.pitch_hz())
        files, text = voice.files(), examples.trial_text()
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch, voice.name)
            installing.write_voice_folder(folder, files)
            trial = try_festival(voice.name, folder, model.sample_rate, text)
        notes = [spectrum_note(model, 1, acoustic.trees.n_leaves), trial]
        return cls(voice, files, text, [*notes, f"Select it with (voice_{voice.name})."])

    def write(self, root: Path, force: bool = False) -> Exported:
        folder = root / self.voice.language / self.voice.name
        notes = installing.write_voice_folder(folder, self.files, force)
        return Exported(folder / "festvox" / f"{self.voice.name}.scm", self.notes + notes)

    def install(self, force: bool = False) -> Exported:
        root = installing.user_voices_root()
        exported = self.write(root, force)
        if startup := installing.register_root(root):
            exported.notes.append(f"A line in {startup} now makes Festival look in {root}.")
        try_festival(self.voice.name, None, self.voice.model.sample_rate, self.trial_text)
        return exported

    def pack(self, path: Path, terms: list[Path]) -> Exported:
        """`path` is an archive, or a folder for one."""
        name, language = self.voice.name, self.voice.language
        if not path.name.lower().endswith(installing.ARCHIVE_SUFFIXES):
            path = path / f"{name}.tar.gz"
        listed = " and ".join(file.name for file in terms)
        own = f"See {listed}." if terms else "The voice's maker has stated none."
        files = edits.with_checksums(self.files)
        members = {
            "README.txt": encode(_INSTRUCTIONS.format(name=name, language=language)),
            "LICENCE-NOTE.txt": encode(_LICENCE_NOTE.format(own=own + "\n")),
            **{file.name: file.read_bytes() for file in terms},
            **{f"festvox/{file}": content for file, content in files.items()},
        }
        installing.write_packed(path, {f"{language}/{name}/{k}": v for k, v in members.items()})
        missing = [] if terms else ["Put a LICENSE file in the voice directory to pack it too."]
        return Exported(path, self.notes + missing)
