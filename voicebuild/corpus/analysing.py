"""Measure pitch, spectrum and band strengths, once for each recording."""

import logging
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median_low

from voicebuild.corpus.carryover import Carryover
from voicebuild.corpus.manifest import Recording
from voicebuild.corpus.store import TrackStore
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.bandwidth import bandwidth_hz, fitting_rate
from voicebuild.dsp.pitch import find_pitch_range
from voicebuild.dsp.settings import VERSION, AnalysisSettings
from voicebuild.dsp.tracks import LOWEST_HZ
from voicebuild.errors import VoicebuildError
from voicebuild.formats.archive import DamagedArchiveError
from voicebuild.formats.audio import read_audio
from voicebuild.formats.cache import Key, cached
from voicebuild.formats.files import value_digest
from voicebuild.parallel import batches, parallel_map
from voicebuild.state import State

log = logging.getLogger(__name__)

_SAMPLE_S = 150  # of speech, from which the band and the pitch range are found
_SAME_RANGE_RATIO = 1.25  # a range this near the last is not worth analysing all the audio again
_BATCH = 24


def analyse_corpus(root: Path, settings: AnalysisSettings, carryover: Carryover) -> TrackStore:
    """The tracks are kept in its folder, inside `root`, under the digest of what they came from."""
    recordings, cache = carryover.recordings, carryover.folder
    training = [recording for recording in recordings if not recording.held_out]
    sample = _sample(training)
    find_range = partial(_pitch_range, root, sample, carryover)
    rate = _fitting_rate(root, sample, _commonest_rate(training), cache)
    analyser = choose_analyser(settings, rate, find_range)
    if analyser.sample_rate > rate:
        log.warning(
            "the recordings fill the band of a %d Hz voice, so at %d Hz the vocoder mlsa, "
            "Festival and Flite may fail: set analysis.sample_rate to 0",
            *(rate, analyser.sample_rate),
        )
    log.info("analysis: %s", analyser)
    folder, arguments = cache.relative_to(root).as_posix(), analyser.arguments()
    methods = [str(arguments[key]) for key in ("pitch_tracker", "method") if key in arguments]
    suffix = ".".join(["", *methods, "tracks"])
    files = {
        r.id: (r.audio, f"{folder}/{value_digest([VERSION, arguments, r.digest])}{suffix}")
        for r in recordings
    }
    store = TrackStore(root, analyser, files)
    parts = [store.subset(ids) for ids in batches(list(files), _BATCH)]
    analysed = sum(parallel_map(_analyse_missing, parts, "analysing"))
    log.info("analysis: %d recordings analysed, %d kept", analysed, len(files) - analysed)
    current = {root / tracks for _, tracks in files.values()}
    for path in set(cache.glob("*.tracks")) - current:
        if "".join(path.suffixes) == suffix:  # other methods' tracks stay, for a change of mind
            path.unlink()
    return store


def _analyse_missing(store: TrackStore) -> int:
    analysed = 0
    for utterance_id in store.files:
        try:
            store[utterance_id]
        except (FileNotFoundError, DamagedArchiveError):
            store[utterance_id] = store.analyser.analyse(store.audio(utterance_id))
            analysed += 1
    return analysed


def choose_analyser(
    settings: AnalysisSettings, recorded_rate: int, find_range: Callable[[int], tuple[float, float]]
) -> Analyser:
    """What the settings leave open comes from the recordings. `find_range` takes a sample rate."""
    rate = settings.sample_rate or fitting_rate(recorded_rate, recorded_rate / 2)
    floor_hz, ceiling_hz = settings.f0_floor_hz, settings.f0_ceiling_hz
    if not (floor_hz and ceiling_hz):
        found = find_range(rate)
        floor_hz, ceiling_hz = floor_hz or found[0], ceiling_hz or found[1]
    if ceiling_hz < 1.5 * max(floor_hz, LOWEST_HZ):
        raise VoicebuildError(
            f"a pitch range of {floor_hz:g} to {ceiling_hz:g} Hz is too narrow for speech",
            "Lower analysis.f0_floor_hz or raise analysis.f0_ceiling_hz; 0 finds either.",
        )
    return Analyser(
        rate, settings.order, floor_hz, ceiling_hz, settings.pitch_tracker, settings.method
    )


def _sample(training: list[Recording]) -> list[Recording]:
    """Taken by digest, so that a few more recordings change it little."""
    sample, seconds = [], 0.0
    for recording in sorted(training, key=lambda recording: recording.digest):
        if seconds < _SAMPLE_S:
            sample.append(recording)
            seconds += recording.seconds
    return sample


def _fitting_rate(root: Path, sample: list[Recording], recorded_rate: int, cache: Path) -> int:
    def measure() -> State:
        return {"hz": median_low(bandwidth_hz(*read_audio(root / r.audio)) for r in sample)}

    band_hz = cached(cache / "band.vb", [VERSION, *(r.digest for r in sample)], measure)["hz"]
    rate = fitting_rate(recorded_rate, band_hz)
    log.info("analysis: the recordings reach %.0f Hz, which fits a rate of %d Hz", band_hz, rate)
    return rate


def _commonest_rate(recordings: list[Recording]) -> int:
    """The rate that most of the speech has."""
    seconds: dict[int, float] = defaultdict(float)
    for recording in recordings:
        seconds[recording.sample_rate] += recording.seconds
    return max(seconds, key=seconds.__getitem__)


def _pitch_range(
    root: Path, sample: list[Recording], carryover: Carryover, rate: int
) -> tuple[float, float]:
    """The speaker's range; a range found before stays while it fits, so no audio is redone."""

    def measure() -> State:
        return {"hz": find_pitch_range([read_audio(root / r.audio, rate)[0] for r in sample], rate)}

    key: Key = [VERSION, rate, *(recording.digest for recording in sample)]
    found = tuple(cached(carryover.folder / "sample_range.vb", key, measure)["hz"])

    def still_fits(kept: State) -> bool:
        ratios = (old / new for old, new in zip(kept["hz"], found, strict=True))
        return all(1 / _SAME_RANGE_RATIO < ratio < _SAME_RANGE_RATIO for ratio in ratios)

    memo = carryover.memo("pitch_range", [VERSION, rate], {"hz": value_digest(found)})
    if kept := memo.recall(still_fits, most_change=1):
        floor_hz, ceiling_hz = kept["hz"]
        return floor_hz, ceiling_hz
    memo.store({"hz": found})
    return found
