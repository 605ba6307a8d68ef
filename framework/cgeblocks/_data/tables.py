"""The one reader of users' tables."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import attrs
import numpy as np
import pandas as pd

from .._algebra.graph import Vector
from .._errors import DataError


@attrs.frozen(eq=False)
class Table:
    """A table under one row of headers. Headers are trimmed and in lower case."""

    source: str
    _frame: pd.DataFrame

    @property
    def columns(self) -> list[str]:
        return list(self._frame.columns)

    def __len__(self) -> int:
        return len(self._frame)

    def place(self, row: int) -> str:
        """Where a row is in the file, for a message."""
        return f"{self.source}, row {row + 2}"

    def labels(self, columns: Sequence[str]) -> pd.DataFrame:
        """Some columns as trimmed text."""
        text = self._frame[list(columns)].astype(object).fillna("").astype(str)
        return text.apply(lambda column: column.str.strip())

    def numbers(self, column: str, blank: float | None = None) -> Vector:
        """A column as numbers. An empty cell is an error unless `blank` gives its value."""
        cells = self._frame[column]
        if pd.api.types.is_numeric_dtype(cells):
            return cells.to_numpy(dtype=float)
        values = np.empty(len(cells))
        for row, text in enumerate(cells):
            try:
                values[row] = blank if blank is not None and not text.strip() else float(text)
            except ValueError:
                raise DataError(f"{self.place(row)}: {text!r} is not a number.") from None
        return values

    def require_distinct(self, columns: Sequence[str]) -> None:
        """Refuse two rows with the same labels."""
        repeated = np.flatnonzero(self.labels(columns).duplicated())
        if len(repeated):
            raise DataError(f"{self.place(repeated[0])} repeats an earlier row. Keep one of them.")


def read_table(path: str | PathLike[str]) -> Table:
    """Read a CSV, Excel or Parquet file."""
    file = Path(path)
    if not file.is_file():
        raise DataError(f"{file} does not exist. Check the path.")
    if file.suffix.lower() == ".parquet":
        frame = pd.read_parquet(file)
    else:
        frame = pd.read_csv(file, dtype=str, keep_default_na=False)
    return Table(str(file), frame.rename(columns=lambda name: name.strip().lower()))
