"""A social accounting matrix, as a long table of payments between accounts."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.array import TOTAL, Array
from .._algebra.cells import UNNAMED, Cells, Mask
from .._algebra.graph import Vector
from .._errors import DataError, ModelError, listing
from .._records import split_brackets
from .ledger import ACCOUNT, COLUMN, ROW, Entries, Ledger, entries_of, frame_of
from .tables import Table, read_table

_REQUIRED = ["row_kind", "row", "col_kind", "col", "value"]
_BLANK_SLOT = "_"


@attrs.frozen
class _Pattern:
    """Accounts of some kinds, and the dimension that holds their name, detail and region."""

    kinds: tuple[str, ...]
    slots: tuple[str | None, str | None, str | None]

    @classmethod
    def parse(cls, text: str) -> _Pattern:
        parts = split_brackets(text)
        if parts is None or len(parts[1]) > 3:
            raise ModelError(f"{text!r} is no pattern of accounts; write kind[name, region]")
        dims = [None if dim == _BLANK_SLOT else dim for dim in parts[1]]
        if len(dims) == 2:
            dims.insert(1, None)
        name, detail, region = dims + [None] * (3 - len(dims))
        return cls(tuple(parts[0].split("|")), (name, detail, region))


class Sam:
    """Payments from column accounts to row accounts.

    An account has a kind, a name, a detail and a region. A pattern picks accounts and names the
    dimensions of their fields: `kind`, `kind[name]`, `kind[name, region]` or
    `kind[name, detail, region]`. A field that is left out, or written `_`, must be blank, and
    `a|b` stands for either kind. Where the SAM has regions, a blank region is `TOTAL`.
    """

    def __init__(self, cells: pd.DataFrame, source: str = "the SAM") -> None:
        """From a table with the columns of a SAM file. Repeats are added up, and zeros left out."""
        self.source = source
        _require_columns(list(cells), source)
        to, by, amounts = entries_of(cells)
        blank = all({UNNAMED, TOTAL}.issuperset(side.used("region")) for side in (to, by))
        self._blank_region = UNNAMED if blank else TOTAL
        self._keep([(self._respelt(to), self._respelt(by), amounts)])

    def _keep(self, parts: Sequence[Entries]) -> None:
        for to, by, amounts in parts:
            if len(bad := np.flatnonzero(~np.isfinite(amounts))):
                cells = self.describe(frame_of((to.take(bad), by.take(bad), amounts[bad])))
                raise DataError(f"{self.source}: {cells} is not a number. Fill it in.")
        self._ledger = Ledger.of(parts)
        self._flows: dict[tuple[str, str], Array] = {}

    def _respelt(self, accounts: Cells) -> Cells:
        """With one spelling of the region of accounts that have none."""
        regions = [self._blank_region if r in (UNNAMED, TOTAL) else r for r in accounts.labels[-1]]
        respelt = Cells.from_columns({"region": regions}, len(regions)).take(accounts.codes[-1])
        return accounts.project(ACCOUNT[:-1]).beside(respelt)

    def _with_payments(self, payments: Sequence[Entries]) -> Sam:
        """A SAM with this one's conventions, and other payments."""
        other = copy.copy(self)
        other._keep([self._ledger.entries(slice(0)), *payments])
        return other

    @classmethod
    def read(
        cls,
        file: str | PathLike[str] | Table,
        *,
        sheet: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> Sam:
        """From a file in the model's layout, or from the table that was read from one."""
        table = (
            file
            if isinstance(file, Table)
            else read_table(file, sheet=sheet, decimal=decimal, encoding=encoding, having=_REQUIRED)
        )
        _require_columns(table.columns, table.source)
        frame = _account_labels(table)
        return cls(frame.assign(value=table.numbers("value")), source=table.source)

    def write(self, path: str | PathLike[str]) -> None:
        """Save as Parquet or as CSV, by the file's ending, with every digit."""
        if (ending := Path(path).suffix.lower()) == ".parquet":
            self.to_frame().to_parquet(Path(path), index=False, compression="zstd")
        elif ending == ".csv":
            self.to_frame().to_csv(Path(path), index=False, lineterminator="\n")
        else:
            raise DataError(f"{path} cannot be written. Name a .csv or .parquet file.")

    def to_frame(self) -> pd.DataFrame:
        """One row per cell, with the columns of a SAM file."""
        return frame_of(self._ledger.entries())

    def totals(self) -> pd.DataFrame:
        """Each account's `receipts`, `spending` and `turnover`, the larger side ignoring signs."""
        ledger = self._ledger
        receipts, spending = ledger.by_account(ledger.amounts)
        index = pd.MultiIndex.from_arrays(list(map(ledger.accounts.column, ACCOUNT)), names=ACCOUNT)
        totals = {"receipts": receipts, "spending": spending, "turnover": ledger.turnover()}
        return pd.DataFrame(totals, index=index, dtype=float)

    def accounts(self, pattern: str) -> Array:
        """1 for each account that fits a pattern."""
        parsed = _Pattern.parse(pattern)
        found = self._ledger.accounts.take(np.flatnonzero(self._fitting(parsed)))
        return _array([(parsed, found)], np.ones(len(found))).filled(1.0)

    def flows(self, to: str, by: str) -> Array:
        """The payments between two patterns. A dimension in both takes cells where they agree."""
        if (to, by) not in self._flows:
            receiver, payer, ledger = _Pattern.parse(to), _Pattern.parse(by), self._ledger
            found = self._fitting(receiver)[ledger.to] & self._fitting(payer)[ledger.by]
            rows, columns, amounts = ledger.entries(np.flatnonzero(found))
            self._flows[to, by] = _array([(receiver, rows), (payer, columns)], amounts)
        return self._flows[to, by]

    def cells(self, to: str, by: str, amounts: Array) -> pd.DataFrame:
        """The reverse of `flows`: rows of a SAM file that hold these amounts."""
        return frame_of(self._entries(to, by, amounts))

    def _entries(self, to: str, by: str, amounts: Array) -> Entries:
        receiver, payer = _Pattern.parse(to), _Pattern.parse(by)
        amounts._require(*filter(None, receiver.slots + payer.slots))
        if extra := [dim for dim in amounts.dims if dim not in receiver.slots + payer.slots]:
            raise ModelError(f"the payment to {to} by {by} must be summed over {listing(extra)}")
        return self._named(receiver, amounts), self._named(payer, amounts), amounts.values

    @staticmethod
    def describe(cells: pd.DataFrame) -> str:
        """The first few rows of a SAM table in words, for a message."""
        return listing(
            f"the payment to {describe_account(row[:4])} by {describe_account(row[4:])}"
            for row in cells[[*ROW, *COLUMN]].itertuples(index=False)
        )

    def __len__(self) -> int:
        return len(self._ledger.amounts)

    def __repr__(self) -> str:
        return f"<Sam of {len(self._ledger.accounts)} accounts and {len(self)} cells>"

    @property
    def _blanks(self) -> tuple[str, str, str]:
        return UNNAMED, UNNAMED, self._blank_region

    def _fitting(self, pattern: _Pattern) -> Mask:
        accounts = self._ledger.accounts
        fits = accounts.matching("kind", pattern.kinds)
        for dim, field, blank in zip(pattern.slots, ACCOUNT[1:], self._blanks, strict=True):
            if dim is None:
                fits &= accounts.matching(field, [blank])
        return fits

    def _named(self, pattern: _Pattern, amounts: Array) -> Cells:
        """The account that a pattern names for each cell."""
        cells = amounts._cells
        name, detail, region = (
            Cells.from_columns({field: blank}, len(cells))
            if dim is None
            else attrs.evolve(cells.project([dim]), dims=(field,))
            for dim, field, blank in zip(pattern.slots, ACCOUNT[1:], self._blanks, strict=True)
        )
        kinds = Cells.from_columns(
            {"kind": self._kinds(pattern, name.labels[0])}, len(name.labels[0])
        )
        return self._respelt(kinds.take(name.codes[0]).beside(name).beside(detail).beside(region))

    def _kinds(self, pattern: _Pattern, names: Sequence[str]) -> list[str]:
        if len(pattern.kinds) == 1:
            return [pattern.kinds[0]] * len(names)
        accounts = self._ledger.accounts
        of_kind = accounts.take(np.flatnonzero(accounts.matching("kind", pattern.kinds)))
        known, _ = of_kind.group(["name", "kind"])
        if shared := [name for name, count in Counter(known.column("name")).items() if count > 1]:
            raise DataError(
                f"{self.source}: {listing(map(repr, shared))} names accounts of several kinds "
                f"among {', '.join(pattern.kinds)}. Give each its own name."
            )
        kinds = dict(zip(known.column("name"), known.column("kind"), strict=True))
        return [kinds.get(name, UNNAMED) for name in names]


def _array(sides: list[tuple[_Pattern, Cells]], amounts: Vector) -> Array:
    """Amounts over the patterns' dimensions, where the accounts agree on any that they share."""
    keep = np.ones(len(amounts), dtype=bool)
    found = Cells.from_columns({}, len(amounts))
    for pattern, accounts in sides:
        for dim, field in zip(pattern.slots, ACCOUNT[1:], strict=True):
            if dim in found.dims:
                both = Cells.stacked([found.project([dim]), accounts.project([field])])
                keep &= np.equal(*np.split(both.codes[0], 2))
            elif dim is not None:
                found = found.beside(attrs.evolve(accounts.project([field]), dims=(dim,)))
    return Array(found.take(np.flatnonzero(keep)).trimmed(), amounts[keep]).sum_to(*found.dims)


def describe_account(fields: tuple[Any, ...]) -> str:
    kind, *labels = fields
    shown = ", ".join(label for label in labels if label != UNNAMED)
    return f"{kind}[{shown}]" if shown else str(kind)


def _require_columns(columns: list[Any], source: str) -> None:
    if missing := [column for column in _REQUIRED if column not in columns]:
        raise DataError(
            f"{source} has no column {listing(missing)}. A model's SAM has the columns "
            f"{', '.join([*ROW, *COLUMN])} and value; `cgeblocks init` starts from any other."
        )


def _account_labels(table: Table) -> pd.DataFrame:
    """The accounts of each row, with one spelling for labels that differ only in letter case."""
    frame = table.labels([column for column in table.columns if column in (*ROW, *COLUMN)])
    frame = frame.reindex(columns=[*ROW, *COLUMN], fill_value=UNNAMED)
    fields = [pd.concat([frame[row], frame[col]]) for row, col in zip(ROW, COLUMN, strict=True)]
    kinds, names, details, regions = fields
    kinds = kinds.str.lower()
    regions = _usual_spelling(regions.mask(regions.str.upper() == TOTAL, TOTAL))
    # An industry AGR may make a product agr, so a name is only respelt within its kind.
    fields = [kinds, _usual_spelling(names, kinds), _usual_spelling(details, kinds), regions]
    for row, col, labels in zip(ROW, COLUMN, fields, strict=True):
        frame[row], frame[col] = labels.iloc[: len(frame)], labels.iloc[len(frame) :]
    same = frame.replace({"row_region": TOTAL, "col_region": TOTAL}, UNNAMED).duplicated()
    if same.any():
        raise DataError(
            f"{table.place(int(same.argmax()))} repeats an earlier row. Keep one of them."
        )
    return frame


def _usual_spelling(labels: pd.Series[str], kinds: pd.Series[str] | None = None) -> pd.Series[str]:
    """Each label in the letter case that it most often has, among those that its kind uses."""
    distinct = pd.Series(labels.unique())
    if distinct.str.casefold().is_unique:
        return labels
    found = pd.DataFrame({"label": labels.to_numpy(), "folded": labels.str.casefold().to_numpy()})
    found["kind"] = "" if kinds is None else kinds.to_numpy()
    found["count"] = found.groupby("label")["label"].transform("size")
    ranked = found.sort_values(["count", "label"], ascending=[False, True])
    usual = ranked.groupby(["kind", "folded"])["label"].transform("first").sort_index()
    return usual.set_axis(labels.index)
