"""Incomes, transfers and saving: Canada's sector accounts, scaled to the aggregate SAM."""

from __future__ import annotations

import pandas as pd

from .aggregate import GROUP, Aggregate
from .cells import COLUMN, ROW, between, joined, net_receipts, payments, total
from .sources import Sources, mapping

_TAXES = [kind for kind, group in GROUP.items() if group == "governments" and kind != "government"]
_SAVERS = ["household", "firm", "government", "partner", "withdrawal", "used_goods"]


def with_institutions(cells: pd.DataFrame, sources: Sources, aggregate: Aggregate) -> pd.DataFrame:
    """The whole SAM, from its balanced supply, use and investment."""
    wages, abroad = total(cells, "labour"), aggregate["labour", "partners"]
    self_employed = wages - aggregate["labour", "industries"]
    cells = joined(
        [
            cells,
            payments("workforce", "labour", wages),
            payments("workforce", "partner RDC", abroad),
            payments("household MEN", "workforce", wages + abroad),
            payments(
                "household MEN", "capital", aggregate["households", "capital"] - self_employed
            ),
            payments("firm SOC", "capital", aggregate["firms", "capital"]),
            payments("government PROV", "capital", aggregate["governments", "capital"]),
            payments("saving", "capital", aggregate["saving", "capital"]),
            payments("inventory", "saving", total(cells, by="inventory")),
            *_transfers(sources, aggregate),
        ]
    )
    collected = net_receipts(cells, _TAXES).reset_index().to_numpy()
    remitted = [payments(f"government {g}", f"{tax} {g}", value) for tax, g, _, value in collected]
    cells = joined([cells, *remitted])
    left = net_receipts(cells, _SAVERS).reset_index().to_numpy()
    saved = [payments("saving", f"{kind} {name}", value) for kind, name, _, value in left]
    return joined([cells, *saved])


def _transfers(sources: Sources, aggregate: Aggregate) -> list[pd.DataFrame]:
    table = mapping("transfers").reset_index().assign(row_detail="", col_detail="")
    canada = [_added(sources, *source) for source in table[["table", "lines"]].to_numpy()]
    share = sources.income["Compensation of employees"] / sources.sector_accounts["0112-01:1"]
    cells = table.assign(value=share * table["quebec_factor"] * canada)[[*ROW, *COLUMN, "value"]]
    groups = cells["row_kind"].map(GROUP), cells["col_kind"].map(GROUP)
    for pair, members in cells.groupby(list(groups)):
        if pair in aggregate:
            cells.loc[members.index, "value"] *= aggregate[pair] / members["value"].sum()

    # In a financially integrated Canada, Quebec's savers hold mostly claims on other provinces.
    # The aggregate SAM leaves no net flow with a partner, so each receives what it pays.
    savers = between(cells, by="property") & ~between(cells, "firm SOC")
    crossing = (1 - share) * cells["value"][savers].sum()
    pool = joined(
        [
            cells,
            payments("property", "partner RDC", crossing),
            payments("partner RDC", "property", crossing),
            payments("partner RDM", "property", total(cells, "property", "partner RDM")),
        ]
    )
    return [pool, payments("property", "firm SOC", -net_receipts(pool, ["property"]).sum())]


def _added(sources: Sources, table: str, lines: str) -> float:
    """Lines of a table of Canada's accounts; `-table:line` subtracts a line of another."""
    accounts = sources.sector_accounts
    terms = (-accounts[t[1:]] if t[0] == "-" else accounts[f"{table}:{t}"] for t in lines.split())
    return float(sum(terms))
