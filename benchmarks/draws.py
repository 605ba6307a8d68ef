"""100 static draws on `quebec`, on two cores, from loading the model to the saved summary."""

from __future__ import annotations

import tempfile
import time

from measuring import Line, show

from cgeblocks import experiments

DRAWS, JOBS, TARGET_SECONDS = 100, 2, 120


def measure() -> list[Line]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        found = experiments.sensitivity(
            "experiments/metals-elasticities", {"sensitivity.draws": DRAWS}, out=folder, jobs=JOBS
        )
        seconds = time.perf_counter() - start
    return [
        (f"{DRAWS} static draws on quebec, two cores", f"{TARGET_SECONDS} s", f"{seconds:.0f} s"),
        ("Draws that failed", "0", str(found.manifest["failed"])),
    ]


if __name__ == "__main__":
    show(measure())
