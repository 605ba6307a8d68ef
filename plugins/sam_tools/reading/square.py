"""A square SAM, told apart from the totals, checks and notes around it."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import attrs
import numpy as np
import pandas as pd

from cgeblocks import DataError, Grid, suggest

from ..layout import account_name, amount, some
from .headers import Headers, Key, fold
from .sam_file import SamFile

_SIDE = r"(?:grand|rows?|col(?:umn)?s?|lignes?|colonnes?|des|général)"
_TOTAL = re.compile(rf"(?:{_SIDE}\W*)*(?:tot|totals?|totaux|sums?)(?:\W*{_SIDE})*\W*")
_CHECK = re.compile(r"(?:check|diff|différence|difference|[ée]cart|v[ée]rif|contr[ôo]le)s?\b.*")
_SUBTOTAL = re.compile(r"\b(?:sub|sous)?\W?tot(?:al|aux)?\b")


@attrs.frozen
class _Side:
    """The rows or the columns of the sheet: where each is, and its labels."""

    word: str
    other: str
    lines: Any
    keys: list[Key]

    def first_places(self) -> dict[Key, int]:
        places: dict[Key, int] = {}
        past_total = False
        for at, key in enumerate(self.keys):
            past_total |= bool(places and _TOTAL.fullmatch(_last(key)))
            # Before the totals, a "difference" may be an account of statistical discrepancies.
            is_sum = _is_total(key) if past_total else _TOTAL.fullmatch(_last(key))
            if any(key) and not is_sum:
                places.setdefault(fold(key), at)
        return places


def read_square(grid: Grid, headers: Headers, suppressed: float | None) -> SamFile:
    down = _Side("row", "column", headers.rows, headers.row_keys)
    across = _Side("column", "row", headers.columns, headers.column_keys)
    in_rows, in_columns = down.first_places(), across.first_places()
    shared = [key for key in in_rows if key in in_columns]
    if len(shared) < 2:
        raise DataError(f"{grid.source}: the rows and the columns do not have the same labels.")
    keys = [down.keys[in_rows[key]] for key in shared]
    rows = down.lines[[in_rows[key] for key in shared]]
    columns = across.lines[[in_columns[key] for key in shared]]
    matrix = grid.numbers(rows, columns, blank=0.0, suppressed=suppressed)

    sums = _sum_lines(keys, np.nan_to_num(matrix))
    notes = [f"Left out as totals: {some(account_name(keys[at]) for at in sums)}."] if sums else []
    kept = np.setdiff1d(np.arange(len(keys)), sums)
    matrix = matrix[np.ix_(kept, kept)] if sums else matrix
    row, column = np.nonzero(matrix)
    labels = [keys[at] for at in kept]
    accounts = pd.MultiIndex.from_tuples(labels)
    top, left = (min(axis) for axis in zip(*headers.levels, strict=True))
    sam = SamFile(
        grid.source,
        "square",
        accounts if accounts.nlevels > 1 else accounts.get_level_values(0),
        row,
        column,
        matrix[row, column],
        sheet=grid.sheet,
        cell_range=f"{grid.address(top, left)}:{grid.address(rows.max(), columns.max())}",
        decimal=grid.decimal,
        descriptions=_descriptions(grid, headers, rows[kept], columns.min()),
    )
    notes += _other_lines(grid, sam, down, across, rows, columns[kept], suppressed)
    notes += _other_lines(grid, sam, across, down, columns, rows[kept], suppressed)
    return attrs.evolve(sam, notes=tuple(notes))


def _last(key: Key) -> str:
    return next((label for label in reversed(fold(key)) if label), "")


def _is_total(key: Key) -> bool:
    return bool(_TOTAL.fullmatch(_last(key)) or _CHECK.fullmatch(_last(key)))


def _sum_lines(keys: list[Key], matrix: Any) -> list[int]:
    """Accounts that only add up those next to them; left in, they would count twice."""
    sums: list[int] = []
    for at, key in enumerate(keys):
        named = bool(_SUBTOTAL.search(" ".join(fold(key))))
        if not (named or at == len(keys) - 1 > 2) or not matrix[at].any():
            continue
        before = [line for line in range(at - 1, -1, -1) if line not in sums]
        after = list(range(at + 1, len(keys)))
        for run in filter(None, (before, after) if named else (before,)):
            fits = np.ones(len(run), dtype=bool)
            for table in (matrix, matrix.T):
                gaps = np.abs(np.cumsum(table[run], axis=0) - table[at]).sum(axis=1)
                fits &= gaps <= 0.01 * np.abs(table[at]).sum()
            if fits.any() if named else fits[-1]:
                sums.append(at)
                break
    return sums


def _other_lines(
    grid: Grid,
    sam: SamFile,
    side: _Side,
    opposite: _Side,
    accounts: Any,
    crossing: Any,
    suppressed: float | None,
) -> list[str]:
    """Account for each row or column that is no account, so that no payment is lost."""
    is_row = side.word == "row"
    balance = sam.balance()
    totals = balance["spending" if is_row else "receipts"].to_numpy()
    filled = grid.filled() if is_row else grid.filled().T
    notes, ignored, closed, compared = [], [], False, False
    taken = set(accounts)
    for line, key in zip(side.lines, side.keys, strict=True):
        if line in taken:
            continue
        cells = [(line, at) if is_row else (at, line) for at in crossing[filled[line, crossing]]]
        if not (numeric := [cell for cell in cells if grid.is_number(*cell)]):
            continue
        beyond = line > accounts.max()
        if closed or (2 * len(numeric) < len(cells) and not _is_total(key)):
            ignored += [] if _is_total(key) else [_line_name(grid, is_row, line)]
            continue
        values = _line_values(grid, is_row, line, crossing, suppressed)
        if values is not None and not values.any():
            continue
        gaps = np.abs(values - totals) if values is not None else np.full(len(totals), np.inf)
        adds_up = gaps.sum() <= 0.01 * np.abs(totals).sum()
        if _is_total(key) or adds_up:
            closed = beyond and (adds_up or not _CHECK.fullmatch(_last(key)))
            off = gaps > balance["rounding"].to_numpy() + sam.unit / 2
            if values is not None and (adds_up or closed) and not compared and off.any():
                worst = int(np.argmax(np.where(off, gaps, 0)))
                notes.append(
                    f"The totals in {_line_name(grid, is_row, line)} differ from the sum of the "
                    f"cells for {off.sum()} accounts, most for {sam.names[worst]}: "
                    f"{amount(values[worst])} against {amount(totals[worst])}. The cells are used."
                )
            compared = compared or adds_up
            ignored += [] if adds_up or closed else [_line_name(grid, is_row, line)]
        elif _SUBTOTAL.search(" ".join(fold(key))):
            ignored.append(_line_name(grid, is_row, line))
        elif values is None or not np.array_equal(values, np.arange(len(values)) + 1):
            raise DataError(_stray(grid.place(*numeric[0]), key, side, opposite))
    return notes + ([f"Not part of the SAM: {some(ignored)}."] if ignored else [])


def _line_values(grid: Grid, is_row: bool, line: int, crossing: Any, suppressed: Any) -> Any:
    """A line's numbers, or None if it cannot be read: a broken total does no harm."""
    block = ([line], crossing) if is_row else (crossing, [line])
    try:
        return np.nan_to_num(grid.numbers(*block, blank=0.0, suppressed=suppressed).ravel(), nan=1)
    except DataError:
        return None


