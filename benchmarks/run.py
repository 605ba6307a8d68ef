"""Prints the table of docs/performance.md: `python benchmarks/run.py [NAME ...]`."""

from __future__ import annotations

import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from measuring import Line, in_new_process, show

NAMES = ("quebec", "report", "explicit", "peer", "scale", "ministry", "draws", "large_sam")


def hardware() -> str:
    processor = platform.processor()
    if (info := Path("/proc/cpuinfo")).exists():
        names = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(":")[2].strip() if names else processor
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB; {platform.system()}, "
        f"Python {platform.python_version()}, CasADi {version('casadi')}, SciPy {version('scipy')}"
    )


def measure(name: str) -> list[Line]:
    return import_module(name).measure()


if __name__ == "__main__":
    if unknown := sorted(set(sys.argv[1:]) - set(NAMES)):
        sys.exit(f"There is no benchmark {unknown[0]}. Choose from {', '.join(NAMES)}.")
    print(f"{hardware()}\n\n| Measure | Target | Measured |\n|---|---|---|")
    for each in sys.argv[1:] or NAMES:
        show(in_new_process(measure, each))
