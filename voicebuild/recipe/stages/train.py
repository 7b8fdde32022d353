"""Grow the spectrum trees, and store the frames that are blended with them."""

import logging

from voicebuild.clustergen.forests import ForestShape
from voicebuild.clustergen.training import train_acoustic_model
from voicebuild.corpus.manifest import Role
from voicebuild.formats.archive import write_archive
from voicebuild.recipe.plan import STAGES
from voicebuild.recipe.stage import StageRun
from voicebuild.units.blend_training import calibrate, store_frames
from voicebuild.units.blending import Blend

log = logging.getLogger(__name__)


def run(run: StageRun) -> None:
    products, settings = run.products, run.settings.train
    phoneset, store = products.phoneset(), products.tracks()
    training = products.utterances("prosody", Role.TRAIN)
    validation = products.utterances("prosody", Role.VALIDATION)
    shape = ForestShape(settings.trees, settings.min_leaf_frames)
    seed, digests = run.settings.seed, run.digests("prosody")
    key = [STAGES["train"].version, phoneset.to_state(), list(phoneset.phones), vars(shape), seed]
    sources = {u.id: digests[u.id] for u in training + validation}
    questions = run.carryover.memo("questions", key, sources)
    acoustic, offsets = train_acoustic_model(
        training, validation, phoneset, store, shape, seed, run.out, questions
    )
    log.info("train: %d trees with %d leaves", len(acoustic.trees), acoustic.trees.n_leaves)
    # Without validation sentences, those that calibrate the blend would find their own frames.
    stored = training if validation and settings.blend else []
    frames = store_frames(stored, phoneset, store, offsets)
    blend = Blend(phoneset, acoustic.alpha, frames, settings.blend) if frames else None

    key = [questions.identity, vars(settings), bool(blend)]
    calibration = run.carryover.memo("calibration", key, sources)
    if (variances := calibration.recall()) is None:
        strengths = settings.contrast, settings.detail
        variances = calibrate(acoustic, blend, validation or training, store, *strengths)
        calibration.store(variances)
    for name, model in {"acoustic": acoustic, "blend": blend}.items():
        if model:
            state = model.to_state() | {"global_variance": variances.get(name)}
            write_archive(run.out / f"{name}.vb", state)
