"""Calibration: every symbol's cells and benchmark values, worked out on demand by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from .._algebra.array import Array
from .._algebra.cells import Cells
from .._algebra.graph import Vector
from .._data.sam import Sam
from .._errors import ConfigError, DataError, ModelError
from .._records import Assumption, Declaration, Definition, Endogenous, Parameter, Sum, Variable
from .blocks import blamed
from .layers import Layer
from .registry import Registry
from .scope import Scope


class Benchmark(Scope):
    def __init__(
        self,
        registry: Registry,
        sam: Sam,
        tables: Mapping[str, Sequence[pd.DataFrame]],
        first_period: int | None,
    ) -> None:
        self._registry = registry
        self._sam = sam
        self._tables = tables
        self._first_period = first_period
        self._arrays: dict[str, Array] = {}
        self._pending: list[str] = []
        self._layers: dict[str, tuple[Vector, list[Layer]]] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._arrays:
            if name not in self:
                raise ModelError(self._registry.missing(name))
            if name in self._pending:
                loop = " needs ".join([*self._pending[self._pending.index(name) :], name])
                raise ModelError(f"calibration goes in a circle: {loop}. Give one a benchmark.")
            record = self._registry.symbols[name]
            self._pending.append(name)
            try:
                with blamed(self._registry.place(record, f"calibrating {name}")):
                    self._arrays[name] = self._checked(record, self._calibrate(record))
            finally:
                self._pending.pop()
        return self._arrays[name]

    def __contains__(self, name: str) -> bool:
        return name in self._registry.symbols

    @property
    def base(self) -> Scope:
        return self

    def lag(self, periods: int) -> Scope:
        return self

    @property
    def sam(self) -> Sam:
        return self._sam

    def _calibrate(self, record: Declaration) -> Array:
        if isinstance(record, Assumption):
            return self._assume(record)
        if isinstance(record, Variable | Definition | Sum) and record.benchmark is not None:
            return record.benchmark(self)
        if isinstance(record, Parameter | Definition):
            return record.formula(self)
        assert isinstance(record, Sum)
        return add_terms(self._registry, record, self, self)

    def _checked(self, record: Declaration, result: Any) -> Array:
        array = in_order(result, record.dims)
        if len(broken := array.where(lambda values: ~np.isfinite(values))):
            raise DataError(
                f"{self._sam.source}: {broken.describe(record.name)} cannot be calibrated "
                f"({record.description}; block {self._registry.owner(record)}). A flow or a "
                "parameter that it rests on is zero or has the wrong sign."
            )
        signed = isinstance(record, Endogenous) and record.positive
        if signed and len(negative := array.where(lambda values: values < 0)):
            raise DataError(
                f"{self._sam.source}: {negative.describe(record.name)} would be negative "
                f"({record.description}; block {self._registry.owner(record)}). Mend the negative "
                "flow behind it, or move it to the opposite cell."
            )
        return array

    def _assume(self, record: Assumption) -> Array:
        default = record.default(self) if callable(record.default) else Array.scalar(record.default)
        frame = in_order(default if record.cells is None else record.cells(self), record.dims)
        tables = self._tables.get(record.name, []) if len(frame) else []
        layers = [Layer(record.name, table, frame._cells) for table in tables]
        values = default.on(frame).values
        self._layers[record.name] = values, layers
        return Array(frame._cells, self._assumed(record, frame._cells, values, self._first_period))

    def _assumed(
        self, record: Assumption, cells: Cells, default: Vector, period: int | None
    ) -> Vector:
        values, layers = default, self._layers[record.name][1]
        for layer in layers:
            values = layer.over(values, layer.first_period if period is None else period)
        if problem := out_of_range(record, cells, values):
            raise ConfigError(f"{layers[-1].source if layers else 'the default'}: {problem}")
        return values


def out_of_range(record: Declaration, cells: Cells, values: Vector) -> str | None:
    if isinstance(record, Assumption):
        for bound, sign, word in ((record.minimum, 1, "least"), (record.maximum, -1, "most")):
            if bound is not None and len(beyond := np.flatnonzero(sign * (values - bound) < 0)):
                cell = cells.describe(record.name, beyond[0])
                return f"{cell} is {values[beyond[0]]:g}, but must be at {word} {bound:g}."
    return None


def add_terms(registry: Registry, record: Sum, m: Scope, benchmark: Scope) -> Array:
    parts = []
    if record.cells is not None:
        parts.append(record.cells(benchmark).sum_to(*record.dims).filled(0.0))
    for term in registry.terms[record.name]:
        with blamed(registry.place(term, f"a term of {record.name}")):
            parts.append(term.formula(m).sum_to(*record.dims))
    if parts:
        return reduce(add, parts)
    return Array.ones(**{dim: [] for dim in record.dims}).filled(0.0)


def in_order(array: Any, dims: Sequence[str]) -> Array:
    """A formula's result, sorted, with exactly the declared dimensions."""
    if not isinstance(array, Array):
        raise ModelError(f"the formula returned {type(array).__name__}, not an Array")
    if set(array.dims) != set(dims):
        raise ModelError(
            f"the formula is over [{', '.join(array.dims)}], but [{', '.join(dims)}] was declared"
        )
    return array.sum_to(*dims)
