"""A period's exogenous values: from the calibration, the steps, the baseline and the shocks."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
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
from .._model.schedules import Schedule
from .._model.structure import BASELINE, Rule
from .shocks import Shock, shocked
from .state import State


@attrs.frozen(eq=False)
class Held:
    """A period's givens; what the steps gave before any shock; and doubts about the shocks."""

    givens: dict[str, Vector] = attrs.Factory(dict)
    stepped: dict[str, Vector] = attrs.Factory(dict)
    doubts: dict[Shock, str] = attrs.Factory(dict)


class Givens:
    def __init__(
        self, closure: Closure, benchmark: Values, schedules: Mapping[str, Schedule]
    ) -> None:
        """`closure` is the model's own, before any scenario's swap."""
        self._structure = structure = closure.structure
        self._usual = closure.given
        self._benchmark = benchmark
        self.schedules = schedules
        reads: dict[str, set[str]] = {name: set() for name in structure.symbols}
        self._steps_read_baseline = False
        for name, rule in [*structure.steps.items(), *structure.first_steps.items()]:
            # In the baseline itself, a symbol's baseline is its value in this period.
            keys = input_keys([rule.node])
            reads[name] |= {key.name for key in keys if key.lag in (0, BASELINE)}
            self._steps_read_baseline |= any(key.lag == BASELINE for key in keys)
        for name, schedule in schedules.items():
            reads[name] |= schedule.follows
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
    ) -> Held:
        """`baseline` is of the same period, and None in the baseline itself.

        A cell that has no step starts from the baseline's value, or else from the benchmark's.
        """
        rules = self._structure.steps if previous else self._structure.first_steps
        inherited = (baseline or start).as_givens(closure, self._benchmark)
        held, moved = Held(), set[str]()
        # Steps work in the previous period's money.
        current = _Current()
        compared = baseline if self._steps_read_baseline else None
        compared_values = _baseline_in_money(compared, previous, self._benchmark)
        for name in (name for name in self._order if name in inherited or self._usual[name].any()):
            money = previous.money(name, self._benchmark) if previous else 1.0
            values = reference = inherited.get(name, self._benchmark[name])
            schedule = self.schedules.get(name)
            if schedule and (schedule.follows & moved or (baseline is None and schedule.dated)):
                values = schedule.at(period, held.givens)
                moved |= {name} if schedule.follows & moved else set()
            if name in rules:
                periods = [*self._past(name, previous, money), current]
                history = History(self._benchmark, periods, compared_values)
                stepped = held.stepped[name] = self._step(name, rules[name], history) / money
                values = self._along(name, rules[name], stepped, values, baseline)
            elif name in self._structure.steps:
                held.stepped[name] = start.in_units(name, self._benchmark)
            if name not in inherited:
                continue
            own = [shock for shock in shocks if shock.name == name]
            if baseline is not None:
                held.doubts.update({s: d for s in own if (d := s.doubt(period, values, reference))})
            values = shocked(own, period, values, reference if baseline else values)
            if own or name in rules:
                self._validate(name, values, closure.given[name], own, period)
            moved |= {name} if own else set()
            held.givens[name] = values
            current[name] = values if isinstance(money, float) else values * money
        return held

    def _past(self, name: str, previous: State | None, money: Vector | float) -> list[Values]:
        """The periods that a symbol's step reads. Only a stock remembers its own shocks."""
        if previous is None:
            return []
        if self._structure.registry.steps[name].stock or name not in previous.stepped:
            return [*previous.past, previous.values]
        unshocked = {name: previous.stepped[name] * money}
        return [*previous.past, ChainMap(unshocked, previous.values)]  # type: ignore[arg-type]

    def _step(self, name: str, rule: Rule, history: History) -> Vector:
        with blamed(f"the step of {name}"):
            return Program([rule.node])(history)[0]

    def _along(
        self, name: str, rule: Rule, stepped: Vector, otherwise: Vector, baseline: State | None
    ) -> Vector:
        """A step's result, moved as far as the baseline's shocks and swaps moved its own."""
        if baseline is None:
            return np.where(rule.covers, stepped, otherwise)
        # What only this scenario's swap fixes keeps to the baseline's path.
        follows = rule.covers & (self._usual[name] | baseline.closure.given[name])
        usual = baseline.stepped.get(name, stepped)
        with np.errstate(all="ignore"):
            moved = np.where(usual == 0, otherwise + stepped, otherwise * (stepped / usual))
        return np.where(follows, np.where(otherwise == usual, stepped, moved), otherwise)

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
        raise ModelError(
            f"{name} is not known before the period is solved. If a swap frees it, free something "
            "else; in a block, read m.previous."
        )
