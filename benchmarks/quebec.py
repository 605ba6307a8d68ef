"""The main job, a further shock, and the command's start."""

from __future__ import annotations

import tempfile
from statistics import median

from measuring import Line, command, show, timed

OIL = {"product": ["07-COMBUST", "23-PET_RAFF"]}


def measure() -> list[Line]:
    with tempfile.TemporaryDirectory() as folder:
        runs = [command("run", "quebec", "--out", folder) for _ in range(3)]
    seconds, memory = median(run[0] for run in runs), max(run[1] for run in runs)
    start = median(command("--help")[0] for _ in range(9))
    return [
        (
            "`cgeblocks run quebec`, whole process",
            "30 s, 1.5 GB",
            f"{seconds:.1f} s, {memory:.2f} GB",
        ),
        ("A further static shock on `quebec`, from Python", "0.5 s", f"{_further_shock():.2f} s"),
        ("`cgeblocks --help`", "0.3 s", f"{start:.2f} s"),
    ]


def _further_shock() -> float:
    # Imported only now: a child process's peak memory starts from its parent's.
    from cgeblocks import Model

    model = Model("quebec", {"time": False, "scenarios": False})
    model.run()

    def solve(factor: float) -> float:
        shocks = [{"target": name, "where": OIL, "multiply": factor} for name in ("PWM", "PWX")]
        return timed(lambda: model.solve(shocks)["GDP_BP_REAL"])[0]

    return median(map(solve, (0.5, 0.6, 0.7, 1.3, 1.5)))


if __name__ == "__main__":
    show(measure())
