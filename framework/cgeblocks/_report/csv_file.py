"""Results as one long CSV table."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Sequence
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from .._config.schema import BASELINE
from .._run.results import Results
from .views import View, gaps

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(
    results: Results, names: Sequence[str], scenarios: Sequence[str], file: Path, decimal: str
) -> None:
    described = results.manifest["symbols"]
    dims = list(dict.fromkeys(dim for name in names for dim in described[name]["dims"]))

    def blocks() -> Iterator[list[Sequence[Any]]]:
        for name in names:
            view = View.of(results, name)
            size, own = (
                len(view.cells),
                dict(zip(view.dims, zip(*view.cells, strict=True), strict=False)),
            )
            labels = [own.get(dim, [""] * size) for dim in dims]
            for scenario, period in (run for run in view.runs if run[0] in scenarios):
                keys = [[each] * size for each in (name, scenario, period)]
                value, base = (view.at(each, period) for each in (scenario, BASELINE))
                # A percentage of a negative amount would point the wrong way.
                change = np.where(base < 0, np.nan, view.at(scenario, period, "change"))
                numbers = (value, base, value - base, change)
                yield [*keys, *labels, *(each.tolist() for each in numbers)]

    header = ["variable", "scenario", "period", *dims]
    header += ["value", "baseline", "difference", "percent_change"]
    note = " ".join(text for name, text in gaps(results).items() if name in scenarios)
    rows = (row for columns in blocks() for row in zip(*columns, strict=True))
    write_rows(file, header, rows, decimal, note)


def write_rows(
    file: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], decimal: str, note: str
) -> None:
    """A `note` on what is missing goes on every row, so that no filter hides it."""

    def field(value: Any) -> Any:
        if isinstance(value, float):
            return "" if isnan(value) else repr(value + 0.0).replace(".", decimal)
        # An apostrophe stops a spreadsheet from running a label as a formula.
        runs = isinstance(value, str) and value.startswith(_FORMULA_STARTS)
        return f"'{value}" if runs else value

    notes = [note] if note else []
    # Without the byte-order mark, Excel garbles accents.
    with file.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=";" if decimal == "," else ",")
        writer.writerow([*map(field, header), *["note"] * len(notes)])
        writer.writerows([*map(field, row), *notes] for row in rows)
