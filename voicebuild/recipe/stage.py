"""What a stage is handed when it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from voicebuild.corpus.carryover import Carryover
from voicebuild.corpus.manifest import Problem
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.directory.settings import Settings
from voicebuild.formats.files import file_digest, value_digest
from voicebuild.utterance.storage import read_encoded


@dataclass
class StageRun:
    directory: VoiceDirectory
    settings: Settings  # only those that it declares
    out: Path  # empty; becomes the stage's folder if the stage succeeds
    cache: Path  # kept between runs; anything in it may be missing or damaged
    reads: tuple[str, ...] | None = None  # the products that it declares
    afresh: bool = False  # nothing may be carried over from other data
    file_digest: Callable[[Path], str] = file_digest  # a runner's knows the files that it has seen
    problems: list[Problem] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)  # the models that were

    @property
    def products(self) -> Products:
        return Products(self.directory, self.reads)

    @cached_property
    def carryover(self) -> Carryover:
        return Carryover(self.cache, self.products.recordings(), self.afresh, self.carried)

    def digests(self, stage: str) -> dict[str, str]:
        """Of each utterance as that stage left it, with its tracks, by id."""
        lines = read_encoded(self.products.file(stage, "utterances.jsonl"))
        files = self.products.tracks().files
        return {name: value_digest([line, files[name][1]]) for name, line in lines}

    def problem(self, problem: Problem) -> None:
        self.problems.append(problem)
