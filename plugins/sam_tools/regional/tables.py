"""The user's tables for `sam regionalise`. Labels match whatever their letter case."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from cgeblocks import DataError, Sam, Table

from .keys import NAMED_KIND


class Spelling:
    """Gives a label the case that it first had, unless it is known exactly as it is."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._exact = sorted(known)
        self._first = {label.casefold(): label for label in self._exact}

    def __call__(self, label: str) -> str:
        return label if label in self._exact else self._first.setdefault(label.casefold(), label)


def names_of(sam: Sam, kind: str) -> set[str]:
    cells = sam.to_frame()
    return {*cells["row"][cells["row_kind"] == kind], *cells["col"][cells["col_kind"] == kind]}


def read_keys(table: Table, sam: Sam, place: Spelling) -> pd.DataFrame:
    """Long, with the columns region and value; or wide, with a column for each region."""
    labels = table.labels(["key", "name"])
    labels["key"] = labels["key"].str.lower()
    for key, kind in NAMED_KIND.items():
        chosen = labels["key"] == key
        labels.loc[chosen, "name"] = labels["name"][chosen].map(Spelling(names_of(sam, kind)))
    if {"region", "value"} & {*table.columns}:
        regions = table.labels(["region"])["region"].map(place)
        return labels.assign(region=regions, value=table.numbers("value"))
    by_region = [
        labels.assign(region=place(header), value=table.numbers(column))
        for column, header in zip(table.columns, table.headers, strict=True)
        if column not in ("key", "name", "total")
    ]
    if not by_region:
        raise DataError(f"{table.source} has no region. Add a column for each, after key and name.")
    return pd.concat(by_region, ignore_index=True)


def read_coordinates(table: Table, place: Spelling) -> pd.DataFrame:
    columns = {column: table.numbers(column) for column in ("latitude", "longitude")}
    if "area" in table.columns:
        columns["area"] = table.numbers("area", np.nan)
    table.require_distinct(["region"])
    return pd.DataFrame(columns, index=[*map(place, table.labels(["region"])["region"])])


def read_pairs(table: Table, ends: tuple[str, str], place: Spelling) -> pd.DataFrame:
    """A square table with NaN where nothing is given.

    The file is long, with the two columns `ends` and a value, or square with labels in front.
    """
    if ends[1] in table.columns:
        pairs = table.labels(ends).map(place)
        if len(repeated := np.flatnonzero(pairs.duplicated())):
            raise DataError(f"{table.place(repeated[0])} repeats an earlier row. Keep one of them.")
        long = pairs.assign(value=table.numbers("value"))
        places = pd.unique(pairs.to_numpy().ravel())
        wide = long.pivot(index=ends[0], columns=ends[1], values="value")
        return wide.reindex(index=places, columns=places)
    first, *others = table.columns
    if not others:
        raise DataError(
            f"{table.source} has one column. It needs {ends[0]}, {ends[1]} and value, or a row "
            "and a column for each region."
        )
    return pd.DataFrame(
        np.column_stack([table.numbers(column, np.nan) for column in others]),
        index=[*map(place, table.labels([first])[first])],
        columns=[*map(place, table.headers[1:])],
    )


def summary(sam: Sam) -> pd.DataFrame:
    """By region, a few totals in the SAM's units."""
    cells = sam.to_frame()
    to, by = cells["row_kind"], cells["col_kind"]
    across = cells["row_region"] != cells["col_region"]
    sums = {
        "value added": ((by == "industry") & (to != "intermediate"), "col_region"),
        "household income": (to == "household", "row_region"),
        "wages out": ((by == "labour") & across, "col_region"),
        "wages in": ((by == "labour") & across, "row_region"),
        "sales out": ((to == "product") & (by == "composite") & across, "row_region"),
        "purchases in": ((to == "product") & (by == "composite") & across, "col_region"),
    }
    columns = {
        title: cells[chosen].groupby(side)["value"].sum() for title, (chosen, side) in sums.items()
    }
    return pd.DataFrame(columns).fillna(0.0).rename_axis(index=None)
