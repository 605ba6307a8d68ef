"""A supply or use table as statistical offices print it: numbers under codes and titles."""

from __future__ import annotations

from itertools import pairwise
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cgeblocks import DataError, Grid, read_grids

from ..layout import some

_DEEPEST_HEADER, _MOST_LABELS, _SAMPLE = 40, 4, 30


def read_flows(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    """The numbers, labelled by their codes. `attrs["titles"]` has the other words of each label."""
    grid, *others = read_grids(path, **options)
    if others:
        sheets = some(repr(each.sheet) for each in (grid, *others))
        raise DataError(
            f"{path} has several sheets: {sheets}. Name one with --supply-sheet or --use-sheet."
        )
    above, beside, rows, columns = _frame(grid)
    down, row_titles = _names(grid.labels(rows, beside).T)
    across, column_titles = _names(grid.labels(above, columns))
    for labels, places in (
        (down, [(row, beside[-1]) for row in rows]),
        (across, [(above[-1], column) for column in columns]),
    ):
        if "" in labels:
            raise DataError(f"{grid.place(*places[labels.index('')])} has no label. Give it one.")
        if (again := pd.Index(labels).str.casefold().duplicated()).any():
            at = int(again.argmax())
            raise DataError(f"{grid.place(*places[at])} repeats {labels[at]!r}. Rename one.")
    table = pd.DataFrame(grid.numbers(rows, columns, blank=0.0), down, across)
    table.attrs["titles"] = dict(zip(down + across, row_titles + column_titles, strict=True))
    return table


def _frame(grid: Grid) -> tuple[Any, Any, Any, Any]:
    """The rows of column labels, the columns of row labels, and the rows and columns of numbers."""
    filled = grid.filled()

    def is_words(rows: Any, columns: Any) -> bool:
        cells = [(row, column) for row in rows for column in columns if filled[row, column]]
        sample = cells[:: len(cells) // _SAMPLE + 1]
        return 2 * sum(not grid.is_number(*cell) for cell in sample) > len(sample)

    counts = filled.sum(axis=1)
    wide = np.flatnonzero(2 * counts > counts.max())
    used = np.flatnonzero(filled[wide].any(axis=0))
    worded = [row for row in wide[:_DEEPEST_HEADER] if is_words([row], used[len(used) // 2 :])]
    # Words further down are a fault among the numbers, which gets its own message.
    last = max((row for row in worded if row in wide[:_MOST_LABELS]), default=wide[0])
    body = wide[wide > last]
    labelled = [column for column in used[:_MOST_LABELS] if is_words(body, [column])]
    edge = max(labelled, default=used[0])
    rows = last + 1 + np.flatnonzero(filled[last + 1 :, edge + 1 :].any(axis=1))
    above = wide[wide <= last]
    columns = edge + 1 + np.flatnonzero(filled[np.r_[above, rows], edge + 1 :].any(axis=0))
    # A note may spill into a few cells, but has no number.
    while len(rows) and not any(grid.is_number(rows[-1], at) for at in columns):
        rows = rows[:-1]
    if not len(rows) or not len(columns):
        raise DataError(
            f"{grid.source} holds no table. It needs labels above its columns and at the left of "
            "its rows."
        )
    return above, used[used <= edge], rows, columns


def _names(levels: Any) -> tuple[list[str], list[str]]:
    """Each line's label and title. The label is the shortest level that tells the lines apart."""
    worded = [list(level) for level in levels if not _is_count(level)] or [list(levels[0])]
    most = max(len(set(level)) for level in worded)
    distinct = [level for level in worded if len(set(level)) >= 0.9 * most]
    codes = min(distinct, key=lambda level: len("".join(level)))
    others = [level for level in worded if level is not codes]
    titles = [" ".join(level[at] for level in others).strip() for at in range(len(codes))]
    return [code or title for code, title in zip(codes, titles, strict=True)], titles


def _is_count(labels: Any) -> bool:
    numbers = [int(label) for label in labels if label.isdecimal()]
    return sum(b == a + 1 for a, b in pairwise(numbers)) >= 0.8 * max(len(labels) - 1, 1)
