"""Timing a command, and weighing it together with its workers."""

import resource
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    peak_mb: float  # the most that all its processes held at once


def measure(*command: str | Path, stdin: Path | None = None, poll_s: float = 0.1) -> Cost:
    """Run a command to its end; Linux and macOS only."""

    def children_cpu_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    started, cpu_before, peak = time.perf_counter(), children_cpu_s(), 0
    with tempfile.TemporaryFile() as messages, (stdin or Path("/dev/null")).open("rb") as source:
        process = psutil.Popen(command, stdin=source, stdout=subprocess.DEVNULL, stderr=messages)
        while True:
            with suppress(psutil.TimeoutExpired):
                status = process.wait(poll_s)
                break
            with suppress(psutil.Error):
                family = (process, *process.children(recursive=True))
                peak = max(peak, sum(member.memory_info().rss for member in family))
        if status:
            messages.seek(0)
            raise SystemExit(messages.read().decode(errors="replace"))
    return Cost(time.perf_counter() - started, children_cpu_s() - cpu_before, peak / 2**20)
