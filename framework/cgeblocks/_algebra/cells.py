"""The cells of a sparse array: which combinations of labels exist, and how two sets line up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Any

import attrs
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._size import check_array

Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]

# The label of a dimension that the data does not divide; results and addresses leave it out.
UNNAMED = ""
TOTAL = "SUPRA"
"""The label of an array's own total, and of the accounts that belong to no region."""
# What that label is in a dimension: the total of the others, one more account, or an account that
# takes in amounts from the others. Where two arrays meet, the later in this order holds.
WHOLE, ACCOUNT, CONSOLIDATED = MEANINGS = ("total", "account", "consolidated")


@attrs.frozen(eq=False)
class Cells:
    """Distinct label combinations. `codes[d, n]` indexes the sorted `labels[d]`.

    `marks` has the meaning of `TOTAL` in the dimensions where it is no plain account.
    """

    dims: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...]
    codes: Positions
    marks: Mapping[str, str] = attrs.field(factory=dict)

    @classmethod
    def from_columns(cls, columns: Mapping[str, Any], size: int) -> Cells:
        """Cells from a sequence of labels, or one label, per dimension; `group` merges repeats."""
        codes = np.empty((len(columns), size), dtype=np.intp)
        labels = []
        for row, column in zip(codes, columns.values(), strict=True):
            found, names = _factorised(column)
            labels.append(tuple(sorted(set(names))))
            row[:] = _positions(names, labels[-1])[found]
        return cls(tuple(columns), tuple(labels), codes)

    @classmethod
    def stacked(cls, parts: Sequence[Cells]) -> Cells:
        """Cells over the same dimensions, end to end."""
        labels = _merged_labels(*parts)
        codes = np.empty((len(labels), sum(map(len, parts))), dtype=np.intp)
        for row, *pieces in zip(codes, *(part._recoded(labels) for part in parts), strict=True):
            np.concatenate(pieces, out=row)
        return cls(parts[0].dims, labels, codes).marked_by(*parts)

    def __len__(self) -> int:
        return int(self.codes.shape[1])

    def column(self, dim: str) -> NDArray[np.object_]:
        """Each cell's label in one dimension."""
        axis = self.dims.index(dim)
        return np.asarray(np.array(self.labels[axis], dtype=object)[self.codes[axis]])

    def used(self, dim: str) -> list[str]:
        """The labels of a dimension that some cell has."""
        axis = self.dims.index(dim)
        return [self.labels[axis][code] for code in np.flatnonzero(np.bincount(self.codes[axis]))]

    def named_dims(self) -> tuple[str, ...]:
        """The dimensions that users see."""
        return tuple(dim for dim in self.dims if self.used(dim) != [UNNAMED])

    def supra(self, dim: str) -> str:
        """What `TOTAL` is in a dimension, or nothing if no cell has it."""
        has_it = dim in self.dims and TOTAL in self.labels[self.dims.index(dim)]
        return self.marks.get(dim, ACCOUNT) if has_it and TOTAL in self.used(dim) else ""

    def marked(self, dim: str, meaning: str) -> Cells:
        return attrs.evolve(self, marks={**self.marks, dim: meaning})

    def marked_by(self, *sources: Cells) -> Cells:
        """With `TOTAL` as in the cells that these came from; an account outweighs a total."""
        marks = {}
        for dim in {dim for each in sources for dim in each.marks if dim in self.dims}:
            meanings = filter(None, (each.supra(dim) for each in sources))
            if (meaning := max(meanings, key=MEANINGS.index, default=ACCOUNT)) != ACCOUNT:
                marks[dim] = meaning
        return self if marks == self.marks else attrs.evolve(self, marks=marks)

    def describe(self, name: str, position: int) -> str:
        """One cell as users write it: `XST[05-MINES, RANA-15]`."""
        labels = (self.labels[axis][code] for axis, code in enumerate(self.codes[:, position]))
        shown = ", ".join(label for label in labels if label != UNNAMED)
        return f"{name}[{shown}]" if shown else name

    def matching(self, dim: str, wanted: Iterable[str]) -> Mask:
        """Whether each cell has one of the wanted labels."""
        axis = self.dims.index(dim)
        chosen = set(wanted)
        is_wanted = np.array([label in chosen for label in self.labels[axis]], dtype=bool)
        return np.asarray(is_wanted[self.codes[axis]])

    def take(self, positions: Positions) -> Cells:
        return Cells(self.dims, self.labels, self.codes.take(positions, axis=1), self.marks)

    def trimmed(self) -> Cells:
        """Without the labels that no cell has, which would only spread the keys."""
        counts = [np.bincount(codes) > 0 for codes in self.codes]
        codes = [
            (np.cumsum(used) - 1)[codes] for used, codes in zip(counts, self.codes, strict=True)
        ]
        labels = tuple(tuple(self.used(dim)) for dim in self.dims)
        table = np.array(codes, dtype=np.intp).reshape(self.codes.shape)
        return Cells(self.dims, labels, table, self.marks)

    def project(self, dims: Sequence[str]) -> Cells:
        """The same cells seen through some dimensions only; they may then repeat."""
        if tuple(dims) == self.dims:
            return self
        axes = [self.dims.index(dim) for dim in dims]
        marks = {dim: meaning for dim, meaning in self.marks.items() if dim in dims}
        return Cells(tuple(dims), tuple(self.labels[a] for a in axes), self.codes[axes], marks)

    def beside(self, other: Cells) -> Cells:
        """These cells, each extended by the labels of the other's cell in the same position."""
        codes = np.vstack([self.codes, other.codes])
        marks = {**self.marks, **other.marks}
        return Cells(self.dims + other.dims, self.labels + other.labels, codes, marks)

    def group(self, dims: Sequence[str]) -> tuple[Cells, Positions]:
        """The sorted distinct cells over some dimensions, and the group of each cell."""
        if not dims:
            return SCALAR, np.zeros(len(self), dtype=np.intp)
        seen = self.project(dims)
        keys, span = seen._keys(seen.labels), prod(map(len, seen.labels))
        if (keys[1:] > keys[:-1]).all():
            return seen, np.arange(len(self))
        if _fits_a_table(span, len(keys)):
            member = np.full(span, -1, dtype=np.intp)
            member[keys] = np.arange(len(keys))
            return seen.take(member[member >= 0]), (np.cumsum(member >= 0) - 1)[keys]
        group, distinct = pd.factorize(keys, sort=True)
        member = np.empty(len(distinct), dtype=np.intp)
        member[group] = np.arange(len(keys))
        return seen.take(member), group

    def locate(self, wanted: Cells) -> Positions:
        """Where each wanted cell is here, or -1. `wanted` may have more dimensions."""
        if self._equals(wanted):
            return np.arange(len(self))
        here, there, span = _shared_keys(self, wanted, self.dims)
        if _fits_a_table(span, len(here) + len(there)):
            table = np.full(span, -1, dtype=np.intp)
            table[here] = np.arange(len(here))
            return table[there]
        return np.asarray(pd.Index(here).get_indexer(pd.Index(there)), dtype=np.intp)

    def meets(self, other: Cells) -> Mask:
        """Whether each cell agrees with some cell of the other on the dimensions they share."""
        if self._equals(other):
            return np.ones(len(self), dtype=bool)
        shared = [dim for dim in self.dims if dim in other.dims]
        here, there, span = _shared_keys(self, other, shared)
        if not _fits_a_table(span, len(here) + len(there)):
            return np.isin(here, there)
        present = np.zeros(span, dtype=bool)
        present[there] = True
        return present.take(here)

    def join(self, other: Cells) -> tuple[Cells, Positions, Positions]:
        """Every pair of cells that agree on the shared dimensions, and where each came from."""
        if set(other.dims) <= set(self.dims):
            right = other.locate(self)
            left = np.flatnonzero(right >= 0)
            return (self if len(left) == len(self) else self.take(left)), left, right[left]
        if set(self.dims) <= set(other.dims):
            cells, right, left = other.join(self)
            return cells, left, right
        here, there, _ = _shared_keys(self, other, [dim for dim in self.dims if dim in other.dims])
        order = np.argsort(there, kind="stable")
        start = np.searchsorted(there[order], here, side="left")
        count = np.searchsorted(there[order], here, side="right") - start
        check_array(int(count.sum()), tuple(dict.fromkeys(self.dims + other.dims)))
        left = np.repeat(np.arange(len(self)), count)
        right = order[np.arange(len(left)) + np.repeat(start - np.cumsum(count) + count, count)]
        extra = other.project([dim for dim in other.dims if dim not in self.dims])
        return self.take(left).beside(extra.take(right)), left, right

    def union(self, other: Cells) -> Cells:
        """These cells, followed by those that only the other has."""
        missing = np.flatnonzero(self.locate(other) < 0)
        if not len(missing):
            return self
        return Cells.stacked([self, other.project(self.dims).take(missing)])

    def _equals(self, other: Cells) -> bool:
        alike = self.dims == other.dims and self.labels == other.labels
        return other is self or (alike and np.array_equal(self.codes, other.codes))

    def _recoded(self, labels: tuple[tuple[str, ...], ...]) -> list[Positions]:
        axes = zip(self.labels, labels, self.codes, strict=True)
        return [codes if old == new else _positions(old, new)[codes] for old, new, codes in axes]

    def _keys(self, labels: tuple[tuple[str, ...], ...]) -> Positions:
        keys = np.zeros(len(self), dtype=np.intp)
        for names, codes in zip(labels, self._recoded(labels), strict=True):
            if len(names) > 1:
                keys *= len(names)
                keys += codes
        return keys


