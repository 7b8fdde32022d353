"""The stages of a build, in order, and what each one depends on."""

from dataclasses import dataclass, fields

from voicebuild.align.settings import VERSION as ALIGNER_VERSION
from voicebuild.directory.freshness import PACK
from voicebuild.directory.records import PROBLEMS_FILE, VOICE_STAGES
from voicebuild.dsp.settings import VERSION as ANALYSIS_VERSION
from voicebuild.errors import VoicebuildError
from voicebuild.prosody.settings import VERSION as PROSODY_VERSION
from voicebuild.prosody.settings import ProsodySettings
from voicebuild.text.settings import VERSION as TEXT_VERSION


@dataclass(frozen=True)
class Stage:
    """A stage runs again when anything declared here, or one of its own files, has changed.

    It is refused any setting, and any product of an earlier stage, that it does not declare.
    """

    name: str
    purpose: str
    version: int = 1  # raise it when the same inputs give other outputs
    reads: tuple[str, ...] = ()  # patterns in the voice directory, or PACK
    settings: tuple[str, ...] = ()  # keys and sections of voice.toml
    outputs: tuple[str, ...] = ()  # files that it keeps outside its folder; users may edit some

    @property
    def folder(self) -> str:
        return f"build/{self.name}/"

    def feeds(self, later: "Stage") -> bool:
        return any(name.startswith(self.folder) or name in self.outputs for name in later.reads)

    @property
    def module(self) -> str:
        return "voicebuild.recipe.stages." + ("import_" if self.name == "import" else self.name)


_IMPORTED = "build/import/recordings.json"
_PROMPTS = "build/import/prompts.json"
_FRONT_END = "build/language/front_end.vb"
_PHONESET = "build/language/phoneset.json"
_RECORDINGS = "build/split/recordings.json"
_UNTIMED = "build/text/utterances.jsonl"
_TRACKS = "build/analysis/index.json"  # it names each recording's tracks by their digest
_PHRASED = "build/prosody/utterances.jsonl"
_CONTESTS = "build/prosody/comparison.json"
_VOICE = "voice.vb"
_SPEECH = (_RECORDINGS, _TRACKS, _PHONESET)

_PITCH_SPREAD = "prosody.pitch_spread"
_PROSODY = [f"prosody.{field.name}" for field in fields(ProsodySettings)]

BUILD = (
    Stage(
        "import",
        "check the recordings and their text",
        version=2,
        reads=("etc/txt.done.data*", "etc/*.json", "wav/**/*"),
        outputs=("etc/memory/held_out.json",),
        settings=("corpus",),
    ),
    Stage(
        "language",
        "prepare the lexicon and rules",
        version=TEXT_VERSION,
        reads=(_IMPORTED, _PROMPTS, "etc/lexicon.txt", "etc/words.txt", PACK),
        settings=("language", "text", "seed"),
        outputs=("etc/letters.txt",),
    ),
    Stage(
        "split",
        "cut long recordings into sentences",
        version=ALIGNER_VERSION,
        reads=(_IMPORTED, _PHONESET, "build/language/utterances.jsonl", "etc/txt.done.data.test"),
        settings=("corpus.exclude",),
        outputs=("etc/memory/sentences.json",),
    ),
    Stage(
        "text",
        "turn the text into phones",
        version=TEXT_VERSION,
        reads=(_FRONT_END, _RECORDINGS, _PROMPTS),
    ),
    Stage(
        "analysis",
        "measure pitch and spectrum",
        version=ANALYSIS_VERSION,
        reads=(_RECORDINGS,),
        settings=("analysis",),
        outputs=("build/cache/analysis/*",),
    ),
    Stage(
        "label",
        "align the phones with the audio",
        version=ALIGNER_VERSION,
        reads=(*_SPEECH, _UNTIMED),
        settings=("label", "seed"),
        outputs=("lab/*", "etc/memory/labels.json"),
    ),
    Stage(
        "prosody",
        "learn phrasing, rhythm and intonation",
        version=PROSODY_VERSION,
        reads=(*_SPEECH, "build/label/utterances.jsonl"),
        settings=(*(key for key in _PROSODY if key != _PITCH_SPREAD), "seed"),
        outputs=("prosody/*",),
    ),
    Stage(
        "train",
        "grow the spectrum trees",
        version=3,
        reads=(*_SPEECH, _PHRASED),
        settings=("train", "seed"),
    ),
    Stage(
        "voice",
        "put the models together in voice.vb",
        reads=(
            *(_RECORDINGS, _FRONT_END, _PHONESET, _PHRASED, _CONTESTS),
            *("build/prosody/prosody.vb", "build/train/acoustic.vb", "build/train/blend.vb"),
        ),
        settings=("name", _PITCH_SPREAD),
        outputs=(_VOICE,),
    ),
    Stage("evaluate", "score the held-out sentences", reads=(*_SPEECH, _PHRASED, _VOICE)),
    Stage(
        "report",
        "write report.html",
        reads=(
            *(_RECORDINGS, _TRACKS, _UNTIMED, _PHRASED, _CONTESTS, _VOICE),
            *("build/language/accuracy.json", "build/label/scores.json"),
            *("build/prosody/annotator.vb", "build/evaluate/figures.json"),
            *(f"build/{name}/{PROBLEMS_FILE}" for name in (*VOICE_STAGES, "evaluate")),
        ),
        settings=("preset",),
        outputs=("report.html",),
    ),
)

UNITS = Stage(
    "units",
    "cut the recordings into quasi-syllables",
    reads=(*_SPEECH, _PHRASED),
    settings=("units",),
)

STAGES = {stage.name: stage for stage in (*BUILD, UNITS)}


def stages_until(last: str | None) -> tuple[Stage, ...]:
    """The stages of a build up to and including `last`. Training ends with a voice file."""
    if last is None:
        return BUILD
    if last == "train":
        return stages_until("voice")
    if last == UNITS.name:
        return (*stages_until("voice"), UNITS)
    if last not in STAGES:
        raise VoicebuildError(f"there is no stage {last}", f"Give one of {', '.join(STAGES)}.")
    return BUILD[: BUILD.index(STAGES[last]) + 1]
