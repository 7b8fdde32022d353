"""The stages of a build, in order, and what each one depends on."""

from dataclasses import dataclass

from voicebuild.align.settings import VERSION as ALIGNER_VERSION
from voicebuild.dsp.settings import VERSION as ANALYSIS_VERSION
from voicebuild.errors import VoicebuildError
from voicebuild.prosody.settings import VERSION as PROSODY_VERSION


@dataclass(frozen=True)
class Stage:
    """A stage runs again when anything declared here, or one of its own files, has changed."""

    name: str
    purpose: str
    version: int = 1  # raise it when the same inputs give other outputs
    needs: tuple[str, ...] = ()  # stages whose folders it reads
    settings: tuple[str, ...] = ()  # keys and sections of voice.toml
    inputs: tuple[str, ...] = ()  # the user's files, as patterns in the voice directory
    outputs: tuple[str, ...] = ()  # files that it keeps outside its folder; users may edit some
    reads_pack: bool = False  # the language pack, which may lie outside the voice directory

    @property
    def module(self) -> str:
        return "voicebuild.recipe.stages." + ("import_" if self.name == "import" else self.name)


_AUDIO = ("import", "split", "analysis")

BUILD = (
    Stage(
        "import",
        "check the recordings and their text",
        settings=("corpus", "language"),
        inputs=("etc/txt.done.data*", "etc/*.json", "wav/**/*"),
    ),
    Stage(
        "language",
        "prepare the lexicon and rules",
        needs=("import",),
        settings=("language", "text", "seed"),
        inputs=("etc/lexicon.txt", "etc/words.txt"),
        reads_pack=True,
    ),
    Stage(
        "split",
        "cut long recordings into sentences",
        version=ALIGNER_VERSION,
        needs=("import", "language"),
        settings=("corpus", "seed"),
    ),
    Stage("text", "turn the text into phones", needs=("language", "split"), settings=("text",)),
    Stage(
        "analysis",
        "measure pitch and spectrum",
        version=ANALYSIS_VERSION,
        needs=("split",),
        settings=("analysis",),
        outputs=("build/cache/analysis/*",),
    ),
    Stage(
        "label",
        "align the phones with the audio",
        version=ALIGNER_VERSION,
        needs=(*_AUDIO, "language", "text"),
        settings=("label", "seed"),
        outputs=("lab/*",),
    ),
    Stage(
        "prosody",
        "learn phrasing, rhythm and intonation",
        version=PROSODY_VERSION,
        needs=(*_AUDIO, "language", "label"),
        settings=("prosody", "seed"),
        outputs=("prosody/*",),
    ),
    Stage(
        "train",
        "grow the spectrum trees and write the voice",
        needs=(*_AUDIO, "language", "label", "prosody"),
        settings=("train", "name", "seed"),
        outputs=("voice.vb",),
    ),
    Stage(
        "evaluate", "score the held-out sentences", version=2, needs=(*_AUDIO, "prosody", "train")
    ),
    Stage(
        "report",
        "write report.html",
        needs=(*_AUDIO, "language", "text", "label", "prosody", "train", "evaluate"),
        settings=("name", "preset"),
        outputs=("report.html",),
    ),
)

UNITS = Stage(
    "units",
    "cut the recordings into quasi-syllables",
    needs=(*_AUDIO, "language", "prosody"),
    settings=("units",),
)

STAGES = {stage.name: stage for stage in (*BUILD, UNITS)}


def stages_until(last: str | None) -> tuple[Stage, ...]:
    """The stages of a build up to and including `last`."""
    if last is None:
        return BUILD
    if last == UNITS.name:
        return (*stages_until("train"), UNITS)
    if last not in STAGES:
        raise VoicebuildError(f"there is no stage {last}", f"Give one of {', '.join(STAGES)}.")
    return BUILD[: BUILD.index(STAGES[last]) + 1]
