"""The cells of a text file whose fields are apart by commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice

from .._errors import DataError
from .workbooks import require_modest

_SAMPLE_ROWS = 60


def read_rows(text: str, source: str) -> tuple[list[list[str]], str]:
    """The rows, and the delimiter that was found."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text[:2_000_000])
    lines = text.count("\n") + 1
    require_modest(lines, text.count(delimiter) // lines + 1, source)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise DataError(
            f"{source}, line {reader.line_num}: {error}. Look for a quotation mark left open."
        ) from None
    if reader.line_num > len(rows):
        _require_closed_quotes(rows, delimiter, source)
    return rows, delimiter


def _require_closed_quotes(rows: list[list[str]], delimiter: str, source: str) -> None:
    """An open quotation mark swallows the following rows into one cell."""
    width = max(map(len, rows))
    for number, row in enumerate(rows, start=1):
        for cell in row:
            if "\n" in cell and any(
                line.count(delimiter) >= max(width - 1, 1) for line in cell.split("\n")[1:]
            ):
                raise DataError(f"{source}, row {number}: a quotation mark is left open. Close it.")


def _delimiter(sample: str) -> str:
    """Commas also occur in numbers and titles, so any other mark that splits most rows wins."""
    widths = {mark: _widths(sample, mark) for mark in "\t;|,"}
    split = {mark: sum(width > 1 for width in found) for mark, found in widths.items()}
    regular = {mark: len(set(found)) == 1 and found[0] > 1 for mark, found in widths.items()}
    for mark in "\t;|":
        if regular[mark] or (2 * split[mark] > max(split.values()) and not regular[","]):
            return mark
    return ","


def _widths(sample: str, mark: str) -> list[int]:
    reader = csv.reader(io.StringIO(sample), delimiter=mark, skipinitialspace=True)
    try:
        return [len(row) for row in islice(filter(None, reader), _SAMPLE_ROWS)]
    except csv.Error:
        return []
