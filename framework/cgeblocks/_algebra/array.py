"""The labelled sparse array in which blocks write their formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._errors import ModelError, listing
from . import graph
from .cells import CONSOLIDATED, SCALAR, UNNAMED, WHOLE, Cells, Mask
from .cells import TOTAL as TOTAL
from .graph import Node, Values, Vector


class Array:
    """Values on the cells that exist, with named dimensions. Operations align by label.

    An absent cell is a flow that does not exist: a product keeps the cells that both sides have,
    and a sum those that either has. A divisor or an exponent must cover every cell it is applied
    to. Adding an array with fewer dimensions, or a number, creates no cell.
    """

    __slots__ = ("_cells", "_values")
    __array_ufunc__ = None

    def __init__(self, cells: Cells, values: Values) -> None:
        self._cells = cells
        self._values = values

    @classmethod
    def scalar(cls, value: float) -> Array:
        return cls(SCALAR, np.array([value], dtype=float))

    @classmethod
    def ones(cls, **labels: Iterable[str]) -> Array:
        """1 on every combination of the given labels: `Array.ones(sex=["F", "M"])`."""
        result = cls.scalar(1.0)
        for dim, each in labels.items():
            names = sorted(set(each))
            result = result * cls(Cells.from_columns({dim: names}, len(names)), np.ones(len(names)))
        return result

    @classmethod
    def from_series(cls, series: pd.Series[float]) -> Array:
        """From a Series whose index levels are named after dimensions; repeats are added up."""
        columns = {
            str(dim): series.index.get_level_values(n) for n, dim in enumerate(series.index.names)
        }
        array = cls(Cells.from_columns(columns, len(series)), np.array(series, dtype=np.float64))
        return array.sum_to(*columns)

    def to_series(self) -> pd.Series[float]:
        if not self.dims:
            return pd.Series(self.values)
        columns = [self._cells.column(dim) for dim in self.dims]
        if len(columns) == 1:
            return pd.Series(self.values, index=pd.Index(columns[0], name=self.dims[0]))
        return pd.Series(self.values, index=pd.MultiIndex.from_arrays(columns, names=self.dims))

    @property
    def dims(self) -> tuple[str, ...]:
        return self._cells.dims

    @property
    def values(self) -> Vector:
        """The numbers, cell by cell. Only calibration has them; an equation is symbolic."""
        if isinstance(self._values, Node):
            raise ModelError(
                "an equation cannot look at numbers; compute this in a Parameter, and read that"
            )
        # Arrays are shared between formulas and between calibrations.
        view = self._values.view()
        view.flags.writeable = False
        return view

    def labels(self, dim: str) -> list[str]:
        """The sorted labels that the cells have in one dimension."""
        self._require(dim)
        return self._cells.used(dim)

    def describe(self, name: str = "") -> str:
        """The first few cells as users write them, for a message."""
        return listing(self._cells.describe(name, position) for position in range(len(self)))

    def __len__(self) -> int:
        return len(self._cells)

    def __repr__(self) -> str:
        return f"<Array [{', '.join(self.dims)}], {len(self)} cells>"

    # Arithmetic

    def __add__(self, other: Array | float) -> Array:
        return self._either("add", other)

    def __sub__(self, other: Array | float) -> Array:
        return self._either("subtract", other)

    def __mul__(self, other: Array | float) -> Array:
        return self._both("multiply", other)

    def __truediv__(self, other: Array | float) -> Array:
        return self._covered("divide", other, "divisor")

    def __pow__(self, other: Array | float) -> Array:
        return self._covered("power", other, "exponent")

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: float) -> Array:
        return Array(self._cells, graph.apply("subtract", float(other), self._values))

    def __rtruediv__(self, other: float) -> Array:
        return Array(self._cells, graph.apply("divide", float(other), self._values))

    def __neg__(self) -> Array:
        return 0.0 - self

    def exp(self) -> Array:
        return self._apply("exp")

    def log(self) -> Array:
        return self._apply("log")

    def maximum(self, other: Array | float) -> Array:
        return self._covered("maximum", other, "bound")

    def minimum(self, other: Array | float) -> Array:
        return self._covered("minimum", other, "bound")

    # Sums

    def sum(self, *dims: str) -> Array:
        """Add up over some dimensions, or over all if none is named."""
        self._require(*dims)
        return self.sum_to(*(dim for dim in self.dims if dims and dim not in dims))

    def sum_to(self, *dims: str) -> Array:
        """Add up over every dimension but these; the result is sorted, and in their order."""
        self._require(*dims)
        cells, group = self._cells.group(dims)
        return Array(cells, graph.scatter(self._values, group, len(cells)))

    def share(self, *dims: str) -> Array:
        """Each cell over its sum across some dimensions, or across all."""
        return self / self.sum(*dims)

    def with_total(self, dim: str) -> Array:
        """These cells and their sum, labelled `TOTAL`. An unnamed dimension is its own total.

        An account that has this label goes into the sum. Results treat the label as a total only
        in arrays that come from here.
        """
        if self.labels(dim) == [UNNAMED] or (meaning := self._cells.supra(dim)) == WHOLE:
            return self
        result = (self.parts(dim) if meaning else self) + self.sum(dim).expand(**{dim: TOTAL})
        return result._with_cells(result._cells.marked(dim, WHOLE))

    def total(self, dim: str) -> Array:
        """The total that `with_total` added, without the dimension."""
        return self.select(**{dim: [TOTAL, UNNAMED]}).sum(dim)

    def parts(self, dim: str) -> Array:
        """The cells other than the total."""
        return self.drop(**{dim: [TOTAL]})

    # Labels and dimensions

    def rename(self, **new_names: str) -> Array:
        """Rename dimensions: `rename(region="origin")`."""
        self._require(*new_names)
        dims = tuple(new_names.get(dim, dim) for dim in self.dims)
        marks = {new_names.get(dim, dim): each for dim, each in self._cells.marks.items()}
        return self._with_cells(Cells(dims, self._cells.labels, self._cells.codes, marks))

    def expand(self, **labels: str) -> Array:
        """Add dimensions that have one label each.

        `TOTAL` stands for amounts passed up from the other labels, so results never add it to them.
        """
        columns = {dim: [label] * len(self) for dim, label in labels.items()}
        added = Cells.from_columns(columns, len(self))
        for dim in (dim for dim, label in labels.items() if label == TOTAL):
            added = added.marked(dim, CONSOLIDATED)
        return self._with_cells(self._cells.beside(added))

    def derive(self, dim: str, source: str, mapping: Mapping[str, str] | None = None) -> Array:
        """Add a dimension whose label follows from another's: the same, or by a mapping."""
        self._require(source)
        column: Any = self._cells.column(source)
        if mapping is not None:
            if unmapped := sorted(set(column) - set(mapping)):
                raise ModelError(f"no {dim} is given for the {source} {listing(unmapped)}")
            column = [mapping[label] for label in column]
        added = Cells.from_columns({dim: column}, len(self))
        if source in self._cells.marks:
            added = added.marked(dim, self._cells.marks[source])
        return self._with_cells(self._cells.beside(added))

    # Choosing cells

    def select(self, **labels: str | Iterable[str]) -> Array:
        """Keep some labels of each dimension. A single string also removes its dimension."""
        result = self
        for dim, wanted in labels.items():
            self._require(dim)
            single = isinstance(wanted, str)
            result = result._keep(result._cells.matching(dim, [str(wanted)] if single else wanted))
            result = result.sum(dim) if single else result
        return result

    def drop(self, **labels: Iterable[str]) -> Array:
        """Leave out the cells that `select` would keep."""
        return self.outside(self.select(**{dim: list(each) for dim, each in labels.items()}))

    def within(self, other: Array) -> Array:
        """The cells that the other has too, judged on the dimensions they share."""
        return self._keep(self._cells.meets(other._cells))

    def outside(self, other: Array) -> Array:
        """The cells that `within` leaves out."""
        return self._keep(~self._cells.meets(other._cells))

    def on(self, other: Array, fill: float = 0.0) -> Array:
        """These values on exactly the other's cells, `fill` where absent."""
        other._require(*self.dims)
        found = self._cells.locate(other._cells)
        present = np.flatnonzero(found >= 0)
        values = graph.scatter(graph.take(self._values, found[present]), present, len(other))
        if fill and len(present) < len(other):
            values = graph.apply("add", values, np.where(found < 0, fill, 0.0))
        return Array(other._cells.marked_by(self._cells, other._cells), values)

    def filled(self, value: float) -> Array:
        """The same cells, all holding one number."""
        return Array(self._cells, np.full(len(self), float(value)))

    def where(self, test: Callable[[Vector], Mask]) -> Array:
        """The cells whose number passes a test. For calibration only."""
        return self._keep(test(self.values))

    def nonzero(self) -> Array:
        """The cells that are not zero. For calibration only."""
        return self.where(lambda values: values != 0)

    def smallest(self, *dims: str) -> Array:
        """The minimum over some dimensions. For calibration only."""
        self._require(*dims)
        cells, group = self._cells.group([dim for dim in self.dims if dim not in dims])
        values = np.full(len(cells), np.inf)
        np.minimum.at(values, group, self.values)
        return Array(cells, values)

    # Alignment

    def _require(self, *dims: str) -> None:
        if missing := [dim for dim in dims if dim not in self.dims]:
            raise ModelError(f"an array over [{', '.join(self.dims)}] has no {listing(missing)}")

    def _with_cells(self, cells: Cells) -> Array:
        if len(set(cells.dims)) < len(cells.dims):
            raise ModelError(f"a dimension would appear twice in [{', '.join(cells.dims)}]")
        return Array(cells, self._values)

    def _keep(self, mask: Mask) -> Array:
        if mask.all():
            return self
        positions = np.flatnonzero(mask)
        return Array(self._cells.take(positions), graph.take(self._values, positions))

    def _apply(self, op: str, *others: Values | float) -> Array:
        return Array(self._cells, graph.apply(op, self._values, *others))

    def _both(self, op: str, other: Array | float) -> Array:
        if not isinstance(other, Array):
            return self._apply(op, float(other))
        cells, left, right = self._cells.join(other._cells)
        values = graph.apply(op, graph.take(self._values, left), graph.take(other._values, right))
        return Array(cells.marked_by(self._cells, other._cells), values)

    def _covered(self, op: str, other: Array | float, role: str) -> Array:
        if isinstance(other, Array) and len(uncovered := self.outside(other)):
            raise ModelError(f"the {role} has no cell for {uncovered.describe()}")
        return self._both(op, other)

    def _either(self, op: str, other: Array | float) -> Array:
        if not isinstance(other, Array):
            return self._apply(op, float(other))
        ours, theirs = set(self.dims), set(other.dims)
        if ours == theirs:
            cells = self._cells.union(other._cells)
        elif ours < theirs or ours > theirs:
            cells = (self if ours > theirs else other)._cells
        else:
            return self._both(op, other)
        frame = Array(cells.marked_by(self._cells, other._cells), np.zeros(len(cells)))
        return self.on(frame)._apply(op, other.on(frame)._values)
