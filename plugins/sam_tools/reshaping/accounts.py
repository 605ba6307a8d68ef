"""Merging and splitting the accounts of a SAM. Both keep every account in balance."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from cgeblocks import DataError, Sam

from ..layout import COLUMN, ROW, account_name
from .dimensions import SIDES, known_labels, labels_on, relabel
from .mapping import ACCOUNT, groups, parts

AnySam = TypeVar("AnySam", Sam, pd.DataFrame)

_DUST = 1e-13


def aggregate(sam: AnySam, mapping: pd.DataFrame) -> AnySam:
    """Merge the labels that `mapping` sends to one group; the others stay as they are.

    A `Sam` is merged by dimension, and a square DataFrame by account.
    """
    if isinstance(sam, pd.DataFrame):
        merged = groups(mapping, {ACCOUNT: _names(sam)})[ACCOUNT]
        return _reshaped(sam, {old: {new: 1.0} for old, new in merged.items()})
    cells = sam.to_frame()
    for dimension, merged in groups(mapping, known_labels(cells)).items():
        for side in SIDES:
            relabel(
                cells, side, dimension, labels_on(cells, side, dimension).map(merged).fillna("")
            )
    # Transfers between agents that have become one cancel out.
    cells = cells[(cells[ROW].to_numpy() != cells[COLUMN].to_numpy()).any(axis=1)]
    sums = cells.assign(size=cells["value"].abs()).groupby([*ROW, *COLUMN], as_index=False).sum()
    return Sam(sums[sums["value"].abs() > _DUST * sums["size"]], f"{sam.source}, aggregated")


def split(sam: AnySam, mapping: pd.DataFrame) -> AnySam:
    """Divide labels into parts that have the structure of the whole, by the shares in `mapping`."""
    if isinstance(sam, pd.DataFrame):
        return _reshaped(sam, parts(mapping, {ACCOUNT: _names(sam)})[ACCOUNT])
    cells = sam.to_frame()
    divided = parts(mapping, known_labels(cells))
    pairs = _paired_parts(divided.get("industry", {}), divided.get("product", {}))
    for dimension, shares in divided.items():
        cells = _split_dimension(cells, dimension, shares)
    return Sam(_specialised(cells, pairs), f"{sam.source}, split")


def _split_dimension(
    cells: pd.DataFrame, dimension: str, shares: dict[str, dict[str, float]]
) -> pd.DataFrame:
    """Where a label is on both sides, as from product to composite, each part pays only itself."""
    table = pd.DataFrame(
        [(old, new, share) for old in shares for new, share in shares[old].items()],
        columns=["old", "new", "share"],
    )
    row, column = (labels_on(cells, side, dimension) for side in SIDES)
    cells = cells.assign(same=row == column, row_old=row, col_old=column.mask(row == column, ""))
    for side in SIDES:
        cells = cells.merge(table, how="left", left_on=f"{side}_old", right_on="old")
        new = cells["new"].fillna("")
        relabel(cells, side, dimension, new)
        if side == "row":
            relabel(cells, "col", dimension, new.where(cells["same"], ""))
        cells["value"] *= cells["share"].fillna(1.0)
        cells = cells.drop(columns=table.columns)
    return cells[[*ROW, *COLUMN, "value"]]


def _paired_parts(
    industries: dict[str, dict[str, float]], products: dict[str, dict[str, float]]
) -> list[dict[str, float]]:
    """Splits that an industry and a product have in common: the same parts in the same shares."""
    return [
        shares
        for shares in industries.values()
        for other in products.values()
        if shares.keys() == other.keys()
        and all(abs(shares[part] - other[part]) < _DUST for part in shares)
    ]


def _specialised(cells: pd.DataFrame, pairs: list[dict[str, float]]) -> pd.DataFrame:
    """Let each part of such an industry make only its namesake."""
    make = (cells["row_kind"] == "industry") & cells["col_kind"].isin(("product", "export"))
    for shares in pairs:
        block = make & cells["row"].isin(shares) & cells["col"].isin(shares)
        scale = (cells["row"] == cells["col"]) / cells["row"].map(shares)
        cells = cells.assign(value=cells["value"] * scale.where(block, 1.0))
    return cells


def _names(table: pd.DataFrame) -> list[str]:
    if not table.index.is_unique or not table.index.sort_values().equals(
        table.columns.sort_values()
    ):
        raise DataError("A square SAM must have the same labels, once each, on both sides.")
    if table.isna().any(axis=None):
        raise DataError("The SAM has a cell that is not a number. Write 0 where there is no flow.")
    return [account_name(key) for key in table.index]


def _reshaped(table: pd.DataFrame, shares: dict[str, dict[str, float]]) -> pd.DataFrame:
    """S'TS, where S holds the share of each old account that goes to each new one."""
    positions: dict[Any, int] = {}
    entries = []
    own = dict(zip(_names(table), table.index, strict=True))
    for old, (name, key) in enumerate(own.items()):
        for new, share in shares.get(name, {name: 1.0}).items():
            label = own[new] if new in own else _like(key, new)
            entries.append((share, old, positions.setdefault(label, len(positions))))
    weights, olds, news = zip(*entries, strict=True)
    spread = sparse.csr_array((weights, (olds, news)))
    values = table[table.index].to_numpy(dtype=float)
    labels = pd.Index(list(positions))
    return pd.DataFrame(np.asarray(spread.T @ values @ spread), index=labels, columns=labels)


def _like(key: Any, name: str) -> Any:
    """A new label with as many levels as the old; outer ones that it leaves out are kept."""
    if not isinstance(key, tuple):
        return name
    inner = name.split(".", len(key) - 1)
    return (*key[: len(key) - len(inner)], *inner)
