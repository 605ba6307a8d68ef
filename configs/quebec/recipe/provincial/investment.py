"""Investment by industry and asset, the products in each asset, and depreciation rates."""

from __future__ import annotations

import pandas as pd

from cgeblocks import DataError

from .production import as_products
from .sources import ASSETS, INDUSTRIES, Amounts, Sources, column_shares, scaled

ROADS = "INF_ROUT"
# The growth at which a steady-state stock of capital is inferred from investment.
GROWTH = 0.01
# The net returns that a business's investment may imply; see `with_plausible_returns`.
LOWEST_RETURN, HIGHEST_RETURN = 0.0, 0.30

_PROVINCIAL_ENGINEERING_IN_ROADS = 0.9
_PUBLIC = INDUSTRIES["public"] == 1


def investment_prior(sources: Sources, used_goods: float) -> pd.DataFrame:
    """Industries by assets. The accounts' investment is net of the used goods that it sells."""
    spent, observed = _surveyed(sources), sources.expenditure
    private, public = spent.mul(~_PUBLIC, axis=0), spent.mul(_PUBLIC, axis=0)
    business = pd.Series(
        {
            "CO": observed["Non-residential structures"],
            "ME": observed["Machinery and equipment"] + used_goods,
            "IP": observed["Intellectual property products"],
        }
    )
    non_profit = observed[
        "Non-profit institutions serving households' gross fixed capital formation"
    ]
    private = column_shares(private) * scaled(business, business.sum() + non_profit)
    public *= observed["General governments gross fixed capital formation"] / public.sum().sum()

    buildings = INDUSTRIES["investor_2009"].map(lambda code: _building_share(sources, code))
    assets = pd.DataFrame(0.0, INDUSTRIES.index, ASSETS.index)
    for owner, table in (("PRI", private), ("PUB", public)):
        assets[f"BNRES_{owner}"] = table["CO"] * buildings
        assets[f"GENIE_{owner}"] = table["CO"] * (1 - buildings)
        assets[f"MM_{owner}"], assets[f"PI_{owner}"] = table["ME"], table["IP"]
    assets["BRES"] = scaled(_dwellings(sources), observed["Residential structures"])
    assets[ROADS] = _roads(sources, assets)
    assets["GENIE_PUB"] -= assets[ROADS]
    return assets.mask(assets < 1.0, 0.0)


def asset_composition(sources: Sources, investment: pd.DataFrame) -> pd.DataFrame:
    """Products by assets, as shares at basic prices; margins are still trade and transport."""
    us = sources.us_use
    mix = pd.DataFrame(0.0, us.index, ASSETS.index)
    us_buyers = {"BRES": ["F02R00"], "MM_PRI": ["F02E00"], "MM_PUB": ["F07E00", "F10E00"]}
    for asset, buyers in us_buyers.items():
        bought = sources.canada_total(ASSETS["columns_2009"][asset])
        mix[asset] = as_products(sources, bought, us[buyers].sum(axis=1))
    mix.loc["14-CSTR_N_RES", ["BNRES_PRI", "BNRES_PUB"]] = 1.0
    mix.loc["15-CSTR_GENIE", ["GENIE_PRI", "GENIE_PUB", ROADS]] = 1.0
    knowledge = ["48-LOGICIELS", "49-RetD"]
    exploration = column_shares(investment)["PI_PRI"]["05-MINES"]
    mix.loc[knowledge, "PI_PRI"] = scaled(us.loc[knowledge, "F02N00"], 1 - exploration)
    mix.loc["11-EXPLO_MINE", "PI_PRI"] = exploration
    mix.loc[knowledge, "PI_PUB"] = us.loc[knowledge, ["F07N00", "F10N00"]].sum(axis=1)
    return column_shares(mix.clip(lower=0.0))


def depreciation_rates(investment: pd.DataFrame) -> Amounts:
    """Each industry's mean of its assets' rates, weighted by their steady-state stocks."""
    stocks = _stocks(investment)
    return stocks @ ASSETS["delta"][stocks.columns] / stocks.sum(axis=1)


def with_plausible_returns(investment: pd.DataFrame, capital_income: Amounts) -> pd.DataFrame:
    """Move investment between businesses until each implies a net return within the bounds.

    The model infers the stock of capital from one year's investment, so an unusual year would give
    an absurd return. Each asset keeps its total. Public investment follows no return, and stays.
    """
    moved = investment[~_PUBLIC]
    asset_totals = moved.sum()
    for _ in range(500):
        delta = depreciation_rates(moved)
        gross = capital_income[~_PUBLIC] / _stocks(moved).sum(axis=1)
        factor = gross / gross.clip(delta + LOWEST_RETURN, delta + HIGHEST_RETURN)
        if (factor - 1).abs().max() < 1e-10:
            return pd.concat([moved, investment[_PUBLIC]])
        moved = column_shares(moved.mul(factor, axis=0)) * asset_totals
    raise DataError(
        f"No allocation of investment gives {(factor - 1).abs().idxmax()} a plausible return. "
        "Check its capital income, and the depreciation rates in assets.csv."
    )


def _stocks(investment: pd.DataFrame) -> pd.DataFrame:
    productive = ASSETS["delta"].drop(ROADS)
    return investment[productive.index] / (GROWTH + productive)


def _surveyed(sources: Sources) -> pd.DataFrame:
    """Construction, machinery and intellectual property in 2014; tangibles rebased to 2011."""

    def added(amounts: Amounts, codes: str, prefix: str = "") -> float:
        return float(amounts[amounts.index.isin([prefix + c for c in codes.split("+")])].sum())

    investors, sectors = INDUSTRIES["investor_2014"], INDUSTRIES["sector_2011"]
    spent = pd.DataFrame(
        {
            kind: [added(sources.investment_2014, codes, kind) for codes in investors]
            for kind in ("CO", "ME", "IP")
        },
        INDUSTRIES.index,
    )
    in_2011 = sectors.map(lambda codes: added(sources.capital_expenditures, codes))
    in_2014 = (spent["CO"] + spent["ME"]).groupby(sectors).transform("sum")
    spent[["CO", "ME"]] = spent[["CO", "ME"]].mul((in_2011 / in_2014).fillna(0.0), axis=0)
    return spent


def _building_share(sources: Sources, investor: str) -> float:
    if not investor:
        return 0.0
    bought = sources.canada[f"CO{investor}"]
    buildings = bought["BS23A00"] + bought["BS23B00"]
    return float(buildings / (buildings + bought["BS23C00"]))


def _dwellings(sources: Sources) -> Amounts:
    """The GDP of owner-occupied and of rented dwellings."""
    gdp, canada = sources.gdp_by_industry, sources.canada
    rented = gdp["5311"] * canada["PEC0000"]["BS53110"] / canada["TOTAL"]["BS53110"]
    dwellings = pd.Series({"32-PROPRIO": gdp["5311A"], "31-FIN_IMM": rented})
    return dwellings.reindex(INDUSTRIES.index, fill_value=0.0)


def _roads(sources: Sources, assets: pd.DataFrame) -> Amounts:
    """Roads take transport's share of the GDP of engineering construction."""
    share = sources.gdp_by_industry["23C1"] / sources.gdp_by_industry["23C"]
    roads = share * assets[["GENIE_PRI", "GENIE_PUB"]].sum().sum()
    provincial = _PROVINCIAL_ENGINEERING_IN_ROADS * assets["GENIE_PUB"]["43-G_APROV"]
    built = pd.Series({"43-G_APROV": provincial, "44-G_AMUN": roads - provincial})
    return built.reindex(INDUSTRIES.index, fill_value=0.0)
