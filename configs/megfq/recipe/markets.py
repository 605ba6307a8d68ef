"""Supply and use at basic prices in both regions, balanced by cross-entropy."""

from __future__ import annotations

import attrs
import pandas as pd

from cgeblocks_plugins.sam_tools import cross_entropy

from .sources import PRODUCTS, QUEBEC, REGIONS, REST, WORLD, Amounts, Sources
from .totals import Region

# Trade rests on a coarser and later source than inputs do, so it gives way first.
_TRADE_UNCERTAINTY = 4.0
# A smaller prior, in $ million, is noise of the scaling.
_SMALLEST = 0.05
_OUTSIDE = "outside"


@attrs.frozen(eq=False)
class Markets:
    uses: dict[str, pd.DataFrame]
    """By region: products by users."""
    trade: dict[tuple[str, str], Amounts]
    """By origin and destination. Imports include duties, and re-exports are left out."""
    reexports: dict[str, Amounts]


def balanced_markets(sources: Sources, regions: dict[str, Region]) -> Markets:
    growth = sum(each.factors.sum().sum() for each in regions.values()) / _value_added_2009(sources)
    exports, passing, imports = (
        growth * sources.canada_columns(f"{code}(US|NUS)")[PRODUCTS.index].abs()
        for code in ("INTEX", "INTRX", "INTIM")
    )
    # What the re-exports' column holds of services is their margins, which Canada does produce.
    goods = passing * PRODUCTS["good"]
    trade = _trade_prior(
        sources, regions, exports + passing - goods, (imports - goods).clip(lower=0)
    )
    bought = trade[WORLD, QUEBEC] + trade[WORLD, REST]
    reexports = {z: (goods * trade[WORLD, z] / bought).fillna(0.0) for z in REGIONS}

    cells: dict[tuple[str, str], float] = {}
    for z, region in regions.items():
        for user, column in region.uses.items():
            kept = column[column >= _SMALLEST]
            cells |= {(f"market {p} {z}", f"user {user} {z}"): value for p, value in kept.items()}
            if user not in PRODUCTS.index:
                cells[f"user {user} {z}", _OUTSIDE] = column.sum()
        cells |= {(_OUTSIDE, f"user {p} {z}"): cost for p, cost in region.primary_costs.items()}
    known = [key for key in cells if _OUTSIDE in key]
    keys = {pair: [_cell(p, *pair) for p in PRODUCTS.index] for pair in trade}
    for pair, flows in trade.items():
        cells |= dict(zip(keys[pair], flows.where(flows >= _SMALLEST, 0.0), strict=True))
    prior = pd.Series(cells)

    quebec, passed = sources.quebec_spending, reexports[QUEBEC].sum()
    # Quebec's purchases from the other provinces follow from the rest of its accounts.
    totals = {
        (QUEBEC, WORLD): quebec["Exports to other countries"] - passed,
        (WORLD, QUEBEC): quebec["Imports from other countries"] - passed + regions[QUEBEC].duties,
        (QUEBEC, REST): quebec["Exports to other provinces"],
    }
    traded = prior.index.isin([key for each in keys.values() for key in each])
    result = cross_entropy(
        prior,
        fixed=prior.index.isin(known),
        subtotals={
            f"{o} to {d}": (prior.index.isin(keys[o, d]), total) for (o, d), total in totals.items()
        },
        uncertainty=1 + (_TRADE_UNCERTAINTY - 1) * traded,
    ).to_dict()

    def uses(z: str) -> pd.DataFrame:
        users = regions[z].uses.columns
        rows = [
            [result.get((f"market {p} {z}", f"user {u} {z}"), 0.0) for u in users]
            for p in PRODUCTS.index
        ]
        return pd.DataFrame(rows, PRODUCTS.index, users)

    trade = {
        pair: pd.Series([result.get(key, 0.0) for key in keys[pair]], PRODUCTS.index)
        for pair in trade
    }
    return Markets({z: uses(z) for z in REGIONS}, trade, reexports)


def _cell(product: str, origin: str, destination: str) -> tuple[str, str]:
    return (
        _OUTSIDE if origin == WORLD else f"user {product} {origin}",
        _OUTSIDE if destination == WORLD else f"market {product} {destination}",
    )


def _value_added_2009(sources: Sources) -> float:
    rows = sources.canada.index.str.fullmatch("PRM[3-8]00000")
    return float(sources.canada.loc[rows, PRODUCTS.index].sum().sum())


def _trade_prior(
    sources: Sources, regions: dict[str, Region], exports: Amounts, imports: Amounts
) -> dict[tuple[str, str], Amounts]:
    """A sector's flows are shared by its products' part in the seller's output and buyer's use."""

    def in_sector(amounts: Amounts) -> Amounts:
        return amounts / amounts.groupby(PRODUCTS["sector_2021"]).transform("sum")

    output = {
        z: each.uses[PRODUCTS.index].sum() + each.primary_costs for z, each in regions.items()
    }
    sells = {z: in_sector(output[z]) for z in REGIONS}
    buys = {z: in_sector(regions[z].uses.sum(axis=1)) for z in REGIONS}
    at_home = output[QUEBEC] + output[REST] - exports
    groups = (
        ({(o, WORLD): sells[o] for o in REGIONS}, exports),
        ({(WORLD, d): buys[d] for d in REGIONS}, imports),
        ({(o, d): sells[o] * buys[d] for o in REGIONS for d in REGIONS}, at_home),
    )
    prior: dict[tuple[str, str], Amounts] = {}
    for parts, total in groups:
        weights = {pair: sources.trade[pair] * part for pair, part in parts.items()}
        whole = pd.DataFrame(weights).sum(axis=1)
        prior |= {pair: (total * each / whole).fillna(0.0) for pair, each in weights.items()}
    return prior
