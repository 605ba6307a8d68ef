"""Parameter tables that follow their SAM when it is aggregated or split."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import product
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cgeblocks import DataError, Sam, read_table, suggest

from ..layout import some
from .dimensions import known_labels
from .mapping import Groups, groups, parts
from .weights import weights

Known = Mapping[str, Sequence[str]]

_EVER = -np.inf
# Most parameters are rates. These are amounts; the intercepts vary by the dimensions given.
_POPULATIONS = ("PEOPLE_O", "POP_O")
_INTERCEPTS = {
    "sh0": {"household", "region"},
    "ttdh0": {"government", "household", "region"},
    "tr0": {"government", "household", "region"},
    "ttdf0": {"government", "firm"},
}
_WEIGHTED_BY_POPULATION = ("n", "n_LS")


def read_parameters(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    table = read_table(path, having=("parameter", "value"), **options)
    labels = ["parameter", *(name for name in table.columns if name not in ("parameter", "value"))]
    table.require_distinct(labels)
    parameters = table.labels(labels).assign(value=table.numbers("value"))
    if (unnamed := parameters["parameter"] == "").any():
        raise DataError(f"{table.place(int(unnamed.argmax()))} names no parameter. Name it.")
    parameters.attrs["source"] = table.source
    return parameters


def aggregate_parameters(parameters: pd.DataFrame, sam: Sam, mapping: pd.DataFrame) -> pd.DataFrame:
    """Each group's mean, weighted by the flows of `sam` before it is aggregated."""
    layers = {
        str(name): [rows.drop(columns="parameter")]
        for name, rows in parameters.groupby("parameter", sort=False)
    }
    merged = aggregate_layers(layers, sam, mapping)
    tables = [table.assign(parameter=name) for name in merged for table in merged[name]]
    return _tidy(pd.concat(tables) if tables else parameters)


def aggregate_layers(
    parameters: Mapping[str, list[pd.DataFrame]], sam: Sam, mapping: pd.DataFrame
) -> dict[str, list[pd.DataFrame]]:
    """The same for a model's parameters, each of which is a list of tables that apply in order."""
    cells = sam.to_frame()
    known = known_labels(cells)
    merged = groups(mapping, known)
    result = dict(parameters)
    for name, layers in parameters.items():
        tables = [_by_dimension(name, layer, known) for layer in layers]
        _refuse_intercepts(name, tables, merged)
        if any(dim in merged for table in tables for dim in table.columns):
            people = _population(parameters, known) if name in _WEIGHTED_BY_POPULATION else None
            mean, incomplete = _mean(name, tables, cells, known, merged, people)
            if incomplete:
                raise DataError(
                    f"{layers[-1].attrs.get('source', 'The table of parameters')}: {name} is given "
                    f"for only some members of {some(incomplete)}, so the group's value is not "
                    "known. Give it for the others too; a row with blank labels covers them all."
                )
            mean.attrs = dict(layers[-1].attrs)
            result[name] = [mean]
    return result


def split_parameters(parameters: pd.DataFrame, sam: Sam, mapping: pd.DataFrame) -> pd.DataFrame:
    """Each part takes the values of its whole. `sam` is the one before the split."""
    known = known_labels(sam.to_frame())
    every = parts(mapping, known)
    tables = []
    for name, rows in parameters.groupby("parameter", sort=False):
        table = _by_dimension(str(name), rows.drop(columns="parameter"), known)
        _refuse_intercepts(str(name), [table], every)
        for dimension in [dimension for dimension in every if dimension in table]:
            found = [every[dimension].get(label, {label: 1.0}) for label in table[dimension]]
            table = table.loc[table.index.repeat([len(each) for each in found])]
            table = table.reset_index(drop=True)
            table[dimension] = [label for each in found for label in each]
            if name in _POPULATIONS:
                table["value"] *= np.array([share for each in found for share in each.values()])
        tables.append(table.assign(parameter=name))
    return _tidy(pd.concat(tables) if tables else parameters)


def _refuse_intercepts(name: str, tables: list[pd.DataFrame], changed: Collection[str]) -> None:
    if _INTERCEPTS.get(name, set()) & set(changed) and any(each["value"].any() for each in tables):
        raise DataError(
            f"{name} is a sum of money for each account, and cannot follow a change of accounts. "
            "Take it out of the table, and set it for the new labels under [parameters]."
        )


def _tidy(table: pd.DataFrame) -> pd.DataFrame:
    labels = [name for name in table.columns if name not in ("parameter", "value")]
    return table[["parameter", *labels, "value"]].fillna("").reset_index(drop=True)


def _by_dimension(name: str, layer: pd.DataFrame, known: Known) -> pd.DataFrame:
    """A table without its blank columns, and with its labels as the SAM spells them."""
    source = layer.attrs.get("source", "The table of parameters")
    text = layer.drop(columns="value").astype(object).fillna("").astype(str)
    table = layer[["value"]]
    for column in (str(column) for column in text.columns if (text[column] != "").any()):
        labels, dimension = text[column], column
        if column.startswith("index"):
            dimension = _only_dimension(f"{source}: {name}", labels, known)
        if dimension in known:
            spelling = {label.casefold(): label for label in ("", *known[dimension])}
            if unknown := [label for label in labels if label.casefold() not in spelling]:
                hint = suggest(unknown[0], known[dimension])
                raise DataError(
                    f"{source}: {name}: the SAM has no {dimension} {unknown[0]!r}. {hint}"
                )
            labels = labels.where(
                labels.isin(known[dimension]), labels.str.casefold().map(spelling)
            )
        table = table.assign(**{dimension: labels})
    return table.reset_index(drop=True)


