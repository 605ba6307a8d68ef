"""A file's cells as they stand, whatever its format, before any header is looked for."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Sequence
from datetime import datetime, time
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from .._errors import ConfigError, DataError
from .delimited import read_rows
from .numbers import looks_numeric, parse_numbers
from .text import MEGABYTE, decode, read_bytes
from .workbooks import OLE, ZIP, read_sheets, require_modest

LARGEST_TABLE = 256 * MEGABYTE

Positions: TypeAlias = Sequence[int] | NDArray[np.intp]

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


@attrs.frozen(eq=False)
class Grid:
    """One sheet. Rows and columns count from 0; `decimal` is the decimal mark, if it is known."""

    source: str
    sheet: str | None
    decimal: str | None
    _cells: NDArray[np.object_]
    _point_is_usual: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        height, width = self._cells.shape
        return height, width

    def with_decimal(self, decimal: str) -> Grid:
        return attrs.evolve(self, decimal=decimal)

    @staticmethod
    def address(row: int, column: int) -> str:
        """A cell's name in a spreadsheet, such as B7."""
        letters, rest = "", int(column) + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(65 + letter) + letters
        return f"{letters}{row + 1}"

    def place(self, row: int, column: int) -> str:
        """Where a cell is, for a message."""
        return f"{self.source}, cell {self.address(row, column)}"

    def filled(self) -> NDArray[np.bool_]:
        """Which cells are not empty."""
        return np.asarray(self._cells != "", dtype=bool)

    def is_number(self, row: int, column: int) -> bool:
        """Whether a cell holds a number, or a mark that stands for one."""
        cell = self._cells[row, column]
        return looks_numeric(cell) if isinstance(cell, str) else type(cell) in (int, float)

    def labels(self, rows: Positions, columns: Positions) -> NDArray[np.object_]:
        """A block of cells as text, without stray spaces."""
        block = self._block(rows, columns)
        codes, distinct = pd.factorize(block.ravel(), use_na_sentinel=False)
        texts = np.array([_label(cell) for cell in distinct], dtype=object)
        labels: NDArray[np.object_] = texts[codes].reshape(block.shape)
        return labels

    def numbers(
        self,
        rows: Positions,
        columns: Positions,
        *,
        blank: float | None = None,
        suppressed: float | None = None,
    ) -> NDArray[np.float64]:
        """A block of cells as numbers.

        An empty cell is an error unless `blank` gives its value, and likewise a `suppressed` one.
        """
        block = self._block(rows, columns)
        cells = block.ravel()
        values = np.full(len(cells), 0.0 if blank is None else blank)
        used = np.arange(len(cells)) if blank is None else np.flatnonzero(cells != "")
        stored = np.fromiter((type(cell) in (float, int) for cell in cells[used]), bool, len(used))
        values[used[stored]] = cells[used[stored]]
        stored[stored] = np.isfinite(values[used[stored]])
        written = used[~stored]

        def place(at: int) -> str:
            row, column = divmod(written[at], block.shape[1])
            return self.place(rows[row], columns[column])

        values[written] = parse_numbers(
            list(map(str, cells[written])),
            place,
            decimal=self.decimal,
            point_is_usual=self._point_is_usual,
            blank=blank,
            suppressed=suppressed,
        )
        return values.reshape(block.shape)

    def _block(self, rows: Positions, columns: Positions) -> NDArray[np.object_]:
        return self._cells[np.ix_(np.asarray(rows, dtype=int), np.asarray(columns, dtype=int))]


def read_grids(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Grid]:
    """The cells of a CSV or Parquet file, or of each visible sheet of a workbook that has any."""
    source = str(path)
    if decimal not in (None, ".", ","):
        raise ConfigError(f'{source}: `decimal` must be "." or ",", not {decimal!r}.')
    content = read_bytes(path, LARGEST_TABLE)
    if content.startswith((ZIP, OLE)):
        grids = [
            Grid(f"{source}, sheet {name!r}", name, decimal, _rectangle(rows, source))
            for name, rows in read_sheets(content, source, sheet).items()
        ]
    elif sheet is not None:
        raise DataError(f"{source} is not a workbook, so it has no sheets. Leave `sheet` out.")
    elif content.startswith(b"PAR1") and (content.endswith(b"PAR1") or b"\0" in content):
        grids = [Grid(source, None, decimal, _parquet(content, source), True)]
    elif Path(path).suffix.lower() in (".xlsx", ".ods", ".parquet"):
        raise DataError(f"{source} is not what its ending says. Save it again, or rename it.")
    else:
        rows, delimiter = read_rows(decode(content, source, encoding), source)
        grids = [Grid(source, None, decimal, _rectangle(rows, source), delimiter == ",")]
    if not (grids := [grid for grid in grids if grid.filled().any()]):
        raise DataError(f"{source} is empty. Check that it is the right file and sheet.")
    return grids


def _rectangle(rows: list[list[Any]], source: str) -> NDArray[np.object_]:
    width = max(map(len, rows), default=0)
    require_modest(len(rows), width, source)
    cells = np.full((len(rows), width), "", dtype=object)
    for number, row in enumerate(rows):
        cells[number, : len(row)] = row
    filled = np.flatnonzero(cells.ravel() != "")
    spaces = [type(cell) is str and cell.isspace() for cell in cells.ravel()[filled]]
    cells.ravel()[filled[spaces]] = ""
    return cells


def _parquet(content: bytes, source: str) -> NDArray[np.object_]:
    """The table as a spreadsheet would show it: headers above, and any labelled index beside."""
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        require_modest(file.metadata.num_rows, file.metadata.num_columns, source)
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"{source} is a damaged Parquet file ({error}). Save it again.") from None
    if any(pa.types.is_nested(kind) for kind in file.schema_arrow.types):
        raise DataError(f"{source} has a column of lists. Keep only labels and numbers.")
    depth = frame.columns.nlevels
    numbered = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    beside = 0 if numbered else frame.index.nlevels
    cells = np.full((depth + len(frame), beside + frame.shape[1]), "", dtype=object)
    cells[:depth, beside:] = frame.columns.to_frame().to_numpy(dtype=object).T
    cells[depth:, beside:] = frame.astype(object).to_numpy()
    if beside:
        cells[depth - 1, :beside] = frame.index.names
        cells[depth:, :beside] = frame.index.to_frame().to_numpy(dtype=object)
    cells[pd.isna(cells)] = ""
    return cells


def _label(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return " ".join(unicodedata.normalize("NFC", str(cell)).translate(_INVISIBLE).split())
