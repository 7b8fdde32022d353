"""`vb status`."""

from pathlib import Path

import click

from voicebuild.directory.build_log import unfinished_stages
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.directory.settings_file import as_toml
from voicebuild.recipe.runner import Runner


@click.command()
@click.argument("path", metavar="DIR", type=click.Path(path_type=Path))
def command(path: Path) -> None:
    """Show which stages of DIR are up to date, and why the others would run."""
    runner = Runner(VoiceDirectory.open(path))
    settings = runner.settings
    click.echo(f"{settings.name}: language {settings.language}, preset {settings.preset}")
    if runner.overrides:
        listed = ", ".join(f"{key}={as_toml(value)}" for key, value in runner.overrides.items())
        click.echo(f"The last build overrode voice.toml with {listed}")
    products = Products(runner.directory)
    seconds, reasons = products.stage_seconds(), runner.status()
    unfinished = unfinished_stages(runner.directory)
    reasons |= {stage: fate for stage, fate in unfinished.items() if reasons.get(stage)}
    for stage, reason in reasons.items():
        click.echo(f"{stage:<9} {reason or f'up to date (took {seconds[stage]:.1f} s)'}")
    if any(map(products.is_format_1, reasons)):
        click.echo("This build has format 1, which still works. `vb build` makes it afresh.")
    if stages := runner.carrying_over():
        click.echo(carryover_note(stages))
    if any(reasons.values()):
        click.echo("Next: `vb build` runs the stages that are not up to date.")


def carryover_note(stages: list[str]) -> str:
    return (
        f"Some training is carried over from before the latest changes ({', '.join(stages)}). "
        "A fresh voice would differ slightly; `vb build --afresh` makes it."
    )