def _only_dimension(place: str, labels: pd.Series[str], known: Known) -> str:
    used = set(labels.str.casefold()) - {""}
    fitting = [dim for dim in known if used <= {label.casefold() for label in known[dim]}]
    if not fitting and all(label.isdigit() for label in used):
        return "period"
    if len(fitting) != 1:
        raise DataError(
            f"{place}: the dimension of {some(sorted(used))} is not clear. Name the column after "
            "it: industry, product, household..."
        )
    return fitting[0]


def _population(
    parameters: Mapping[str, list[pd.DataFrame]], known: Known
) -> pd.Series[float] | None:
    """Each region's at the start, from the first parameter that has them all."""
    grid = pd.DataFrame({"region": known.get("region", [])})
    for name in (name for name in _POPULATIONS if name in parameters):
        tables = [_by_dimension(name, layer, known) for layer in parameters[name]]
        tables = [table.assign(period=_starts(name, table)) for table in tables]
        values = _resolved(tables, grid, min(table["period"].min() for table in tables))
        if np.isfinite(values).all():
            return pd.Series(values, index=grid["region"])
    return None


def _mean(
    name: str,
    tables: list[pd.DataFrame],
    cells: pd.DataFrame,
    known: Known,
    merged: Groups,
    people: pd.Series[float] | None,
) -> tuple[pd.DataFrame, list[str]]:
    """The mean of each group in each period, and the groups in which some value is missing."""
    columns = dict.fromkeys(column for table in tables for column in table.columns)
    dims = [column for column in columns if column not in ("value", "period")]
    if strange := [dim for dim in dims if dim not in known]:
        raise DataError(f"{name}: {strange[0]!r} is no dimension. {suggest(strange[0], known)}")
    grid = pd.DataFrame(product(*(known[dim] for dim in dims)), columns=dims)
    flows = weights(cells, name, grid)
    if people is not None and dims == ["region"]:
        flows = np.array(people.reindex(grid["region"]), dtype=np.float64)
    keys = [grid[dim].map(merged.get(dim, {})).fillna(grid[dim]) for dim in dims]
    tables = [table.assign(period=_starts(name, table)) for table in tables]
    means = []
    incomplete: dict[Any, None] = {}
    for period in sorted({start for table in tables for start in table["period"]}):
        values = _resolved(tables, grid, period)
        given = pd.Series(np.isfinite(values))
        # Where no member has the flow, the members count alike.
        has_flow = (given * flows).groupby(keys).transform("sum") > 0
        weight = given * np.where(has_flow, flows, 1.0)
        total = weight.groupby(keys).sum()
        mean = ((weight * np.nan_to_num(values)).groupby(keys).sum() / total)[total > 0]
        # Rounding must not take a mean off a value that all share, such as an elasticity of 1.
        members = pd.Series(values).groupby(keys)
        mean = mean.clip(members.min()[total > 0], members.max()[total > 0])
        mean = members.sum()[total > 0] if name in _POPULATIONS else mean
        lacking = (~given & (flows > 0)).groupby(keys).any() & (total > 0)
        incomplete |= dict.fromkeys(lacking.index[lacking])
        start = "" if period == _EVER else str(int(period))
        means.append(mean.rename("value").reset_index().assign(period=start))
    table = pd.concat(means, ignore_index=True)
    names = [" ".join(key) if isinstance(key, tuple) else key for key in incomplete]
    return table if (table["period"] != "").any() else table.drop(columns="period"), names


def _starts(name: str, table: pd.DataFrame) -> Any:
    if "period" not in table:
        return _EVER
    starts = pd.to_numeric(table["period"].replace("", "-inf"), errors="coerce")
    if starts.isna().any():
        bad = table["period"][starts.isna()].iloc[0]
        raise DataError(f"{name}: the period {bad!r} must be a whole number.")
    return starts


def _resolved(tables: list[pd.DataFrame], grid: pd.DataFrame, period: float) -> Any:
    """Each cell's value, or NaN: a later table wins, then more labels, then a later period."""
    values = np.full(len(grid), np.nan)
    for table in tables:
        dims = [dim for dim in grid.columns if dim in table]
        current = table[table["period"] <= period]
        alike: dict[tuple[int, float, tuple[str, ...]], list[int]] = {}
        for at, (start, *labels) in enumerate(current[["period", *dims]].to_numpy().tolist()):
            named = tuple(dim for dim, label in zip(dims, labels, strict=True) if label)
            alike.setdefault((len(named), start, named), []).append(at)
        for (_, _, named), members in sorted(alike.items()):
            rows = current.iloc[members]
            if named:
                rows = rows.drop_duplicates(list(named), keep="last")[[*named, "value"]]
                found = grid.merge(rows, how="left", on=list(named))["value"].to_numpy()
                values = np.where(np.isnan(found), values, found)
            else:
                values[:] = rows["value"].iloc[-1]
    return values
