"""Numbers by label and period, from TOML or from a file, laid over a symbol's cells."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._algebra.cells import Cells, Mask, Positions
from .._algebra.graph import Vector
from .._config.entries import File, is_number, type_problem
from .._config.merging import Source
from .._data.tables import read_table
from .._errors import ConfigError, DataError, suggest

_NEAR = 100
_EVERY = ("default", "*")
_PERIOD = re.compile(r"-?\d+")


def read_values(file: File) -> pd.DataFrame:
    """A long table: label columns, then `value`."""
    table = read_table(file.path, **file.options)
    if "value" not in table.columns:
        raise DataError(
            f"{file.path} has no column 'value'. Give one column per dimension, then value."
        )
    keys = [column for column in table.columns if column != "value"]
    frame = table.labels(keys) if keys else pd.DataFrame(index=range(len(table)))
    if keys:
        table.require_distinct(keys)
    elif len(table) > 1:
        raise DataError(f"{file.path} has several values and no labels. Add a column of labels.")
    frame = frame.assign(value=table.numbers("value"))
    frame.attrs = {"source": str(file.path), "shipped": file.source.shipped}
    return frame


def as_table(name: str, value: Any, key: str, source: Source) -> pd.DataFrame:
    """A number, nested tables by label or period, a file or a pandas object, as one long table."""
    if File.is_named_by(value):
        frame = read_values(File.parse(value, key, source))
        if "parameter" not in frame:
            return frame
        if name not in set(frame["parameter"]):
            hint = suggest(name, frame["parameter"])
            raise source.error(key, f"{frame.attrs['source']} has no row for {name}. {hint}")
        return frame[frame["parameter"] == name].drop(columns="parameter")
    if isinstance(value, pd.DataFrame):
        frame = value.copy()
    elif isinstance(value, pd.Series):
        frame = value.rename("value").reset_index()
    else:
        rows = [
            {**{f"index{depth}": label for depth, label in enumerate(labels, 1)}, "value": number}
            for labels, number in _leaves(value, (), key, source)
        ]
        if not rows:
            raise source.error(key, "is an empty table. Give it a number.")
        frame = pd.DataFrame(rows)
    frame.attrs = {"source": f"{source.name}: {key}", "shipped": source.shipped, "typed": True}
    return frame


def _leaves(
    value: Any, labels: tuple[str, ...], key: str, source: Source
) -> Iterator[tuple[tuple[str, ...], float]]:
    if isinstance(value, Mapping):
        for label, inner in value.items():
            shown = "" if label in _EVERY else str(label)
            yield from _leaves(inner, (*labels, shown), f"{key}.{label}", source)
    elif is_number(value):
        yield labels, float(value)
    else:
        raise source.error(key, str(type_problem(value, float)))


class Layer:
    """One table, lined up with the cells of one symbol. A blank label stands for all."""

    def __init__(self, name: str, table: pd.DataFrame, cells: Cells) -> None:
        self.name = name
        self.source = str(table.attrs.get("source", "a table of parameters"))
        self.shipped = bool(table.attrs.get("shipped", False))
        # A file may list labels that have no cell, as GAMS tables do; a typed label is meant.
        self.typed = bool(table.attrs.get("typed", False))
        text = table.drop(columns="value").astype(object).fillna("").astype(str)
        columns = {str(key): text[key].to_numpy(dtype=object) for key in text if text[key].any()}
        depths = [key for key in text if str(key).startswith("index") and not _dates(text[key])]
        self.labels = self._by_dimension(columns, cells, depths)
        starts = self._starts(self.labels.pop("period", np.full(len(table), "")))
        self.periods = sorted({int(start) for start in starts if np.isfinite(start)})
        self.first_period = self.periods[0] if self.periods else 0
        numbers = table["value"].to_numpy(dtype=float)
        if not np.isfinite(numbers).all():
            raise DataError(f"{self.source}: a value of {name} is not a number. Fill it in.")
        rows: dict[tuple[int, float, tuple[str, ...]], list[int]] = {}
        for row, start in enumerate(starts):
            dims = tuple(dim for dim, labels in self.labels.items() if labels[row])
            rows.setdefault((len(dims), start, dims), []).append(row)
        # Rows with more labels come later, so that they win.
        self._entries: list[tuple[float, Positions, Vector]] = []
        for (_, start, dims), members in sorted(rows.items()):
            named = Cells.from_columns({d: self.labels[d][members] for d in dims}, len(members))
            if len(named.group(dims)[0]) < len(members) and not self.typed:
                raise DataError(
                    f"{self.source}: two rows of {name} have the same labels and period, but for "
                    "their spelling. Keep one of them."
                )
            found = named.locate(cells)
            hit = np.flatnonzero(found >= 0)
            self._entries.append((start, hit, numbers[members][found[hit]]))

    def over(self, values: Vector, period: int) -> Vector:
        """A copy of the values, with what this table says of one period."""
        result = values.copy()
        for start, positions, numbers in self._entries:
            if start <= period:
                result[positions] = numbers
        return result

    def stray_periods(self, periods: Sequence[int]) -> list[str]:
        """A complaint about dates that look like another calendar's, or like a slip."""
        stray = [p for p in self.periods if not periods[0] - _NEAR <= p <= periods[-1] + 10 * _NEAR]
        if self.shipped or not stray:
            return []
        effect = "holds from the start" if stray[0] < periods[0] else "is never reached"
        return [
            f"{self.source}: the period {stray[0]} is far from the run's, {periods[0]} to "
            f"{periods[-1]}, and {effect}. Check it against [time]."
        ]

    def reach(self, size: int) -> Mask:
        """The cells that this table names in any period."""
        named = np.zeros(size, dtype=bool)
        for _, positions, _ in self._entries:
            named[positions] = True
        return named

    def unknown_label(self, known: Mapping[str, Sequence[str]]) -> str | None:
        """A complaint about the first label that is not known."""
        for dim, labels in self.labels.items():
            for label in sorted(set(labels) - {"", *known[dim]}):
                hint = suggest(label, known[dim])
                return f"{self.source}: {self.name} has no {dim} {label!r}. {hint}"
        return None

    def _by_dimension(
        self, columns: dict[str, Any], cells: Cells, depths: list[Any]
    ) -> dict[str, Any]:
        """`depths` names the columns of labels whose dimension is not stated, blank ones too."""
        spelling = {dim: _spellings(cells.used(dim)) for dim in cells.dims}
        found: dict[str, Any] = {}
        for column, labels in sorted(columns.items(), key=lambda item: item[0].startswith("index")):
            free = [dim for dim in cells.dims if dim not in found]
            fitting = _likeliest(labels, free, spelling) if column.startswith("index") else [column]
            dim = (
                self._settle(fitting, column, depths, cells)
                if len(fitting) > 1
                else next(iter(fitting), None)
            )
            if dim != "period" and dim not in free:
                shown = ", ".join(cells.named_dims()) or "nothing"
                raise ConfigError(
                    f"{self.source}: {self.name} varies by {shown}, so the "
                    f"{'label' if dim is None else dim} {next(filter(None, labels))!r} has no "
                    "place. Remove it, or rename its column; that of dates is named period."
                )
            respelt = spelling.get(dim, {})
            found[dim] = np.array([respelt.get(x.casefold(), x) for x in labels], dtype=object)
        return found

    def _settle(self, fitting: list[str], column: str, depths: list[Any], cells: Cells) -> str:
        """Labels that fit several dimensions go by their position, if the table has them all."""
        named = cells.named_dims()
        if (
            len(depths) == len(named)
            and column in depths
            and named[depths.index(column)] in fitting
        ):
            return named[depths.index(column)]
        if column in depths and len(depths) - depths.index(column) >= len(fitting):
            return fitting[0]
        raise ConfigError(
            f"{self.source}: the labels fit both {fitting[0]} and {fitting[1]}. Give a level for "
            f'each of {self.name}[{", ".join(named)}], with "*" for all, or use a file with named '
            "columns."
        )

    def _starts(self, labels: Any) -> list[float]:
        for label in labels:
            if label and not _PERIOD.fullmatch(label.removesuffix(".0")):
                raise ConfigError(f"{self.source}: the period {label!r} must be a whole number.")
        return [float(label) if label else -np.inf for label in labels]


def _spellings(labels: Sequence[str]) -> dict[str, str]:
    """Each label by its lower-case form, where that tells it from the others."""
    folded = [label.casefold() for label in labels]
    if len(set(folded)) < len(folded):
        return {}
    return dict(zip(folded, labels, strict=True))


def _likeliest(labels: Any, dims: list[str], spelling: dict[str, dict[str, str]]) -> list[str]:
    """The dimensions that know most of the labels; the first one, if none knows any."""
    distinct = {label.casefold() for label in labels if label}
    known = {dim: len(distinct & set(spelling[dim])) for dim in dims}
    if not any(known.values()) and all(map(_PERIOD.fullmatch, distinct)):
        return ["period"]
    most = max(known.values(), default=0)
    return [dim for dim in dims if known[dim] == most] if most else dims[:1]


def _dates(labels: pd.Series[str]) -> bool:
    return bool(labels.any()) and all(_PERIOD.fullmatch(label) for label in labels if label)
