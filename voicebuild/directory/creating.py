"""Making a voice directory, and adding a corpus to one."""

import logging
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from voicebuild.corpus.folder import AudioIndex, walk
from voicebuild.corpus.importer import Importer, Outcome
from voicebuild.corpus.layouts.detection import read_corpus
from voicebuild.corpus.layouts.festvox import read_prompt_lists
from voicebuild.corpus.memory import remember
from voicebuild.corpus.roles import held_out_lines
from voicebuild.corpus.source import NO_CHOICES, Choices, Source
from voicebuild.directory.adopting import Adoption
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.settings_file import read_settings, write_settings
from voicebuild.directory.terms import take_terms
from voicebuild.errors import VoicebuildError
from voicebuild.formats.audio import AUDIO_SUFFIXES
from voicebuild.formats.display import counted
from voicebuild.formats.festvox_voice import DEFS
from voicebuild.formats.guard import kind_of
from voicebuild.text.prepare import check_language

log = logging.getLogger(__name__)


def create_voice(
    root: Path,
    language: str,
    name: str = "",
    source: Path | None = None,
    choices: Choices = NO_CHOICES,
    tell: Callable[[str], None] = log.info,
) -> Outcome | None:
    """Make a voice directory. One that has Festvox's prompt list is adopted as it stands.

    `tell` hears what was taken from a Festvox voice, which also fills in an empty `language`.
    """
    directory = VoiceDirectory(root.absolute())
    if directory.settings_file.exists():
        raise VoicebuildError(
            "this is a voice directory already", "Add recordings to it with `vb import`.", root
        )
    if root.exists() and not root.is_dir():
        raise VoicebuildError("this is a file", "Name a folder for the voice.", root)
    _refuse_others_files(directory)
    festvox = source if source and (source / DEFS).is_file() else directory.root
    adoption = Adoption.of(directory, festvox, choices.encoding)
    is_in_place = festvox.resolve() == root.resolve()
    adoption.choose(language, name if is_in_place else name or _name_from(root))
    settings = adoption.settings
    settings["name"] = settings["name"] or _name_from(root)
    check_language(settings["language"], directory.language_pack)
    outcome, texts = None, []
    is_adopted = directory.prompts.is_file() and (source is None or _is_own(source, directory))
    if is_adopted and not _has_recordings(directory):
        listed = read_prompt_lists(
            directory.prompts, Source(AudioIndex(directory.root, []), choices)
        )
        texts = [entry.text for entry in listed.entries]
        adoption.notes.append(
            f"wav/ has no recordings of the {counted(len(texts), 'prompt')} yet. "
            "`vb build --until text` makes their utterances."
        )
    elif is_adopted:
        corpus = read_corpus(directory.prompts, choices)
        outcome = Outcome(f"{corpus.description}, adopted in place", corpus.readings)
        outcome.unchanged, outcome.problems = len(corpus.entries), corpus.problems
        ids = (entry.id for entry in corpus.entries)
        remember(directory.memory("held_out"), held_out_lines(ids, directory))
        texts = [entry.text for entry in corpus.entries]
    elif source is not None:
        corpus = read_corpus(source, choices)
        outcome = Importer(directory, corpus, choices.encoding).run()
        outcome.changes += take_terms(source, directory.root)
        texts = [entry.text for entry in corpus.entries]
    settings |= {"corpus.encoding": choices.encoding} if is_adopted and choices.encoding else {}
    adoption.write(texts)
    for folder in (directory.wav, directory.etc):
        folder.mkdir(parents=True, exist_ok=True)
    # Written last, so that an interrupted `vb init` can simply be run again.
    write_settings(directory.settings_file, settings)
    for note in adoption.notes:
        tell(note)
    return outcome


def import_corpus(
    directory: VoiceDirectory, source: Path, choices: Choices = NO_CHOICES
) -> Outcome:
    if _is_own(source, directory):
        raise VoicebuildError(
            "this is the voice's own prompt list", "`vb build` reads it as it is.", source
        )
    settings = read_settings(directory.settings_file)
    corpus = read_corpus(source, choices)
    with corpus_lock(directory):
        outcome = Importer(directory, corpus, settings.corpus.encoding).run()
    outcome.changes += take_terms(source, directory.root)
    return outcome


def corpus_lock(directory: VoiceDirectory) -> FileLock:
    """Held while the prompt list changes, since two at once would lose each other's lines."""
    directory.build.mkdir(exist_ok=True)
    return FileLock(directory.build / "import.lock")


def _refuse_others_files(directory: VoiceDirectory) -> None:
    """A build treats these names as its own, and would replace or remove what has them."""
    build = directory.build
    is_ours = directory.log.is_file() and (build / "cache").is_dir()
    taken = [build] * (build.exists() and not is_ours and (build.is_file() or any(build.iterdir())))
    for path in (directory.report, directory.voice_file):
        taken += [path] * (
            path.exists() and not (is_ours and path.is_file() and bool(kind_of(path)))
        )
    if taken:
        raise VoicebuildError(
            f"a build would replace {' and '.join(path.name for path in taken)} in this folder",
            "Move that away, or name a new folder for the voice and give this one as --corpus.",
            directory.root,
        )


def _has_recordings(directory: VoiceDirectory) -> bool:
    files = walk(directory.wav) if directory.wav.is_dir() else []
    return any(path.suffix.lower() in AUDIO_SUFFIXES for path in files)


def _is_own(source: Path, directory: VoiceDirectory) -> bool:
    own = (directory.root, directory.etc, directory.prompts)
    return directory.prompts.is_file() and source.resolve() in [path.resolve() for path in own]


def _name_from(root: Path) -> str:
    """A name that Scheme and C both take as an identifier."""
    plain = unicodedata.normalize("NFKD", root.resolve().name).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[A-Za-z0-9]+", plain))
    return name if name[:1].isalpha() else f"voice_{name}".rstrip("_")