SCALAR = Cells((), (), np.empty((0, 1), dtype=np.intp))


def _fits_a_table(span: int, keys: int) -> bool:
    """Whether an entry for every possible key costs less than hashing."""
    return span <= 16 * keys + 1024


def _positions(names: Sequence[str], among: Sequence[str]) -> Positions:
    position = {name: index for index, name in enumerate(among)}
    return np.array([position[name] for name in names], dtype=np.intp)


def _factorised(column: Any) -> tuple[Any, list[str]]:
    """Each entry's position among some labels; a missing one is unnamed."""
    if isinstance(column, str):
        return 0, [column]
    if not isinstance(column, pd.Series | pd.Index):
        column = np.asarray(column, dtype=object)
    found, distinct = pd.factorize(column)
    return found, [*map(str, distinct.tolist()), *([UNNAMED] if (found < 0).any() else [])]


def _merged_labels(*parts: Cells) -> tuple[tuple[str, ...], ...]:
    return tuple(
        first if all(first == other for other in others) else tuple(sorted({*first}.union(*others)))
        for first, *others in zip(*(part.labels for part in parts), strict=True)
    )


def _shared_keys(
    left: Cells, right: Cells, dims: Sequence[str]
) -> tuple[Positions, Positions, int]:
    """One integer per cell, equal where the labels are, and the number of possible keys."""
    left, right = left.project(dims), right.project(dims)
    labels = _merged_labels(left, right)
    return left._keys(labels), right._keys(labels), prod(map(len, labels))
