"""Reading what the stages of a build have written.

Each reader imports what it needs, so that a build with nothing to do starts quickly.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from voicebuild.corpus.manifest import Problem, Recording, Role, read_problems, read_recordings
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.records import PROBLEMS_FILE, STAGE_NAMES, read_record
from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import read_json
from voicebuild.prosody.comparison import Contest
from voicebuild.state import State
from voicebuild.utterance.phoneset import PhoneSet

if TYPE_CHECKING:
    from voicebuild.align.verdicts import LabelScore
    from voicebuild.clustergen.model import AcousticModel
    from voicebuild.corpus.store import TrackStore
    from voicebuild.prosody.annotate.annotator import Annotator
    from voicebuild.prosody.model import Prosody
    from voicebuild.text.frontend import FrontEnd
    from voicebuild.units.blending import Blend
    from voicebuild.utterance.structure import Utterance

FIGURES_FILE = "figures.json"
PROMPT_UTTS = "prompt-utt"  # in the text stage's folder
SUMMARY_FILE = "summary.txt"


@dataclass(frozen=True)
class LetterAccuracy:
    """Of the letter-to-sound trees that a build grew: the shares of held-out words."""

    words: float
    phones_right: float
    stress_too: float

    def __str__(self) -> str:
        return (
            f"The letter-to-sound trees get {self.phones_right:.0%} of {self.words} "
            f"held-out words right, and {self.stress_too:.0%} with their stress. Each different "
            "word counts once. Text on another subject may do worse."
        )


@dataclass(frozen=True)
class Products:
    directory: VoiceDirectory
    declared: tuple[str, ...] | None = None  # for a stage, the only files that it may read

    def has(self, stage: str) -> bool:
        return read_record(self.directory.stage_folder(stage)) is not None

    def file(self, stage: str, name: str) -> Path:
        path = self._allowed(self.directory.stage_folder(stage) / name)
        if not path.exists():
            raise VoicebuildError(
                f"the {stage} stage has not run yet", "Run `vb build` first.", self.directory.root
            )
        return path

    def voice_file(self) -> Path:
        return self._allowed(self.directory.voice_file)

    def recordings(self, stage: str = "split") -> list[Recording]:
        """The usable recordings; after `import`, long ones are still whole."""
        return read_recordings(self.file(stage, "recordings.json"))

    def unused_sentences(self) -> list[Recording]:
        """Those of long recordings that are excluded, or not heard in the gap that each spans."""
        path = self._allowed(self.directory.stage_folder("split") / "unused.json")
        return read_recordings(path) if path.exists() else []

    def prompts(self) -> dict[str, str]:
        """Each text by its id, only while nothing has been recorded."""
        path = self._allowed(self.directory.stage_folder("import") / "prompts.json")
        return read_json(path) if path.exists() else {}

    def speech_seconds(self) -> dict[str, float]:
        """How much of each imported recording is not silence."""
        stored = read_json(self.file("import", "speech.json"))
        return {name: float(seconds) for name, seconds in stored.items()}

    def front_end(self) -> FrontEnd:
        from voicebuild.text.frontend import FrontEnd
        from voicebuild.text.migration import front_end_from_format_1

        state = self._state("language", "front_end.vb")
        is_old = self.is_format_1("language")
        return FrontEnd.from_state(front_end_from_format_1(state) if is_old else state)

    def phoneset(self) -> PhoneSet:
        """Kept apart from the front end, so that what needs no more outlasts a new lexicon."""
        if self.is_format_1("language"):
            return Products(self.directory).front_end().phoneset
        return PhoneSet.from_state(read_json(self.file("language", "phoneset.json")))

    def notation(self) -> State:
        """The IPA and the tone marks that labels may use, as `read_phones` takes them."""
        if self.is_format_1("language"):
            return {}
        stored = read_json(self.file("language", "phoneset.json"))
        return {key: stored.get(key, {}) for key in ("ipa", "tones")}

    def letter_accuracy(self) -> LetterAccuracy | None:
        stored = read_json(self.file("language", "accuracy.json"))
        return LetterAccuracy(**stored) if stored else None

    def utterances(self, stage: str, *roles: Role) -> list[Utterance]:
        """The utterances as that stage left them, of the given roles or all."""
        from voicebuild.utterance.storage import read_utterances

        wanted = {r.id for r in self.recordings() if r.role in roles} if roles else None
        return read_utterances(self.file(stage, "utterances.jsonl"), wanted)

    def tracks(self) -> TrackStore:
        from voicebuild.corpus.store import TrackStore

        return TrackStore.open(self.directory.root, self.file("analysis", "index.json"))

    def label_scores(self) -> dict[str, LabelScore]:
        from voicebuild.align.verdicts import LabelScore

        stored = read_json(self.file("label", "scores.json"))
        return {name: LabelScore(**row) for name, row in stored.items()}

    def contests(self) -> dict[str, Contest]:
        """For each kind of prosody model, those that were tried and the one that won."""
        stored = read_json(self.file("prosody", "comparison.json"))
        return {kind: Contest(**row) for kind, row in stored.items()}

    def annotator(self) -> Annotator:
        from voicebuild.prosody.annotate.annotator import Annotator

        return Annotator.from_state(self._state("prosody", "annotator.vb"))

    def prosody(self) -> Prosody:
        """As trained: `prosody.pitch_spread` applies only in the voice file."""
        from voicebuild.prosody.model import Prosody

        self._refuse_format_1("prosody")
        return Prosody.from_state(self._state("prosody", "prosody.vb"))

    def acoustic(self) -> AcousticModel:
        from voicebuild.clustergen.model import AcousticModel

        self._refuse_format_1("train")
        return AcousticModel.from_state(self._state("train", "acoustic.vb"), self.phoneset())

    def has_blend(self) -> bool:
        return self._allowed(self.directory.stage_folder("train") / "blend.vb").exists()

    def blend(self, acoustic: AcousticModel) -> Blend | None:
        from voicebuild.units.blending import Blend

        if not self.has_blend():
            return None
        return Blend.from_state(self._state("train", "blend.vb"), acoustic)

    def problems(self, until: str | None = None) -> list[Problem]:
        """What the stages that have run found wrong, in their order."""
        names = STAGE_NAMES[: STAGE_NAMES.index(until or "report") + 1]
        paths = [self._allowed(self.directory.stage_folder(name) / PROBLEMS_FILE) for name in names]
        return [problem for path in paths if path.exists() for problem in read_problems(path)]

    def stage_seconds(self) -> dict[str, float]:
        """How long each stage took, by the clock on the wall, when it last ran."""
        records = ((name, read_record(self.directory.stage_folder(name))) for name in STAGE_NAMES)
        return {name: record.seconds for name, record in records if record}

    def is_format_1(self, stage: str) -> bool:
        record = read_record(self.directory.stage_folder(stage))
        return record is not None and record.format == 1

    def _refuse_format_1(self, stage: str) -> None:
        """Its models are read from the voice file, which migrates them."""
        if self.is_format_1(stage):
            cause = f"the {stage} stage's model has format 1"
            raise VoicebuildError(cause, "Run `vb build` first.", self.directory.root)

    def _state(self, stage: str, name: str) -> State:
        from voicebuild.formats.archive import read_archive

        return read_archive(self.file(stage, name))

    def _allowed(self, path: Path) -> Path:
        name = path.relative_to(self.directory.root).as_posix()
        if self.declared is not None and name not in self.declared:
            raise RuntimeError(f"the stage does not declare that it reads {name}")
        return path
