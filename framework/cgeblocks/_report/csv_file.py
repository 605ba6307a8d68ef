"""Results as one long CSV table."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from itertools import repeat
from pathlib import Path

from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._run.results import Results
from .views import View, gaps

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(
    results: Results, names: Sequence[str], scenarios: Sequence[str], file: Path, decimal: str
) -> None:
    described = results.manifest["symbols"]
    dims = list(dict.fromkeys(dim for name in names for dim in described[name]["dims"]))
    # A scenario may have no row at all, so every row tells what the file lacks.
    note = " ".join(text for name, text in gaps(results).items() if name in scenarios)
    notes = [repeat(note)] if note else []

    def numbers(values: Vector) -> list[str]:
        return ["" if v != v else repr(v + 0.0).replace(".", decimal) for v in values.tolist()]

    # Without the byte-order mark, Excel garbles accents.
    with file.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=";" if decimal == "," else ",")
        measures = ["value", "baseline", "percent_change"]
        writer.writerow(
            ["variable", "scenario", "period", *dims, *measures, *["note"] * len(notes)]
        )
        for name in names:
            view = View.of(results, name)
            own = {dim: [_text(c[axis]) for c in view.cells] for axis, dim in enumerate(view.dims)}
            labels = [own.get(dim, repeat("")) for dim in dims]
            for scenario, period in (run for run in view.runs if run[0] in scenarios):
                keys = [repeat(each) for each in (name, _text(scenario), period)]
                value, base = (view.at(each, period) for each in (scenario, BASELINE))
                columns = map(numbers, (value, base, view.at(scenario, period, "change")))
                writer.writerows(zip(*keys, *labels, *columns, *notes, strict=False))


def _text(label: str) -> str:
    """An apostrophe stops a spreadsheet from running a label as a formula."""
    return f"'{label}" if label.startswith(_FORMULA_STARTS) else label
