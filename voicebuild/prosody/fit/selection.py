"""Choosing each kind of model on the validation split, then fitting it to all the data."""

import operator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from voicebuild.parallel import parallel_map
from voicebuild.prosody.breaks import BreakModel
from voicebuild.prosody.comparison import Contest, Scores
from voicebuild.prosody.durations import DurationModel, StateStatistics
from voicebuild.prosody.fit.breaks import THRESHOLDS
from voicebuild.prosody.fit.catalogue import AFFORDABLE, NEED_ANNOTATIONS, Trainer
from voicebuild.prosody.fit.durations import fit_statistics
from voicebuild.prosody.fit.intonation import add_question_tune
from voicebuild.prosody.fit.scores import score_breaks, score_durations, score_pitch
from voicebuild.prosody.fit.training_set import TrainingSet
from voicebuild.prosody.intonation import Intonation, IntonationModel, spread_gain
from voicebuild.prosody.model import Prosody
from voicebuild.prosody.papers.fit.cohen import PAPERS_SIZE, choose_size
from voicebuild.prosody.settings import (
    ALIASES,
    BREAK_MODELS,
    DURATION_MODELS,
    INTONATION_MODELS,
    ProsodySettings,
)

MODELS = {"breaks": BREAK_MODELS, "duration": DURATION_MODELS, "intonation": INTONATION_MODELS}


@dataclass(frozen=True)
class Splits:
    trial: TrainingSet  # everything but the validation split
    validation: TrainingSet
    whole: TrainingSet

    @classmethod
    def of(cls, whole: TrainingSet, validation_ids: set[str]) -> "Splits":
        """A corpus too small to split is judged on itself."""
        aside = [s for s in whole.corpus if s.utterance.id in validation_ids]
        rest = [s for s in whole.corpus if s.utterance.id not in validation_ids]
        if not all(any(s.voiced.any() for s in part) for part in (aside, rest)):
            return cls(whole, whole, whole)
        return cls(replace(whole, corpus=rest), replace(whole, corpus=aside), whole)


def candidates(kind: str, settings: ProsodySettings) -> list[str]:
    if (named := getattr(settings, kind)) != "auto":
        return [ALIASES.get(named, named)]
    return [name for name in MODELS[kind] if settings.effort == "high" or name in AFFORDABLE]


def needs_annotations(settings: ProsodySettings) -> bool:
    return any(name in NEED_ANNOTATIONS for kind in MODELS for name in candidates(kind, settings))


def train_prosody(splits: Splits, settings: ProsodySettings) -> tuple[Prosody, dict[str, Contest]]:
    # Two jobs of about the same length.
    jobs: list[partial[Any]] = [
        partial(_choose_intonation, splits, settings),
        partial(_choose_timing, splits, settings),
    ]
    pitch, timing = parallel_map(operator.call, jobs, "learning prosody")
    statistics, (breaks, break_contest), (durations, duration_contest) = timing
    intonation, pitch_contest = pitch
    whole = splits.whole
    prosody = Prosody(whole.phoneset, whole.word_classes, statistics, breaks, durations, intonation)
    return prosody, dict(zip(MODELS, (break_contest, duration_contest, pitch_contest), strict=True))


def refit_prosody(
    splits: Splits, effort: str, earlier: Prosody, contests: dict[str, Contest]
) -> Prosody:
    """Fit the winners of `contests` again. `earlier` is their fit to nearly the same data."""
    whole, pitch = splits.whole, contests["intonation"]
    size = (
        choose_size(splits.trial, splits.validation) if pitch.chosen == "fujisaki" else PAPERS_SIZE
    )
    trainer = Trainer(whole, effort, size)
    return Prosody(
        whole.phoneset,
        whole.word_classes,
        fit_statistics(whole),
        _final_breaks(trainer, contests["breaks"].chosen, earlier.breaks),
        trainer.duration(contests["duration"].chosen, earlier.durations),
        _final_intonation(trainer, pitch, earlier.intonation.model),
    )


def tuned_threshold(model: BreakModel, validation: TrainingSet) -> BreakModel:
    tried = [replace(model, threshold=threshold) for threshold in THRESHOLDS]
    return max(tried, key=lambda each: _f1(score_breaks(each, validation.context)))


def _f1(scores: Scores) -> float:
    return 1.0 if scores["f1"] is None else scores["f1"]  # no break, and none predicted


def _choose_timing(
    splits: Splits, settings: ProsodySettings
) -> tuple[StateStatistics, tuple[BreakModel, Contest], tuple[DurationModel, Contest]]:
    statistics = fit_statistics(splits.whole)
    return statistics, _choose_breaks(splits, settings), _choose_duration(splits, settings)


def _choose_breaks(splits: Splits, settings: ProsodySettings) -> tuple[BreakModel, Contest]:
    trainer, validation = Trainer(splits.trial, settings.effort), splits.validation
    models = {
        name: tuned_threshold(trainer.breaks(name), validation)
        for name in candidates("breaks", settings)
    }
    scores = {name: score_breaks(model, validation.context) for name, model in models.items()}
    chosen = max(scores, key=lambda name: _f1(scores[name]))
    final = _final_breaks(Trainer(splits.whole, settings.effort), chosen, models[chosen])
    return final, Contest(chosen, scores)


def _final_breaks(trainer: Trainer, name: str, earlier: BreakModel) -> BreakModel:
    return replace(trainer.breaks(name, earlier), threshold=earlier.threshold)


def _choose_duration(splits: Splits, settings: ProsodySettings) -> tuple[DurationModel, Contest]:
    trainer, validation = Trainer(splits.trial, settings.effort), splits.validation
    statistics = fit_statistics(splits.trial)
    models = {name: trainer.duration(name) for name in candidates("duration", settings)}
    scores = {
        name: score_durations(
            model.predict(validation.context, statistics).state_frames, validation
        )
        for name, model in models.items()
    }
    chosen = min(scores, key=lambda name: scores[name]["rmse_ms"] or 0.0)
    final = Trainer(splits.whole, settings.effort).duration(chosen, models[chosen])
    return final, Contest(chosen, scores)


def _choose_intonation(splits: Splits, settings: ProsodySettings) -> tuple[Intonation, Contest]:
    names, validation = candidates("intonation", settings), splits.validation
    size = choose_size(splits.trial, validation) if "fujisaki" in names else PAPERS_SIZE
    trainer = Trainer(splits.trial, settings.effort, size)
    models = {name: trainer.intonation(name) for name in names}
    scores = {
        name: score_pitch(model.predict(validation.context), validation)
        for name, model in models.items()
    }
    # Judged on what it learnt from, the freest model would win, and its pitch can run wild.
    eligible = names[:1] if validation is splits.trial else names
    chosen = min(eligible, key=lambda name: scores[name]["cents"] or 0.0)
    contest, final = Contest(chosen, scores), Trainer(splits.whole, settings.effort, size)
    return _final_intonation(final, contest, models[chosen]), contest


def _final_intonation(trainer: Trainer, contest: Contest, earlier: IntonationModel) -> Intonation:
    # The tune of questions is learnt at the default, so that the setting trains nothing.
    gain = spread_gain(ProsodySettings.pitch_spread, contest.scores[contest.chosen]["spread"])
    model, whole = trainer.intonation(contest.chosen, earlier), trainer.data
    return add_question_tune(whole, Intonation(model, float(whole.voiced_log_f0.mean()), gain))
