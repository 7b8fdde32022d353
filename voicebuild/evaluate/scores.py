"""A voice's scores over its held-out sentences, and their difference from another's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from voicebuild.evaluate.bootstrap import central_95, resampling_weights
from voicebuild.evaluate.measures import BY_KEY, MEASURES, Measure
from voicebuild.formats.files import read_json, write_json

# With fewer sentences the resamples are too much alike for an interval to mean anything.
MIN_SENTENCES_FOR_INTERVALS = 5

Sums = dict[str, list[float]]
Figures = dict[str, float | None]


@dataclass(frozen=True)
class SentenceScore:
    id: str
    text: str
    series: Sums  # moments by series: see `measures`
    baseline: Sums = field(default_factory=dict)  # the same for `Baseline`, of some series


@dataclass(frozen=True)
class Scores:
    sentences: list[SentenceScore]
    phones: dict[str, Sums]
    unscored: int = 0  # held-out recordings that could not be aligned with their text

    @classmethod
    def joined(cls, parts: Sequence["Scores"]) -> "Scores":
        phones: dict[str, Sums] = defaultdict(dict)
        for part in parts:
            for phone, series in part.phones.items():
                for name, sums in series.items():
                    phones[phone][name] = np.add(phones[phone].get(name, 0.0), sums).tolist()
        return cls([s for part in parts for s in part.sentences], dict(sorted(phones.items())))

    def figures(self) -> Figures:
        """Every measure by key; None where the sentences cannot give it."""
        values = {m.key: float(m.of(_sums(self.sentences, m).sum(axis=0))) for m in MEASURES}
        return {key: None if np.isnan(value) else value for key, value in values.items()}

    def baseline_figures(self) -> Figures:
        """The same for the context-free baseline; None where it was not scored."""
        return Scores([replace(s, series=s.baseline) for s in self.sentences], {}).figures()

    def intervals(self) -> dict[str, tuple[float, float]]:
        resamples = _resampled(self.sentences)
        return {key: central_95(values) for key, values in resamples.items()}

    def by_sentence(self, key: str) -> dict[str, float]:
        values = BY_KEY[key].of(_sums(self.sentences, BY_KEY[key])).tolist()
        return {s.id: value for s, value in zip(self.sentences, values, strict=True)}

    def speakers_pitch_drift(self) -> float:
        """The standard deviation, in semitones, of the recordings' mean pitches."""
        frames, cents = _sums(self.sentences, BY_KEY["f0_r"]).T[:2]
        means = cents[frames > 0] / frames[frames > 0]
        return float(means.std()) / 100 if len(means) >= MIN_SENTENCES_FOR_INTERVALS else 0.0

    def of_phone(self, phone: str, key: str) -> float | None:
        """`mcd_db` or a duration measure over one phone's held-out examples."""
        if phone not in self.phones:
            return None
        return float(BY_KEY[key].of(np.array(self.phones[phone][BY_KEY[key].series])))

    def examples_of(self, phone: str) -> int:
        return int(self.phones[phone]["duration"][0]) if phone in self.phones else 0

    def write(self, path: Path) -> None:
        write_json(path, {"figures": self.figures(), **asdict(self)})

    @classmethod
    def read(cls, path: Path) -> "Scores":
        return cls.from_state(read_json(path))

    @classmethod
    def from_state(cls, stored: dict[str, Any]) -> "Scores":
        sentences = [SentenceScore(**row) for row in stored["sentences"]]
        return cls(sentences, stored["phones"], stored["unscored"])


@dataclass(frozen=True)
class Difference:
    measure: Measure
    a: float | None
    b: float | None
    interval: tuple[float, float]  # of b - a
    winner: Literal["A", "B"] | None


@dataclass(frozen=True)
class Comparison:
    """`shared` holds the ids of the sentences that were paired; it is empty if none were."""

    shared: list[str]
    sentences: tuple[int, int]
    differences: list[Difference]
    obstacles: dict[str, str]  # by a measure's key, why it cannot rank the two

    def despite(self, obstacles: dict[str, str]) -> "Comparison":
        """The same figures, with no winner where they are not on one footing."""
        differences = [
            replace(found, winner=None) if found.measure.key in obstacles else found
            for found in self.differences
        ]
        return replace(self, differences=differences, obstacles=self.obstacles | obstacles)


def compare(a: Scores, b: Scores) -> Comparison:
    """Pair the sentences that both hold out; with too few of those, resample each side apart."""
    in_b = {(sentence.id, sentence.text): sentence for sentence in b.sentences}
    shared = [sentence for sentence in a.sentences if (sentence.id, sentence.text) in in_b]
    if len(shared) < min(MIN_SENTENCES_FOR_INTERVALS, len(a.sentences), len(b.sentences)):
        shared = []
    if shared:
        a, b = Scores(shared, {}), Scores([in_b[s.id, s.text] for s in shared], {})
    resampled_a = _resampled(a.sentences)
    resampled_b = _resampled(b.sentences, seed=0 if shared else 1)
    figures_a, figures_b = a.figures(), b.figures()
    differences = []
    for measure in MEASURES:
        key = measure.key
        low, high = central_95(measure.loss(resampled_b[key]) - measure.loss(resampled_a[key]))
        winner: Literal["A", "B"] | None = "A" if low > 0 else "B" if high < 0 else None
        if max(abs(low), abs(high)) < 0.5 * 10.0**-measure.decimals:  # rounding, however steady
            winner = None
        interval = central_95(resampled_b[key] - resampled_a[key])
        differences.append(Difference(measure, figures_a[key], figures_b[key], interval, winner))
    counts = len(a.sentences), len(b.sentences)
    reason = "the held-out sentences cannot give the figure for both"
    if min(counts) < MIN_SENTENCES_FOR_INTERVALS:
        reason = (
            f"it takes {MIN_SENTENCES_FOR_INTERVALS} held-out sentences to tell a difference from "
            f"chance, and there {'is' if min(counts) == 1 else 'are'} only {min(counts)}"
        )
    obstacles = {d.measure.key: reason for d in differences if np.isnan(d.interval).any()}
    return Comparison([s.id for s in shared], counts, differences, obstacles)


def _sums(sentences: list[SentenceScore], measure: Measure) -> np.ndarray:
    return np.reshape([s.series.get(measure.series, [0.0] * 6) for s in sentences], (-1, 6))


def _resampled(sentences: list[SentenceScore], seed: int = 0) -> dict[str, np.ndarray]:
    """Each measure over resamples of whole sentences: frames of one are not independent."""
    if len(sentences) < MIN_SENTENCES_FOR_INTERVALS:
        return {measure.key: np.full(1, np.nan) for measure in MEASURES}
    weights = resampling_weights(len(sentences), seed)
    return {measure.key: measure.of(weights @ _sums(sentences, measure)) for measure in MEASURES}
