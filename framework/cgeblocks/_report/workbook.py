"""Results as an Excel workbook: a sheet of contents, then one for each symbol."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from .._config.schema import BASELINE
from .._run.results import Results
from .book import TOP, Book, open_book, styled
from .provenance import facts
from .views import View, gaps

_BANDS = {
    "level": "Level",
    "change": "Change from the baseline, %",
    "difference": "Difference from the baseline",
}


def write_workbook(
    results: Results, names: Sequence[str], scenarios: Sequence[str], file: Path
) -> None:
    with open_book(file, " ".join(gaps(results).values())) as book:
        contents = book.sheet("Contents", results.manifest["name"])
        sheets = {
            sheet: name for name in names for sheet in _symbol(book, results, name, scenarios)
        }
        _contents(book, contents, results, sheets)


def _contents(book: Book, sheet: Any, results: Results, sheets: dict[str, str]) -> None:
    manifest, rows = results.manifest, count(2)

    def heading(*titles: str) -> None:
        next(rows)
        book.write(sheet, next(rows), styled(titles, "header"))

    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 2, 60)
    book.write(sheet, next(rows), styled([manifest["description"]]))
    heading("Sheet", "Meaning", "Dimensions")
    for title, name in sheets.items():
        row, symbol = next(rows), manifest["symbols"][name]
        sheet.write_url(row, 0, f"internal:'{title}'!A1", string=title)
        book.write(sheet, row, styled([symbol["description"], ", ".join(symbol["dims"])]), first=1)
    heading("Scenario", "Description", "")
    for name, scenario in manifest["scenarios"].items():
        book.write(sheet, next(rows), styled([name, scenario["description"], scenario["error"]]))
    heading("How it was made", "", "")
    for fact in facts(results):
        book.write(sheet, next(rows), styled(fact))


def _symbol(book: Book, results: Results, name: str, scenarios: Sequence[str]) -> list[str]:
    view, periods = View.of(results, name), results.periods
    measures = ["level"]
    if view.cells and list(scenarios) != [BASELINE]:
        measures.append("change" if view.natural_measure() == "change" else "difference")
    amount = "amount" if np.abs(view.values).max(initial=0) >= 100 else "fine"
    styles = ["amount" if each == "change" else amount for each in measures for _ in periods]
    keys = {"scenario": scenarios} | {dim: view.labels(dim) for dim in view.dims}

    def head(sheet: Any) -> None:
        for column, (key, labels) in enumerate(keys.items()):
            sheet.set_column(column, column, min(max(map(len, [key, *labels])) + 4, 50))
        sheet.set_column(len(keys), len(keys) + len(styles) - 1, 14 if len(periods) > 1 else 28)
        bands = [_BANDS[each] * (period == periods[0]) for each in measures for period in periods]
        book.write(sheet, TOP - 2, styled([""] * len(keys) + bands, "header"))
        years = styled(periods * len(measures), "period")
        book.write(sheet, TOP - 1, styled(keys, "header") + years)
        sheet.freeze_panes(TOP, len(keys))

    def rows() -> Iterator[list[tuple[Any, str]]]:
        for scenario in scenarios:
            numbers = np.array([view.at(scenario, p, each) for each in measures for p in periods])
            if scenario == BASELINE:
                numbers[len(periods) :] = np.nan
            for cell, values in zip(view.cells, numbers.T.tolist(), strict=True):
                yield [*styled([scenario, *cell]), *zip(values, styles, strict=True)]

    title = f"{name}: {results.manifest['symbols'][name]['description']}"
    return book.table(name, title, head, rows())
