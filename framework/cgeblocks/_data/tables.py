"""The one reader of users' tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from os import PathLike

import attrs
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._algebra.graph import Vector
from .._errors import DataError, listing, suggest
from .grid import Grid, read_grids

_DEEPEST_HEADER = 50
_TOTAL = re.compile(r"(grand )?tota(l|ls|ux)( général)?|sum|somme", re.IGNORECASE)
_NOTE = re.compile(r"#|\*|[(\[]\d\d?[)\]] |(sources?|notes?|nb|n\.b\.)( \w+)? ?:", re.IGNORECASE)
_REMARKS = re.compile(r"(note|remark|remarque|comment|commentaire|source|r[ée]f[ée]rence)s?")


@attrs.frozen(eq=False)
class Table:
    """A table under one row of headers. Headers are trimmed and in lower case."""

    _grid: Grid
    _header: int
    _rows: NDArray[np.intp]
    _columns: dict[str, int]

    @classmethod
    def from_grid(cls, grid: Grid, having: Collection[str] = ()) -> Table:
        """The table in a sheet, without titles, empty rows, a total, notes and remarks.

        Its header is the first row that has the columns `having`, if one has.
        """
        filled = grid.filled()
        rows = np.flatnonzero(filled.any(axis=1))
        header = _row_having(grid, having)
        header = _likely_header(grid, filled, rows) if header is None else header
        names = [name.lower() for name in grid.labels([header], range(grid.shape[1]))[0]]
        rows = _without_notes(grid, filled, rows[rows > header], header)
        columns: dict[str, int] = {}
        for column, name in enumerate(names):
            used = rows[filled[rows, column]]
            if not name and (not len(used) or (not columns and _counts_rows(grid, rows, column))):
                continue
            if not name and columns:
                raise DataError(
                    f"{grid.place(used[0], column)} is in a column that has no header. Name the "
                    "column; in a CSV file, put quotation marks around a field that has a comma."
                )
            if name in columns:
                raise DataError(f"{grid.place(header, column)} repeats {name!r}. Rename one.")
            columns[name] = column
        # Files that were joined end to end repeat their header.
        alike = rows
        for column in columns.values():
            alike = alike[grid.labels(alike, [column])[:, 0] == grid.labels([header], [column])[0]]
        rows = np.setdiff1d(rows, alike)
        rows = rows[:-1] if _ends_with_total(grid, filled, rows) else rows
        return cls(grid, header, rows, _without_remarks(grid, rows, columns, having))

    @property
    def source(self) -> str:
        return self._grid.source

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    @property
    def headers(self) -> list[str]:
        """The columns' names in the file's own letter case."""
        return list(self._grid.labels([self._header], list(self._columns.values()))[0])

    def __len__(self) -> int:
        return len(self._rows)

    def place(self, row: int) -> str:
        """Where a row is in the file, for a message."""
        return f"{self.source}, row {self._rows[row] + 1}"

    def labels(self, columns: Sequence[str]) -> pd.DataFrame:
        """Some columns as trimmed text."""
        cells = self._grid.labels(self._rows, [self._position(column) for column in columns])
        return pd.DataFrame(cells, columns=list(columns)).astype(str)

    def numbers(
        self, column: str, blank: float | None = None, *, suppressed: float | None = None
    ) -> Vector:
        """A column as numbers.

        An empty cell is an error unless `blank` gives its value, and likewise a `suppressed` one.
        """
        return self.matrix([column], blank, suppressed=suppressed)[:, 0]

    def matrix(
        self, columns: Sequence[str], blank: float | None = None, *, suppressed: float | None = None
    ) -> NDArray[np.float64]:
        """Several columns as numbers. They share a decimal mark, so one may settle another's."""
        positions = [self._position(column) for column in columns]
        return self._grid.numbers(self._rows, positions, blank=blank, suppressed=suppressed)

    def require_distinct(self, columns: Sequence[str]) -> None:
        """Refuse two rows with the same labels."""
        if columns:
            repeated = np.flatnonzero(self.labels(columns).duplicated())
        else:
            repeated = np.arange(1, len(self))
        if len(repeated):
            raise DataError(f"{self.place(repeated[0])} repeats an earlier row. Keep one of them.")

    def _position(self, column: str) -> int:
        if column not in self._columns:
            raise DataError(
                f"{self.source} has no column {column!r} in its header, row {self._header + 1}. "
                f"{suggest(column, self._columns)}"
            )
        return self._columns[column]


