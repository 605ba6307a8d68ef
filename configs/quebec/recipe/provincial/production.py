"""Priors of each industry's output, inputs and value added.

They are built on the 103 activities of Canada's table, each sized by its GDP in Quebec, so that an
industry's structure reflects Quebec's own mix of activities.
"""

from __future__ import annotations

import attrs
import pandas as pd

from .aggregate import Aggregate
from .sources import (
    ACTIVITIES,
    INDUSTRIES,
    Amounts,
    Sources,
    by_industry,
    column_shares,
    product_shares,
    scaled,
)

_CANADA_ROWS = {
    "wages": ["PRM500000", "PRM600000"],
    "mixed": ["PRM700000"],
    "surplus": ["PRM800000"],
    "taxes": ["PRM400000"],
    "subsidies": ["PRM300000"],
}
_QUEBEC_COLUMNS = {
    "wages": ["wages_salaries", "employers_social_contributions"],
    "mixed": ["gross_mixed_income"],
    "surplus": ["gross_operating_surplus"],
    "taxes": ["tax_production"],
    "subsidies": ["subsidy_production"],
}
_PRIMARY = product_shares(ACTIVITIES["products"])
_HOUSING = ["BS53110", "BS5311A"]
# In the US, coke ovens, chemical plants and well drillers make some of these on the side.
_NEVER_SECONDARY = ["07-COMBUST", "08-MIN_METAL", "15-CSTR_GENIE", "23-PET_RAFF", "46-LOY_IMP"]
_SMALLEST_SECONDARY_SHARE = 0.003


@attrs.frozen(eq=False)
class Production:
    """Tables have a column for each industry."""

    make: pd.DataFrame
    use: pd.DataFrame  # at basic prices: margins are still purchases of trade and transport
    purchases: Amounts
    value_added: pd.DataFrame
    product_subsidies: Amounts
    rent_share: Amounts  # of mixed income; the rent of buildings rewards no labour


def production_priors(sources: Sources, aggregate: Aggregate) -> Production:
    canada = sources.canada[ACTIVITIES.index]
    parts = pd.DataFrame({part: canada.loc[rows].sum() for part, rows in _CANADA_ROWS.items()})
    gdp = _quebec_gdp(sources, aggregate, parts.sum(axis=1))
    per_dollar = _per_dollar_of_gdp(sources, parts.assign(output=canada.T["TOTAL"]))
    levels = per_dollar.mul(gdp, axis=0)
    output = scaled(levels.pop("output"), aggregate["industries", "products"])
    subsidies = scaled(
        output * canada.T["PRM200000"] / canada.T["TOTAL"],
        aggregate["governments", "industries"] - net_production_taxes(sources),
    )
    purchases = output - gdp - subsidies
    recipes = canada.loc[ACTIVITIES.index].copy()
    # Canada's engineering construction drills for oil and gas; Quebec's hardly does.
    recipes.loc["BS21300", "BS23C00"] = 0.0
    inputs = _summed(column_shares(recipes) * purchases)
    us_users = by_industry(sources.us_use)
    sums = _summed(pd.DataFrame({"purchases": purchases, "subsidies": subsidies}).T).T
    value_added = _summed(levels.T)
    rent = _summed(levels.T * levels.index.isin(_HOUSING))
    return Production(
        make=_make(sources, output),
        use=pd.DataFrame({j: as_products(sources, inputs[j], us_users[j]) for j in inputs}),
        purchases=sums["purchases"],
        value_added=value_added,
        product_subsidies=sums["subsidies"],
        rent_share=(rent.T["mixed"] / value_added.T["mixed"]).fillna(0.0),
    )


def net_production_taxes(sources: Sources) -> float:
    return float(sources.income["Taxes less subsidies on production"])


def as_products(sources: Sources, bought: Amounts, us_buyer: Amounts | None = None) -> Amounts:
    """Purchases from Canada's activities, as products.

    Where an activity makes several, the split leans to those that a like buyer takes in the US.
    """
    shares = _PRIMARY
    if us_buyer is not None:
        appetite = (us_buyer / sources.us_use["T007"]).fillna(0.0)
        # Exploration is investment, never an input.
        shares = column_shares(shares.mul(appetite + 1e-6, axis=0).drop(index="11-EXPLO_MINE"))
        shares = shares.reindex(_PRIMARY.index, fill_value=0.0)
    return shares @ bought[ACTIVITIES.index]


def _summed(by_activity: pd.DataFrame) -> pd.DataFrame:
    return by_activity.T.groupby(ACTIVITIES["industry"]).sum().reindex(INDUSTRIES.index).T


def _quebec_gdp(sources: Sources, aggregate: Aggregate, canada_gdp: Amounts) -> Amounts:
    """Activities that share their Quebec codes divide that GDP as they do in Canada."""
    codes = ACTIVITIES["gdp_2011"]
    observed = codes.map(lambda text: sources.gdp_by_industry[text.split("+")].sum() if text else 0)
    factors = aggregate["labour", "industries"] + aggregate["capital", "industries"]
    shared = observed * canada_gdp / canada_gdp.groupby(codes).transform("sum")
    return scaled(shared, factors + net_production_taxes(sources))


def _per_dollar_of_gdp(sources: Sources, canada: pd.DataFrame) -> pd.DataFrame:
    """Canada in 2009, averaged with Quebec in 2022 where that has a like industry."""
    table = sources.quebec_2022
    columns = _QUEBEC_COLUMNS | {"output": ["output_basic"]}
    quebec = pd.DataFrame({part: table[names].sum(axis=1) for part, names in columns.items()})
    like = {a: quebec.loc[c.split("+")].sum() for a, c in ACTIVITIES["output_2022"].items() if c}
    both = pd.concat([canada, pd.DataFrame(like).T])
    # A loss in one year is no normal return on capital.
    both["surplus"] = both["surplus"].clip(lower=0.0)
    ratios = both.div(both[list(_CANADA_ROWS)].sum(axis=1), axis=0)
    return ratios.groupby(level=0).mean().reindex(ACTIVITIES.index)


def _make(sources: Sources, output: Amounts) -> pd.DataFrame:
    """Business has the US's secondary products; the rest sells what it sells in Canada."""
    business = ACTIVITIES["non_market_product"] == ""
    primary = _summed(_PRIMARY * output * business)
    secondary = column_shares(sources.us_make).mask(primary > 0, 0.0)
    secondary.loc[_NEVER_SECONDARY] = 0.0
    secondary = secondary.mask(secondary < _SMALLEST_SECONDARY_SHARE, 0.0)
    market = primary * (1 - secondary.sum()) + secondary * primary.sum()

    sales = sources.canada_total("TOTAL")[output.index]
    provided = sources.canada_total("CE[NG]")[output.index] / sales
    research = sources.canada_total("IP")[output.index] / sales
    shares = _PRIMARY * (1 - provided - research)
    shares += product_shares(ACTIVITIES["non_market_product"]) * provided
    shares.loc["49-RetD"] += research
    return market + _summed(shares * output * ~business)
