"""What the benchmarks share: fresh processes, medians, and lines of the table."""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

Line = tuple[str, str, str]
T = TypeVar("T")


def timed(job: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def in_new_process(job: Callable[..., T], *arguments: Any) -> T:
    """So that no cache and no earlier peak of memory carries over."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def peak_gigabytes(usage: Any = None) -> float:
    import resource

    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return float(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9


def command(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak gigabytes of one `cgeblocks` command."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "cgeblocks", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"cgeblocks {' '.join(arguments)} failed")
    return time.perf_counter() - start, peak_gigabytes(usage)


def show(lines: list[Line]) -> None:
    for line in lines:
        print(f"| {' | '.join(line)} |", flush=True)
