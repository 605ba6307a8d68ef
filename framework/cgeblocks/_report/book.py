"""An Excel workbook, written row by row.

Labels are written as strings and amounts as numbers, so nothing runs as a formula and Excel shows
the reader's own decimal mark.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count, islice
from math import isfinite
from pathlib import Path
from typing import Any

import xlsxwriter

MOST_ROWS = 1_048_576
# The rows above the data: a title, a warning, and two for headers.
TOP = 4
_LONGEST_NAME = 31
_HEADER = {"bold": True, "bg_color": "#E8EDF2"}
_FORMATS = {
    "title": {"bold": True, "font_size": 13},
    "warning": {"bold": True, "font_color": "#B3261E"},
    "header": _HEADER,
    "period": _HEADER | {"align": "right"},
    "amount": {"num_format": "#,##0.00"},
    "fine": {"num_format": "#,##0.0000"},
}


class Book:
    def __init__(self, workbook: Any, warning: str) -> None:
        self._workbook, self._warning = workbook, warning
        self._formats = {name: workbook.add_format(spec) for name, spec in _FORMATS.items()}
        # Excel ignores case in the names of sheets, and keeps one for itself.
        self._taken = {"history"}

    def sheet(self, name: str, title: str) -> Any:
        ends = (f" ({number})" if number > 1 else "" for number in count(1))
        candidates = (name[: _LONGEST_NAME - len(end)] + end for end in ends)
        free = next(each for each in candidates if each.casefold() not in self._taken)
        self._taken.add(free.casefold())
        sheet = self._workbook.add_worksheet(free)
        self.write(sheet, 0, [(title, "title")])
        self.write(sheet, 1, [(self._warning, "warning")])
        return sheet

    def write(self, sheet: Any, row: int, cells: Iterable[tuple[Any, str]], first: int = 0) -> None:
        """Each cell is a value and the name of its format, or ""."""
        for column, (value, name) in enumerate(cells, start=first):
            style = self._formats.get(name)
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif not isinstance(value, str):
                if value is not None and isfinite(value):
                    sheet.write_number(row, column, value, style)
            elif value:
                # XlsxWriter takes a string of this form for its own markup, and leaves it as it is.
                markup = value.startswith("<r>") and value.endswith("</r>")
                sheet.write_string(row, column, value + " " * markup, style)
            else:
                sheet.write_blank(row, column, None, style)

    def table(
        self,
        name: str,
        title: str,
        head: Callable[[Any], None],
        rows: Iterable[list[tuple[Any, str]]],
    ) -> list[str]:
        """Write rows on as many sheets as they need, and return their names."""
        names: list[str] = []
        remaining = iter(rows)
        ahead = list(islice(remaining, 1))
        while ahead or not names:
            head(sheet := self.sheet(name, title))
            names.append(sheet.name)
            for row, cells in enumerate(chain(ahead, islice(remaining, MOST_ROWS - TOP - 1)), TOP):
                self.write(sheet, row, cells)
            if ahead:
                sheet.autofilter(TOP - 1, 0, row, len(ahead[0]) - 1)
            ahead = list(islice(remaining, 1))
        return names


@contextmanager
def open_book(file: Path, warning: str) -> Iterator[Book]:
    """`warning`, if any, heads every sheet."""
    with file.open("wb") as stream:
        workbook = xlsxwriter.Workbook(stream, {"constant_memory": True, "use_zip64": True})
        try:
            yield Book(workbook, warning)
        finally:
            try:
                workbook.close()
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from None


def styled(values: Iterable[Any], style: str = "") -> list[tuple[Any, str]]:
    return [(value, style) for value in values]
