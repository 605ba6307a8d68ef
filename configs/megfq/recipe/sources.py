"""The public source files, and the recipe's own tables. Money is in $ million."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from cgeblocks import DataError

Amounts: TypeAlias = "pd.Series[float]"

YEAR = 2011
QUEBEC, REST = REGIONS = ("QC", "ROC")
WORLD = "ROW"
_QUARTERS = ["q1", "q2", "q3", "q4"]


def table(name: str) -> pd.DataFrame:
    """One of the tables beside the code, indexed by its first column."""
    return pd.read_csv(Path(__file__).with_name("tables") / f"{name}.csv", index_col=0)


PRODUCTS = table("products")
CATEGORIES = table("categories")


def mixes(texts: pd.Series[Any]) -> pd.DataFrame:
    """Shares by label and entry, from texts such as `FOOD:88 FARM_FOREST:12`."""
    parts = {entry: dict(part.split(":") for part in text.split()) for entry, text in texts.items()}
    weights = pd.DataFrame(parts).astype(float).fillna(0.0)
    return weights / weights.sum()


def scaled(weights: Amounts, total: float) -> Amounts:
    return weights * (total / float(weights.sum()))


def by_region(quebec: float, canada: float) -> Amounts:
    """The rest of Canada is what Quebec leaves, as in the paper."""
    return pd.Series({QUEBEC: quebec, REST: canada - quebec})


class Sources:
    """The folder of source files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @cached_property
    def canada(self) -> pd.DataFrame:
        """The table for 2009, with its industries grouped as our products on both axes."""
        cells = self._csv("canada-iot-2009/total.csv", index_col=0).fillna(0.0) / 1e3
        prefixes = PRODUCTS["activities_2009"].str.split().explode()

        def group(code: str) -> str:
            return next(
                (str(name) for name, start in prefixes.items() if code.startswith(start)), code
            )

        return cells.groupby(group).sum().T.groupby(group).sum().T

    def canada_columns(self, pattern: str) -> Amounts:
        """The sum of the columns whose whole code fits a pattern, by row."""
        return self.canada.loc[:, self.canada.columns.str.fullmatch(pattern)].sum(axis=1)

    @cached_property
    def quebec_value_added(self) -> Amounts:
        rows = self._csv("quebec-accounts/gdp_by_industry.csv", dtype={"code": str})
        gdp = rows.set_index("code")[str(YEAR)]
        found: Amounts = PRODUCTS["gdp_2011"].map(lambda codes: gdp[codes.split()].sum())
        if abs(found.sum() / gdp["T001"] - 1) > 1e-4:
            raise DataError(
                f"The codes of products.csv cover {found.sum():.0f} of Quebec's GDP of "
                f"{gdp['T001']:.0f}. List each industry once."
            )
        return found

    @cached_property
    def quebec_spending(self) -> Amounts:
        return self._csv("quebec-accounts/gdp_expenditure.csv", index_col="estimate")[str(YEAR)]

    def income(self, line: str) -> Amounts:
        """A line of income-based GDP, or all those that start so, by region."""
        rows = self._incomes[self._incomes["Estimates"].str.startswith(line)]
        sums = rows.groupby("GEO")["VALUE"].sum()
        return by_region(sums["Quebec"], sums["Canada"])

    def accounts(self, lines: str) -> float:
        """A sum of Canada's sector accounts, by table and line: `0118-03:14 -0118-03:15`."""
        values = self._sector_accounts
        return float(
            sum(-values[key[1:]] if key[0] == "-" else values[key] for key in lines.split())
        )

    @cached_property
    def consumption(self) -> Amounts:
        """Canada's spending on each of our categories."""
        rows = self._csv("canada-accounts-2011/household_consumption.csv", index_col="line")
        year = rows[_QUARTERS].sum(axis=1).rename(str)
        return CATEGORIES["lines"].map(lambda lines: year[lines.split()].sum())

    @cached_property
    def trade(self) -> pd.DataFrame:
        """The flows of 2021 in each product's sector, by origin and destination."""
        flows = pd.read_parquet(self._path("provincial-iot-2021/bilateral_trade.parquet"))
        for side in ("source", "destination"):
            flows[side] = flows[side].map({"Quebec": QUEBEC, "Rest of World": WORLD}).fillna(REST)
        sums = flows.groupby(["sector", "source", "destination"])["value"].sum()
        wide = pd.DataFrame(sums.unstack(["source", "destination"]))
        return wide.loc[PRODUCTS["sector_2021"]].set_axis(PRODUCTS.index)

    @cached_property
    def commuters(self) -> pd.DataFrame:
        """The share of each region's jobs (columns) that each region's residents hold."""
        rows = self._csv("census-commuting-2016/98-400-X2016391_English_CSV_data.csv")
        home, work = (
            (rows[f"GEO_CODE ({place})"] // 100 == 24).map({True: QUEBEC, False: REST})
            for place in ("POR", "POW")
        )
        people = rows["Dim: Sex (3): Member ID: [1]: Total - Sex"]
        counts = pd.crosstab(home, work, people, aggfunc="sum")
        return counts / counts.sum()

    @cached_property
    def _incomes(self) -> pd.DataFrame:
        rows = self._csv(
            "statcan-provincial-accounts/factor_of_production_detail_StatCan.csv",
            usecols=["REF_DATE", "GEO", "Estimates", "VALUE"],
        )
        return rows[rows["REF_DATE"] == YEAR]

    @cached_property
    def _sector_accounts(self) -> Amounts:
        rows = self._csv("canada-accounts-2011/sector_accounts.csv")
        keys = rows["table"].str.removeprefix("36-10-") + ":" + rows["line"].astype(str)
        return rows.set_index(keys)[_QUARTERS].mean(axis=1)

    def _csv(self, name: str, **options: Any) -> pd.DataFrame:
        rows: pd.DataFrame = pd.read_csv(self._path(name), **options)
        return rows

    def _path(self, name: str) -> Path:
        if not (path := self._folder / name).is_file():
            raise DataError(f"The recipe needs {path}. Give the folder of source data that has it.")
        return path
