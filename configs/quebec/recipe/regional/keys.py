"""From the public sources to the small tables that are shipped."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from . import geography, industries, network, people

_METROPOLITAN_GDP = {
    "Montréal": "RANA-01 RANA-02 RANA-03",
    "Québec": "RANA-05",
    "Ottawa": "RANA-07",
    "Sherbrooke": "RANA-09",
    "Trois-Rivières": "RANA-11",
    "Saguenay": "RANA-13",
}


def estimate_keys(sources: Path) -> dict[str, pd.DataFrame]:
    """Each table under the name of its file."""
    towns = geography.municipalities(sources)
    pieces = geography.pieces(towns)
    within, outside = people.commuters(sources, pieces)
    residents = people.residents(sources, pieces, within.sum(axis=1) + outside)
    plants = industries.facilities(sources, towns)
    commuting = within.groupby("region").sum().T.groupby("region").sum().T
    commuting[people.REST_OF_CANADA] = outside.groupby("region").sum()
    attractiveness = network.regional_attractiveness(
        sources, pieces, geography.centres(sources, plants)
    )
    return {
        "regions": pd.Series(geography.NAMES).rename_axis("region").to_frame("name"),
        "divisions": geography.main_regions(pieces).to_frame("region"),
        "residents": residents,
        "commuting": commuting.round().rename_axis(index="residence", columns=None),
        "allocators": industries.allocators(sources, pieces, within, plants, residents),
        "attractiveness": attractiveness.rename_axis(index="origin", columns=None),
        "gdp-shares": _gdp_shares(sources),
    }


def write_keys(sources: Path, folder: Path) -> None:
    tables = estimate_keys(sources)
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", float_format="%.7g", lineterminator="\n")


def _gdp_shares(sources: Path) -> pd.DataFrame:
    """Each metropolitan area's share of GDP in 2014, the first year that is published."""
    gdp = pd.read_csv(sources / "quebec-accounts" / "gdp_by_cma.csv", index_col=0)["2014"]
    shares = {
        regions: gdp[gdp.index.str.startswith(name)].item() / gdp["Quebec"]
        for name, regions in _METROPOLITAN_GDP.items()
    }
    return pd.Series(shares).rename_axis("regions").to_frame("share")
