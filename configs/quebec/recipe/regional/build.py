"""From the provincial SAM and the shipped keys to the multiregional SAM and its parameters."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from cgeblocks import Sam, read_table
from cgeblocks_plugins.sam_tools import regionalise

from .location import value_added
from .mixed_income import with_mixed_income
from .people import REST_OF_CANADA

DATA = Path(__file__).parents[2] / "data"
_CONSOLIDATED = ["FED", "PROV", "RPC", "RRQ"]
_VALUE_ADDED = ["labour", "capital", "production_tax", "output_subsidy"]
_PUBLIC_SERVICES = ["59-G_ENSEIGN", "60-G_SANTE", "61-G_AFED", "62-G_APROV", "63-G_AMUN"]
# Buildings, housing, retail and public services hardly travel: only their net balance is traded.
_LOCAL_PRODUCTS = [
    *("13-CSTR_RES", "14-CSTR_N_RES", "15-CSTR_GENIE", "16-CSTR_REPAR", "46-LOY_IMP"),
    "37-DETAIL",
    *_PUBLIC_SERVICES,
]
# The projection ends in 2041; after that each region is assumed to change half as fast.
_LATER_PACE = 0.5


def write_data(data: Path, keys: Path, out: Path) -> None:
    sam = regional_sam(Sam.read(data / "provincial-sam.csv"), keys)
    split = with_mixed_income(sam, _table(data / "mixed-income.csv"))
    parameters = regional_parameters(_table(keys / "residents.csv"))
    out.mkdir(parents=True, exist_ok=True)
    sam.write(out / "sam.parquet")
    split.write(out / "sam-2016.parquet")
    parameters.to_csv(out / "regional-parameters.csv", index=False, lineterminator="\n")


def regional_sam(provincial: Sam, folder: Path) -> Sam:
    cells = provincial.to_frame()
    residents, commuting = _table(folder / "residents.csv"), _table(folder / "commuting.csv")
    abroad = _wages_abroad(cells, commuting)
    allocators = _table(folder / "allocators.csv")
    # With every digit, so that no imputed rent is left over to be traded.
    allocators.loc["32-PROPRIO"] = residents["disposable_income"]
    added = value_added(
        _paid(cells, _VALUE_ADDED, "industry").sum(),
        allocators,
        _table(folder / "gdp-shares.csv")["share"],
    )
    industries = added.div(added.sum(axis=1), axis=0)
    supply = _paid(cells, ["industry"], "product").T @ industries
    keys = {
        "industry": industries,
        "household": residents["disposable_income"].to_frame("").T,
        "wages_abroad": abroad.to_frame(REST_OF_CANADA).T,
        "public_consumption": supply.loc[_PUBLIC_SERVICES],
    }
    long = pd.concat(keys).stack().rename_axis(["key", "name", "region"])
    regional: Sam = regionalise(
        provincial,
        pd.Series(long, name="value").reset_index(),
        attractiveness=_table(folder / "attractiveness.csv"),
        commuting=commuting.drop(columns=REST_OF_CANADA),
        local_products=_LOCAL_PRODUCTS,
        consolidated=_CONSOLIDATED,
    )
    return regional


def _wages_abroad(cells: pd.DataFrame, commuting: pd.DataFrame) -> pd.Series[float]:
    """The census's commuters to other provinces earn Quebec's mean wage.

    It misses those with no usual place of work, so what is left is shared like all workers.
    """
    workers = commuting.sum(axis=1)
    abroad = _paid(cells, ["workforce"], "partner").to_numpy().sum()
    mean_wage = _paid(cells, ["household"], "workforce").to_numpy().sum() / workers.sum()
    counted: pd.Series[float] = commuting[REST_OF_CANADA] * mean_wage
    return counted + workers * float(max(abroad - counted.sum(), 0.0) / workers.sum())


def regional_parameters(residents: pd.DataFrame) -> pd.DataFrame:
    """Benchmark unemployment and persons, and their growth into each period."""
    projected = residents["growth_to_2041"]
    growth = {2011: residents["growth_to_2016"], 2017: projected, 2042: _LATER_PACE * projected}
    series = {("TCHO_O", ""): residents["unemployment"], ("PEOPLE_O", ""): residents["population"]}
    series |= {("n", str(year)): rate for year, rate in growth.items()}
    long = pd.Series(pd.concat(series, names=["parameter", "period"]), name="value")
    return pd.DataFrame(long.round(5).reset_index()[["parameter", "region", "period", "value"]])


def _paid(cells: pd.DataFrame, to: list[str], by: str) -> pd.DataFrame:
    chosen = cells[cells["row_kind"].isin(to) & (cells["col_kind"] == by)]
    return chosen.pivot_table("value", "row", "col", aggfunc="sum", fill_value=0.0)


def _table(file: Path) -> pd.DataFrame:
    """Numbers, labelled by the first column."""
    table = read_table(file)
    first, *others = table.columns
    numbers = dict(zip(table.headers[1:], map(table.numbers, others), strict=True))
    return pd.DataFrame(numbers, index=pd.Index(table.labels([first])[first]))
