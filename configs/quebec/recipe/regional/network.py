"""The gravity model on the 98 census divisions and 17 outside cities, brought to the regions."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from cgeblocks_plugins.sam_tools import aggregate_attractiveness, attractiveness, distances

# The 2016 paper's value. It has no local preference, and the 2018 paper does not give its own.
_ELASTICITY = 2.5
_LOCAL_PREFERENCE = 0.0
# Most of a large division is empty: count at most this much of it, in km².
_SETTLED_AREA = 10_000.0
_CITY_AREA = 3_000.0
# Partner, latitude, longitude and metropolitan population in millions, all approximate. As in the
# papers, cities of the United States stand for the rest of the world.
_CITIES = {
    "Halifax": ("RDC", 44.65, -63.57, 0.4),
    "Moncton": ("RDC", 46.09, -64.78, 0.15),
    "Ottawa": ("RDC", 45.35, -75.75, 1.0),
    "Toronto": ("RDC", 43.65, -79.38, 5.9),
    "Sudbury": ("RDC", 46.49, -80.99, 0.17),
    "Winnipeg": ("RDC", 49.90, -97.14, 0.8),
    "Calgary": ("RDC", 51.05, -114.07, 1.4),
    "Vancouver": ("RDC", 49.28, -123.12, 2.5),
    "Boston": ("RDM", 42.36, -71.06, 4.8),
    "New York": ("RDM", 40.71, -74.01, 20.0),
    "Philadelphia": ("RDM", 39.95, -75.17, 6.1),
    "Washington": ("RDM", 38.91, -77.04, 6.1),
    "Detroit": ("RDM", 42.33, -83.05, 4.3),
    "Chicago": ("RDM", 41.88, -87.63, 9.5),
    "Atlanta": ("RDM", 33.75, -84.39, 5.8),
    "Houston": ("RDM", 29.76, -95.37, 6.8),
    "Los Angeles": ("RDM", 34.05, -118.24, 13.3),
}
# Output plus domestic demand in annex 4, in $ million.
_DOMESTIC = 606_400 + 643_600
# Exports and imports in the expenditure account.
_TRADE_LINES = {"RDC": ["23.27", "30.34"], "RDM": ["23.24", "30.31"]}


def regional_attractiveness(
    sources: Path, pieces: pd.DataFrame, centres: pd.DataFrame
) -> pd.DataFrame:
    """Origins by destinations. Places weigh their population times their side's share of trade."""
    file = sources / "quebec-accounts" / "gdp_expenditure.csv"
    spending = pd.read_csv(file, dtype={"hierarchy": str}).set_index("hierarchy")["2011"]
    trade = {partner: spending[lines].sum() for partner, lines in _TRADE_LINES.items()}
    cities = pd.DataFrame.from_dict(
        _CITIES, orient="index", columns=["region", "latitude", "longitude", "millions"]
    )
    outside = cities.pivot(columns="region", values="millions") * 1e6 * pd.Series(trade)
    inside = pieces["population_2016"].unstack("region") * _DOMESTIC
    places = pd.concat(
        [
            centres.assign(area=centres["area"].clip(upper=_SETTLED_AREA)),
            cities[["latitude", "longitude"]].assign(area=_CITY_AREA),
        ]
    )
    between_places = attractiveness(distances(places), _ELASTICITY, _LOCAL_PREFERENCE)
    weights = pd.concat([inside, outside]).fillna(0.0)
    between_regions: pd.DataFrame = aggregate_attractiveness(between_places, weights)
    return between_regions
