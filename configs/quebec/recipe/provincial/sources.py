"""The public source files, and the recipe's own mapping tables. Money is in $ million."""

from __future__ import annotations

from ast import literal_eval
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from cgeblocks import DataError

Amounts: TypeAlias = "pd.Series[float]"

YEAR = 2011
_QUARTERS = ["q1", "q2", "q3", "q4"]


def mapping(name: str) -> pd.DataFrame:
    """One of the tables beside the code, indexed by its first column; blanks stay empty text."""
    path = Path(__file__).with_name("tables") / f"{name}.csv"
    return pd.read_csv(path, index_col=0, keep_default_na=False, converters={"prefix": str})


PRODUCTS = mapping("products")
INDUSTRIES = mapping("industries")
ACTIVITIES = mapping("activities")
ASSETS = mapping("assets")


def product_shares(mixes: pd.Series[Any]) -> pd.DataFrame:
    """Products by entries, from texts such as `17-ALIM_BOIS:0.9 05-POISSON:0.1`."""
    shares = pd.DataFrame(0.0, PRODUCTS.index, mixes.index)
    for entry, text in zip(mixes.index, mixes, strict=True):
        for part in text.split():
            product, _, share = part.partition(":")
            shares.loc[product, entry] = float(share or 1)
    return shares


def classified(codes: pd.Index[str], dimension: str) -> pd.Index[str]:
    """The product or industry of NAICS-like codes, by their longest known prefix; else blank."""
    labels = mapping("naics")[dimension].to_dict()
    prefixes = sorted(map(str, labels), key=len, reverse=True)
    return pd.Index([next((labels[p] for p in prefixes if c.startswith(p)), "") for c in codes])


def by_product(table: pd.DataFrame) -> pd.DataFrame:
    """Rows with NAICS-like codes, added up into the 63 products."""
    summed = table.groupby(classified(table.index, "product")).sum()
    return summed.reindex(PRODUCTS.index, fill_value=0.0)


def by_industry(table: pd.DataFrame) -> pd.DataFrame:
    """Columns with NAICS-like codes, added up into the 44 industries."""
    summed = table.T.groupby(classified(table.columns, "industry")).sum()
    return summed.reindex(INDUSTRIES.index, fill_value=0.0).T


def scaled(amounts: Amounts, total: float) -> Amounts:
    return amounts * (total / float(amounts.sum()))


def column_shares(table: pd.DataFrame) -> pd.DataFrame:
    return (table / table.sum()).fillna(0.0)


class Sources:
    """The folder of source files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @cached_property
    def gdp_by_industry(self) -> Amounts:
        table = self._csv("quebec-accounts/gdp_by_industry.csv", dtype={"code": str})
        return table.set_index("code")[str(YEAR)]

    @cached_property
    def expenditure(self) -> Amounts:
        return self._csv("quebec-accounts/gdp_expenditure.csv", index_col="estimate")[str(YEAR)]

    @cached_property
    def income(self) -> Amounts:
        table = self._csv(
            "statcan-provincial-accounts/factor_of_production_detail_StatCan.csv",
            usecols=["REF_DATE", "GEO", "Estimates", "VALUE"],
        )
        quebec = table[(table["GEO"] == "Quebec") & (table["REF_DATE"] == YEAR)]
        return quebec.set_index("Estimates")["VALUE"]

    @cached_property
    def capital_expenditures(self) -> Amounts:
        table = self._csv("quebec-accounts/capital_expenditures_2011.csv")
        codes = table["industry"].str.extract(r"\[(.*)\]")[0]
        return table.set_index(codes)["capital_expenditures"]

    @cached_property
    def investment_2014(self) -> Amounts:
        name = "statcan-provincial-accounts/historical_gross_fixed_capital_formation.xlsx"
        table = pd.read_excel(self._path(name), index_col=0, engine="openpyxl").T
        return table["('QC', 2014)"].rename(lambda label: literal_eval(label)[0]) / 1e6

    @cached_property
    def quebec_2022(self) -> pd.DataFrame:
        return self._csv("quebec-iot-2022/value_added_output_quebec.csv", index_col=0)

    @cached_property
    def trade_2021(self) -> pd.DataFrame:
        return pd.read_parquet(self._path("provincial-iot-2021/bilateral_trade.parquet"))

    @cached_property
    def canada(self) -> pd.DataFrame:
        """Canada's industry-by-industry table for 2009."""
        return self._csv("canada-iot-2009/total.csv", index_col=0).fillna(0.0) / 1e3

    def canada_total(self, prefix: str) -> Amounts:
        """The sum of the columns of Canada's table whose code starts so, by row."""
        return self.canada.filter(regex=f"^{prefix}").sum(axis=1)

    @cached_property
    def consumption(self) -> Amounts:
        table = self._csv("canada-accounts-2011/household_consumption.csv", index_col="line")
        return table[_QUARTERS].sum(axis=1)

    @cached_property
    def sector_accounts(self) -> Amounts:
        """Canada's accounts, by the end of the table's number and the line: `0118-02:13`."""
        table = self._csv("canada-accounts-2011/sector_accounts.csv")
        keys = table["table"].str.removeprefix("36-10-") + ":" + table["line"].astype(str)
        return table.set_index(keys)[_QUARTERS].mean(axis=1)

    def merchandise(self, name: str) -> Amounts:
        """A file of trade by Harmonized System code, by product."""
        codes = self._csv("trade-by-product/hs6_to_product.csv", dtype=str).dropna()
        trade = self._csv(f"trade-by-product/{name}.csv", dtype={"hs6": str}).merge(codes)
        return by_product(trade.groupby(trade["product"].str[3:])[["value"]].sum())["value"] / 1e6

    @cached_property
    def us_make(self) -> pd.DataFrame:
        """Products by industries."""
        return by_industry(by_product(self._csv("us-bea-2012/make.csv", index_col=0).T))

    @cached_property
    def us_use(self) -> pd.DataFrame:
        """Products by the source's own users."""
        table = self._csv("us-bea-2012/use_producer_prices.csv", index_col=0)
        return by_product(table).clip(lower=0.0)

    @cached_property
    def us_margins(self) -> pd.DataFrame:
        return self._csv("us-bea-2012/margins.csv", dtype={"user": str, "commodity": str})

    def _csv(self, name: str, **options: Any) -> pd.DataFrame:
        table: pd.DataFrame = pd.read_csv(self._path(name), **options)
        return table

    def _path(self, name: str) -> Path:
        if not (path := self._folder / name).is_file():
            raise DataError(
                f"There is no file {path}. Give the folder of source data, "
                f"which holds {name.partition('/')[0]}."
            )
        return path
