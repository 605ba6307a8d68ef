"""From a user's address, such as `e[RDM]`, to the cells that it names."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from .._algebra.array import TOTAL
from .._algebra.cells import UNNAMED, WHOLE, Cells, Mask
from .._config.schema import DATES, Selection
from .._errors import suggest
from .._records import split_brackets

_ANY = "*"


def symbol_name(selection: Selection, known: Iterable[str]) -> str:
    parts = split_brackets(selection.address)
    if parts is None or "(" in parts[0]:
        raise selection.error(f"{selection.address!r} is no address. Write NAME or NAME[label].")
    names = list(known)
    if parts[0] not in names:
        raise selection.error(f"the model has no symbol {parts[0]!r}. {suggest(parts[0], names)}")
    return parts[0]


def select(selection: Selection, name: str, cells: Cells) -> Mask:
    if not len(cells):
        raise selection.error(f"{name} has no cell: the SAM has no flow of this kind.")
    mask = np.ones(len(cells), dtype=bool)
    wanted = [*_addressed(selection, name, cells).items(), *selection.where.items()]
    for dim, labels in wanted:
        if dim == "period":
            raise selection.error(f"where takes no period. {DATES}")
        if dim not in cells.dims:
            raise selection.error(
                f"{name} has no dimension {dim!r}. {suggest(dim, cells.named_dims())}"
            )
        used = cells.used(dim)
        # An undivided dimension is its own total.
        found = [UNNAMED if used == [UNNAMED] and label == TOTAL else label for label in labels]
        for label in found:
            if label not in used:
                raise selection.error(f"{name} has no {dim} {label!r}. {suggest(label, used)}")
        mask &= cells.matching(dim, found)
    if not mask.any():
        raise selection.error(f"no cell of {name} has all of these labels at once.")
    return mask


def select_one(selection: Selection, name: str, cells: Cells) -> int:
    """The position of a single cell. Among several, one that is a total is taken."""
    mask = select(selection, name, cells)
    for dim in (dim for dim in cells.dims if cells.supra(dim) == WHOLE):
        totals = mask & cells.matching(dim, [TOTAL])
        mask = totals if totals.any() else mask
    positions = np.flatnonzero(mask)
    if len(positions) > 1:
        example = cells.describe(name, positions[0])
        raise selection.error(
            f"{selection.address} names {len(positions)} cells. Name one, such as {example}."
        )
    return int(positions[0])


def _addressed(selection: Selection, name: str, cells: Cells) -> dict[str, list[str]]:
    """Labels in the order of the dimensions; fewer of them go wherever they fit."""
    _, labels = split_brackets(selection.address) or ("", ())
    labels = tuple(label.strip("'\"") for label in labels)
    dims = list(cells.named_dims())
    if not dims and set(labels) - {TOTAL, _ANY}:
        raise selection.error(f"{name} is a single number. Write it without brackets.")
    if len(labels) == len(dims) and (TOTAL not in labels or dims == list(cells.dims)):
        return {dim: [label] for dim, label in zip(dims, labels, strict=True) if label != _ANY}
    used: Callable[[str], list[str]] = cells.used
    found: dict[str, list[str]] = {}
    for label in labels:
        homes = [dim for dim in dims if dim not in found and label in used(dim)]
        if label == _ANY or (
            not homes and label == TOTAL and (not dims or len(dims) < len(cells.dims))
        ):
            continue
        if len(homes) != 1:
            every = [each for dim in dims for each in used(dim)]
            hint = "Give every label, or *." if homes else suggest(label, every)
            problem = "fits several dimensions" if homes else "is no label"
            raise selection.error(f"{label!r} {problem} of {name}[{', '.join(dims)}]. {hint}")
        found[homes[0]] = [label]
    return found
