"""Running the stages that are out of date."""

import logging
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from voicebuild.compiled import is_compiled
from voicebuild.corpus.manifest import write_rows
from voicebuild.directory.findings import Findings, gather_findings
from voicebuild.directory.freshness import SETTING, Freshness, last_overrides
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.directory.records import (
    CARRIED_FILE,
    DIRECTORY_FORMAT,
    PROBLEMS_FILE,
    VOICE_STAGES,
    Record,
    read_record,
    write_record,
)
from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import PARTIAL_SUFFIX, write_json
from voicebuild.parallel import on_progress
from voicebuild.recipe.plan import BUILD, STAGES, Stage, stages_until
from voicebuild.recipe.warming import warming_up
from voicebuild.recipe.workers import Workers
from voicebuild.voice.location import find_voice_file

log = logging.getLogger(__name__)

# For two stages, a module whose kernels they always call.
_KERNELS = {"label": ("align", "search"), "prosody": ("cart", "splitting")}


class Observer:
    """Told how a build goes. This one listens in silence."""

    def will_compile(self) -> None: ...

    def started(self, stage: Stage) -> None: ...

    def progressed(self, activity: str, done: int, total: int) -> None: ...

    def finished(self, stage: Stage, seconds: float) -> None: ...

    def skipped(self, stage: Stage) -> None: ...


