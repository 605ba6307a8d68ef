"""One solved period, and the money in which its givens are counted."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from .._algebra.graph import Vector
from .._model.closure import Closure
from .._model.history import Values
from .._model.registry import UNIT


@attrs.frozen(eq=False)
class State:
    """A solved period. `givens` is what the closure held; `stepped`, what steps alone gave."""

    closure: Closure
    values: Values
    past: Sequence[Values]
    givens: Values = attrs.Factory(dict)
    stepped: Values = attrs.Factory(dict)

    def as_givens(self, closure: Closure, benchmark: Values) -> dict[str, Vector]:
        """What a closure must hold for this state to be its solution."""
        held = {}
        for name, mask in closure.given.items():
            if mask.any():
                same = name in self.givens and np.array_equal(mask, self.closure.given[name])
                held[name] = self.givens[name] if same else self.in_units(name, benchmark)
        return held

    def money(self, name: str, benchmark: Values) -> Vector | float:
        """The price level in which each of a symbol's cells is counted when it is held."""
        numeraire, unit = self.closure.numeraire, self.closure.unit
        if not self.closure.structure.is_nominal(name) or numeraire is None or unit is None:
            return 1.0
        level = np.full(len(self.values[name]), self.values[UNIT][0])
        if unit[0] == name:
            symbol, position = numeraire
            level[unit[1]] = self.values[symbol][position] / benchmark[symbol][position]
        if numeraire[0] == name:
            level[numeraire[1]] = 1.0
        return level

    def in_units(self, name: str, benchmark: Values) -> Vector:
        return self.values[name] / self.money(name, benchmark)
