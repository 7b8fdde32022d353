"""Cut long recordings into their sentences."""

from voicebuild.corpus.manifest import write_rows
from voicebuild.recipe.stage import StageRun


def run(run: StageRun) -> None:
    write_rows(run.out / "recordings.json", run.products.recordings("import"))
