"""One scenario, period after period."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any

import attrs

from .._algebra.graph import Program, Vector
from .._config.schema import BASELINE, Scenario, SolverOptions
from .._errors import SolveError
from .._model.closure import warn_of_units
from .._model.history import History
from .calibrated import Calibrated
from .shocks import Shock
from .state import State
from .verification import Verifier

Progress = Callable[[str, int], None]


@attrs.define(eq=False)
class Trajectory:
    """The periods of one scenario that were solved, and what stopped it if they are not all."""

    scenario: Scenario
    states: list[State] = attrs.Factory(list)
    statistics: list[dict[str, Any]] = attrs.Factory(list)
    warnings: list[str] = attrs.Factory(list)
    error: str | None = None


class Simulation:
    """Making one refuses a wrong shock or swap, before anything is solved."""

    def __init__(self, model: Calibrated, scenario: Scenario, periods: tuple[int, ...]) -> None:
        self._model = model
        self.scenario = scenario
        self.periods = periods
        self.closure = model.closure.swapped(scenario.swaps)
        self.shocks = [
            Shock(spec, self.closure, model.build.read, periods) for spec in scenario.shocks
        ]
        for shock in self.shocks if scenario.name == BASELINE else []:
            self._review_in_baseline(shock)
        units = [swap.fix for swap in scenario.swaps]
        units += [each.target for each in scenario.shocks if each.operation != "multiply"]
        warn_of_units(model.config, self.closure, units)

    def _review_in_baseline(self, shock: Shock) -> None:
        spec = shock.spec
        if shock.compounds and not spec.relative_to:
            raise spec.target.error(
                f"{shock.name} is a stock, so in the baseline {spec.operation} would compound. "
                "End the shock in its first period with until, or use set."
            )
        ends = spec.until is not None and spec.until < self.periods[-1]
        if ends and (shock.mask & ~self._model.closure.given[shock.name]).any():
            raise spec.target.error(
                f"a swap holds in every period, so after {spec.until} {shock.name} would return "
                "to its benchmark. Remove until, and give its path to the last period."
            )

    def run(
        self,
        baseline: Trajectory | None = None,
        progress: Progress | None = None,
        *,
        start: State | None = None,
        options: SolverOptions | None = None,
    ) -> Trajectory:
        model, benchmark = self._model, self._model.benchmark
        options = options or model.config.solver
        start = start or model.start
        solver = model.solver(self.closure, options)
        solver.reset()
        verify = Verifier(model.structure, benchmark)
        comparisons = {name: Program([node]) for name, node in model.structure.comparisons.items()}
        trajectory = Trajectory(self.scenario)
        # Each period's distance from its reference: the baseline, or else the start.
        gaps: list[Vector] = []
        doubted: set[Shock] = set()
        for index, period in enumerate(self.periods):
            began = perf_counter()
            previous = trajectory.states[-1] if index else None
            try:
                if baseline is not None and index >= len(baseline.states):
                    raise SolveError("the baseline has no solution in this period.")
                reference = baseline.states[index] if baseline else None
                held = model.givens.of(
                    period, self.closure, self.shocks, start, previous, reference
                )
                past = [*previous.past, previous.values] if previous else []
                inputs = solver.system.inputs(History(benchmark, [*past, {}]), held.givens)
                known = previous or reference or start
                origin = solver.position((reference or start).values, benchmark)
                outcome = solver.solve(
                    inputs,
                    model.inputs(solver, known),
                    solver.position(known.values, benchmark),
                    [origin + gap for gap in _extrapolated(gaps)] if options.warm_start else [],
                )
                history = History(
                    benchmark, [*past, outcome.values], reference.values if reference else None
                )
                for name, program in comparisons.items():
                    outcome.values[name] = program(history)[0]
                verdict = verify(history, self.closure)
            except SolveError as error:
                trajectory.error = f"scenario {self.scenario.name}, period {period}: {error}"
                break
            gaps.append(outcome.x - origin)
            trajectory.states.append(
                State(self.closure, outcome.values, past, held.givens, held.stepped)
            )
            doubts = [text for shock, text in held.doubts.items() if shock not in doubted]
            doubted |= set(held.doubts)
            trajectory.warnings += [
                f"scenario {self.scenario.name}, period {period}: {text}."
                for text in [*doubts, *verdict.warnings]
            ]
            trajectory.statistics.append(
                {
                    "period": period,
                    **outcome.statistics,
                    "walras": verdict.walras,
                    "identities": verdict.identities,
                    "seconds": perf_counter() - began,
                }
            )
            if progress is not None:
                progress(self.scenario.name, period)
        return trajectory


def _extrapolated(gaps: Sequence[Vector]) -> list[Vector]:
    """The next gap, by polynomials of rising degree through the last ones."""
    weights = [(1,), (2, -1), (3, -3, 1), (4, -6, 4, -1), (5, -10, 10, -5, 1)]
    return [
        sum(
            (weight * gap for weight, gap in zip(each[1:], gaps[-2::-1], strict=False)),
            each[0] * gaps[-1],
        )
        for each in weights[: len(gaps)]
    ]
