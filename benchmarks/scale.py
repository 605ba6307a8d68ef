"""Time and memory by phase, on generated economies from MegBec's size to ten times its flows."""

from __future__ import annotations

import tempfile
from pathlib import Path

from measuring import Line, in_new_process, peak_gigabytes, show, timed

from cgeblocks import Model
from cgeblocks_plugins.generated_economy import generate

REGIONS = (16, 33, 66)
SIZE = {"industries": 44, "products": 63, "households": 1, "governments": 5, "assets": 10}
SHOCK = [{"target": "PWM", "where": {"product": ["P01", "P02"]}, "multiply": 0.5}]


def measure() -> list[Line]:
    lines = []
    for regions in REGIONS:
        with tempfile.TemporaryDirectory() as folder:
            flows = in_new_process(_write, regions, file := Path(folder, "sam.parquet"))
            what = f"{regions} regions, {flows:,} flows: calibrate, build, solve"
            target = "solves" if regions == REGIONS[-1] else ""
            lines.append((what, target, in_new_process(_phases, file)))
    return lines


def _write(regions: int, file: Path) -> int:
    sam = generate(regions=regions, **SIZE)
    sam.write(file)
    return len(sam)


def _phases(file: Path) -> str:
    config = {
        "extends": "base",
        "data": {"sam": str(file)},
        "blocks": {"dynamics": {}},
        "closure": {"numeraire": "e[X1]"},
    }
    seconds, model = timed(lambda: Model(config))
    phases = [(seconds, peak_gigabytes())]
    phases += [(timed(job)[0], peak_gigabytes()) for job in (model.run, lambda: model.solve(SHOCK))]
    return "; ".join(f"{seconds:.1f} s, {peak:.1f} GB" for seconds, peak in phases)


if __name__ == "__main__":
    show(measure())
