"""From the parts of value added to the model's labour, capital and taxes on industries."""

from __future__ import annotations

import pandas as pd

from cgeblocks_plugins.sam_tools.balancing import ras

from .cells import between, payments
from .sources import INDUSTRIES, Amounts, Sources, scaled

PARTS = ["wages", "mixed", "surplus", "taxes", "subsidies", "product_subsidies"]

_ACCOUNTS = {"FED": "0118-02", "PROV": "0118-03", "LOC": "0118-04"}
_SMALLEST_CELL = 0.5


def industry_accounts(cells: pd.DataFrame, rent_share: Amounts) -> pd.DataFrame:
    """Industries by the parts of their value added, and the two factors.

    The self-employed earn the share of mixed income, rent aside, that employees earn of the
    industry's corporate value added.
    """
    found = cells[between(cells, "|".join(PARTS))]
    parts = found.pivot_table("value", "col", "row_kind").reindex(INDUSTRIES.index).fillna(0.0)
    labour_share = (parts["wages"] / (parts["wages"] + parts["surplus"])).fillna(0.0)
    parts["self_employed"] = parts["mixed"] * (1 - rent_share) * labour_share
    parts["labour"] = parts["wages"] + parts["self_employed"]
    parts["capital"] = parts["surplus"] + parts["mixed"] - parts["self_employed"]
    return parts


def mixed_income_shares(parts: pd.DataFrame) -> pd.DataFrame:
    shares = {
        "labour_share": parts["self_employed"] / parts["labour"],
        "capital_share": 1 - parts["surplus"] / parts["capital"],
    }
    return pd.DataFrame(shares).fillna(0.0).reset_index()


def industry_payments(sources: Sources, parts: pd.DataFrame) -> list[pd.DataFrame]:
    def canada(line: int, governments: list[str]) -> Amounts:
        return pd.Series(
            {g: sources.sector_accounts[f"{_ACCOUNTS[g]}:{line}"] for g in governments}
        )

    # Provinces tax payrolls, and local governments property.
    bases = pd.DataFrame({"PROV": parts["wages"], "LOC": parts["capital"]})
    taxes = ras(bases, parts["taxes"], scaled(canada(4, ["PROV", "LOC"]), parts["taxes"].sum()))
    on_production = _shared(parts["subsidies"], canada(5, ["FED", "PROV"]))
    # Local governments subsidise transit.
    transit = parts["product_subsidies"] * (parts.index == "29-TRANSPORT")
    on_products = _shared(transit, canada(3, list(_ACCOUNTS))).add(
        _shared(parts["product_subsidies"] - transit, canada(3, ["FED", "PROV"])), fill_value=0.0
    )
    return [
        payments("labour", "industry *", parts["labour"]),
        payments("capital", "industry *", parts["capital"]),
        payments("production_tax **", "industry *", _tidy(taxes.add(on_production, fill_value=0))),
        payments("output_subsidy **", "industry *", _tidy(on_products)),
    ]


def _shared(amounts: Amounts, weights: Amounts) -> pd.DataFrame:
    return pd.DataFrame({name: amounts * share for name, share in scaled(weights, 1.0).items()})


def _tidy(by_government: pd.DataFrame) -> pd.DataFrame:
    """Negligible cells join the province's."""
    small = by_government.where(by_government.abs() < _SMALLEST_CELL, 0.0)
    tidy = by_government - small
    tidy["PROV"] += small.sum(axis=1)
    return tidy
