"""A file's cells as they stand, whatever its format, before any header is looked for."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Sequence
from datetime import datetime, time
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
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
class _Cells:
    """Row after row, each cell's text, or its number if the file stores one and else NaN.

    Arrow holds the texts, since a large SAM has millions and Python would take seconds a pass.
    """

    texts: Any
    stored: NDArray[np.float64]
    filled: NDArray[np.bool_]

    @classmethod
    def of(cls, texts: Any, stored: NDArray[np.float64]) -> _Cells:
        written = pc.not_equal(pc.utf8_trim_whitespace(texts), "").to_numpy(zero_copy_only=False)
        return cls(texts, stored.ravel(), written.reshape(stored.shape) | ~np.isnan(stored))


@attrs.frozen(eq=False)
class Grid:
    """One sheet. Rows and columns count from 0; `decimal` is the decimal mark, if it is known."""

    source: str
    sheet: str | None
    decimal: str | None
    _cells: _Cells
    _point_is_usual: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        height, width = self._cells.filled.shape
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
        return self._cells.filled.copy()

    def is_number(self, row: int, column: int) -> bool:
        """Whether a cell holds a number, or a mark that stands for one."""
        at = int(row) * self.shape[1] + int(column)
        return not np.isnan(self._cells.stored[at]) or looks_numeric(self._cells.texts[at].as_py())

    def find(self, label: str) -> list[tuple[int, int]]:
        """The cells that hold a label, in any letter case, row by row."""
        texts = pc.utf8_lower(self._cells.texts)
        near = np.flatnonzero(
            pc.match_substring(texts, label.lower()).to_numpy(zero_copy_only=False)
        )
        exact = [int(at) for at in near if _tidy(texts[int(at)].as_py()) == label.lower()]
        return [divmod(at, self.shape[1]) for at in exact]

    def labels(self, rows: Positions, columns: Positions) -> NDArray[np.object_]:
        """A block of cells as text, without stray spaces."""
        block = self._block(rows, columns)
        coded = self._cells.texts.take(block).dictionary_encode()
        distinct = np.array([_tidy(text) for text in coded.dictionary.to_pylist()], dtype=object)
        labels: NDArray[np.object_] = distinct[coded.indices.to_numpy()]
        stored = self._cells.stored[block]
        labels[~np.isnan(stored)] = [f"{number:.15g}" for number in stored[~np.isnan(stored)]]
        return labels.reshape(len(rows), len(columns))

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
        values = self._cells.stored[block]
        filled = self._cells.filled.ravel()[block]
        written = np.flatnonzero(np.isnan(values) & (filled | (blank is None)))
        if blank is not None:
            values[~filled] = blank
        values[written] = parse_numbers(
            self._cells.texts.take(block[written]),
            lambda at: self.place(*divmod(int(block[written[at]]), self.shape[1])),
            decimal=self.decimal,
            point_is_usual=self._point_is_usual,
            suppressed=suppressed,
        )
        return values.reshape(len(rows), len(columns))

    def _block(self, rows: Positions, columns: Positions) -> NDArray[np.intp]:
        down, across = np.asarray(rows, dtype=np.intp), np.asarray(columns, dtype=np.intp)
        if len(across) and not 0 <= across.min() <= across.max() < self.shape[1]:
            raise IndexError(f"{self.source} has {self.shape[1]} columns")
        return np.add.outer(down * self.shape[1], across).ravel()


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
            Grid(f"{source}, sheet {name!r}", name, decimal, _from_values(rows, source))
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
        grids = [Grid(source, None, decimal, _from_texts(rows, source), delimiter == ",")]
    if not (grids := [grid for grid in grids if grid.filled().any()]):
        raise DataError(f"{source} is empty. Check that it is the right file and sheet.")
    return grids


def _padded(rows: list[list[Any]], source: str) -> tuple[list[Any], tuple[int, int]]:
    """Every cell, row after row, and the shape that they fill."""
    width = max(map(len, rows), default=0)
    require_modest(len(rows), width, source)
    cells: list[Any] = []
    for row in rows:
        cells += row
        cells += [""] * (width - len(row))
    return cells, (len(rows), width)


def _from_texts(rows: list[list[str]], source: str) -> _Cells:
    cells, shape = _padded(rows, source)
    return _Cells.of(pa.array(cells, pa.large_string()), np.full(shape, np.nan))


def _from_values(rows: list[list[Any]], source: str) -> _Cells:
    cells, shape = _padded(rows, source)
    stored = np.full(len(cells), np.nan)
    for at, cell in enumerate(cells):
        if type(cell) is not str:
            is_number = type(cell) in (float, int) and isfinite(cell)
            stored[at], cells[at] = (cell, "") if is_number else (np.nan, _text(cell))
    return _Cells.of(pa.array(cells, pa.large_string()), stored.reshape(shape))


def _parquet(content: bytes, source: str) -> _Cells:
    """The table as a spreadsheet would show it: headers above, and any labelled index beside."""
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        require_modest(file.metadata.num_rows, file.metadata.num_columns, source)
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"{source} is a damaged Parquet file ({error}). Save it again.") from None
    depth = frame.columns.nlevels
    columns = [(key if depth > 1 else (key,), cells) for key, cells in frame.items()]
    if frame.index.names != [None] or not pd.api.types.is_integer_dtype(frame.index):
        columns[:0] = [
            ((*[None] * (depth - 1), name), frame.index.get_level_values(level))
            for level, name in enumerate(frame.index.names)
        ]
    stored = np.full((len(columns), depth + len(frame)), np.nan)
    texts: list[str] = []
    for at, (headers, cells) in enumerate(columns):
        texts += map(_text, headers)
        if cells.dtype.kind in "fiu" and not np.isinf(cells).any():
            stored[at, depth:] = cells.to_numpy(dtype=float, na_value=np.nan)
            texts += [""] * len(frame)
        else:
            texts += [cell if type(cell) is str else _text(cell) for cell in cells.tolist()]
    by_row = np.arange(stored.size).reshape(stored.shape).T.ravel()
    return _Cells.of(pa.array(texts, pa.large_string()).take(by_row), stored.T)


def _text(cell: Any) -> str:
    if pd.isna(cell) is True:
        return ""
    return str(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
