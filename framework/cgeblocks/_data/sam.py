"""A social accounting matrix, as a long table of payments between accounts."""

from __future__ import annotations

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.array import TOTAL, Array
from .._algebra.cells import UNNAMED, Cells
from .._errors import DataError, ModelError, listing
from .._records import split_brackets
from .tables import Table, read_table

ROW = ["row_kind", "row", "row_detail", "row_region"]
COLUMN = ["col_kind", "col", "col_detail", "col_region"]
ACCOUNT = ["kind", "name", "detail", "region"]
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
        frame = cells.reindex(columns=[*ROW, *COLUMN]).astype(object).fillna(UNNAMED).astype(str)
        regions = frame[["row_region", "col_region"]]
        self._blank_region = UNNAMED if regions.isin([UNNAMED, TOTAL]).all(axis=None) else TOTAL
        frame[regions.columns] = regions.replace([UNNAMED, TOTAL], self._blank_region)
        frame["value"] = cells["value"].astype(float)
        if len(bad := frame[~np.isfinite(frame["value"])]):
            raise DataError(f"{source}: {self.describe(bad)} is not a number. Fill it in.")
        summed = frame.groupby([*ROW, *COLUMN], sort=True)["value"].sum().reset_index()
        self._frame = summed[summed["value"] != 0].reset_index(drop=True)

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
            self._frame.to_parquet(Path(path), index=False, compression="zstd")
        elif ending == ".csv":
            self._frame.to_csv(Path(path), index=False, lineterminator="\n")
        else:
            raise DataError(f"{path} cannot be written. Name a .csv or .parquet file.")

    def to_frame(self) -> pd.DataFrame:
        """One row per cell, with the columns of a SAM file."""
        return self._frame.copy()

    def totals(self) -> pd.DataFrame:
        """Each account's `receipts`, `spending` and `turnover`, the larger side ignoring signs."""
        frame = self._frame.assign(size=self._frame["value"].abs())
        rows, columns = (
            frame.groupby(side)[["value", "size"]].sum().rename_axis(ACCOUNT)
            for side in (ROW, COLUMN)
        )
        rows, columns = rows.align(columns, fill_value=0.0)
        turnover = np.maximum(rows["size"], columns["size"])
        return pd.DataFrame(
            {"receipts": rows["value"], "spending": columns["value"], "turnover": turnover}
        )

    def accounts(self, pattern: str) -> Array:
        """1 for each account that fits a pattern."""
        parsed = _Pattern.parse(pattern)
        found = self._accounts[self._accounts["kind"].isin(parsed.kinds)]
        return self._array(found.assign(value=1.0), [(parsed, ACCOUNT)]).filled(1.0)

    def flows(self, to: str, by: str) -> Array:
        """The payments between two patterns. A dimension in both takes cells where they agree."""
        if (to, by) not in self._flows:
            self._flows[to, by] = self._find_flows(_Pattern.parse(to), _Pattern.parse(by))
        return self._flows[to, by]

    def _find_flows(self, receiver: _Pattern, payer: _Pattern) -> Array:
        pairs = [(row, column) for row in receiver.kinds for column in payer.kinds]
        groups = [self._by_kinds[pair] for pair in pairs if pair in self._by_kinds]
        found = self._frame.iloc[np.concatenate(groups) if groups else []]
        return self._array(found, [(receiver, ROW), (payer, COLUMN)])

    def cells(self, to: str, by: str, amounts: Array) -> pd.DataFrame:
        """The reverse of `flows`: rows of a SAM file that hold these amounts."""
        columns: dict[str, Any] = {}
        used: set[str | None] = set()
        for pattern, fields in ((_Pattern.parse(to), ROW), (_Pattern.parse(by), COLUMN)):
            for dim, field, blank in zip(pattern.slots, fields[1:], self._blanks, strict=True):
                if dim is not None:
                    amounts._require(dim)
                columns[field] = blank if dim is None else amounts._cells.column(dim)
            columns[fields[0]] = self._kinds(pattern, columns[fields[1]])
            used.update(pattern.slots)
        if extra := [dim for dim in amounts.dims if dim not in used]:
            raise ModelError(f"the payment to {to} by {by} must be summed over {listing(extra)}")
        return pd.DataFrame({**columns, "value": amounts.values})[[*ROW, *COLUMN, "value"]]

    @staticmethod
    def describe(cells: pd.DataFrame) -> str:
        """The first few rows of a SAM table in words, for a message."""
        return listing(
            f"the payment to {describe_account(row[:4])} by {describe_account(row[4:])}"
            for row in cells[[*ROW, *COLUMN]].itertuples(index=False)
        )

    def __len__(self) -> int:
        return len(self._frame)

    def __repr__(self) -> str:
        return f"<Sam of {len(self._accounts)} accounts and {len(self)} cells>"

    @property
    def _blanks(self) -> tuple[str, str, str]:
        return UNNAMED, UNNAMED, self._blank_region

    @cached_property
    def _accounts(self) -> pd.DataFrame:
        sides = [self._frame[side].set_axis(ACCOUNT, axis=1) for side in (ROW, COLUMN)]
        return pd.concat(sides).drop_duplicates()

    @cached_property
    def _flows(self) -> dict[tuple[str, str], Array]:
        return {}

    @cached_property
    def _by_kinds(self) -> dict[Any, Any]:
        return dict(self._frame.groupby(["row_kind", "col_kind"]).indices)

    def _kinds(self, pattern: _Pattern, names: Any) -> Any:
        if len(pattern.kinds) == 1:
            return pattern.kinds[0]
        known = self._accounts[self._accounts["kind"].isin(pattern.kinds)]
        kinds = known.drop_duplicates(["kind", "name"]).set_index("name")["kind"]
        if not kinds.index.is_unique:
            shared = listing(map(repr, kinds.index[kinds.index.duplicated()]))
            raise DataError(
                f"{self.source}: {shared} names accounts of several kinds among "
                f"{', '.join(pattern.kinds)}. Give each its own name."
            )
        return kinds.reindex(names).to_numpy()

    def _array(self, found: pd.DataFrame, sides: list[tuple[_Pattern, list[str]]]) -> Array:
        keep = np.ones(len(found), dtype=bool)
        columns: dict[str, Any] = {}
        for pattern, fields in sides:
            for dim, field, blank in zip(pattern.slots, fields[1:], self._blanks, strict=True):
                labels = found[field].to_numpy(dtype=object)
                if dim is None or dim in columns:
                    keep &= labels == (blank if dim is None else columns[dim])
                else:
                    columns[dim] = labels
        kept = {dim: labels[keep] for dim, labels in columns.items()}
        values = found["value"].to_numpy(dtype=float)[keep]
        return Array(Cells.from_columns(kept, len(values)), values).sum_to(*columns)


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
