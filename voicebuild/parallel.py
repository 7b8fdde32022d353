"""Spreading work over whatever joblib is set to use: this process, workers or a Dask cluster.

Results come back in order and BLAS runs on one thread, so a voice does not depend on the number
of jobs as long as callers cut their work into pieces that do not depend on it either.
"""

import pickle
import signal
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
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
    """Yield `work(item)` for each item, in order. `work`, the items and the results must pickle."""
    from joblib import effective_n_jobs

    report = on_progress.get()
    report(activity, 0, len(items))
    results: Iterator[Result] = map(work, items)
    if len(items) > 1 and effective_n_jobs(None) > 1:
        results = map(pickle.loads, _submitted(partial(work, item) for item in items))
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
    results = _submitted(tasks)
    try:
        yield
        list(results)
    finally:
        with warnings.catch_warnings(action="ignore"):  # that tasks were cancelled
            results.close()


def _submitted(tasks: Iterable[Callable[[], object]]) -> Generator[bytes, None, None]:
    """Each task's pickled result. joblib replaces its workers if its options change between calls.

    It gets bytes alone. Its own pickler runs Python for each small object, and would make large
    arrays read-only, for which numba compiles its kernels again.
    """
    from joblib import Parallel, delayed

    calls = (delayed(_run_pickled)(pickle.dumps(task, pickle.HIGHEST_PROTOCOL)) for task in tasks)
    with _interrupts_held():
        results: Generator[bytes, None, None] = Parallel(return_as="generator", batch_size=1)(calls)
    return results


def _run_pickled(task: bytes) -> bytes:
    return pickle.dumps(pickle.loads(task)(), pickle.HIGHEST_PROTOCOL)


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
