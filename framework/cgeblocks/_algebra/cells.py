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


@attrs.frozen(eq=False)
class Cells:
    """Distinct label combinations. `codes[d, n]` indexes the sorted `labels[d]`."""

    dims: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...]
    codes: Positions

    @classmethod
    def from_columns(cls, columns: Mapping[str, Any], size: int) -> Cells:
        """Cells from one sequence of labels per dimension; `group` merges any repeats."""
        codes = np.empty((len(columns), size), dtype=np.intp)
        labels = []
        for row, column in zip(codes, columns.values(), strict=True):
            found, distinct = pd.factorize(np.asarray(column, dtype=object))
            names = [str(label) for label in distinct]
            labels.append(tuple(sorted(set(names))))
            row[:] = _positions(names, labels[-1])[found]
        return cls(tuple(columns), tuple(labels), codes)

    def __len__(self) -> int:
        return int(self.codes.shape[1])

    def column(self, dim: str) -> NDArray[np.object_]:
        """Each cell's label in one dimension."""
        axis = self.dims.index(dim)
        return np.array(self.labels[axis], dtype=object)[self.codes[axis]]

    def used(self, dim: str) -> list[str]:
        """The labels of a dimension that some cell has."""
        axis = self.dims.index(dim)
        return [self.labels[axis][code] for code in np.unique(self.codes[axis])]

    def named_dims(self) -> tuple[str, ...]:
        """The dimensions that users see."""
        return tuple(dim for dim in self.dims if self.used(dim) != [UNNAMED])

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
        return is_wanted[self.codes[axis]]

    def take(self, positions: Positions) -> Cells:
        return Cells(self.dims, self.labels, self.codes[:, positions])

    def project(self, dims: Sequence[str]) -> Cells:
        """The same cells seen through some dimensions only; they may then repeat."""
        axes = [self.dims.index(dim) for dim in dims]
        return Cells(tuple(dims), tuple(self.labels[axis] for axis in axes), self.codes[axes])

    def beside(self, other: Cells) -> Cells:
        """These cells, each extended by the labels of the other's cell in the same position."""
        codes = np.vstack([self.codes, other.codes])
        return Cells(self.dims + other.dims, self.labels + other.labels, codes)

    def group(self, dims: Sequence[str]) -> tuple[Cells, Positions]:
        """The sorted distinct cells over some dimensions, and the group of each cell."""
        if not dims:
            return SCALAR, np.zeros(len(self), dtype=np.intp)
        seen = self.project(dims)
        _, first, group = np.unique(seen._keys(seen.labels), return_index=True, return_inverse=True)
        return seen.take(first), group

    def locate(self, wanted: Cells) -> Positions:
        """Where each wanted cell is here, or -1. `wanted` may have more dimensions."""
        if wanted is self:
            return np.arange(len(self))
        here, there, span = _shared_keys(self, wanted, self.dims)
        if span <= 16 * (len(here) + len(there)) + 1024:
            table = np.full(span, -1, dtype=np.intp)
            table[here] = np.arange(len(here))
            return table[there]
        return np.asarray(pd.Index(here).get_indexer(pd.Index(there)), dtype=np.intp)

    def meets(self, other: Cells) -> Mask:
        """Whether each cell agrees with some cell of the other on the dimensions they share."""
        here, there, _ = _shared_keys(self, other, [dim for dim in self.dims if dim in other.dims])
        return np.isin(here, there)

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
        extra = other.project(self.dims).take(missing)
        labels = _merged_labels(self, extra)
        return Cells(self.dims, labels, np.hstack([self._recoded(labels), extra._recoded(labels)]))

    def _recoded(self, labels: tuple[tuple[str, ...], ...]) -> Positions:
        if labels == self.labels:
            return self.codes
        axes = zip(self.labels, labels, self.codes, strict=True)
        return np.array([_positions(old, new)[codes] for old, new, codes in axes], dtype=np.intp)

    def _keys(self, labels: tuple[tuple[str, ...], ...]) -> Positions:
        keys = np.zeros(len(self), dtype=np.intp)
        for names, codes in zip(labels, self._recoded(labels), strict=True):
            keys = keys * len(names) + codes
        return keys


SCALAR = Cells((), (), np.empty((0, 1), dtype=np.intp))


def _positions(names: Sequence[str], among: Sequence[str]) -> Positions:
    position = {name: index for index, name in enumerate(among)}
    return np.array([position[name] for name in names], dtype=np.intp)


def _merged_labels(left: Cells, right: Cells) -> tuple[tuple[str, ...], ...]:
    pairs = zip(left.labels, right.labels, strict=True)
    return tuple(
        ours if ours == theirs else tuple(sorted({*ours, *theirs})) for ours, theirs in pairs
    )


def _shared_keys(
    left: Cells, right: Cells, dims: Sequence[str]
) -> tuple[Positions, Positions, int]:
    """One integer per cell, equal where the labels are, and the number of possible keys."""
    left, right = left.project(dims), right.project(dims)
    labels = _merged_labels(left, right)
    return left._keys(labels), right._keys(labels), prod(map(len, labels))
