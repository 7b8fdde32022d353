"""Spreading work over whatever joblib is set to use: this process, workers or a Dask cluster.

Results come back in order and BLAS runs on one thread, so a voice does not depend on the number
of jobs as long as callers cut their work into pieces that do not depend on it either.
"""

import operator
import signal
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Called with (activity, pieces done, pieces in all).
on_progress: ContextVar[Callable[[str, int, int], None]] = ContextVar(
    "on_progress", default=lambda activity, done, total: None
)


def parallel_map(
    work: Callable[[Item], Result], items: Sequence[Item], activity: str
) -> Iterator[Result]:
    """Yield `work(item)` for each item, in order. `work` and the items must pickle."""
    report = on_progress.get()
    report(activity, 0, len(items))
    results = map(work, items) if len(items) <= 1 else _submitted(work, items)
    for done, result in enumerate(results, 1):
        report(activity, done, len(items))
        yield result


@contextmanager
def meanwhile(first: Callable[[], None], others: Callable[[], None]) -> Iterator[None]:
    """Give one worker `first` and the rest `others`, while the block goes on. For preparations:
    with no workers, nothing is run.
    """
    from joblib import effective_n_jobs

    tasks = [first, *[others] * (effective_n_jobs(None) - 1)]
    if len(tasks) == 1:
        yield
        return
    results = _submitted(operator.call, tasks)
    try:
        yield
        list(results)
    finally:
        with warnings.catch_warnings(action="ignore"):  # that tasks were cancelled
            results.close()


def _submitted(work: Callable[[Item], Result], items: Sequence[Item]) -> Generator[Result, None, None]:
    """All work goes through here, since joblib replaces its workers when these options differ."""
    from joblib import Parallel, delayed

    # Large arrays travel by pickle: joblib's read-only maps would recompile numba kernels.
    run = Parallel(return_as="generator", batch_size=1, max_nbytes=None)
    with _interrupts_held():
        results: Generator[Result, None, None] = run(delayed(work)(item) for item in items)
    return results


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. Workers started meanwhile never see it, not even while they import."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
