"""A shock, lined up with the cells of its target."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from .._algebra.cells import Mask
from .._algebra.graph import Vector, input_keys
from .._config.schema import ShockSpec
from .._model.closure import Closure
from .._model.layers import Layer, as_table

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "multiply": np.multiply,
    "add": np.add,
    "set": lambda _, amounts: amounts,
}


class Shock:
    def __init__(
        self, spec: ShockSpec, closure: Closure, read: Collection[str], periods: tuple[int, ...]
    ) -> None:
        """`read` names the symbols that some equation or step reads."""
        self.spec = spec
        self.name, self.mask = closure.select(spec.target)
        if self.name not in read and closure.structure.given[self.name].all():
            raise spec.target.error(
                f"{self.name} only serves to calibrate, so a shock would change nothing. Set it "
                "in [parameters] if it is free, or shock what is calibrated from it."
            )
        key = spec.target.key.removesuffix("target") + spec.operation
        cells = closure.structure.cells[self.name]
        table = as_table(self.name, spec.amount, key, spec.target.source)
        self._amounts = Layer(self.name, table, cells)
        if complaint := self._amounts.unknown_label({dim: cells.used(dim) for dim in cells.dims}):
            raise spec.target.error(complaint)
        self.mask &= self._amounts.reach(len(cells))
        if (endogenous := self.mask & ~closure.given[self.name]).any():
            raise spec.target.error(
                f"{closure.describe(self.name, endogenous)} is solved for, so it cannot be "
                f'shocked. Fix it with swap = [{{ fix = "{spec.target.address}", free = "..." }}], '
                f"freeing as many cells of a given that moves it.{_sources(self.name, closure)}"
            )
        if spec.until is not None and spec.until < min(self._amounts.periods or [periods[0]]):
            raise spec.target.error(f"until = {spec.until} is before the shock starts.")
        if not any(self.at(period)[0].any() for period in periods):
            raise spec.target.error(
                f"the shock touches no cell in the periods {periods[0]} to {periods[-1]}. Check "
                "its periods against [time]; a static model takes a plain number."
            )

    def at(self, period: int) -> tuple[Mask, Vector]:
        """The cells that are shocked in a period, and by how much."""
        amounts = self._amounts.over(np.full(len(self.mask), np.nan), period)
        lasting = self.spec.until is None or period <= self.spec.until
        return self.mask & ~np.isnan(amounts) & lasting, amounts


def _sources(name: str, closure: Closure) -> str:
    node = closure.structure.definitions.get(name)
    read = [key.name for key in input_keys([node] if node else []) if key.lag == 0]
    givens = [each for each in read if closure.given[each].all()]
    return f" Or shock what it is computed from: {', '.join(givens)}." if givens else ""


def shocked(
    shocks: list[Shock], period: int, unshocked: Vector, reference: Vector
) -> tuple[Vector, Mask]:
    """One symbol's values after its shocks, each applied to the reference; and the cells hit."""
    hit = np.zeros(len(unshocked), dtype=bool)
    values = reference
    for shock in shocks:
        cells, amounts = shock.at(period)
        values = np.where(cells, _OPERATIONS[shock.spec.operation](values, amounts), values)
        hit |= cells
    return (np.where(hit, values, unshocked) if hit.any() else unshocked), hit
