"""A shock, lined up with the cells of its target."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from .._algebra.cells import Mask
from .._algebra.graph import Vector, input_keys
from .._config.schema import DATES, ShockSpec
from .._errors import CgeWarning, ConfigError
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
            steps = " or to pass between periods" if len(periods) == 1 else ""
            raise spec.target.error(
                f"{self.name} only serves to calibrate{steps}, so a shock would change nothing. "
                "Set it in [parameters] if it is free, or shock what is computed from it."
            )
        key = spec.target.key.removesuffix("target") + spec.operation
        cells = closure.structure.cells[self.name]
        table = as_table(self.name, spec.amount, key, spec.target.source)
        self._amounts = Layer(self.name, table, cells)
        if complaint := self._amounts.unknown_label({dim: cells.used(dim) for dim in cells.dims}):
            raise ConfigError(
                f"{complaint} {DATES}" if re.search(r"'\d+\W+\d+'", complaint) else complaint
            )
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
        self._periods = periods
        step = closure.structure.registry.steps.get(self.name)
        self._is_stock = step is not None and step.stock
        self._cells = cells
        surprises = self._amounts.stray_periods(periods)
        if (numeraire := self.mask & closure.is_numeraire(self.name)).any():
            surprises.append(
                f"{spec.target.source.name}: {closure.describe(self.name, numeraire)} is the "
                "numeraire, so shocking it only changes the unit of money, and no volume."
            )
        for text in surprises:
            warnings.warn(text, CgeWarning, stacklevel=2)

    @property
    def compounds(self) -> bool:
        """Whether it would hit a stock again and again, if applied to the stock's own value."""
        if not self._is_stock or self.spec.operation == "set":
            return False
        times = np.sum([self.at(period)[0] for period in self._periods], axis=0)
        return bool((times > 1).any())

    def doubt(self, period: int, unshocked: Vector, baseline: Vector) -> str | None:
        """What the user may not expect of the shock in a period."""
        cells, spec = self.at(period)[0], self.spec
        if spec.operation == "multiply" and cells.any() and not baseline[cells].any():
            return f"{self.name} is zero, so multiplying it changes nothing. Use add or set"
        if spec.operation == "set" or spec.relative_to:
            return None
        if self._is_stock and period > self._periods[0]:
            cells = cells & ~self.at(period - 1)[0]
        apart = np.flatnonzero(cells & ~np.isclose(unshocked, baseline, rtol=1e-7, atol=0))
        if not len(apart):
            return None
        return (
            f"{self._cells.describe(self.name, apart[0])} is {unshocked[apart[0]]:.6g} in this "
            f"scenario, but its shock starts from the baseline's {baseline[apart[0]]:.6g}. Add "
            'relative_to = "scenario" to the shock, or "baseline" to confirm'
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


def shocked(shocks: list[Shock], period: int, unshocked: Vector, reference: Vector) -> Vector:
    """One symbol's values after its shocks. The first on a cell starts from the reference."""
    hit = np.zeros(len(unshocked), dtype=bool)
    values = unshocked
    for shock in shocks:
        cells, amounts = shock.at(period)
        if cells.any():
            own = shock.spec.relative_to == "scenario"
            before = values if own else np.where(hit, values, reference)
            values = np.where(cells, _OPERATIONS[shock.spec.operation](before, amounts), values)
            hit |= cells
    return values
