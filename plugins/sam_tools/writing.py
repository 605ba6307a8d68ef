"""Saving tables as CSV, xlsx or Parquet: whole or not at all, and never over an input."""

from __future__ import annotations

import csv
import os
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cgeblocks import ConfigError, DataError, Sam

_ENDINGS = (".csv", ".xlsx", ".parquet")
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def check_output(path: str | PathLike[str], inputs: Iterable[Any] = ()) -> Path:
    """Refuse a file that cannot be written, or that is one of `inputs`; None is skipped."""
    file = Path(path)
    for other in inputs:
        if other is not None and file.exists() and Path(other).exists() and file.samefile(other):
            raise ConfigError(f"{file} is an input, which is never overwritten. Name another file.")
    if file.suffix.lower() not in _ENDINGS or file.is_dir():
        raise ConfigError(f"{file} cannot be written. Name a .csv, .xlsx or .parquet file.")
    return file


def check_new_output(file: Path, inputs: Iterable[Any], force: bool) -> None:
    """For commands: an earlier output may have been edited by hand since."""
    if check_output(file, inputs).exists() and not force:
        raise ConfigError(f"{file} exists. Choose another name, or replace it with --force.")


def write_sam(
    sam: Sam | pd.DataFrame | pd.Series[float],
    path: str | PathLike[str],
    inputs: Iterable[Any] = (),
) -> None:
    """Save a model's SAM, a square DataFrame, or a long Series indexed by row and column."""
    if isinstance(sam, Sam):
        write_table(sam.to_frame(), path, inputs)
    elif isinstance(sam, pd.Series):
        write_table(sam.rename("value").reset_index(), path, inputs)
    else:
        _write(sam, check_output(path, inputs), labelled=True)


def write_table(table: pd.DataFrame, path: str | PathLike[str], inputs: Iterable[Any] = ()) -> None:
    """Save the columns of a table, without its index."""
    _write(table, check_output(path, inputs), labelled=False)


def write_whole(file: Path, write: Callable[[Path], object]) -> None:
    """Write beside the file and then rename, so that a failure leaves any older one intact."""
    draft = file.with_name(f".{file.name}.{os.getpid()}.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            write(draft)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(
            f"{file} cannot be written: {error.strerror}. Close any program that has it open, "
            "or name another file."
        ) from None


def _write(table: pd.DataFrame, file: Path, *, labelled: bool) -> None:
    ending = file.suffix.lower()
    if ending == ".parquet":
        write_whole(file, lambda draft: table.to_parquet(draft, index=labelled, compression="zstd"))
    elif ending == ".csv":
        write_whole(file, lambda draft: _csv(_rows(table, labelled), draft))
    elif len(table) + 4 > _SHEET_ROWS or table.shape[1] + 4 > _SHEET_COLUMNS:
        raise DataError(f"{file}: the table does not fit in a sheet. Name a .csv or .parquet file.")
    else:
        write_whole(file, lambda draft: _xlsx(_rows(table, labelled), draft))


def _rows(table: pd.DataFrame, labelled: bool) -> Iterator[list[Any]]:
    """The headers and then the body. A square table leaves its zeros empty."""
    if not labelled:
        yield list(table.columns)
        yield from table.astype(object).where(table.notna(), "").to_numpy().tolist()
        return
    for level in range(table.columns.nlevels):
        yield [""] * table.index.nlevels + list(table.columns.get_level_values(level))
    for key, line in zip(table.index, table.to_numpy(dtype=float), strict=True):
        cells = line.astype(object)
        cells[line == 0] = ""
        cells[line != line] = "x"
        yield [*(key if isinstance(key, tuple) else (key,)), *cells]


def _csv(rows: Iterable[list[Any]], file: Path) -> None:
    # Without the byte-order mark, Excel shows accents wrongly.
    with file.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)
    if not (content := file.read_bytes()).isascii():
        file.write_bytes(b"\xef\xbb\xbf" + content)


def _xlsx(rows: Iterable[list[Any]], file: Path) -> None:
    import xlsxwriter

    with file.open("wb") as stream, xlsxwriter.Workbook(stream, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                # Only write_string keeps a label such as "=A1" or "{=A1}" from being a formula.
                if not isinstance(cell, str):
                    sheet.write_number(row, column, cell)
                elif cell:
                    sheet.write_string(row, column, cell)
