"""A first look at paired files: what cannot be scored, and what would make a figure mislead."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicebuild.dsp.settings import VOICE_RATES
from voicebuild.errors import VoicebuildError
from voicebuild.evaluate.conventions import Convention
from voicebuild.evaluate.pairing import Pair, some_names
from voicebuild.formats.audio import AudioError, audio_seconds, is_lossy, read_audio

LONGEST_S = 120  # warping two such files takes 600 MB
_BLOCK_S = 0.025
_SAME_LENGTH = 0.02  # a vocoder adds or drops a few frames; more means other timing
_SAME_SENTENCE = 2  # no reading of a sentence is twice as long as another
_SAME_LEVEL_DB = 3  # which alone gives an MCD of 2.1 dB where c0 counts
_SAME_ZEROS = 0.01  # by SPTK's analysis such frames lie some 60 dB from a room's silence


@dataclass(frozen=True)
class Survey:
    """`level_db` is that of the speech, and `zeros` its share of exact silence."""

    seconds: float
    rate: int
    level_db: float
    zeros: float
    is_lossy: bool


Surveys = dict[str, tuple[Survey, Survey]]  # the reference's and the other's, by the pair's name


def survey_pairs(pairs: Sequence[Pair]) -> Surveys:
    """Raises one error that names every file that cannot be scored."""
    found, faults = {}, []
    for path in dict.fromkeys(path for pair in pairs for path in (pair.reference, pair.other)):
        try:
            found[path] = _survey(path)
        except VoicebuildError as error:
            faults.append(error)
    if len(faults) == 1:
        raise faults[0]
    if faults:
        raise VoicebuildError(
            "\n  ".join([f"{len(faults)} files cannot be scored:", *map(str, faults)])
        )
    return {pair.name: (found[pair.reference], found[pair.other]) for pair in pairs}


def cautions(surveys: Surveys, rule: Convention, align: str) -> Iterator[str]:
    """Differences other than the voice's that this method counts as distortion."""
    checks: list[tuple[bool, Callable[[Survey, Survey], bool], str, str]] = [
        (
            align == "none",
            lambda a, b: abs(b.seconds / a.seconds - 1) > _SAME_LENGTH,
            "the lengths differ",
            "Their frames may not match: align by dtw.",
        ),
        (
            True,
            lambda a, b: not 1 / _SAME_SENTENCE < b.seconds / a.seconds < _SAME_SENTENCE,
            "one file is over twice as long as the other",
            "Check that both say the whole sentence.",
        ),
        (
            True,
            lambda a, b: a.is_lossy or b.is_lossy,
            "a file has lossy compression",
            "That can add several dB: score WAV or FLAC made from the original sound.",
        ),
        (
            rule.band == 1,
            lambda a, b: a.rate != b.rate,
            "the sample rates differ",
            "This convention counts the slope of a resampler's filter, which can add 1 to 3 dB.",
        ),
        (
            rule.first == 0,
            lambda a, b: abs(a.level_db - b.level_db) > _SAME_LEVEL_DB,
            f"the levels differ by over {_SAME_LEVEL_DB} dB",
            "This convention counts level: match the levels, unless you mean to score them.",
        ),
        (
            rule.counts_every_pair,
            lambda a, b: abs(a.zeros - b.zeros) > _SAME_ZEROS,
            "one file has more digital silence than the other",
            "This convention counts it, and it can outweigh the speech: trim both alike.",
        ),
    ]
    for applies, differ, what, advice in checks:
        if applies and (names := [name for name, both in surveys.items() if differ(*both)]):
            yield f"{what} in {len(names)} of {len(surveys)} pairs ({some_names(names)}). {advice}"


def _survey(path: Path) -> Survey:
    too_long = VoicebuildError(
        f"the file is over the limit of {LONGEST_S} s", "Cut it into sentences.", path
    )
    failed = "Make it again; if you take it out, report that beside the figure."
    if audio_seconds(path) > LONGEST_S:
        raise too_long
    try:
        samples, rate = read_audio(path)
    except AudioError as error:
        if error.kind in ("empty-audio", "truncated-audio"):
            error.remedy = failed
        raise
    if len(samples) > LONGEST_S * rate:
        raise too_long
    if samples.min() == samples.max():
        raise VoicebuildError("the file is silent", failed, path)
    if rate < VOICE_RATES[0]:
        cause = f"its rate of {rate} Hz is under the limit of {VOICE_RATES[0]} Hz"
        raise VoicebuildError(cause, "Make it again at a higher rate.", path)
    width = min(round(_BLOCK_S * rate), len(samples))
    blocks = samples[: len(samples) // width * width].reshape(-1, width)
    power = np.square(blocks, dtype=np.float64).mean(axis=1)
    # Weighting each block by its own power keeps pauses, however long, out of the level.
    level = np.square(power).sum() / power.sum() if power.any() else np.finfo(float).tiny
    zeros = float(np.mean(power == 0))
    return Survey(len(samples) / rate, rate, 10 * np.log10(level), zeros, is_lossy(path))
