"""The user's tables for `sam regionalise`. Labels match whatever their letter case."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from cgeblocks import DataError, Sam, Table

from ..layout import named
from .gravity import distances
from .keys import NAMED_KIND, Keys, square

_TOTAL = re.compile(r"(grand )?tota(l|ls|ux)( général)?|sum|somme", re.IGNORECASE)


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


@contextmanager
def _naming(table: Table) -> Iterator[None]:
    """Put the file's name in front of the errors of functions that see only its numbers."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{table.source}: {error}") from None


def read_keys(table: Table, sam: Sam, place: Spelling) -> pd.DataFrame:
    """Long, with the columns region and value; or wide, with a column for each region."""
    if "key" not in table.columns:
        raise DataError(
            f"{table.source} has no column 'key'. Its header is key, name, and then one column "
            "for each region; its first row can be `industry`, with a blank name."
        )
    labels = table.labels([column for column in ("key", "name") if column in table.columns])
    labels = labels.reindex(columns=["key", "name"], fill_value="")
    labels["key"] = labels["key"].str.lower()
    if len(blank := np.flatnonzero(labels["key"] == "")):
        raise DataError(f"{table.place(blank[0])} has no key. Write it on every row.")
    names = {kind: names_of(sam, kind) for kind in NAMED_KIND.values()}
    for key, kind in NAMED_KIND.items():
        chosen = labels["key"] == key
        labels.loc[chosen, "name"] = labels["name"][chosen].map(Spelling(names[kind]))
    if {"region", "value"} & {*table.columns}:
        regions = table.labels(["region"])["region"].map(place)
        keys = labels.assign(region=regions, value=table.numbers("value"))
    else:
        keys = labels.join(_by_region(table, ("key", "name"), place))
    with _naming(table):
        Keys(keys, names)
    return keys


def _by_region(
    table: Table, labels: Collection[str], place: Spelling, blank: float | None = None
) -> pd.DataFrame:
    """The numbers of the other columns, without a total."""
    headers = {
        column: place(header)
        for column, header in zip(table.columns, table.headers, strict=True)
        if column not in labels and not _TOTAL.fullmatch(column)
    }
    if not headers:
        raise DataError(f"{table.source} has no region. Add a column for each.")
    return pd.DataFrame(table.matrix(list(headers), blank), columns=list(headers.values()))


def read_coordinates(table: Table, place: Spelling) -> pd.DataFrame:
    """The distances between the places of a table."""
    if other := [name for name in table.columns if re.match(r"area.|superficie|surface", name)]:
        raise DataError(f"{table.source} has the column {other[0]!r}. Name it area, in km².")
    columns = ["latitude", "longitude", *["area"] * ("area" in table.columns)]
    _require_distinct(table, regions := pd.Index(named(table, ["region"])["region"].map(place)))
    points = pd.DataFrame(table.matrix(columns, np.nan), regions, columns)
    with _naming(table):
        return distances(points)


def read_distances(table: Table, place: Spelling, partners: Collection[str]) -> pd.DataFrame:
    """One direction stands for both. Nothing needs the distances between partners."""
    apart = _pairs(table, ("origin", "destination"), place)
    apart = apart.fillna(apart.T)
    abroad = apart.index.isin(list(partners))
    apart = apart.mask(np.outer(abroad, abroad), apart.max(axis=None))
    apart = apart.mask(np.eye(len(apart), dtype=bool) & apart.isna(), 0.0)
    with _naming(table):
        square(apart, list(apart.index), "The distances")
    return apart


def read_commuting(table: Table, place: Spelling) -> pd.DataFrame:
    workers = _pairs(table, ("residence", "work"), place)
    if len(absent := workers.index[np.isnan(np.diag(workers))]):
        raise DataError(
            f"{table.source} does not say how many both live and work in {absent[0]!r}. Add them: "
            "the table counts all workers, not only those who commute."
        )
    with _naming(table):
        square(workers := workers.fillna(0.0), list(workers.index), "The commuting table")
    return workers


def _pairs(table: Table, ends: tuple[str, str], place: Spelling) -> pd.DataFrame:
    """A table with the same places down and across, and NaN where nothing is given.

    The file is long, with the two columns `ends` and a value, or square with labels in front.
    """
    first = table.columns[0]
    if {*ends} <= {*table.columns}:
        rest = [column for column in table.columns if column not in ends]
        values = table.numbers(rest[0] if len(rest) == 1 else "value")
        index = pd.MultiIndex.from_frame(named(table, ends).map(place))
        _require_distinct(table, index)
        places = pd.unique(index.to_frame().to_numpy().ravel())
        return pd.Series(values, index).unstack().reindex(index=places, columns=places)
    labels = pd.Index(named(table, [first])[first].map(place))
    if first == ends[1] or not any(place(header) in labels for header in table.headers[1:]):
        raise DataError(
            f"{table.source} needs the columns {ends[0]}, {ends[1]} and value; or a row for each "
            f"{ends[0]}, with its name in front, and a column for each {ends[1]}."
        )
    _require_distinct(table, labels)
    wide = _by_region(table, [first], place, np.nan).set_axis(labels)
    wide = wide.drop([label for label in labels if _TOTAL.fullmatch(label)])
    if len(lone := wide.index.symmetric_difference(wide.columns)):
        raise DataError(f"{table.source}: {lone[0]!r} needs both a row and a column, spelt alike.")
    return wide[wide.index]


def _require_distinct(table: Table, labels: pd.Index[Any]) -> None:
    if len(repeated := np.flatnonzero(labels.duplicated())):
        raise DataError(f"{table.place(repeated[0])} repeats an earlier row. Keep one of them.")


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
