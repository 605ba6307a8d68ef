"""PEP's free parameters, from a long table or from the stacked blocks of its VAL_PAR workbook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cgeblocks import DataError, Grid, Sam, suggest

from ._matrix import File
from ._pep import has_header

_BY_INDUSTRY, _BY_PRODUCT = "sigma_KD sigma_LD sigma_VA sigma_XT", "sigma_M sigma_XD"
_BY_HOUSEHOLD = "frisch sh0 tr0 ttdh0"
_DIMENSIONS = {
    name: dims.split()
    for names, dims in {
        _BY_INDUSTRY: "industry",
        _BY_PRODUCT: "product",
        _BY_HOUSEHOLD: "household",
        "ttdf0": "firm",
        "sigma_X": "industry product",
        "sigma_Y": "product household",
        "delta sigma_INV": "capital industry",
        "n": "period",
        "eta IR0": "",
    }.items()
    for name in names.split()
}
# GAMS ignores letter case, and PEP ends the name of a benchmark value with O.
_SPELLINGS = {name.lower() + end: name for name in _DIMENSIONS for end in ("", "o")}
_INDICES = ["index1", "index2"]


class _Entry(NamedTuple):
    name: str
    labels: tuple[str, ...]
    value: float
    place: str


def read_pep_parameters(
    file: File, sam: Sam, notes: list[str]
) -> dict[str, list[pd.DataFrame]] | None:
    """Tables by parameter, or None for a file in the framework's own layout."""
    path, grids = file.path, file.grids()
    if has_header(grids, "index1"):
        entries = list(_long(file))
    elif has_header(grids, "parameter") and has_header(grids, "value"):
        return None
    else:
        sheets = [grid for grid in grids if str(grid.sheet).casefold() == "par"] or grids
        if len(sheets) > 1:
            raise DataError(f"{path} has several sheets. Call the one with the parameters 'PAR'.")
        entries = list(_stacked(sheets[0], sam, notes))

    rows: dict[str, dict[tuple[str, ...], _Entry]] = {}
    for entry in entries:
        earlier = rows.setdefault(entry.name, {}).setdefault(entry.labels, entry)
        if earlier is not entry:
            raise DataError(f"{entry.place} repeats {earlier.place}. Keep one of them.")
    return {name: [_table(name, list(found.values()), path)] for name, found in rows.items()}


def _table(name: str, entries: list[_Entry], path: Path) -> pd.DataFrame:
    dims = _DIMENSIONS.get(name, _INDICES)
    for entry in entries:
        if any(entry.labels[len(dims) :]):
            indexed = " and ".join(dims) or "nothing"
            raise DataError(f"{entry.place}: {name} is indexed by {indexed}. Remove the rest.")
    if name == "n":
        table = _growth(entries)
    else:
        table = pd.DataFrame([entry.labels[: len(dims)] for entry in entries], columns=dims)
        table = table.loc[:, (table != "").any()].assign(value=[entry.value for entry in entries])
    table.attrs["source"] = str(path)
    return table


def _growth(entries: list[_Entry]) -> pd.DataFrame:
    """PEP's n(t) leads out of period t, and ours into it. The first also serves to calibrate."""
    if len(entries) == 1 and not entries[0].labels[0]:
        return pd.DataFrame({"value": [entries[0].value]})
    for entry in entries:
        if not entry.labels[0].isdecimal():
            raise DataError(
                f"{entry.place}: {entry.labels[0]!r} is no period of n. Write a whole number."
            )
    rates = sorted((int(entry.labels[0]), entry.value) for entry in entries)
    shifted = [rates[0], *((period + 1, rate) for period, rate in rates)]
    return pd.DataFrame(shifted, columns=["period", "value"])


def _long(file: File) -> Iterator[_Entry]:
    table = file.table(having=["parameter", "index1", "value"])
    columns = ["parameter", *_INDICES]
    if extra := set(table.columns) & {dim for dims in _DIMENSIONS.values() for dim in dims}:
        raise DataError(f"{table.source} has both index1 and {min(extra)}. Use one or the other.")
    present = [column for column in columns if column != "index2" or column in table.columns]
    labels = table.labels(present).reindex(columns=columns, fill_value="").to_numpy()
    for at, ((name, *indices), value) in enumerate(
        zip(labels, table.numbers("value"), strict=True)
    ):
        lower = tuple(label.lower() for label in indices)
        yield _Entry(_SPELLINGS.get(name.lower(), str(name)), lower, float(value), table.place(at))


