"""The language stage: the lexicon and rules that this voice reads text with."""

import logging

from voicebuild.archive import write_archive
from voicebuild.files import write_json
from voicebuild.recipe.stage import StageRun
from voicebuild.text.prepare import prepare_front_end

log = logging.getLogger(__name__)


def run(run: StageRun) -> None:
    recordings = run.products.recordings("import")
    prepared = prepare_front_end(
        run.settings.language,
        [recording.text for recording in recordings if recording.role != "test"],
        run.settings.text,
        run.directory.language_pack,
        run.directory.lexicon,
        run.directory.word_list,
        run.settings.seed,
    )
    write_archive(run.out / "front_end.vb", prepared.front_end.to_state())
    write_json(run.out / "accuracy.json", prepared.accuracy)
