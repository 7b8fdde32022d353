"""Score the voice on the held-out sentences."""

from dataclasses import asdict, replace

from voicebuild.corpus.manifest import Role
from voicebuild.directory.products import FIGURES_FILE, SUMMARY_FILE
from voicebuild.evaluate.held_out import evaluate
from voicebuild.evaluate.scores import Scores
from voicebuild.formats.archive import read_archive, state_digest
from voicebuild.formats.cache import Key, cached
from voicebuild.formats.files import write_text
from voicebuild.recipe.plan import STAGES
from voicebuild.recipe.stage import StageRun
from voicebuild.report.verdict import headlines
from voicebuild.state import State
from voicebuild.text.frontend import FrontEnd
from voicebuild.utterance.storage import encode_utterance
from voicebuild.voice.migration import migrated


def run(run: StageRun) -> None:
    products = run.products
    held_out = products.utterances("prosody", Role.TEST)

    def score() -> State:
        training = products.utterances("prosody", Role.TRAIN)
        return asdict(evaluate(products.voice_file(), held_out, products.tracks(), training))

    stored = cached(run.cache / "scores.vb", _key(run, [u.text for u in held_out]), score)
    scores = Scores.from_state(stored)
    listed = sum(recording.held_out for recording in run.products.recordings())
    scores = replace(scores, unscored=listed - len(held_out))
    scores.write(run.out / FIGURES_FILE)
    write_text(run.out / SUMMARY_FILE, headlines(scores))


def _key(run: StageRun, texts: list[str]) -> Key:
    """The front end counts only by how it reads these texts, so few new words need new scores."""
    stage, voice_file = STAGES["evaluate"], run.products.voice_file()
    voice = read_archive(voice_file)
    front_end = FrontEnd.from_state(migrated(voice)["front_end"])
    readings = [encode_utterance(front_end.analyse(text)[0]) for text in texts]
    paths = [run.directory.root / name for name in stage.reads]
    others = [run.file_digest(path) for path in paths if path != voice_file and path.exists()]
    return [stage.version, state_digest(voice | {"front_end": readings}), *others]
