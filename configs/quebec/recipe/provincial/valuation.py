"""From basic to purchasers' prices: rates of margins and of taxes on products."""

from __future__ import annotations

import pandas as pd

from .sources import PRODUCTS, Amounts, Sources, by_product

MARGINS = {"wholesale": "36-GROS", "retail": "37-DETAIL", "transport": "39-TRANSPORT"}
# GST, and QST of 8.5% on a base that included the GST.
SALES_TAXES = pd.Series({"FED": 0.05, "PROV": 0.085 * 1.05})

_SOLD_IN_SHOPS = (PRODUCTS["good"] == 1) | PRODUCTS.index.isin(["41-PUB_AUDIO", "48-LOGICIELS"])
_EXCISES = PRODUCTS[["excise_FED", "excise_PROV"]].set_axis(SALES_TAXES.index, axis=1)
# The least part of a purchase of each margin product that is a service in its own right.
_DIRECT_SHARE = pd.Series({"36-GROS": 0.1, "37-DETAIL": 0.1, "39-TRANSPORT": 0.5})
_BUSINESS_FUEL_TAXED = 0.5


def margin_rates(sources: Sources, users: str) -> pd.DataFrame:
    """Products by margins, per dollar at basic prices, for the US users that fit a pattern."""
    table = sources.us_margins
    bought = table[table["user"].str.match(users) & (table["producers_value"] > 0)]
    sums = by_product(bought.set_index("commodity").drop(columns="user"))
    rates = sums[list(MARGINS)].div(sums["producers_value"], axis=0).rename(columns=MARGINS)
    return rates.fillna(0.0).clip(lower=0.0).mul(_SOLD_IN_SHOPS, axis=0)


def without_margins(basic: pd.DataFrame) -> pd.DataFrame:
    """Purchases at basic prices, less the trade and transport that came with goods."""
    return basic.mul(_DIRECT_SHARE.reindex(basic.index, fill_value=1.0), axis=0)


def sales_taxes(base: Amounts) -> pd.DataFrame:
    """Products by governments."""
    return pd.DataFrame({government: base * rate for government, rate in SALES_TAXES.items()})


def household_tax_rates() -> pd.DataFrame:
    """Per dollar before tax. Sales taxes apply on top of excises."""
    return _EXCISES + sales_taxes(PRODUCTS["taxable"] * (1 + _EXCISES.sum(axis=1)))


def intermediate_taxes(bought: Amounts, total: float) -> pd.DataFrame:
    """Fuel taxes, and the rest as sales taxes that businesses do not recover."""
    fuel = _EXCISES.mul(bought * (bought.index == "23-PET_RAFF") * _BUSINESS_FUEL_TAXED, axis=0)
    # Materials are bought by producers who recover the tax.
    services = (PRODUCTS["good"] == 0) | (PRODUCTS.index == "12-SERV_PUB")
    exposure = PRODUCTS["taxable"] * services.map({True: 1.0, False: 0.25})
    return fuel + with_total(sales_taxes(bought * exposure), total - fuel.sum().sum())


def with_total(table: pd.DataFrame, total: float) -> pd.DataFrame:
    return table * (total / float(table.sum().sum()))
