"""A long SAM: one cell a row, with the labels of its row and of its column."""

from __future__ import annotations

import re
from typing import Any, Literal

import numpy as np
import pandas as pd

from cgeblocks import DataError, Grid, Sam, Table

from ..layout import COLUMN, FIELDS, ROW, SUPRA
from .sam_file import SamFile

_RECEIVER = r"rows?|to|receiver|recipient|payee|lignes?|vers|receveur"
_PAYER = r"col|cols|columns?|from|payer|colonnes?|de|payeur"
_VALUE = re.compile(r"values?|val|amount|flow|valeurs?|montant")
_DEEPEST_HEADER = 40


def find_long(grid: Grid) -> list[str] | None:
    """The headers that name a long SAM's rows, columns and values, if the sheet has them."""
    height, width = grid.shape
    for line in grid.labels(range(min(height, _DEEPEST_HEADER)), range(min(width, 30))):
        names = [name.lower() for name in line]
        rows, columns = _sides(names)
        values = [name for name in names if _VALUE.fullmatch(name)]
        if rows and columns and len(values) == 1:
            return [*rows, *columns, *values]
    return None


def find_unnamed_long(grid: Grid) -> list[str] | None:
    """The headers of a table of two like halves of labels and then a number, whatever they are."""
    if grid.filled().any(axis=0).sum() not in (3, 5):
        return None
    try:
        table = Table.from_grid(grid)
    except DataError:
        return None
    half = len(table.columns) // 2
    labels = table.labels(table.columns[:-1]).apply(lambda column: column.str.casefold())
    rows, columns = (
        set(map(tuple, labels.iloc[:, part].to_numpy())) for part in np.s_[:half, half:]
    )
    return table.columns if 2 * len(rows & columns) > len(rows | columns) else None


def read_long(grid: Grid, headers: list[str], suppressed: float | None) -> SamFile:
    table = Table.from_grid(grid, headers)
    if re.fullmatch(r"[-+\d.,e ]+", headers[-1]) and not re.fullmatch(r"(19|20)\d\d", headers[-1]):
        raise DataError(f"{grid.source} has no header. Add a first row: row, col, value.")
    values = table.numbers(headers[-1], suppressed=suppressed)
    if "row_kind" in headers:
        return _model_layout(grid, table, values)
    rows, columns = _sides(headers)
    notes: tuple[str, ...] = ()
    if not (rows and columns):
        half = len(headers) // 2
        rows, columns = headers[:half], headers[half:-1]
        notes = (f"Read as payments to {', '.join(rows)} by {', '.join(columns)}.",)
    if len(rows) != len(columns):
        raise DataError(
            f"{grid.source}: rows are named by {', '.join(rows)}, but columns by "
            f"{', '.join(columns)}. Give both sides as many labels."
        )
    sides = [table.labels(side) for side in (rows, columns)]
    return _from_labels(grid, table, sides, values, "long", notes)


def from_sam(sam: Sam, grid: Grid | None = None) -> SamFile:
    """A model's SAM, with its accounts numbered."""
    frame = sam.to_frame()
    both = pd.concat([frame[side].set_axis(FIELDS, axis=1) for side in (ROW, COLUMN)])
    codes = np.asarray(both.groupby(FIELDS, sort=False).ngroup(), dtype=np.intp)
    return SamFile(
        sam.source,
        "model",
        pd.MultiIndex.from_frame(both.drop_duplicates()),
        codes[: len(frame)],
        codes[len(frame) :],
        frame["value"].to_numpy(),
        sheet=grid.sheet if grid else None,
        decimal=grid.decimal if grid else None,
    )


def _sides(names: list[str]) -> tuple[list[str], list[str]]:
    rows, columns = (
        [name for name in names if re.fullmatch(rf"(?:{words})(?:[\W_].*|\d)?", name)]
        for words in (_RECEIVER, _PAYER)
    )
    return rows, columns


def _model_layout(grid: Grid, table: Table, values: Any) -> SamFile:
    if np.isfinite(values).all():
        return from_sam(Sam.read(table), grid)
    sides = [
        table.labels([name for name in side if name in table.columns])
        .reindex(columns=side, fill_value="")
        .set_axis(FIELDS, axis=1)
        for side in (ROW, COLUMN)
    ]
    if any(side["region"].any() for side in sides):
        sides = [side.replace({"region": ""}, SUPRA) for side in sides]
    return _from_labels(grid, table, sides, values, "model", ())


def _from_labels(
    grid: Grid,
    table: Table,
    sides: list[pd.DataFrame],
    values: Any,
    layout: Literal["long", "model"],
    notes: tuple[str, ...],
) -> SamFile:
    levels = FIELDS if layout == "model" else list(range(sides[0].shape[1]))
    both = pd.concat([side.set_axis(levels, axis=1) for side in sides], ignore_index=True)
    if len(blank := np.flatnonzero((both == "").all(axis=1))):
        raise DataError(f"{table.place(blank[0] % len(table))} lacks an account. Name it.")
    folded = both.apply(lambda column: column.str.casefold())
    is_total = folded.iloc[:, -1].isin(["total", "tot", "totaux"]).to_numpy().reshape(2, -1)
    kept = np.flatnonzero(~is_total.any(axis=0))
    notes += ("Left out the rows that hold totals.",) if len(kept) < len(table) else ()
    both, folded = (frame.take(np.r_[kept, kept + len(table)]) for frame in (both, folded))
    row, column = folded.groupby(levels, sort=False).ngroup().to_numpy().reshape(2, -1)
    accounts = pd.MultiIndex.from_frame(both[~folded.duplicated().to_numpy()])
    if len(again := kept[pd.Index(row * len(accounts) + column).duplicated()]):
        raise DataError(
            f"{table.place(again[0])} repeats the accounts of an earlier row. Keep one of them, "
            "or add them up."
        )
    accounts = accounts if layout == "model" else accounts.set_names([None] * len(levels))
    used = values[kept] != 0
    return SamFile(
        grid.source,
        layout,
        accounts if accounts.nlevels > 1 else accounts.get_level_values(0),
        row[used],
        column[used],
        values[kept][used],
        sheet=grid.sheet,
        decimal=grid.decimal,
        notes=notes,
    )
