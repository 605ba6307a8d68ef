"""A period's exogenous values: from the calibration, the steps, the baseline and the shocks."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import attrs
import numpy as np

from .._algebra.cells import Mask
from .._algebra.graph import Program, Vector, input_keys
from .._errors import ModelError, SolveError
from .._model.benchmark import out_of_range
from .._model.blocks import blamed
from .._model.closure import Closure
from .._model.history import History, Values
from .._model.registry import UNIT
from .._model.structure import BASELINE, Structure
from .shocks import Shock, shocked


@attrs.frozen(eq=False)
class State:
    """A solved period. `givens` and `shocked` are what the closure held, and what shocks hit."""

    closure: Closure
    values: Values
    past: Sequence[Values]
    givens: Values = attrs.Factory(dict)
    shocked: Mapping[str, Mask] = attrs.Factory(dict)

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


class Givens:
    def __init__(
        self,
        structure: Structure,
        benchmark: Values,
        schedules: Mapping[str, Callable[[int], Vector]],
    ) -> None:
        self._structure = structure
        self._benchmark = benchmark
        self._schedules = schedules
        reads: dict[str, set[str]] = {name: set() for name in structure.symbols}
        self._steps_read_baseline = False
        for name, rule in [*structure.steps.items(), *structure.first_steps.items()]:
            # In the baseline itself, a symbol's baseline is its value in this period.
            keys = input_keys([rule.node])
            reads[name] |= {key.name for key in keys if key.lag in (0, BASELINE)}
            self._steps_read_baseline |= any(key.lag == BASELINE for key in keys)
        try:
            graph = {name: sorted(names) for name, names in reads.items()}
            self._order = list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            circle = " needs ".join(reversed(error.args[1]))
            raise ModelError(f"steps go in a circle: {circle}. Read m.previous.") from None

    def of(
        self,
        period: int,
        closure: Closure,
        shocks: list[Shock],
        start: State,
        previous: State | None,
        baseline: State | None,
    ) -> tuple[dict[str, Vector], dict[str, Mask]]:
        """The givens, and the cells that shocks hit. `baseline` is of the same period.

        A cell follows its step, unless the baseline shocks it or solves for it; any other cell
        has the baseline's value, which is the value at the start if the baseline holds it too.
        """
        rules = self._structure.steps if previous else self._structure.first_steps
        inherited = (baseline or start).as_givens(closure, self._benchmark)
        givens: dict[str, Vector] = {}
        hits: dict[str, Mask] = {}
        # Steps work in the previous period's money.
        current = _Current()
        periods = [*previous.past, previous.values, current] if previous else [current]
        compared = baseline if self._steps_read_baseline else None
        history = History(
            self._benchmark, periods, _baseline_in_money(compared, previous, self._benchmark)
        )
        for name in (name for name in self._order if name in inherited):
            values = reference = inherited[name]
            if baseline is None and name in self._schedules:
                values = self._schedules[name](period)
            money = previous.money(name, self._benchmark) if previous else 1.0
            if name in rules:
                follows = rules[name].covers
                if baseline is not None:
                    held = baseline.closure.given[name] & ~baseline.shocked.get(name, np.False_)
                    follows = follows & held
                with blamed(f"the step of {name}"):
                    values = np.where(
                        follows, Program([rules[name].node])(history)[0] / money, values
                    )
            own = [shock for shock in shocks if shock.name == name]
            values, hits[name] = shocked(own, period, values, reference if baseline else values)
            if own or name in rules:
                self._validate(name, values, closure.given[name], own, period)
            givens[name] = values
            current[name] = values if isinstance(money, float) else values * money
        return givens, hits

    def _validate(
        self, name: str, values: Vector, given: Mask, shocks: list[Shock], period: int
    ) -> None:
        structure = self._structure
        record, cells = structure.symbols[name], structure.cells[name]
        wrong = ~np.isfinite(values)
        if structure.is_positive(name):
            low = values <= 0 if record.kind == "price" else values < 0
            wrong |= low & (self._benchmark[name] > 0)
        problem = out_of_range(record, cells, values)
        if len(at := np.flatnonzero(wrong & given)):
            problem = (
                f"{cells.describe(name, at[0])} would be {values[at[0]]:g}, which it cannot be."
            )
        if problem and shocks:
            raise shocks[-1].spec.target.error(f"in period {period}, {problem}")
        if problem:
            raise SolveError(f"the step from the last period fails: {problem}")


def _baseline_in_money(
    baseline: State | None, previous: State | None, benchmark: Values
) -> Values | None:
    """The baseline's values, with its money converted to that in which a step works."""
    if baseline is None:
        return None
    nominal = filter(baseline.closure.structure.is_nominal, baseline.values)
    converted = {
        name: baseline.in_units(name, benchmark)
        * (previous.money(name, benchmark) if previous else 1.0)
        for name in nominal
    }
    return {**baseline.values, **converted}


class _Current(dict[str, Vector]):
    """The givens of the new period, as far as they are known."""

    def __missing__(self, name: str) -> Vector:
        raise ModelError(f"{name} is not known before the period is solved; read m.previous")
