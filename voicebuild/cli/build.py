"""`vb build`."""

from pathlib import Path

import click

from voicebuild.cli.main import print_error
from voicebuild.cli.progress import PlainLines, progress_display
from voicebuild.cli.status import carryover_note
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import PROMPT_UTTS, Products
from voicebuild.directory.settings import PRESETS
from voicebuild.directory.settings_file import parse_assignment
from voicebuild.errors import VoicebuildError
from voicebuild.formats.display import counted
from voicebuild.recipe.batch import build_each
from voicebuild.recipe.plan import BUILD, UNITS
from voicebuild.recipe.runner import Runner
from voicebuild.recipe.workers import Workers
from voicebuild.voice.notices import HOLDS_FRAMES


@click.command()
@click.argument("paths", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--preset", type=click.Choice(PRESETS), help="Build time against quality.")
@click.option(
    "--until", type=click.Choice([stage.name for stage in BUILD]), help="The last stage to run."
)
@click.option("--jobs", type=click.IntRange(1), help="Processes to use.  [default: every core]")
@click.option(
    "--set",
    "assignments",
    metavar="KEY=VALUE",
    multiple=True,
    help="Override a setting of voice.toml for this build, such as train.trees=4.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the work over this Dask cluster.")
@click.option(
    "--afresh",
    is_flag=True,
    help="Carry no training over from before a small change to the corpus.",
)
def command(
    paths: tuple[Path, ...],
    preset: str | None,
    until: str | None,
    jobs: int | None,
    assignments: tuple[str, ...],
    scheduler: str | None,
    afresh: bool,
) -> None:
    """Label, train and evaluate each DIR, skipping what is up to date."""
    overrides = dict(map(parse_assignment, assignments)) | ({"preset": preset} if preset else {})
    runners = [Runner(VoiceDirectory.open(path), overrides, afresh) for path in paths]
    workers = Workers(jobs, scheduler)
    if len(runners) == 1:
        build_and_summarise(runners[0], until, workers)
        return
    failed = []
    click.echo(f"Building {len(paths)} voices; each logs to its own build/build.log", err=True)
    faults = build_each(runners, until, workers, PlainLines())
    for path, runner, fault in zip(paths, runners, faults, strict=True):
        click.echo(f"{path}: {'failed' if fault else 'built'}")
        if fault:
            print_error(fault)
            failed.append(str(path))
        else:
            _summarise(runner, until)
    if failed:
        raise click.ClickException(f"{len(failed)} of {len(paths)} failed: {', '.join(failed)}")


def build_and_summarise(runner: Runner, until: str | None, workers: Workers) -> None:
    with progress_display() as observer:
        runner.run(until, workers, observer)
    _summarise(runner, until)


def _summarise(runner: Runner, until: str | None) -> None:
    products = Products(runner.directory)
    problems = products.problems(until)
    if until == "text" and products.prompts():
        folder = products.file("text", PROMPT_UTTS)
        count = counted(len(products.utterances("text")), "prompt")
        click.echo(f"Nothing is recorded yet. The utterances of {count} are in:", err=True)
        click.echo(folder)
        problems = [problem for problem in problems if problem.kind != "missing-audio"]
    elif until == "text" and not products.recordings():
        raise VoicebuildError(
            "no utterance can be used", "`vb check` says why.", products.directory.root
        )
    left_out = {p.id for p in problems if p.left_out}
    if left_out:
        click.echo(f"warning: {len(left_out)} left out; `vb check` says which and why", err=True)
    if products.has(UNITS.name) and runner.status(UNITS.name)[UNITS.name]:
        click.echo("warning: the units are from an earlier build; `vb units` renews them", err=True)
    if stages := runner.carrying_over(until):
        click.echo(carryover_note(stages), err=True)
    if until in (None, "train", "voice", "evaluate", "report") and products.has_blend():
        click.echo(HOLDS_FRAMES, err=True)
    if until in (None, "evaluate", "report"):
        from voicebuild.cli.summary import print_summary

        print_summary(runner.directory)
