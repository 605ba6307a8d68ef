"""The multiregional table: cells from their shares, a last balancing, then the net cells."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cgeblocks import TOTAL, DataError

from ..balancing.entropy import Constraints, nearest
from ..layout import COLUMN, ROW
from .ledger import COLLECTORS, NATIONAL, TAXES, Ledger

_ROUNDING = 1e-13


def assemble(ledger: Ledger, regions: list[str], consolidated: Collection[str]) -> pd.DataFrame:
    to, by = ledger.kind[ledger.receiver], ledger.kind[ledger.payer]
    net = (
        (np.isin(by, TAXES) & (to == "government"))
        | (np.isin(by, ["withdrawal", "used_goods", "government"]) & (to == "saving"))
        | ((by == "saving") & (to == "inventory"))
    )
    stray = np.isin(by, [*TAXES, "withdrawal", "used_goods"]) | (to == "inventory")
    ledger.refuse(np.flatnonzero(stray & ~net), "docs/sam-layout.md has no such payment")
    cells = _spread(ledger, np.flatnonzero(~net), regions, consolidated)
    cells["value"] = _balanced(cells, ledger)
    name = next(iter(ledger.name[ledger.accounts("saving")].tolist()), "")
    saving = dict(zip(ROW, ("saving", name, "", TOTAL), strict=True))
    return _with_net_cells(cells[[*ROW, *COLUMN, "value"]], saving, consolidated)


def _spread(
    ledger: Ledger, cells: Any, regions: list[str], consolidated: Collection[str]
) -> pd.DataFrame:
    national = np.isin(ledger.kind, NATIONAL)
    supra = np.isin(ledger.kind, ["government", *TAXES]) & np.isin(ledger.name, list(consolidated))
    to, by = ledger.receiver[cells], ledger.payer[cells]
    if len(lost := to[national[by] & np.isin(ledger.kind[to], TAXES) & ~supra[to]]):
        raise DataError(
            f"{str(ledger.name[lost[0]])!r} taxes an account that has no region, so it needs a "
            f"{TOTAL} account. Name it among the consolidated governments."
        )
    whole = (national | supra)[to] & (national | supra)[by]
    paired = np.isin(cells, list(ledger.bilateral))
    shared = cells[~whole & ~paired]
    shares = ledger.cell_shares(shared)
    which, region = np.nonzero(shares)
    parts: list[tuple[Any, ...]] = [(cells[whole], -1, -1, 1.0)]
    parts.append((shared[which], region, region, shares[which, region]))
    parts += [(k, *np.nonzero(table), table[table != 0]) for k, table in ledger.bilateral.items()]
    columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    cell, to_region, by_region, share = map(np.concatenate, columns)
    labels = np.array([*regions, TOTAL])
    return ledger.cells.take(cell).assign(
        cell=cell,
        row_region=labels[np.where(national[ledger.receiver[cell]], -1, to_region)],
        col_region=labels[np.where(national[ledger.payer[cell]], -1, by_region)],
        value=ledger.value[cell] * share,
    )


def _balanced(cells: pd.DataFrame, ledger: Ledger) -> Any:
    """Cross-entropy under the national totals. Only negative cells and dust leave it work.

    A national account's own small imbalance cannot be removed, and is shared among its regions.
    """
    values, count = cells["value"].to_numpy(), len(cells)
    sides = [pd.MultiIndex.from_frame(cells[side]) for side in (ROW, COLUMN)]
    codes, accounts = sides[0].append(sides[1]).factorize()
    signs = np.repeat([1.0, -1.0], count)
    net = sparse.csr_array((signs, (codes, np.tile(np.arange(count), 2))))
    cell = cells["cell"].to_numpy()
    parent = np.empty(len(accounts), dtype=int)
    parent[codes] = np.r_[ledger.receiver[cell], ledger.payer[cell]]
    size = abs(net) @ np.abs(values)
    inherited = size * np.bincount(parent, net @ values)[parent] / np.bincount(parent, size)[parent]
    inherited[np.abs(inherited) < _ROUNDING * size] = 0.0
    bound = np.flatnonzero(~np.isin(ledger.kind[parent], [*NATIONAL, *COLLECTORS]))
    origin, member = np.unique(cell, return_inverse=True)
    sums = sparse.csr_array((np.ones(count), (member, np.arange(count))))

    def name(line: int) -> str:
        if line < len(bound):
            return f"the balance of {' '.join(filter(None, accounts[bound[line]]))}"
        labels = ledger.cells[[*ROW, *COLUMN]].iloc[origin[line - len(bound)]]
        return f"the national total of {' '.join(filter(None, labels))}"

    matrix = sparse.vstack([net[bound], sums], format="csr")
    targets = np.r_[inherited[bound], ledger.value[origin]]
    return nearest(values, np.ones(count), Constraints(matrix, targets, name))


def _with_net_cells(
    cells: pd.DataFrame, saving: dict[str, str], consolidated: Collection[str]
) -> pd.DataFrame:
    """Close the collecting accounts, each before the one that it pays."""
    taxes = _surpluses(cells, TAXES)
    taxes = taxes.assign(
        row_kind="government", row=taxes["col"], row_detail="", row_region=taxes["col_region"]
    )
    stocks = _surpluses(cells, ["inventory"]).assign(**saving)
    stocks = stocks.rename(columns=dict(zip(COLUMN + ROW, ROW + COLUMN, strict=True)))
    stocks["value"] *= -1
    sales = _surpluses(cells, ["withdrawal", "used_goods"]).assign(**saving)
    cells = pd.concat([cells, taxes, stocks, sales])

    tiers = _surpluses(cells, ["government"])
    tiers = tiers[tiers["col"].isin(list(consolidated)) & (tiers["col_region"] != TOTAL)]
    tiers = tiers.assign(row_kind="government", row=tiers["col"], row_detail="", row_region=TOTAL)
    cells = pd.concat([cells, tiers])
    return pd.concat([cells, _surpluses(cells, ["government"]).assign(**saving)], ignore_index=True)


def _surpluses(cells: pd.DataFrame, kinds: list[str]) -> pd.DataFrame:
    """What each account of some kinds has left to pay, unless that is only rounding."""
    received = cells.loc[cells["row_kind"].isin(kinds), [*ROW, "value"]]
    paid = cells.loc[cells["col_kind"].isin(kinds), [*COLUMN, "value"]]
    both = pd.concat([received.set_axis(paid.columns, axis=1), paid.assign(value=-paid["value"])])
    sums = both.assign(size=both["value"].abs()).groupby(COLUMN, as_index=False).sum()
    return sums[sums["value"].abs() > _ROUNDING * sums["size"]].drop(columns="size")
