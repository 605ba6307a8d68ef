"""Priors of trade with the rest of Canada (RDC) and the rest of the world (RDM)."""

from __future__ import annotations

import attrs
import pandas as pd

from .aggregate import Aggregate
from .demand import canada_demand
from .production import as_products
from .sources import PRODUCTS, Amounts, Sources, scaled
from .valuation import MARGINS, margin_rates, sales_taxes, with_total

PARTNERS = {"RDC": "provinces", "RDM": "countries"}

_GOODS = PRODUCTS["good"] == 1
_BOUGHT_BY_VISITORS = PRODUCTS.index.isin(["53-ARTS", "54-RESTO_HOTEL"])
_LARGEST_TRADED_SHARE = 0.9
_NEGLIGIBLE = 5.0
# The part of the sources' exports of trade and transport that is no margin on exported goods.
_DIRECT_EXPORTS = pd.Series(0.5, list(MARGINS.values())).reindex(PRODUCTS.index, fill_value=1.0)


@attrs.frozen(eq=False)
class Trade:
    """Tables have a row for each product. Exports and imports are at basic prices, by partner."""

    exports: pd.DataFrame
    imports: pd.DataFrame
    reexports: Amounts
    margin_rates: pd.DataFrame
    export_tax_rates: pd.DataFrame
    duties: Amounts


def partner_totals(sources: Sources, aggregate: Aggregate) -> tuple[Amounts, Amounts]:
    """Exports and imports by partner, both with re-exports."""
    observed = sources.expenditure
    exports = {p: observed[f"Exports to other {name}"] for p, name in PARTNERS.items()}
    imports = {p: observed[f"Imports from other {name}"] for p, name in PARTNERS.items()}
    bought = aggregate["partners", "composite"] + aggregate["partners", "exports"]
    sold = aggregate["exports", "partners"]
    return scaled(pd.Series(exports), sold), scaled(pd.Series(imports), bought)


def trade_priors(sources: Sources, aggregate: Aggregate, output: Amounts, demand: Amounts) -> Trade:
    def canada(columns: str) -> Amounts:
        return as_products(sources, sources.canada_total(columns).abs())

    sold = sources.merchandise("quebec_exports_hs6_2024").where(
        _GOODS, canada("INTEX") * output / canada("TOTAL")
    )
    bought = sources.merchandise("canada_imports_hs6_2014").where(_GOODS, canada("INTIM"))
    bought *= demand / canada_demand(sources)
    exports = {"RDC": _interprovincial(sources, "source", "destination", output), "RDM": sold}
    imports = {"RDC": _interprovincial(sources, "destination", "source", demand), "RDM": bought}
    exported = _sized(sources, pd.DataFrame(exports).mul(_DIRECT_EXPORTS, axis=0), "Exports", "to")
    imported = _sized(sources, pd.DataFrame(imports), "Imports", "from")

    passing = imported["RDM"] * _GOODS * (canada("INTRX") / canada("INTIM")).fillna(0.0)
    reexports = scaled(passing.mask(passing < _NEGLIGIBLE, 0.0), aggregate["partners", "exports"])
    rates = margin_rates(sources, "F04000")
    shipped = exported.sum(axis=1)
    rates *= aggregate["margins", "exports"] / (shipped / (1 + rates.sum(axis=1)) @ rates).sum()
    exported = exported.div(1 + rates.sum(axis=1), axis=0)
    exported["RDM"] = (exported["RDM"] - reexports).clip(lower=exported["RDM"] / 2)
    imported["RDM"] -= reexports
    exported, imported = _within(exported, output), _within(imported, demand)
    taxes = sales_taxes(exported.sum(axis=1) * _BOUGHT_BY_VISITORS)
    taxes = with_total(taxes, aggregate["governments", "exports"])
    return Trade(
        exports=exported,
        imports=imported,
        reexports=reexports,
        margin_rates=rates,
        export_tax_rates=taxes.div(exported.sum(axis=1), axis=0).fillna(0.0),
        duties=scaled(imported["RDM"] * PRODUCTS["duty"], aggregate["governments", "composite"]),
    )


def _interprovincial(sources: Sources, own: str, other: str, base: Amounts) -> Amounts:
    """The sector's 2021 share traded with other provinces, borne by its tradable products."""
    flows = sources.trade_2021[sources.trade_2021[own] == "Quebec"]
    traded = flows[~flows[other].isin(["Quebec", "Rest of World"])]
    shares = traded.groupby("sector")["value"].sum() / flows.groupby("sector")["value"].sum()
    sectors, tradable = PRODUCTS["sector_2021"], base * PRODUCTS["tradable"]
    within = base / tradable.groupby(sectors).transform("sum")
    amounts: Amounts = within * base.groupby(sectors).transform("sum") * sectors.map(shares)
    # Each product's own tradability is applied when the flows are sized.
    return amounts.where(tradable > 0, 0.0)


def _sized(sources: Sources, flows: pd.DataFrame, direction: str, word: str) -> pd.DataFrame:
    """Scaled to the observed totals of goods and of services, for each partner."""
    flows = flows.fillna(0.0).mul(PRODUCTS["tradable"], axis=0)
    for partner, name in PARTNERS.items():
        for kind, members in (("goods", _GOODS), ("services", ~_GOODS)):
            observed = sources.expenditure[f"{direction} of {kind} {word} other {name}"]
            flows.loc[members, partner] = scaled(flows[partner][members], observed)
    return flows


def _within(flows: pd.DataFrame, base: Amounts) -> pd.DataFrame:
    room = (_LARGEST_TRADED_SHARE * base / flows.sum(axis=1)).clip(upper=1.0).fillna(0.0)
    flows = flows.mul(room, axis=0)
    return flows.mask(flows < _NEGLIGIBLE, 0.0)
