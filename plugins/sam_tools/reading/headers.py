"""Where a square SAM is in a sheet: the rows and the columns that hold the same labels."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from cgeblocks import ConfigError, Grid

_DEEPEST_ROW, _DEEPEST_COLUMN, _MOST_LEVELS = 40, 8, 4

Key = tuple[str, ...]


@attrs.frozen(eq=False)
class Headers:
    """`levels` pairs each row of column labels with its column of row labels, outermost first.

    `rows` and `columns` are those of the sheet that lie below and to the right of the labels.
    """

    levels: list[tuple[int, int]]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    beside: NDArray[np.intp]
    row_keys: list[Key]
    column_keys: list[Key]

    @property
    def size(self) -> int:
        return len({fold(key) for key in self.row_keys} & {fold(key) for key in self.column_keys})


def fold(key: Key) -> Key:
    return tuple(label.casefold() for label in key)


def find_headers(grid: Grid, cell_range: str | None = None) -> Headers | None:
    """The labels of a square table, or None if the sheet has none."""
    filled = grid.filled()
    if cell_range:
        filled &= _inside(cell_range, grid.shape)
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    pairs = _matching_lines(grid, rows, columns)
    if not pairs:
        return None
    last_row, last_column = (max(axis) for axis in zip(*pairs, strict=True))
    beside = columns[columns <= last_column]
    rows, columns = rows[rows > last_row], columns[columns > last_column]
    across = [list(grid.labels([row], columns)[0]) for row, _ in pairs]
    down = [list(grid.labels(rows, [column])[:, 0]) for _, column in pairs]
    kept = _naming_levels(across)
    row_keys, column_keys = (_keys([side[level] for level in kept]) for side in (down, across))
    return Headers([pairs[level] for level in kept], rows, columns, beside, row_keys, column_keys)


def _matching_lines(grid: Grid, rows: Any, columns: Any) -> list[tuple[int, int]]:
    """Each header row, with the column that repeats most of its labels further down."""
    top, left = rows[:_DEEPEST_ROW], columns[:_DEEPEST_COLUMN]
    across = [[label.casefold() for label in line] for line in grid.labels(top, columns)]
    down = [[label.casefold() for label in line] for line in grid.labels(rows, left).T]
    worded: list[tuple[int, int, int]] = []
    numbered: list[tuple[int, int, int]] = []
    for i, row in enumerate(top):
        best: dict[bool, tuple[int, int, int]] = {}
        for j, column in enumerate(left):
            headers = set(across[i][j + 1 :]) - {""}
            shared = headers & set(down[j][i + 1 :])
            if len(shared) < 2 or 2 * len(shared) <= len(headers):
                continue
            some = [columns[across[i].index(label, j + 1)] for label in sorted(shared)[-20:]]
            is_words = sum(not grid.is_number(row, at) for at in some) > len(some) / 4
            if len(shared) > best.get(is_words, (0,))[0]:
                best[is_words] = (len(shared), int(row), int(column))
        worded += [best[True]] if True in best else []
        numbered += [best[False]] if False in best else []
    # Codes may be numbers, but so are the cells: only the first such row can be a header.
    found = worded or numbered[:1]
    if worded and numbered and numbered[0][1] == worded[-1][1] + 1:
        at = list(top).index(numbered[0][1])
        groups, codes = set(across[at - 1]) - {""}, sum(map(bool, across[at]))
        # Under a row of group names, and with no label of its own at its left.
        if len(groups) < codes and not across[at][0]:
            found = [*worded, numbered[0]]
    pairs: list[tuple[int, int]] = []
    for _, row, column in found:
        near = not pairs or row - pairs[0][0] < _MOST_LEVELS
        if near and column not in [used for _, used in pairs]:
            pairs.append((row, column))
    return pairs


def _naming_levels(across: list[list[str]]) -> list[int]:
    """The levels that make up a name. Of a code and its title, that is the shorter."""
    used = [any(labels) for labels in zip(*across, strict=True)]
    distinct = [
        level
        for level, labels in enumerate(across)
        if len({label for label in labels if label}) >= 0.9 * sum(used)
    ]
    code = min(distinct, key=lambda level: len("".join(across[level])), default=None)
    return [level for level in range(len(across)) if level == code or level not in distinct]


def _keys(levels: list[list[str]]) -> list[Key]:
    """Each line's labels. An outer label that is merged, or written once, holds until the next."""
    *outer, inner = levels
    carried = [list(accumulate(labels, _carry)) for labels in outer]
    return [
        tuple(labels[at] for labels in ((*carried, inner) if inner[at] else levels))
        for at in range(len(inner))
    ]


def _carry(last: str, label: str) -> str:
    return label or last


def _inside(cell_range: str, shape: tuple[int, int]) -> NDArray[np.bool_]:
    corners = re.fullmatch(
        r"([A-Z]{1,3})([1-9]\d*):([A-Z]{1,3})([1-9]\d*)", re.sub(r"[$ ]", "", cell_range.upper())
    )
    if corners is None:
        raise ConfigError(f"{cell_range!r} is no range of cells. Write one such as A4:AJ39.")
    left, right = (
        sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))
        for letters in (corners[1], corners[3])
    )
    inside = np.zeros(shape, dtype=bool)
    inside[int(corners[2]) - 1 : int(corners[4]), left - 1 : right] = True
    return inside
