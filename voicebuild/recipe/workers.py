"""Where a build's parallel work runs: this process, local workers or a Dask cluster."""

import atexit
import ctypes
import gc
import os
import platform
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from voicebuild.compiled import ensure_numba_cache
from voicebuild.errors import VoicebuildError

# A corpus is millions of small objects with no cycles, which the collector would scan in vain.
_OBJECTS_PER_COLLECTION = 1_000_000
# glibc's M_MMAP_THRESHOLD and M_TRIM_THRESHOLD, in bytes.
_ALLOCATOR_LIMITS = {-3: 32 * 2**20, -1: 64 * 2**20}
_CONNECT_TIMEOUT_S = 10
_WORKER_TIMEOUT_S = 600  # a batch queue can take minutes to start the first worker


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None  # local processes; None for one on each core
    scheduler: str | None = None  # a Dask scheduler's address, which wins over `jobs`

    @contextmanager
    def active(self) -> Iterator[None]:
        """Send `parallel_map` to these workers within the block."""
        from joblib import cpu_count, parallel_config
        from joblib.externals.loky.process_executor import BrokenProcessPool
        from threadpoolctl import threadpool_limits

        with ExitStack() as stack:
            stack.callback(gc.set_threshold, *gc.get_threshold())
            gc.set_threshold(_OBJECTS_PER_COLLECTION)
            _keep_freed_memory()
            _load_blas()
            stack.enter_context(threadpool_limits(1))
            if self.scheduler:
                stack.enter_context(_cluster(self.scheduler))
            else:
                config = parallel_config(
                    "loky",
                    n_jobs=self.jobs or cpu_count(),
                    inner_max_num_threads=1,
                    initializer=_start_worker,
                    initargs=(os.getpid(),),
                )
                stack.enter_context(config)
                if self.jobs != 1 and os.name == "posix":
                    _start_trackers()
                # joblib replaces a worker that has grown, and loses no work by it.
                stack.enter_context(warnings.catch_warnings())
                warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            try:
                yield
            except BrokenProcessPool as error:
                raise VoicebuildError(
                    "a worker process died, most often for lack of memory",
                    "Run the build again, with fewer --jobs if it recurs. Finished work is kept.",
                ) from error


def _load_blas() -> None:
    """Thread limits reach only the libraries that are loaded already."""
    import scipy.linalg  # noqa: F401


def _keep_freed_memory() -> None:
    """Else glibc unmaps each freed array, and workers spend a fifth of their time on page faults.

    These are the highest limits that its own tuning can reach, so they need no undoing.
    """
    if platform.libc_ver()[0] == "glibc":
        for parameter, limit in _ALLOCATOR_LIMITS.items():
            ctypes.CDLL(None).mallopt(parameter, limit)


def _start_trackers() -> None:
    """Starting these lets Ctrl-C through again, so they must not start with the workers."""
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    resource_tracker.ensure_running()
    lokys_tracker.ensure_running()


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # or the build's end waits for a last collection
    _keep_freed_memory()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.getppid() == parent:  # not so behind a launcher, as in a Windows environment
        threading.Thread(target=watch, daemon=True).start()


def _prepare_cluster_worker() -> None:
    from threadpoolctl import threadpool_limits

    ensure_numba_cache()
    _keep_freed_memory()
    _load_blas()
    threadpool_limits(1)


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    from joblib import parallel_config

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise VoicebuildError(
            "--scheduler needs Dask", "Install voicebuild with its `cluster` extra."
        ) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise VoicebuildError(
            f"no Dask scheduler answers at {address} ({error})",
            "Start one with `dask scheduler`, and give the address that it prints.",
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT_S)
        except TimeoutError:
            raise VoicebuildError(
                f"the scheduler at {address} has no workers", "Start some with `dask worker`."
            ) from None
        client.run(_prepare_cluster_worker, on_error="ignore")
        try:
            with parallel_config("dask", n_jobs=-1, client=client):
                yield
        except KilledWorker as error:
            raise VoicebuildError(
                "one piece of work killed several workers, most often for lack of memory",
                "Give the workers more memory and build again. Finished work is kept.",
            ) from error
