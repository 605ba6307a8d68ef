"""What the economic accounts of 2011 say of each region, and Canada's structure scaled to it."""

from __future__ import annotations

import attrs
import pandas as pd

from cgeblocks_plugins.sam_tools import gras

from .sources import PRODUCTS, QUEBEC, REGIONS, REST, Amounts, Sources, by_region, scaled

ASSETS = {
    "HOUSING": "COH0000",
    "STRUCTURES": r"CO[BNG]\w{4}",
    "EQUIPMENT": r"ME\w{5}",
    "RESEARCH": r"IP\w{5}",
}
_FINAL = {"household": "PEC0000|CEN0000", "government": "CEG0000", "inventory": "INVA000", **ASSETS}
_FACTORS = {
    "wages": (["PRM500000"], "Wages and salaries"),
    "contributions": (["PRM600000"], "Employers' social contributions"),
    "mixed": (["PRM700000"], "Gross mixed income"),
    "production_tax": (["PRM300000", "PRM400000"], "Taxes less subsidies on production"),
}
_SURPLUS, _TAXES, _SUBSIDIES = "PRM800000", "PRM100000", "PRM200000"


@attrs.frozen(eq=False)
class Region:
    """A user is an activity, which is named after its product, or a kind of final demand."""

    factors: pd.DataFrame
    """Value added, by part and activity."""
    subsidies: Amounts
    """On products, by activity; negative."""
    taxes: Amounts
    """On products, by user."""
    federal_share: float
    """Of those taxes."""
    duties: float
    uses: pd.DataFrame
    """At basic prices, by product and user. Only the totals of final demand are known."""

    @property
    def primary_costs(self) -> Amounts:
        return self.factors.sum() + self.subsidies + self.taxes[PRODUCTS.index]


def consumption_shares(sources: Sources) -> Amounts:
    """The key by which Canada's amounts are shared where Quebec's are unknown."""
    quebec = sources.quebec_spending["Household final consumption expenditure"]
    return by_region(quebec / sources.accounts("0112-01:31"), 1.0)


def regions(sources: Sources) -> dict[str, Region]:
    final = {user: sources.canada_columns(pattern) for user, pattern in _FINAL.items()}
    canada = sources.canada[PRODUCTS.index].assign(**final)
    parts = pd.DataFrame({part: canada.loc[rows].sum() for part, (rows, _) in _FACTORS.items()})
    parts = parts.assign(surplus=canada.T[_SURPLUS]).loc[PRODUCTS.index].T

    net_taxes = sources.income("Taxes less subsidies on products")
    gdp = sources.income("Gross domestic product") - net_taxes
    quebec = scaled(sources.quebec_value_added, gdp[QUEBEC])
    value_added = {QUEBEC: quebec, REST: scaled(parts.sum(), gdp.sum()) - quebec}
    spending = _final_spending(sources, canada.T["TOTAL"])
    # Each user's column grows with its value added or its spending.
    sizes = pd.concat([parts.sum(), canada.loc["TOTAL", list(_FINAL)]])
    columns = {z: canada * (pd.concat([value_added[z], spending.loc[z]]) / sizes) for z in REGIONS}
    subsidy_factor = -sources.accounts("0118-01:3") / sum(
        each.loc[_SUBSIDIES].sum() for each in columns.values()
    )

    found = {}
    for region, share in consumption_shares(sources).items():
        z, own = str(region), columns[str(region)]
        incomes = pd.Series({part: sources.income(line)[z] for part, (_, line) in _FACTORS.items()})
        # The surplus takes the statistical discrepancy, as in the paper.
        incomes["surplus"] = gdp[z] - incomes.sum()
        prior = parts * (value_added[z] / parts.sum())
        subsidies = own.T[_SUBSIDIES][PRODUCTS.index] * subsidy_factor
        duties = share * sources.accounts("0477-02:14")
        taxes = scaled(own.T[_TAXES], net_taxes[z] - subsidies.sum() - duties)
        uses = own.loc[PRODUCTS.index].clip(lower=0.0)
        for user in _FINAL:
            uses[user] = scaled(uses[user], spending[user][z] - taxes[user])
        federal = share * sources.accounts("0118-02:2 -0477-02:14") / taxes.sum()
        factors = gras(prior, incomes, value_added[z])
        found[z] = Region(factors, subsidies, taxes, federal, duties, uses)
    return found


def _final_spending(sources: Sources, canada_2009: Amounts) -> pd.DataFrame:
    """At purchasers' prices, by region and user. Households' includes non-profit institutions'."""
    quebec, accounts = sources.quebec_spending, sources.accounts
    public = quebec["General governments final consumption expenditure"]
    stocks = quebec["Investment in inventories"] + quebec["Statistical discrepancy"]
    assets = scaled(
        canada_2009[list(ASSETS)], accounts("0112-01:44 0115-01:29 0116-01:41 0118-01:38")
    )
    housing = quebec["Residential structures"]
    own = scaled(assets.drop("HOUSING"), quebec["Gross fixed capital formation"] - housing)
    own["HOUSING"] = housing
    private = quebec["Final consumption expenditure"] - public
    return pd.DataFrame(
        {
            "household": by_region(private, accounts("0112-01:31 0115-01:18")),
            "government": by_region(public, accounts("0118-01:27")),
            "inventory": by_region(stocks, accounts("0112-01:47 0115-01:32 0116-01:44 0118-01:41")),
            **{asset: by_region(own[asset], assets[asset]) for asset in ASSETS},
        }
    )