def read_table(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    having: Collection[str] = (),
) -> Table:
    """Read a CSV, Excel, OpenDocument or Parquet file.

    `having` names columns that the table should have, which helps to find its sheet and header.
    """
    grids = read_grids(path, sheet=sheet, decimal=decimal, encoding=encoding)
    if len(grids) > 1:
        fitting = [grid for grid in grids if _row_having(grid, having) is not None]
        tabular = [grid for grid in grids if (grid.filled().sum(axis=1) > 1).sum() > 1]
        grids = fitting or tabular or grids
    if len(grids) > 1:
        raise DataError(
            f"{path} has several sheets: {listing((repr(grid.sheet) for grid in grids), 12)}. "
            'Name one: --sheet on the command line, { file = "...", sheet = "..." } in TOML.'
        )
    if not len(table := Table.from_grid(grids[0], having)):
        raise DataError(f"{table.source} has no row under its header. Add some, or leave it out.")
    return table


def _row_having(grid: Grid, names: Collection[str]) -> int | None:
    height, width = grid.shape
    for row in range(min(height, _DEEPEST_HEADER) if names else 0):
        if set(names) <= {name.lower() for name in grid.labels([row], range(width))[0]}:
            return row
    return None


def _likely_header(grid: Grid, filled: NDArray[np.bool_], rows: NDArray[np.intp]) -> int:
    """The first row that is about as wide as the table, and is no title above a row of words."""
    counts = filled[rows].sum(axis=1)
    usual = np.median(counts[counts > 1]) if counts.max() > 1 else 1
    wide = [
        row
        for row, count in zip(rows[:_DEEPEST_HEADER], counts, strict=False)
        if (2 * count > usual or (count > 1 and 2 * count == usual))
        and (count > 1 or usual == 1)
        and not _NOTE.match(_first_text(grid, filled, row))
    ]
    for row, below, further in zip(wide, wide[1:], wide[2:], strict=False):
        if _has_number(grid, filled, below):
            return int(row)
        narrower = filled[row].sum() < filled[below].sum() >= filled[further].sum()
        apart = below > row + 1 and further == below + 1
        if not (_has_number(grid, filled, further) or (narrower and apart)):
            return int(row)
        if not (narrower or apart or _has_number(grid, filled, row)):
            return int(row)
    return int(wide[max(len(wide) - 2, 0)] if wide else rows[0])


def _without_notes(
    grid: Grid, filled: NDArray[np.bool_], rows: NDArray[np.intp], header: int
) -> NDArray[np.intp]:
    """Leave out comments, and the notes under the table, but never a row that lacks a value."""
    if filled[header].sum() < 2:
        return rows
    lone = rows[filled[rows].sum(axis=1) == 1]
    comments = [row for row in lone if _first_text(grid, filled, row).startswith("#")]
    rows = np.setdiff1d(rows, comments) if comments else rows
    end = len(rows)
    for at in range(len(rows) - 1, -1, -1):
        text, count = _first_text(grid, filled, rows[at]), filled[rows[at]].sum()
        marked = _NOTE.match(text) and (count == 1 or ":" in text)
        if count > 1 and not marked:
            break
        if marked or (" " in text and at > 0 and rows[at] > rows[at - 1] + 1):
            end = at
    return rows[:end]


def _without_remarks(
    grid: Grid, rows: NDArray[np.intp], columns: dict[str, int], having: Collection[str]
) -> dict[str, int]:
    """Leave out the last columns if they are headed like remarks and hold no number."""
    kept = dict(columns)
    for name, column in reversed(columns.items()):
        if len(kept) == 1 or name in having or not _REMARKS.fullmatch(name):
            break
        if any(re.fullmatch(r"[-\d., ]+", text) for text in grid.labels(rows, [column])[:, 0]):
            break
        del kept[name]
    return kept


def _ends_with_total(grid: Grid, filled: NDArray[np.bool_], rows: NDArray[np.intp]) -> bool:
    """Whether the last row is called a total, and is one."""
    if len(rows) < 2 or not _TOTAL.fullmatch(_first_text(grid, filled, rows[-1])):
        return False
    columns = [int(at) for at in np.flatnonzero(filled[rows[-1]])[1:]]
    try:
        values = grid.numbers(rows, columns, blank=0.0)
    except DataError:
        return False
    return bool(columns) and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=0.01)


def _first_text(grid: Grid, filled: NDArray[np.bool_], row: int) -> str:
    return str(grid.labels([row], [int(filled[row].argmax())])[0, 0])


def _has_number(grid: Grid, filled: NDArray[np.bool_], row: int) -> bool:
    return any(grid.is_number(row, int(column)) for column in np.flatnonzero(filled[row]))


def _counts_rows(grid: Grid, rows: NDArray[np.intp], column: int) -> bool:
    """Whether a column is the row numbers that pandas and R write."""
    texts = list(grid.labels(rows, [column])[:, 0])
    return any(texts == [str(n + first) for n in range(len(rows))] for first in (0, 1))