def _stacked(grid: Grid, sam: Sam, notes: list[str]) -> Iterator[_Entry]:
    """Each block is a row of headers over labelled rows. Its labels tell what it holds."""
    sets: dict[str, set[str]] = defaultdict(set)
    for kind, name, *_ in sam.totals().index:
        sets[kind].add(name)
    products = sets["composite"] | sets["export"]
    texts = np.char.lower(grid.labels(range(grid.shape[0]), range(grid.shape[1])).astype(str))
    by_capital = iter(["delta", "sigma_INV"])
    blanks = []
    known = set(_SPELLINGS).union(*sets.values())
    for header, lines, side in _blocks(grid):
        # A line without values is a title or a note, unless the model knows its label.
        rows = [
            row
            for row in lines
            if any(texts[row, side + 1 :]) or texts[row, side] in known or grid.is_number(row, side)
        ]
        columns = [int(at) for at in np.flatnonzero(texts[header] != "") if at > side]
        heads, stubs = set(texts[header, columns]), set(texts[rows, side])
        if heads & _SPELLINGS.keys():
            matrix = ""
        elif heads & (sets["household"] | sets["firm"]):
            matrix = "sigma_Y"
        elif stubs & sets["capital"] and heads & sets["industry"]:
            titles = " ".join(texts[max(header - 1, 0) : header + 1].ravel())
            matrix = next(by_capital, "sigma_INV")
            matrix = next((n for n in ("delta", "sigma_INV") if n.lower() in titles), matrix)
        elif stubs & sets["industry"] and heads & products:
            matrix = "sigma_X"
        else:
            raise DataError(
                f"{grid.place(header, columns[0])}: these headers name no parameter of PEP, and no "
                "account of the SAM. Correct them, or check that the two files belong together."
            )
        values = grid.numbers(rows, columns, blank=0.0)
        for (down, across), value in np.ndenumerate(values):
            row, column = rows[down], columns[across]
            stub, head, place = (
                str(texts[row, side]),
                str(texts[header, column]),
                grid.place(row, column),
            )
            if not matrix and head not in _SPELLINGS:
                raise DataError(
                    f"{grid.place(header, column)}: {head!r} is no parameter of PEP. "
                    f"{suggest(head, _DIMENSIONS)}"
                )
            if not matrix:
                entry = _Entry(_SPELLINGS[head], (stub,), value, place)
            elif stub in _SPELLINGS and stub not in products | sets["industry"]:
                entry = _Entry(_SPELLINGS[stub], (head,), value, place)
            else:
                entry = _Entry(matrix, (stub, head), value, place)
            agents = (_DIMENSIONS[entry.name] or [""])[-1]
            if agents in ("household", "firm") and head not in sets[agents] and not value:
                continue
            if not texts[row, column]:
                blanks.append(grid.address(row, column))
            yield entry
    if blanks:
        shown = ", ".join(blanks[:8]) + (" and others" if len(blanks) > 8 else "")
        notes.append(f"{grid.source}: empty cells are read as 0, as GAMS reads them: {shown}.")


def _blocks(grid: Grid) -> list[tuple[int, list[int], int]]:
    """Each block's row of headers, its rows of values, and its column of labels."""
    filled = grid.filled()
    side = int(filled.any(axis=0).argmax())
    blocks: list[tuple[int, list[int]]] = []
    is_open = False
    for row in range(grid.shape[0]):
        cells = [int(at) for at in np.flatnonzero(filled[row]) if at > side]
        numbers = [column for column in cells if grid.is_number(row, column)]
        if not cells:
            is_open = is_open and bool(filled[row, side])
            if is_open:
                blocks[-1][1].append(row)
        elif not numbers and not (is_open and filled[row, side]):
            blocks.append((row, []))
            is_open = True
        elif not blocks or not filled[row, side]:
            raise DataError(
                f"{grid.place(row, cells[0])} is in no block of parameters. Give it a header "
                "above and a label on the left."
            )
        elif stray := [column for column in cells if not filled[blocks[-1][0], column]]:
            raise DataError(f"{grid.place(row, stray[0])} has no header. Add one, or delete it.")
        else:
            blocks[-1][1].append(row)
            is_open = True
    if not any(rows for _, rows in blocks):
        raise DataError(
            f"{grid.source} holds no parameters. Give it the blocks of PEP's VAL_PAR workbook, or "
            "the columns parameter, index1, index2 and value."
        )
    return [(header, rows, side) for header, rows in blocks if rows]
