"""Results as an Excel workbook: a sheet of contents, then one for each symbol.

Labels are written as strings and amounts as numbers, so nothing runs as a formula and Excel shows
the reader's own decimal mark.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from .._config.schema import BASELINE
from .._run.results import Results
from .provenance import facts
from .views import View, gaps

MOST_ROWS = 1_048_576
_LONGEST_NAME = 31
_TOP = 4
_BANDS = {"change": "Change from the baseline, %", "difference": "Difference from the baseline"}
_HEADER = {"bold": True, "bg_color": "#E8EDF2"}
_FORMATS = {
    "title": {"bold": True, "font_size": 13},
    "warning": {"bold": True, "font_color": "#B3261E"},
    "header": _HEADER,
    "period": _HEADER | {"align": "right"},
    "amount": {"num_format": "#,##0.00"},
    "fine": {"num_format": "#,##0.0000"},
}


def write_workbook(
    results: Results, names: Sequence[str], scenarios: Sequence[str], file: Path
) -> None:
    with file.open("wb") as stream:
        book = _Book(results, xlsxwriter.Workbook(stream, {"constant_memory": True}))
        try:
            contents = book.sheet("Contents", results.manifest["name"])
            written = [(sheet, name) for name in names for sheet in book.symbol(name, scenarios)]
            book.contents(contents, written)
        finally:
            book.close()


class _Book:
    def __init__(self, results: Results, workbook: Any) -> None:
        self._results, self._workbook = results, workbook
        self._workbook.use_zip64()
        self._formats = {name: workbook.add_format(spec) for name, spec in _FORMATS.items()}
        # Excel ignores case in the names of sheets, and keeps one for itself.
        self._taken = {"history"}

    def close(self) -> None:
        try:
            self._workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None

    def sheet(self, name: str, title: str) -> Any:
        ends = (f" ({number})" if number > 1 else "" for number in count(1))
        candidates = (name[: _LONGEST_NAME - len(end)] + end for end in ends)
        free = next(each for each in candidates if each.casefold() not in self._taken)
        self._taken.add(free.casefold())
        sheet = self._workbook.add_worksheet(free)
        sheet.write_string(0, 0, title, self._formats["title"])
        if missing := " ".join(gaps(self._results).values()):
            sheet.write_string(1, 0, missing, self._formats["warning"])
        return sheet

    def contents(self, sheet: Any, written: list[tuple[str, str]]) -> None:
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 2, 60)
        rows = count(2)
        sheet.write_string(next(rows), 0, self._results.manifest["description"])
        next(rows)
        self._texts(sheet, next(rows), ["Sheet", "Meaning", "Dimensions"], "header")
        for title, name in written:
            row, symbol = next(rows), self._results.manifest["symbols"][name]
            sheet.write_url(row, 0, f"internal:'{title}'!A1", string=title)
            self._texts(sheet, row, [symbol["description"], ", ".join(symbol["dims"])], first=1)
        next(rows)
        self._texts(sheet, next(rows), ["Scenario", "Description", ""], "header")
        for name, scenario in self._results.manifest["scenarios"].items():
            self._texts(sheet, next(rows), [name, scenario["description"], scenario["error"] or ""])
        next(rows)
        self._texts(sheet, next(rows), ["How it was made", "", ""], "header")
        for fact in facts(self._results):
            self._texts(sheet, next(rows), fact)

    def symbol(self, name: str, scenarios: Sequence[str]) -> list[str]:
        """Write a symbol, on as many sheets as its rows need, and return their names."""
        view, periods = View.of(self._results, name), self._results.periods
        measures = ["level"]
        if view.cells and list(scenarios) != [BASELINE]:
            measures.append("change" if view.natural_measure() == "change" else "difference")
        amount = "amount" if np.abs(view.values).max(initial=0) >= 100 else "fine"
        formats = [self._formats["amount" if each == "change" else amount] for each in measures]
        sheets, row = [self._start(view, measures, scenarios)], _TOP
        for scenario in scenarios:
            bands = [
                np.array([view.at(scenario, period, measure) for period in periods]).T.tolist()
                for measure in (measures[:1] if scenario == BASELINE else measures)
            ]
            for at, cell in enumerate(view.cells):
                if row == MOST_ROWS:
                    sheets.append(self._start(view, measures, scenarios))
                    row = _TOP
                self._texts(sheets[-1], row, [scenario, *cell])
                for number, band in enumerate(bands):
                    first = 1 + len(cell) + number * len(periods)
                    for column, value in enumerate(band[at], start=first):
                        if isfinite(value):
                            sheets[-1].write_number(row, column, value, formats[number])
                row += 1
        for sheet in sheets:
            last = row if sheet is sheets[-1] else MOST_ROWS
            sheet.autofilter(_TOP - 1, 0, last - 1, len(view.dims) + len(measures) * len(periods))
        return [sheet.name for sheet in sheets]

    def _start(self, view: View, measures: list[str], scenarios: Sequence[str]) -> Any:
        description = self._results.manifest["symbols"][view.name]["description"]
        sheet, periods = self.sheet(view.name, f"{view.name}: {description}"), self._results.periods
        keys = {"scenario": scenarios} | {dim: view.labels(dim) for dim in view.dims}
        for column, (key, labels) in enumerate(keys.items()):
            sheet.set_column(column, column, min(max(map(len, [key, *labels])) + 4, 50))
        width = 14 if len(periods) > 1 else 28
        sheet.set_column(len(keys), len(keys) + len(measures) * len(periods) - 1, width)
        bands = [[_BANDS.get(each, "Level"), *[""] * (len(periods) - 1)] for each in measures]
        above = [*[""] * len(keys), *(text for band in bands for text in band)]
        self._texts(sheet, _TOP - 2, above, "header")
        self._texts(sheet, _TOP - 1, list(keys), "header")
        for column, period in enumerate(periods * len(measures), start=len(keys)):
            sheet.write_number(_TOP - 1, column, period, self._formats["period"])
        sheet.freeze_panes(_TOP, len(keys))
        return sheet

    def _texts(
        self, sheet: Any, row: int, texts: Sequence[str], style: str = "", first: int = 0
    ) -> None:
        for column, text in enumerate(texts, start=first):
            # XlsxWriter takes a string of this form for its own markup, and does not escape it.
            safe = f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
            write = sheet.write_string if text else sheet.write_blank
            write(row, column, safe, self._formats.get(style))
