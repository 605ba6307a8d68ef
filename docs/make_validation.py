"""Runs `quebec-2016`, and rewrites the tables of validation.md."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import cgeblocks
from cgeblocks import Results

PAGE = Path(__file__).with_name("validation.md")
LAST = 2025
# Each market's price and volume, and its partner.
MARKETS = {
    "Exports to the RoC": ("PE_PRODUCT", "EXD_PRODUCT", "RDC"),
    "Exports to the RoW": ("PE_PRODUCT", "EXD_PRODUCT", "RDM"),
    "Sales in Quebec": ("PL_PRODUCT", "DS_PRODUCT"),
    "Total supply": ("P_PRODUCT", "XS_PRODUCT"),
    "Imports from the RoC": ("PM_PRODUCT", "IM_PRODUCT", "RDC"),
    "Imports from the RoW": ("PM_PRODUCT", "IM_PRODUCT", "RDM"),
    "Purchases in Quebec": ("PD_PRODUCT", "DD_PRODUCT"),
    "Total demand": ("PCOMP_PRODUCT", "Q_PRODUCT"),
}
REAL = {"GDP": ("GDP_BP_REAL", "PIXGDP"), "Consumption": ("CT_REAL", "PIXCON")}
REAL |= {"Investment": ("GFCF_REAL", "PIXINV")}
REGIONAL = {"Real GDP": "GDP_BP_REAL", "Real investment": "INV_REAL", "Employment": "EMPLOYMENT"}


def ours(results: Results, table: int, row: str, column: str) -> float:
    def change(name: str, period: int, *labels: str) -> float:
        return float(results.change(name).loc[("oil", period, *labels)])

    if table in (3, 4):
        market, what = row.split(": ")
        price, volume, *partner = MARKETS[market]
        return change(price if what == "price" else volume, LAST, column, *partner)
    if table == 5:
        aggregate, what = column.split(": ")
        total = [] if aggregate == "Investment" else ["SUPRA"]
        real, deflator = (change(name, int(row), *total) for name in REAL[aggregate])
        nominal = real + deflator + real * deflator / 100
        return {"real": real, "deflator": deflator, "nominal": nominal}[what]
    if column in REGIONAL:
        return change(REGIONAL[column], LAST, row)
    gdp = results["GDP_BP"].xs(LAST, level="period").unstack("scenario")
    shares = 100 * gdp.loc[row] / gdp.loc["SUPRA"]
    return float(shares["oil"] - shares["baseline"])


def compared() -> pd.DataFrame:
    results = cgeblocks.run("quebec-2016", scenarios="oil")
    paper = pd.read_csv(PAGE.with_name("validation-paper.csv"), comment="#", dtype={"row": str})
    cells = paper[["table", "row", "column"]].itertuples(index=False)
    return paper.assign(ours=[ours(results, *cell) for cell in cells])


def markdown(cells: pd.DataFrame) -> Iterator[str]:
    columns = list(dict.fromkeys(cells["column"]))
    yield f"| | {' | '.join(columns)} |"
    yield "|---" + "|---:" * len(columns) + "|"
    for row, line in cells.groupby("row", sort=False):
        shown = dict.fromkeys(columns, "")
        for column, paper, found in line[["column", "value", "ours"]].itertuples(index=False):
            digits = 2 if column == "Share of GDP" else 1
            shown[column] = f"{found:z.{digits}f} ({paper:z.{digits}f})"
        yield f"| {row} | {' | '.join(shown.values())} |"


def page(cells: pd.DataFrame) -> str:
    def table(match: re.Match[str]) -> str:
        return "\n".join([match[1], *markdown(cells[cells["table"] == int(match[2])]), ""])

    return re.sub(r"(<!-- table (\d) -->)\n(?:\|.*\n)*", table, PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(compared()), encoding="utf-8", newline="\n")
