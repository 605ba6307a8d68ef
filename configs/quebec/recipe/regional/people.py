"""Population, income, unemployment and commuting."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from cgeblocks_plugins.sam_tools import cross_entropy

from .geography import OUTSIDE_METROPOLITAN

REST_OF_CANADA = "RDC"
# The sources have no rate for 2011; Quebec's was close to this.
_UNEMPLOYMENT_2011 = 0.079
# The Labour Force Survey's name for each administrative region.
SURVEYED = {
    "01": "Bas-Saint-Laurent",
    "02": "Saguenay-Lac-Saint-Jean",
    "03": "Capitale-Nationale",
    "04": "Mauricie",
    "05": "Estrie",
    "06": "Montréal",
    "07": "Outaouais",
    "08": "Abitibi-Témiscamingue",
    "09": "Côte-Nord and Nord-du-Québec",
    "10": "Côte-Nord and Nord-du-Québec",
    "11": "Gaspésie-Îles-de-la-Madeleine",
    "12": "Chaudière-Appalaches",
    "13": "Laval",
    "14": "Lanaudière",
    "15": "Laurentides",
    "16": "Montérégie",
    "17": "Centre-du-Québec",
}


def commuters(sources: Path, pieces: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series[float]]:
    """Workers by piece of residence and piece of work, and residents who work in other provinces.

    The flows of 2016 are shared within a division by population, and moved to 2011 by the
    population of the place of residence.
    """
    file = sources / "census-commuting-2016" / "98-400-X2016391_English_CSV_data.csv"
    census = pd.read_csv(file, dtype=str).iloc[:, [1, 7, 13]]
    census = census.set_axis(["home", "work", "workers"], axis=1).astype({"workers": float})
    flows = census.pivot(index="home", columns="work", values="workers").fillna(0.0)
    division = pieces.index.get_level_values("division")
    people = pieces["population_2016"].groupby("division").transform("sum")
    living = flows.loc[division].set_axis(pieces.index)
    living = living.mul(pieces["population_2011"] / people, axis=0)
    within = living[division].set_axis(pieces.index, axis=1) * (pieces["population_2016"] / people)
    return within, living.loc[:, ~living.columns.isin(division)].sum(axis=1)


def residents(sources: Path, pieces: pd.DataFrame, workers: pd.Series[float]) -> pd.DataFrame:
    """By region: population, its yearly growth, disposable income ($ million) and unemployment."""
    folder = sources / "isq-regional"

    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, dtype={"code": str}).set_index("code")

    counts = pieces[["population_2011", "population_2016"]].groupby("region").sum()
    projection = table("population_2016_projection_2041.csv")
    start, end = (
        _reconciled(pieces["population_2016"], pieces, projection[year])
        for year in ("2016", "2041_reference_A")
    )
    per_head = pd.concat(
        table(f"disposable_income_per_capita_{areas}.csv")["2011"].drop("QC")
        for areas in ("admin_regions", "cmas")
    )
    heads = pd.concat(
        pieces.groupby(areas)["population_2011"].sum()
        for areas in ("administrative", "metropolitan")
    )
    income = _reconciled(pieces["population_2011"], pieces, (per_head * heads).dropna() / 1e6)

    survey = pd.read_csv(sources / "lfs-regions-2024" / "labour_force.csv").set_index("region")
    rate = survey["unemployment"] / survey["labour_force"]
    local = pieces["administrative"].map(SURVEYED).map(rate) + _UNEMPLOYMENT_2011 - rate["Quebec"]
    force = workers / (1 - local)
    return pd.DataFrame(
        {
            "population": counts["population_2011"],
            "growth_to_2016": (counts["population_2016"] / counts["population_2011"]) ** 0.2 - 1,
            "growth_to_2041": (end / start) ** (1 / 25) - 1,
            "disposable_income": income,
            "unemployment": 1 - workers.groupby("region").sum() / force.groupby("region").sum(),
        }
    )


def _reconciled(
    prior: pd.Series[float], pieces: pd.DataFrame, totals: pd.Series[float]
) -> pd.Series[float]:
    """By region, an amount that is known by administrative region and by metropolitan area."""
    where = [pieces["administrative"], pieces["metropolitan"]]
    by_area = prior.groupby(where).sum()
    administrative, metropolitan = (by_area.index.unique(level) for level in (0, 1))
    fitted: pd.Series[float] = cross_entropy(
        by_area * totals[administrative].sum() / by_area.sum(),
        row_totals=totals[administrative],
        column_totals=totals[metropolitan.drop(OUTSIDE_METROPOLITAN)],
    )
    region = pieces.reset_index().groupby(["administrative", "metropolitan"])["region"].first()
    return fitted.groupby(region).sum()
