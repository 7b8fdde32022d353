"""The import stage: pair the directory's prompts with its audio, check both and give roles."""

from voicebuild.corpus.intake import take_in
from voicebuild.corpus.manifest import write_rows
from voicebuild.formats.files import write_json
from voicebuild.recipe.stage import StageRun


def run(run: StageRun) -> None:
    intake = take_in(run.directory, run.settings.corpus, run.cache / "audio.vb", run.file_digest)
    run.problems += intake.problems
    write_rows(run.out / "recordings.json", intake.recordings)
    write_json(run.out / "speech.json", intake.speech_s)
    if intake.prompts:
        write_json(run.out / "prompts.json", intake.prompts)
