"""Allocators: a first estimate of each region's share in each industry."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from cgeblocks_plugins.sam_tools import cross_entropy

from .geography import NAMES, OUTSIDE_METROPOLITAN
from .people import SURVEYED

# Each industry is a weighted mean of indicators. The weights are assumptions.
_FACTORIES = {"manufacturing": 0.7, "other_plants": 0.3}
_URBAN_FACTORIES = {"manufacturing": 0.4, "professional": 0.6}
BLENDS: dict[str, dict[str, float]] = {
    "01-AGRI": {"agriculture": 1},
    "02-FORET": {"forestry_fishing_mining": 0.5, "wood_plants": 0.5},
    "03-CHASSE": {"coast": 0.9, "rural": 0.1},
    "04-STAGR": {"agriculture": 0.5, "forestry_fishing_mining": 0.25, "wood_plants": 0.25},
    "05-MINES": {"mine_emissions": 0.5, "mines": 0.4, "construction": 0.1},
    "06-SER_PUB": {"utilities": 1},
    "07-CONSTRU": {"construction": 1},
    "08-ALIM": {"manufacturing": 0.75, "agriculture": 0.25},
    "09-TABAC_BOI": _URBAN_FACTORIES,
    "10-TEXT": _FACTORIES,
    "11-VETEM": _URBAN_FACTORIES,
    "12-BOIS": {"wood_plants": 0.8, "manufacturing": 0.2},
    "13-PAPIER": {"paper_emissions": 0.35, "paper_plants": 0.45, "manufacturing": 0.2},
    "14-IMPRESSION": _URBAN_FACTORIES,
    "15-RAFFIN": {"refinery_emissions": 0.87, "petroleum_plants": 0.13},
    "16-CHIMIE": {"chemical_plants": 0.8, "manufacturing": 0.2},
    "17-PLAST": {"plastics_plants": 0.6, "manufacturing": 0.4},
    "18-MIN_NMET": {"mineral_plants": 0.5, "manufacturing": 0.5},
    "19-METAL_PREM": {"aluminium_emissions": 0.57, "smelter_emissions": 0.14}
    | {"metal_plants": 0.14, "steel_emissions": 0.07, "steel_plants": 0.08},
    "20-METAL_PROD": _FACTORIES,
    "21-MACHINES": _FACTORIES,
    "22-ELECTRON": _URBAN_FACTORIES,
    "23-APP_ELEC": _FACTORIES,
    "24-MAT_TRANSP": {"vehicle_plants": 0.5, "manufacturing": 0.2, "professional": 0.3},
    "25-MEUBLES": _FACTORIES,
    "26-AUT_FAB": _FACTORIES,
    "27-GROS": {"trade": 0.4, "transportation": 0.3, "professional": 0.3},
    "28-DETAIL": {"trade": 0.6, "income": 0.4},
    "29-TRANSPORT": {"transportation": 1},
    "30-INFO_CULT": {"information_culture_recreation": 0.5, "professional": 0.5},
    "31-FIN_IMM": {"finance_real_estate": 0.7, "income": 0.3},
    "32-PROPRIO": {"income": 1},
    "33-SER_PROF": {"professional": 1},
    "34-SER_ADMIN": {"business_support": 1},
    "35-SER_ENSEIG": {"education": 1},
    "36-SANTE_AS": {"health": 1},
    "37-ARTS": {"information_culture_recreation": 1},
    "38-RESTO_HOTEL": {"accommodation_food": 1},
    "39-AUT_SERV": {"other_services": 1},
    "40-G_ENSEIGN": {"education": 1},
    "41-G_SANTE": {"health": 1},
    "42-G_AFED": {"federal": 1},
    "43-G_APROV": {"provincial": 1},
    "44-G_AMUN": {"population": 1},
}
_PLANTS = {
    "other_plants": "Other Manufacturing",
    "chemical_plants": "Chemicals",
    "wood_plants": "Wood Products",
    "plastics_plants": "Plastics and Rubber",
    "mines": "Mining and Quarrying",
    "paper_plants": "Pulp and Paper",
    "vehicle_plants": "Transportation Equipment Mfg.",
    "mineral_plants": "Cement, Lime and Other Non-Metallic Minerals",
    "steel_plants": "Iron and Steel",
    "petroleum_plants": "Petroleum and Coal Product Refining and Mfg.",
    "metal_plants": "Metals (Except Aluminum and Iron and Steel)",
}
_EMITTERS = {
    "mine_emissions": "212",
    "paper_emissions": "322",
    "refinery_emissions": "32411",
    "steel_emissions": "3311",
    "aluminium_emissions": "3313",
    "smelter_emissions": "3314",
}
# The census leaves out work at home and at no fixed address, which is usual in these sectors.
_AT_HOME = ["agriculture", "forestry_fishing_mining", "construction"]
_RURAL_SECTORS = ["agriculture", "forestry_fishing_mining"]
_RURAL_INTENSITY = 4.0
# The Magdalen Islands, the Gaspé coast and the lower North Shore.
_COAST = ["2401", "2402", "2403", "2404", "2405", "2498"]
_CAPITALS = {"federal": "RANA-07", "provincial": "RANA-05"}
_CAPITAL_INTENSITY = 5.0
_TIERS = {"911": "federal", "912": "provincial", "91A": "local"}
_LEAST_SHARE = 5e-4


def facilities(sources: Path, towns: pd.DataFrame) -> pd.DataFrame:
    """The pollutant inventory's facilities, with their division and region."""
    found = pd.read_csv(sources / "facilities" / "npri_quebec.csv", dtype={"csd": str})
    return found.join(towns[["division", "region"]], on="csd", how="inner")


