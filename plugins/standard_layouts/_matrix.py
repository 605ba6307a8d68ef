"""A SAM's cells under their own labels, and their way into the accounts of a model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cgeblocks import DataError, Grid, Table, read_grids, read_table

Label: TypeAlias = tuple[str, ...]

_TOTALS = {"tot", "total", "totals", "totaux"}


class File(NamedTuple):
    """A file of `[data]`, with its sheet, decimal mark and encoding if they are given."""

    path: Path
    options: Mapping[str, str]

    def grids(self) -> list[Grid]:
        return read_grids(self.path, **self.options)

    def table(self, having: Sequence[str]) -> Table:
        return read_table(self.path, having=having, **self.options)


class Cell(NamedTuple):
    row: Label
    column: Label
    value: float
    place: str


class Matrix(NamedTuple):
    rows: list[Label]
    columns: list[Label]
    values: NDArray[np.float64]
    place: Callable[[int, int], str]

    def cells(self, among: NDArray[np.bool_] | bool = True) -> list[Cell]:
        """Those that are not zero."""
        return [
            Cell(self.rows[i], self.columns[j], float(self.values[i, j]), self.place(i, j))
            for i, j in np.argwhere((self.values != 0) & among)
        ]


class Account(NamedTuple):
    kind: str
    name: str = ""
    detail: str = ""


Route: TypeAlias = Sequence[Account]
"""The accounts that a payment passes through, from its receiver back to its payer."""


def routed(payments: Iterable[tuple[Route, float]], source: str) -> pd.DataFrame:
    """The rows of a SAM file."""
    rows = [(*to, *by, value) for route, value in payments for to, by in pairwise(route)]
    if not rows:
        raise DataError(f"{source} has no payments. Check that it is the right file.")
    columns = ["row_kind", "row", "row_detail", "col_kind", "col", "col_detail", "value"]
    return pd.DataFrame(rows, columns=columns)


def read_matrix(grids: list[Grid], depth: int, landmark: str, notes: list[str]) -> Matrix:
    """A square table with `depth` labels on each row and column.

    The table is found by `landmark`, an account that names both a column and a row.
    """
    found = [(grid, corner) for grid in grids if (corner := _corner(grid, depth, landmark))]
    if len(found) > 1:
        found = [each for each in found if str(each[0].sheet).casefold() == "sam"] or found
    if len(found) > 1:
        sheets = ", ".join(repr(grid.sheet) for grid, _ in found)
        raise DataError(f"{found[0][0].source} is one of several SAMs: {sheets}. Call one 'SAM'.")
    if not found:
        raise DataError(
            f"{grids[0].source} has no table with both a row and a column {landmark!r}. Name the "
            "accounts as the layout does, or change `layout` in [blocks.standard_layouts]."
        )
    grid, (top, left) = found[0]
    height, width = grid.shape
    rows = _labelled(grid.labels(range(top, height), range(left - depth, left)), top)
    columns = _labelled(grid.labels(range(top - depth, top), range(left, width)).T, left)
    # Notes under the table are not accounts.
    filled = grid.filled()
    heads = {_folded(label) for label in columns.values()}
    rows = {
        at: label
        for at, label in rows.items()
        if filled[at, left:].any() or _folded(label) in heads
    }
    for side, labels in (("row", rows), ("column", columns)):
        for label, count in Counter(map(_folded, labels.values())).items():
            if count > 1 and label[-1] not in _TOTALS:
                raise DataError(f"{grid.source} has two {side}s {' '.join(label)!r}. Merge them.")

    body = [
        [at for at, label in labels.items() if label[-1].casefold() not in _TOTALS]
        for labels in (rows, columns)
    ]
    outside = filled.copy()
    outside[:top] = outside[:, :left] = outside[np.ix_(*body)] = False
    for row, column in np.argwhere(outside):
        unlabelled = (row not in rows and row < body[0][-1] and column in body[1]) or (
            column not in columns and column < body[1][-1] and row in body[0]
        )
        if unlabelled:
            raise DataError(f"{grid.place(row, column)} belongs to no account. Give it a label.")
    if outside.any():
        first, last = (grid.address(*at) for at in np.argwhere(outside)[[0, -1]])
        notes.append(
            f"{grid.source}: {outside.sum()} cells beside or under the accounts, from {first} to "
            f"{last}, are taken for totals and checks, and are not read."
        )
    stubs = {_folded(label) for label in rows.values()}
    lone = [(row, left - 1, "column") for row in body[0] if _folded(rows[row]) not in heads]
    lone += [(top - 1, at, "row") for at in body[1] if _folded(columns[at]) not in stubs]
    for row, column, missing in lone:
        if (filled[row, left:] if missing == "column" else filled[top:, column]).any():
            name = " ".join(rows[row] if missing == "column" else columns[column])
            raise DataError(
                f"{grid.place(row, column)}: {name!r} has no {missing}. Give each account a row "
                "and a column with the same label."
            )
    return Matrix(
        [rows[at] for at in body[0]],
        [columns[at] for at in body[1]],
        grid.numbers(*body, blank=0.0),
        lambda row, column: grid.place(body[0][row], body[1][column]),
    )


def _corner(grid: Grid, depth: int, landmark: str) -> tuple[int, int] | None:
    """The row and the column at which the numbers start."""
    marks = grid.find(landmark)
    if len(marks) < 2:
        return None
    (header, beside), (below, side) = marks[0], marks[1]
    sound = header < below and side < beside and min(header, side) + 1 >= depth
    return (int(header) + 1, int(side) + 1) if sound else None


def _labelled(labels: Iterable[Sequence[str]], first: int) -> dict[int, Label]:
    """Labels by position. A blank group, as under a merged cell, repeats the one before."""
    found: dict[int, Label] = {}
    previous: Sequence[str] = ()
    for at, (*groups, name) in enumerate(labels, first):
        if name:
            previous = groups if all(groups) or not previous else previous
            found[at] = (*previous, name)
    return found


def _folded(label: Label) -> Label:
    return tuple(part.casefold() for part in label)
