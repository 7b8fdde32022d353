"""Time every phone, and find the wrong transcripts."""

from dataclasses import asdict

from voicebuild.align.cache import CepstraCache
from voicebuild.align.labelling import Labelling, label_corpus, write_labels
from voicebuild.clustergen.moving import MOVING_FOREST, move_labels
from voicebuild.clustergen.training import train_acoustic_model
from voicebuild.formats.files import write_json, write_text
from voicebuild.recipe.stage import StageRun
from voicebuild.utterance.storage import decode_utterance, encode_utterance, read_encoded


def run(run: StageRun) -> None:
    products, settings, lab = run.products, run.settings.label, run.directory.lab
    recordings = {recording.id: recording for recording in products.recordings()}
    cepstra = CepstraCache(run.directory.root, run.cache, products.tracks().sample_rate)
    untimed = dict(read_encoded(products.file("text", "utterances.jsonl")))
    found = label_corpus(
        untimed,
        recordings,
        products.phoneset(),
        cepstra,
        run.directory,
        settings,
        products.notation(),
        run.carryover,
    )
    run.problems += found.problems
    kept = [name for name, score in found.scores.items() if not score.left_out]
    timed = found.timed
    if settings.moves:
        timed = _moved(run, found, {name for name in kept if not recordings[name].held_out})
    write_text(run.out / "utterances.jsonl", "".join(f"{timed[name]}\n" for name in kept))
    write_json(run.out / "scores.json", {name: asdict(row) for name, row in found.scores.items()})
    write_labels(lab, timed, run.cache)


def _moved(run: StageRun, found: Labelling, training_ids: set[str]) -> dict[str, str]:
    utterances = [decode_utterance(line) for line in found.timed.values()]
    training = [utterance for utterance in utterances if utterance.id in training_ids]
    by_user = {name for name, score in found.scores.items() if score.labels == "user"}
    phoneset, store = run.products.phoneset(), run.products.tracks()
    for move in range(run.settings.label.moves):
        seed = run.settings.seed + move
        model, _ = train_acoustic_model(training, [], phoneset, store, MOVING_FOREST, seed, run.out)
        move_labels(utterances, model, store, by_user)
    return {utterance.id: encode_utterance(utterance) for utterance in utterances}