def _line_name(grid: Grid, is_row: bool, line: int) -> str:
    return f"row {line + 1}" if is_row else f"column {grid.address(0, line)[:-1]}"


def _stray(place: str, key: Key, side: _Side, opposite: _Side) -> str:
    remedy = "If it is not part of the SAM, give the SAM's cells with --range."
    name = account_name(key)
    if not name:
        return f"{place} is in a {side.word} that has no label. Give it one. {remedy}"
    if Counter(map(fold, side.keys))[fold(key)] > 1:
        return f"{place}: two {side.word}s have the label {name!r}. Rename one. {remedy}"
    here = set(map(fold, side.keys))
    lone = [account_name(k) for k in opposite.keys if fold(k) not in here and not _is_total(k)]
    hint = f" {suggest(name, lone)}" if any(lone) else ""
    return (
        f"{place}: the {side.word} {name!r} has no {side.other} with the same label.{hint} "
        f"Correct the label, or add the {side.other}. {remedy}"
    )


def _descriptions(grid: Grid, headers: Headers, rows: Any, first_column: int) -> tuple[str, ...]:
    """The words beside each row's label, which help to guess its role."""
    named = {column for _, column in headers.levels}
    columns = [
        column
        for column in (*headers.beside, *headers.columns[headers.columns < first_column])
        if column not in named and not grid.is_number(rows[-1], column)
    ]
    return tuple(" ".join(filter(None, words)) for words in grid.labels(rows, columns))