def allocators(
    sources: Path,
    pieces: pd.DataFrame,
    commuting: pd.DataFrame,
    plants: pd.DataFrame,
    residents: pd.DataFrame,
) -> pd.DataFrame:
    """Shares by industry (rows) and region (columns)."""
    people = pieces["population_2011"]
    coastal = pieces.index.get_level_values("division").isin(_COAST)
    jobs = _jobs(sources, pieces, commuting)
    others = {
        "population": residents["population"],
        "income": residents["disposable_income"],
        "coast": people[coastal].groupby("region").sum(),
        "rural": people[pieces["metropolitan"] == OUTSIDE_METROPOLITAN].groupby("region").sum(),
    }
    active = plants[plants["last_report_year"] >= 2011]
    counts = pd.crosstab(active["region"], active["sector"])
    others |= {indicator: counts[sector] for indicator, sector in _PLANTS.items()}
    tiers = _administrations(sources, jobs["public_administration"], residents["population"])
    indicators = pd.concat([jobs, tiers, _emissions(sources, plants), pd.DataFrame(others)], axis=1)
    indicators = (indicators / indicators.sum()).reindex(list(NAMES)).fillna(0.0)
    weights = pd.DataFrame(BLENDS).T.reindex(columns=indicators.columns).fillna(0.0)
    shares = weights @ indicators.T
    shares = shares.where(shares >= _LEAST_SHARE, 0.0)
    return shares.div(shares.sum(axis=1), axis=0).rename_axis(index="industry", columns=None)


def _jobs(sources: Path, pieces: pd.DataFrame, commuting: pd.DataFrame) -> pd.DataFrame:
    """Jobs by region of work: each piece's workers, in the sectors of their survey region."""
    surveyed = pieces["administrative"].map(SURVEYED)
    survey = _survey(sources)
    mix = survey.div(survey.sum(axis=1), axis=0).reindex(surveyed).set_axis(pieces.index)
    workers = commuting.sum(axis=1)
    intensity = np.where(pieces["metropolitan"] == OUTSIDE_METROPOLITAN, _RURAL_INTENSITY, 1.0)
    mean = (intensity * workers).groupby(surveyed).sum() / workers.groupby(surveyed).sum()
    mix[_RURAL_SECTORS] = mix[_RURAL_SECTORS].mul(intensity / surveyed.map(mean), axis=0)
    jobs = commuting.T @ mix
    jobs[_AT_HOME] = mix[_AT_HOME].mul(workers, axis=0)
    return jobs.groupby("region").sum()


def _survey(sources: Path) -> pd.DataFrame:
    """Employment by survey region and sector, with its suppressed cells estimated."""
    file = sources / "lfs-regions-2024" / "employment_by_industry.csv"
    table = pd.read_csv(file, index_col="region", na_values="x")
    sectors = table.drop(columns=["total", "goods", "services"])
    known, province = sectors.drop("Quebec"), sectors.loc["Quebec"].astype(float)
    groups = {"goods": list(sectors.columns[:5]), "services": list(sectors.columns[5:])}
    filled = known.copy()
    for group, columns in groups.items():
        hidden = known[columns].isna()
        rows = (table[group].drop("Quebec") - known[columns].sum(axis=1))[hidden.any(axis=1)]
        down = (province[columns] - known[columns].sum())[hidden.any()]
        # Rounding leaves the two sides a little apart.
        estimate = cross_entropy(
            hidden.loc[rows.index, down.index].astype(float),
            row_totals=rows,
            column_totals=down * rows.sum() / down.sum(),
        )
        filled = filled.fillna(estimate)
    return filled


def _administrations(
    sources: Path, jobs: pd.Series[float], population: pd.Series[float]
) -> pd.DataFrame:
    """Public administration by tier. Each of the two upper tiers is drawn to its capital."""
    file = sources / "quebec-accounts" / "gdp_by_industry.csv"
    gdp = pd.read_csv(file, dtype={"code": str}).set_index("code")["2011"]
    size = gdp[list(_TIERS)].rename(_TIERS)
    prior = pd.DataFrame(np.outer(population, size), population.index, size.index)
    for tier, capital in _CAPITALS.items():
        prior[tier] *= np.where(prior.index == capital, _CAPITAL_INTENSITY, 1.0)
    prior = prior * size / prior.sum()
    scaled = jobs * size.sum() / jobs.sum()
    fitted: pd.DataFrame = cross_entropy(prior, row_totals=scaled, column_totals=size)
    return fitted


def _emissions(sources: Path, plants: pd.DataFrame) -> pd.DataFrame:
    """Large emitters, each in the region of the nearest facility whose municipality is known."""
    emitters = pd.read_csv(sources / "facilities" / "ghgrp_quebec.csv", dtype={"naics": str})
    north, east = (
        emitters[axis].to_numpy()[:, None] - plants[axis].to_numpy()
        for axis in ("latitude", "longitude")
    )
    east *= np.cos(np.radians(emitters[["latitude"]].to_numpy()))
    region = plants["region"].to_numpy()[np.hypot(north, east).argmin(axis=1)]
    tonnes = emitters["kt_co2e_2011"].fillna(emitters["kt_co2e_2021"])
    by_kind = {
        name: tonnes * emitters["naics"].str.startswith(code) for name, code in _EMITTERS.items()
    }
    return pd.DataFrame(by_kind).groupby(region).sum()
