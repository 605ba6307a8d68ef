"""What `sam balance` does with a SAM file and the user's tables of totals and cells."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from cgeblocks import CgeWarning, ConfigError, DataError, Table, suggest

from ..conversion.rounding import without_orphans
from ..layout import amount, some
from ..reading import SamFile
from .methods import cross_entropy, gras, ras
from .suppressed import fill_suppressed

Reader = Callable[..., Table]
_ANY = -1
_ROUNDING = 1e-11


def balance_file(
    sam: SamFile,
    read: Reader,
    method: str,
    totals: Path | None,
    fixed: Path | None,
    subtotals: Path | None,
) -> tuple[SamFile, SamFile]:
    """The SAM as read, with an entry for any cell that `fixed` adds, and the balanced one."""
    if method != "cross-entropy" and (fixed or subtotals):
        raise ConfigError(f"{method.upper()} takes neither --fixed nor --subtotals. Drop --method.")
    known: dict[str, Any] = {} if totals is None else _totals(sam, read, totals)
    values, held = sam.values, None
    if fixed is not None:
        sam, values, held = _with_fixed(sam, read(fixed, having=["row", "col"]))
    if subtotals is not None:
        known["subtotals"] = _subtotals(sam, read(subtotals, having=["subtotal", "row", "col"]))
    _require_cells(sam, known)
    if not (known or fixed or np.isnan(values).any() or len(sam.imbalances())):
        kept, notes = without_orphans(sam)
        sam, values = attrs.evolve(sam, notes=(*sam.notes, *notes)), values * kept
    codes: Any = [sam.row, sam.column]
    prior = pd.Series(values, pd.MultiIndex([sam.names] * 2, codes))
    if np.isnan(values).any():
        prior = fill_suppressed(prior, **known)
    if method == "cross-entropy":
        return sam, sam.with_values(cross_entropy(prior, fixed=held, **known))
    return sam, sam.with_values(_scaled(sam, prior, ras if method == "ras" else gras, known))


def _scaled(
    sam: SamFile, prior: pd.Series[float], scale: Callable[..., Any], known: dict[str, Any]
) -> Any:
    """RAS or GRAS. An unknown total is the mean of row and column, if such means can be met."""
    if "row_totals" in known:
        return scale(prior, **known)

    def means(values: Any) -> pd.Series[float]:
        sums = sam.with_values(values).balance()[["receipts", "spending"]]
        return sums.mean(axis=1).set_axis(sam.names)

    given = known.get("totals", pd.Series(dtype=float)).reindex(sam.names)
    try:
        return scale(prior, *[given.fillna(means(prior))] * 2)
    except DataError:
        if given.notna().all():
            raise
    # A SAM's zeros tie its totals together, and means seldom respect that.
    balanced = scale(prior, *[given.fillna(means(cross_entropy(prior, totals=given)))] * 2)
    warnings.warn(
        "The means of rows and columns cannot all be met, so cross-entropy estimated the unknown "
        "totals. Give your own with --totals.",
        CgeWarning,
        stacklevel=2,
    )
    return balanced


def _accounts(sam: SamFile, table: Table, column: str, *, blank: bool = True) -> list[int]:
    """The position of each account that a column names; a blank stands for any."""
    places = {name.casefold(): k for k, name in enumerate(sam.names)}
    places |= {name: k for k, name in enumerate(sam.names)} | ({"": _ANY} if blank else {})
    found = []
    for line, name in enumerate(table.labels([column])[column]):
        if (place := places.get(name, places.get(name.casefold()))) is None:
            raise DataError(
                f"{table.place(line)}: {name!r} is no account of {sam.source}. "
                f"{suggest(name, sam.names)}"
            )
        found.append(place)
    return found


def _totals(sam: SamFile, read: Reader, file: Path) -> dict[str, pd.Series[float]]:
    """`totals`; or `row_totals` and `column_totals`, for a table whose two sides differ."""
    table = read(file, having=["account"])
    names = pd.Index(sam.names)[_accounts(sam, table, "account", blank=False)]
    if len(repeated := np.flatnonzero(names.duplicated())):
        raise DataError(f"{table.place(repeated[0])} repeats an account. Keep one of its rows.")
    sides = ["row_total", "column_total"]
    columns = ["total"] if "total" in table.columns or not {*sides} & {*table.columns} else sides
    given = pd.DataFrame(table.matrix(columns, np.nan, suppressed=np.nan), names)
    # Where only one side is given, it holds for both.
    across, down = given.bfill(axis=1).iloc[:, 0], given.ffill(axis=1).iloc[:, -1]
    if across.equals(down):
        return {"totals": across}
    if missing := [name for name in sam.names if np.isnan(across.get(name, np.nan))]:
        raise DataError(
            f"{table.source} gives some accounts unequal totals, so it needs those of every "
            f"account. Add {some(map(repr, missing))}, or make the two columns equal."
        )
    return {"row_totals": across, "column_totals": down}


def _require_cells(sam: SamFile, known: dict[str, Any]) -> None:
    sides = {"totals": sam.row, "row_totals": sam.row, "column_totals": sam.column}
    for key in sides.keys() & known.keys():
        empty = known[key].drop(pd.Index(sam.names)[np.unique(sides[key])], errors="ignore")
        if len(unmet := empty[empty.abs() > 0]):
            raise DataError(
                f"The {'column' if key == 'column_totals' else 'row'} of {unmet.index[0]!r} is "
                f"empty in {sam.source}, so it cannot add up to {unmet.iloc[0]:.10g}. Correct the "
                "total, or give one of its cells a first estimate."
            )


def _named_cells(sam: SamFile, table: Table) -> list[tuple[int, int]]:
    pairs = list(zip(_accounts(sam, table, "row"), _accounts(sam, table, "col"), strict=True))
    if (_ANY, _ANY) in pairs:
        raise DataError(f"{table.place(pairs.index((_ANY, _ANY)))} needs a row or a col. Name one.")
    return pairs


def _chosen(sam: SamFile, row: int, column: int) -> Any:
    return ((sam.row == row) | (row == _ANY)) & ((sam.column == column) | (column == _ANY))


def _with_fixed(sam: SamFile, table: Table) -> tuple[SamFile, Any, Any]:
    """The SAM with room for new cells, its values with those given, and which cells are fixed."""
    if extra := [column for column in table.columns if column not in ("row", "col", "value")]:
        raise DataError(f"{table.source} has the column {extra[0]!r}. Keep row, col and value.")
    pairs, given = _named_cells(sam, table), dict[tuple[int, int], float]()
    numbers = table.numbers("value", np.nan) if "value" in table.columns else np.empty(0)
    for line in np.flatnonzero(~np.isnan(numbers)).tolist():
        if _ANY in pairs[line] or pairs[line] in given:
            raise DataError(f"{table.place(line)}: give one value to one cell, by row and col.")
        given[pairs[line]] = numbers[line]
    new = np.array([pair for pair in given if not _chosen(sam, *pair).any()], int).reshape(-1, 2)
    sam = attrs.evolve(
        sam,
        row=np.r_[sam.row, new[:, 0]],
        column=np.r_[sam.column, new[:, 1]],
        values=np.r_[sam.values, np.zeros(len(new))],
    )
    values, held = sam.values.copy(), np.zeros(len(sam.values), dtype=bool)
    for pair in pairs:
        held |= (chosen := _chosen(sam, *pair))
        if pair in given:
            values[chosen] = given[pair]
    return sam, values, held & ~np.isnan(values)


def _subtotals(sam: SamFile, table: Table) -> dict[str, tuple[Any, float]]:
    pairs, numbers = _named_cells(sam, table), table.numbers("value", np.nan)
    names = table.labels(["subtotal"])["subtotal"]
    found = {}
    for _, group in names.groupby(names.str.casefold(), sort=False):
        lines, name = group.index.tolist(), group.iloc[0]
        stated = {value for value in numbers[lines].tolist() if not np.isnan(value)}
        if len(stated) != 1 or not name:
            raise DataError(
                f"{table.place(lines[0])}: the subtotal {name!r} has {len(stated)} values. Name it "
                "on each of its rows, and give its one value on any of them."
            )
        found[name] = np.any([_chosen(sam, *pairs[line]) for line in lines], axis=0), stated.pop()
    return found


def report(before: SamFile, after: SamFile, most: int) -> list[str]:
    """The suppressed cells' estimates and the largest changes, as lines of text."""
    old, new = before.values, after.values
    hidden = np.flatnonzero(np.isnan(old))
    moved = np.flatnonzero(np.abs(new - old) > _ROUNDING * np.abs(old))
    change = np.abs(new - old)[moved]
    relative = np.divide(
        change, np.abs(old[moved]), out=np.full(len(moved), np.inf), where=old[moved] != 0
    )
    lines = [f"{len(moved)} of {len(old)} cells changed."]
    for title, cells in (
        (f"Suppressed cells filled ({len(hidden)})", hidden[np.argsort(-new[hidden])]),
        ("Largest changes", moved[np.argsort(-change, kind="stable")]),
        ("Largest relative changes", moved[np.argsort(-relative, kind="stable")]),
    ):
        rows = [
            (
                after.names[after.row[k]],
                after.names[after.column[k]],
                "x" if np.isnan(old[k]) else amount(old[k]),
                amount(new[k]),
                f"{100 * (new[k] - old[k]) / abs(old[k]):+.3g}%" if abs(old[k]) > 0 else "",
            )
            for k in cells[:most]
        ]
        if rows:
            table = pd.DataFrame(rows, columns=["row", "col", "before", "after", "change"])
            lines += ["", f"{title}:", table.to_string(index=False)]
    if unequal := len(after.imbalances()):
        lines += ["", f"{unequal} accounts do not balance, as their row and column totals differ."]
    return lines
