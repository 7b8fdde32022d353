"""Building several voice directories in one call."""

from collections.abc import Iterator, Sequence
from functools import partial

from voicebuild.parallel import parallel_map
from voicebuild.recipe.runner import Observer, Runner
from voicebuild.recipe.workers import Workers


def build_each(
    runners: Sequence[Runner], until: str | None, workers: Workers, observer: Observer
) -> Iterator[Exception | None]:
    """Yield each build's fault, or None, in order; one bad corpus does not hold up the others.

    With a directory for every worker, each worker builds whole voices, so that the serial parts
    of the builds overlap too. Otherwise the voices take turns on all the workers.
    """
    from joblib import effective_n_jobs

    with workers.active():
        if 1 < effective_n_jobs(None) <= len(runners):
            alone = partial(_attempt, until, Workers(1), Observer())
            yield from parallel_map(alone, runners, "building")
            return
    yield from (_attempt(until, workers, observer, runner) for runner in runners)


def _attempt(
    until: str | None, workers: Workers, observer: Observer, runner: Runner
) -> Exception | None:
    try:
        runner.run(until, workers, observer)
    except Exception as error:
        return error
    return None