class Runner:
    """Builds one voice directory.

    `overrides` are settings by dotted key, as from `--set`. None means those of the last build,
    so that `vb status` and `vb eval` speak of the voice that is there. With `afresh`, nothing is
    carried over from a corpus that has changed, so the voice is that of a first build.
    """

    def __init__(
        self,
        directory: VoiceDirectory,
        overrides: Mapping[str, Any] | None = None,
        afresh: bool = False,
    ) -> None:
        self.directory, self._afresh = directory, afresh
        self._freshness = Freshness(directory, overrides)
        self.overrides, self.settings = self._freshness.overrides, self._freshness.settings

    def run(
        self,
        until: str | None = None,
        workers: Workers | None = None,
        observer: Observer | None = None,
        keep_format_1: bool = False,
    ) -> None:
        """Bring the stages up to `until` up to date. Without `workers`, use this process alone.

        `keep_format_1` leaves such a build alone if none of the stages that make the voice has to
        run. Otherwise all of them run, so that none learns from a product in an old shape.
        """
        stages = stages_until(until)
        observer, workers = observer or Observer(), workers or Workers(1)
        with self._locked(), _logging_to(self.directory.log), ExitStack() as background:
            self._sweep()
            keep = keep_format_1 and not any(map(self.status(until).get, VOICE_STAGES))
            # A cluster's workers keep their kernels where we cannot see.
            compiles = not workers.scheduler and _lacks_kernels(stages)
            for stage in stages:
                if reason := self._why_stale(stage, keep):
                    if compiles and stage.name in VOICE_STAGES[:-1]:
                        observer.will_compile()
                        compiles = False
                    log.info("%s: started (%s)", stage.name, reason)
                    self._run_stage(stage, workers, observer)
                    if stage.name == "import" and STAGES["train"] in stages:
                        # The next stages are serial, and new speech will need every kernel.
                        background.enter_context(warming_up(workers))
                else:
                    observer.skipped(stage)
                self._remember_overrides(stage, stages[-1])
            self._freshness.files.save(prune=stages == BUILD)

    def status(self, until: str | None = None) -> dict[str, str]:
        """For each stage, why it is out of date, or "". Being of format 1 does not count."""
        reasons: dict[Stage, str] = {}
        for stage in stages_until(until):
            waiting = [early.name for early, why in reasons.items() if why and early.feeds(stage)]
            reasons[stage] = self._why_stale(stage, keep_format_1=True) or (
                f"waits for {waiting[-1]}" if waiting else ""
            )
        return {stage.name: reason for stage, reason in reasons.items()}

    def carrying_over(self, until: str | None = None) -> list[str]:
        """The stages that kept something which they had learnt before the corpus changed."""
        return [stage.name for stage in stages_until(until) if self._carries_over(stage)]

    def finish(self, stage: str) -> Products:
        """Run what is missing from the voice up to `stage`. Looking at a voice never trains it."""
        root, products = self.directory.root, Products(self.directory)
        find_voice_file(root)
        reasons = self.status(stage)
        stale = next((f"{name}: {reasons[name]}" for name in VOICE_STAGES if reasons[name]), None)
        if stale is None:
            if any(reasons.values()):
                self.run(stage, keep_format_1=True)
        elif products.has(stage):
            message = "%s: these results are from an earlier build (%s); `vb build` renews them"
            log.warning(message, root, stale)
        else:
            cause = f"the build is not up to date ({stale})"
            raise VoicebuildError(cause, "Run `vb build` first.", root)
        return products

    def check(self, observer: Observer | None = None) -> Findings:
        """Run the stages up to `text`, which a build then skips, and gather what they found."""
        products = Products(self.directory)
        try:
            self.run("text", Workers(), observer, keep_format_1=True)
        except VoicebuildError as error:
            if self.status("import")["import"]:
                raise
            return Findings(
                products.recordings("import"), products.problems("import"), failure=error
            )
        return gather_findings(products, aligned=not self.status("label")["label"])

    def _remember_overrides(self, finished: Stage, last: Stage) -> None:
        """Only once they have made something to look at: those of a failed build are forgotten."""
        first_labels = finished.name == "label" and not self.directory.voice_file.exists()
        has_result = finished is last or finished.name == "voice" or first_labels
        if has_result and self.overrides != last_overrides(self.directory):
            write_json(self.directory.overrides, self.overrides)

    def _causes(self, stage: Stage) -> list[str]:
        return [*(SETTING + key for key in self.settings.values(stage.settings)), *stage.reads]

    def _carries_over(self, stage: Stage) -> bool:
        return (self.directory.stage_folder(stage.name) / CARRIED_FILE).exists()

    def _why_stale(self, stage: Stage, keep_format_1: bool) -> str:
        record = read_record(self.directory.stage_folder(stage.name))
        if record is None or (record.format == 1 and keep_format_1):
            return self._freshness.change(stage.name)
        planned = (
            DIRECTORY_FORMAT,
            stage.version,
            self._causes(stage),
            [stage.folder, *stage.outputs],
        )
        if (record.format, record.version, [*record.causes], [*record.outputs]) != planned:
            return "the stage's version changed"
        if self._afresh and self._carries_over(stage):
            return "it is to be built afresh"
        return self._freshness.change(stage.name)

    def _run_stage(self, stage: Stage, workers: Workers, observer: Observer) -> None:
        from voicebuild.recipe.stage import StageRun  # an idle build does without numpy

        observer.started(stage)
        started, cpu_before = time.perf_counter(), time.process_time()
        causes = self._freshness.digests(self._causes(stage))
        settings, cache = (
            self.settings.only(stage.settings),
            self.directory.cache_folder(stage.name),
        )
        run = StageRun(
            self.directory,
            settings,
            self._scratch(),
            cache,
            stage.reads,
            self._afresh,
            self._freshness.files.of_file,
        )
        run.cache.mkdir(parents=True, exist_ok=True)
        run.out.mkdir()
        listening = on_progress.set(observer.progressed)
        try:
            module = import_module(stage.module)
            with workers.active():
                module.run(run)
            write_rows(run.out / PROBLEMS_FILE, run.problems)
            if run.carried:
                write_json(run.out / CARRIED_FILE, run.carried)
            record = Record(
                DIRECTORY_FORMAT,
                stage.version,
                causes,
                {stage.folder: self._freshness.files.of_files(run.out, "**/*")}
                | self._freshness.digests(stage.outputs),
                round(time.perf_counter() - started, 2),
                round(time.process_time() - cpu_before, 2),
            )
            write_record(run.out, record)
            self._put_in_place(run.out, self.directory.stage_folder(stage.name))
        except Exception as error:
            if isinstance(error, OSError) and error.errno and error.filename is None:
                error.filename = str(self.directory.build)  # a failed write does not say where
            log.debug("%s: failed", stage.name, exc_info=True)
            error.add_note(f"The build stopped in the {stage.name} stage; see {self.directory.log}")
            raise
        finally:
            on_progress.reset(listening)
            shutil.rmtree(run.out, ignore_errors=True)
            for problem in run.problems:
                fate = "left out" if problem.left_out else "note"
                log.info(": ".join(filter(None, (stage.name, fate, problem.id, problem.reason))))
        log.info("%s: finished in %.1f s", stage.name, record.seconds)
        observer.finished(stage, record.seconds)

    def _put_in_place(self, made: Path, folder: Path) -> None:
        old = self._scratch()
        if folder.exists():
            folder.rename(old)
        made.rename(folder)
        shutil.rmtree(old, ignore_errors=True)

    def _scratch(self) -> Path:
        return self.directory.build / f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}"

    def _sweep(self) -> None:
        """Remove what a killed build left half written."""
        directory, pattern = self.directory, f".*{PARTIAL_SUFFIX}"
        leftovers = list(directory.build.rglob(pattern))
        for folder in (directory.root, directory.lab, directory.prosody):
            leftovers += folder.glob(pattern)
        for path in leftovers:
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock, Timeout

        self.directory.build.mkdir(exist_ok=True)
        lock = FileLock(self.directory.build / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise VoicebuildError(
                "another build is running in this directory",
                "Wait for it to end, or stop it.",
                self.directory.root,
            ) from None
        try:
            yield
        finally:
            lock.release()


def _lacks_kernels(stages: tuple[Stage, ...]) -> bool:
    return not all(is_compiled(*_KERNELS[stage.name]) for stage in stages if stage.name in _KERNELS)


class _BuildLog(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """Say nothing: on a full disk, the stage's own write reports it without a traceback."""


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    logger = logging.getLogger("voicebuild")
    handler = _BuildLog(path, encoding="utf-8", errors="replace", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    level = logger.level
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        with suppress(OSError):
            handler.close()
