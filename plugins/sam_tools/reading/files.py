"""From a file to a SAM: which sheet, which layout and which decimal mark."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike

import attrs
import numpy as np

from cgeblocks import DataError, Grid, read_grids

from ..layout import some
from .headers import find_headers
from .long import find_long, find_unnamed_long, read_long
from .sam_file import SamFile
from .square import read_square


@attrs.frozen
class _Candidate:
    """A sheet that looks like a SAM. `size` counts the accounts of a square one."""

    grid: Grid
    read: Callable[[Grid], SamFile]
    size: int | None = None


def read_sam(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    cell_range: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    keep_suppressed: bool = False,
) -> SamFile:
    """Read a square or long SAM. A suppressed cell is an error, or NaN with `keep_suppressed`.

    `cell_range`, such as "A4:AJ39", holds a square SAM with its labels.
    """
    grids = read_grids(path, sheet=sheet, decimal=decimal, encoding=encoding)
    suppressed = np.nan if keep_suppressed else None
    found = [each for grid in grids if (each := _candidate(grid, cell_range, suppressed))]
    if not found:
        raise DataError(
            f"{grids[0].source if len(grids) == 1 else path} holds no SAM"
            f"{f' in {cell_range}' if cell_range else ''}. A square one has the same labels above "
            "its columns and beside its rows; a long one has the columns row, col and value."
        )
    chosen, *others = sorted(found, key=lambda each: -(each.size or 0))
    # A workbook often has a summary beside the SAM; two of a like size are the user's choice.
    if any(not other.size or 2 * other.size > (chosen.size or 0) for other in others):
        raise DataError(
            f"{path} has a SAM in several sheets: {some(repr(each.grid.sheet) for each in found)}. "
            "Name one with --sheet."
        )
    sam = _with_decimal_mark(chosen)
    if not len(sam.values):
        raise DataError(f"{sam.source}: every cell is zero. Check that it is the right file.")
    if others:
        smaller = some(repr(other.grid.sheet) for other in others)
        note = f"This is the largest SAM of the workbook; --sheet can name {smaller} instead."
        return attrs.evolve(sam, notes=(note, *sam.notes))
    return sam


def _candidate(grid: Grid, cell_range: str | None, suppressed: float | None) -> _Candidate | None:
    columns = None if cell_range else find_long(grid) or find_unnamed_long(grid)
    headers = find_headers(grid, cell_range) if not columns or grid.shape[1] > 9 else None
    if headers and (not columns or headers.size > 4):
        return _Candidate(grid, lambda g: read_square(g, headers, suppressed), headers.size)
    return _Candidate(grid, lambda g: read_long(g, columns, suppressed)) if columns else None


def _with_decimal_mark(candidate: _Candidate) -> SamFile:
    """Where 1,234 could be read either way, a SAM may settle it: only one reading balances."""
    try:
        return candidate.read(candidate.grid)
    except DataError as doubt:
        if candidate.grid.decimal is not None or "--decimal" not in str(doubt):
            raise
        readings = [candidate.read(candidate.grid.with_decimal(mark)) for mark in ".,"]
        better, worse = sorted(readings, key=_imbalance)
        if 10 * _imbalance(better) > _imbalance(worse):
            raise
        note = f"The decimal mark is taken to be {better.decimal!r}: the other is far from balance."
        return attrs.evolve(better, notes=(note, *better.notes))


def _imbalance(sam: SamFile) -> float:
    return float(sam.balance()["gap"].abs().sum() / np.nansum(np.abs(sam.values))) + 1e-9
