"""Mapping tables: the columns dimension, from and to, and for a split a share or a weight."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cgeblocks import DataError, read_table, suggest

from ..layout import SUPRA, named

ACCOUNT = "account"
_SIZES = ("share", "weight")
_SLACK = 0.011

Groups = dict[str, dict[str, str]]
Parts = dict[str, dict[str, dict[str, float]]]


def read_mapping(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    """A mapping table. Other columns, such as titles, are left out."""
    table = read_table(path, having=("from", "to"), **options)
    mapping = named(table, ["from", "to"])
    if "dimension" in table.columns:
        mapping.insert(0, "dimension", table.labels(["dimension"])["dimension"])
    for column in _SIZES:
        if column in table.columns:
            mapping[column] = table.numbers(column)
    mapping.attrs["source"] = table.source
    return mapping


def groups(mapping: pd.DataFrame, known: Mapping[str, Sequence[str]]) -> Groups:
    """For each dimension, the group of each label that is listed."""
    found: Groups = {}
    for dimension, old, new in _rows(mapping, known):
        if found.setdefault(dimension, {}).setdefault(old, new) != new:
            raise DataError(
                f"{_source(mapping)}: {old!r} goes to both {found[dimension][old]!r} and {new!r}. "
                "Keep one, or use `cgeblocks sam split`."
            )
    return found


def parts(mapping: pd.DataFrame, known: Mapping[str, Sequence[str]]) -> Parts:
    """For each dimension, the parts of each label that is listed, and their shares."""
    source = _source(mapping)
    if len(columns := [column for column in _SIZES if column in mapping]) != 1:
        raise DataError(f"{source} must have either a column share or a column weight.")
    rows = _rows(mapping, known)
    found: Parts = {}
    taken = {(dimension, label) for dimension in known for label in known[dimension]}
    taken -= {(dimension, old) for dimension, old, _ in rows}
    for (dimension, old, new), size in zip(rows, mapping[columns[0]], strict=True):
        if (dimension, new) in taken:
            raise DataError(f"{source}: there is already a {dimension} {new!r}. Rename the part.")
        if not 0 < size < np.inf:
            raise DataError(f"{source}: the {columns[0]} of {new!r} must be above zero.")
        taken.add((dimension, new))
        found.setdefault(dimension, {}).setdefault(old, {})[new] = float(size)
    for old, sizes in (item for labels in found.values() for item in labels.items()):
        total = sum(sizes.values())
        if columns == ["share"] and min(abs(total - 1), abs(total / 100 - 1)) > _SLACK:
            raise DataError(
                f"{source}: the shares of {old!r} add up to {total:g}. Make that 1 or 100, or "
                "call the column weight."
            )
        sizes.update({new: size / total for new, size in sizes.items()})
    return found


def _source(mapping: pd.DataFrame) -> str:
    return str(mapping.attrs.get("source", "The mapping"))


def _rows(mapping: pd.DataFrame, known: Mapping[str, Sequence[str]]) -> list[tuple[str, str, str]]:
    """The rows in the SAM's own spelling. The dimension may be blank where only one fits."""
    source = _source(mapping)
    if not {"from", "to"} <= set(mapping.columns) or mapping.empty:
        raise DataError(f"{source} must have the columns from and to, and at least one row.")
    spelling = {dim: {label.casefold(): label for label in known[dim]} for dim in known}
    new_spelling = {dim: dict(labels) for dim, labels in spelling.items()}
    table = mapping.reindex(columns=["dimension", "from", "to"]).astype(object).fillna("")
    rows = []
    for written, old, new in table.astype(str).map(str.strip).itertuples(index=False):
        dimension = ACCOUNT if ACCOUNT in known else written.lower().replace("labor", "labour")
        if dimension and dimension not in known:
            raise DataError(f"{source}: {written!r} is no dimension. {suggest(written, known)}")
        among = [dimension] if dimension else list(known)
        fitting = [dim for dim in among if old.casefold() in spelling[dim]]
        if not fitting:
            hint = suggest(old, [label for dim in among for label in known[dim]])
            raise DataError(f"{source}: the SAM has no {dimension or 'label'} {old!r}. {hint}")
        if len(fitting) > 1:
            raise DataError(
                f"{source}: {old!r} is both {' and '.join(fitting)}. Give its `dimension`."
            )
        dimension = fitting[0]
        if not new or (dimension == "region" and new.upper() == SUPRA):
            raise DataError(f"{source}: {old!r} cannot go to {new!r}. Give a label under `to`.")
        old = old if old in known[dimension] else spelling[dimension][old.casefold()]
        if new.casefold() == old.casefold():
            new_spelling[dimension][new.casefold()] = old
        rows.append((dimension, old, new_spelling[dimension].setdefault(new.casefold(), new)))
    return rows
