"""Priors of intermediate and final demand, at purchasers' prices and in their parts."""

from __future__ import annotations

import attrs
import pandas as pd

from .aggregate import Aggregate
from .investment import asset_composition
from .production import Production, as_products
from .sources import (
    ASSETS,
    PRODUCTS,
    Amounts,
    Sources,
    column_shares,
    mapping,
    product_shares,
    scaled,
)
from .valuation import (
    SALES_TAXES,
    household_tax_rates,
    intermediate_taxes,
    margin_rates,
    sales_taxes,
    with_total,
    without_margins,
)

NEGLIGIBLE = 1.0
_SMALLEST_SHARE_OF_BUYER, _SMALLEST_SHARE_OF_PRODUCT = 0.001, 0.01
_SMALLEST_SHARE_OF_ASSET = 0.005
# Against the product's demand, so that removing inventory changes is a mild shock.
_LARGEST_STOCK_CHANGE = 0.04


@attrs.frozen(eq=False)
class Demand:
    """Tables have a row for each product."""

    purchases: pd.DataFrame  # by buyer, at purchasers' prices
    margins: pd.DataFrame
    taxes: pd.DataFrame

    @property
    def basic(self) -> Amounts:
        return self.purchases.sum(axis=1) - self.margins.sum(axis=1) - self.taxes.sum(axis=1)


def intermediate_demand(sources: Sources, aggregate: Aggregate, production: Production) -> Demand:
    basic = _pruned(without_margins(production.use))
    rates = margin_rates(sources, "[^F]")
    margins = with_total(rates.mul(basic.sum(axis=1), axis=0), aggregate["margins", "intermediate"])
    before_tax = basic.sum(axis=1) + margins.sum(axis=1)
    taxes = intermediate_taxes(before_tax, aggregate["governments", "intermediate"])
    price = ((before_tax + taxes.sum(axis=1)) / basic.sum(axis=1)).fillna(0.0)
    purchases = column_shares(basic.mul(price, axis=0)) * production.purchases
    change = (purchases.sum(axis=1) / (price * basic.sum(axis=1))).fillna(0.0)
    return Demand(purchases, margins.mul(change, axis=0), taxes.mul(change, axis=0))


def final_demand(
    sources: Sources,
    aggregate: Aggregate,
    production: Production,
    investment: pd.DataFrame,
    intermediate: Demand,
) -> Demand:
    """Buyers are agents, assets and `inventory`."""
    parts = [_households(sources, aggregate), _assets(sources, investment)]
    provided = _provided(sources, aggregate, production.make.sum(axis=1))
    purchases = pd.concat([*(part.purchases for part in parts), provided], axis=1)
    purchases["inventory"] = stock_changes(
        sources,
        "INVA",
        intermediate.basic + parts[0].basic + parts[1].basic,
        aggregate["final", "saving"] - investment.sum().sum(),
    )
    return Demand(
        purchases,
        with_total(parts[0].margins + parts[1].margins, aggregate["margins", "final"]),
        with_total(parts[0].taxes + parts[1].taxes, aggregate["governments", "final"]),
    )


def canada_demand(sources: Sources) -> Amounts:
    """Canada's domestic demand for each product, at basic prices."""
    return as_products(sources, sources.canada_total("TOTAL") - sources.canada_total("INT"))


def stock_changes(sources: Sources, column: str, demand: Amounts, total: float) -> Amounts:
    """Additions or withdrawals, in Canada's proportion to the demand for each good."""
    rates = as_products(sources, sources.canada_total(column).abs()) / canada_demand(sources)
    storable = (PRODUCTS["good"] == 1) & (PRODUCTS.index != "12-SERV_PUB")
    changes = scaled(demand * storable * rates.fillna(0.0).clip(upper=_LARGEST_STOCK_CHANGE), total)
    return changes.mask(changes < NEGLIGIBLE, 0.0)


def used_goods(sources: Sources, aggregate: Aggregate) -> Amounts:
    """Scrap and used equipment: their share in Canada of all supply out of stocks."""
    sold, withdrawn = -sources.canada["MEU0000"], -sources.canada["INVW000"]
    goods = as_products(sources, sold).rename({"36-GROS": "38-USAGE"}).groupby(level=0).sum()
    goods = goods.where(goods > 0.02 * goods.sum(), 0.0).reindex(PRODUCTS.index, fill_value=0.0)
    share = sold["TOTAL"] / (sold["TOTAL"] + withdrawn["TOTAL"])
    return scaled(goods, share * aggregate["saving", "composite"])


def _pruned(purchases: pd.DataFrame) -> pd.DataFrame:
    """Without the cells that matter neither to the buyer nor to the product."""
    minor = (column_shares(purchases) < _SMALLEST_SHARE_OF_BUYER) & (
        column_shares(purchases.T).T < _SMALLEST_SHARE_OF_PRODUCT
    )
    return purchases.mask(minor | (purchases < NEGLIGIBLE / 2), 0.0)


def _households(sources: Sources, aggregate: Aggregate) -> Demand:
    """Canada's basket."""
    categories = product_shares(mapping("consumption")["products"])
    basket = categories @ sources.consumption[categories.columns]
    spent = scaled(basket, aggregate["final", "households"])
    tax_rates, rates = household_tax_rates(), margin_rates(sources, "F01000")
    before_tax = spent / (1 + tax_rates.sum(axis=1))
    basic = before_tax / (1 + rates.sum(axis=1))
    return Demand(
        spent.to_frame("MEN"), rates.mul(basic, axis=0), tax_rates.mul(before_tax, axis=0)
    )


def _assets(sources: Sources, investment: pd.DataFrame) -> Demand:
    mix = without_margins(asset_composition(sources, investment))
    rates = margin_rates(sources, "F02[EN]")
    price = 1 + rates.sum(axis=1)
    mix = mix.mask(column_shares(mix) < _SMALLEST_SHARE_OF_ASSET, 0.0)
    purchases = column_shares(mix.mul(price, axis=0)) * investment.sum()
    canada = pd.DataFrame({a: sources.canada_total(c) for a, c in ASSETS["columns_2009"].items()}).T
    taxes = purchases @ (canada["PRM100000"] / canada["TOTAL"])
    basic = (purchases.sum(axis=1) - taxes) / price
    return Demand(purchases, rates.mul(basic, axis=0), sales_taxes(taxes / SALES_TAXES.sum()))


def _provided(sources: Sources, aggregate: Aggregate, output: Amounts) -> pd.DataFrame:
    """Non-market services, bought by those who provide them. School boards are local."""
    gdp = sources.gdp_by_industry
    schools = gdp["6111"] / gdp[["6111", "6112", "6113"]].sum()
    buyers = {
        "FED": "61-G_AFED",
        "PROV": f"59-G_ENSEIGN:{1 - schools} 60-G_SANTE 62-G_APROV",
        "LOC": f"59-G_ENSEIGN:{schools} 63-G_AMUN",
    }
    services = product_shares(pd.Series(buyers)).mul(output, axis=0)
    non_profit = (PRODUCTS.index == "58-SERV_ISBL") * aggregate["final", "firms"]
    return with_total(services, aggregate["final", "governments"]).assign(ISBL=non_profit)
