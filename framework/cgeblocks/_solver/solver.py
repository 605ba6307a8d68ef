"""Solving one period from a known solution, in slices if the way is long."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from .._algebra.graph import Vector
from .._config.schema import SolverOptions
from .._errors import SolveError
from .._model.closure import Closure
from .._model.history import Values
from .diagnosis import regular_factors, worst_equations
from .ipopt import Ipopt
from .lowering import Functions, interruptible
from .system import COLUMN_SCALE, ROW_SCALE, System, X
from .warm_start import WarmStart

Inputs = Mapping[Any, Vector]
Method = Callable[[Vector, Vector], tuple[Vector, bool]]
_THINNEST_SLICE = 1 / 256
_MOST_SLICES = 60


@attrs.frozen(eq=False)
class Outcome:
    values: dict[str, Vector]
    x: Vector
    statistics: dict[str, float]


class Solver:
    """One closure's system, built once. `prepare` must come before the first solve."""

    def __init__(self, closure: Closure, benchmark: Values, options: SolverOptions) -> None:
        self.system = System(closure, benchmark, condense=options.condense)
        with interruptible():
            self.functions = Functions(self.system.residual)
            self._ipopt = Ipopt(self.functions)
        self._options = options
        self._warm_start: WarmStart | None = None
        self._scales = dict.fromkeys((COLUMN_SCALE, ROW_SCALE), np.ones(self.system.size))

    def prepare(self, inputs: Inputs, values: Values, benchmark: Values) -> None:
        """Scale the system at a solution, and make sure that it is regular there."""
        self._scale(inputs, values, benchmark)
        if self._options.condense or self._options.warm_start:
            x = self.position(values, benchmark)
            jacobian = self.functions.jacobian(x, self._parameters(inputs))
            factors = regular_factors(self.system, jacobian)
            if self._options.warm_start:
                self._warm_start = WarmStart(self.functions, factors)

    def reset(self) -> None:
        if self._warm_start is not None:
            self._warm_start.reset()

    def position(self, values: Values, benchmark: Values) -> Vector:
        return self.system.position(values, benchmark, self._scales[COLUMN_SCALE])

    def solve(self, inputs: Inputs, start: Inputs, x: Vector, guesses: Sequence[Vector]) -> Outcome:
        """`x` solves the system at the inputs `start`; `guesses` may be nearer to the answer."""
        before = self._counts()
        p = self._parameters(inputs)
        guess = self._nearest([x, *guesses], p)
        path = _Path(self._parameters, self._nearest, start, inputs, p)
        reached, last, slices = path.follow(self._warm_start or self._ipopt, x, guess)
        found, solved = last, reached == 1
        if self._warm_start is not None:
            found, solved = self._ipopt(last, p)
        if not solved:
            raise SolveError(self._failure(path, reached, x, last))
        statistics = {name: count - before[name] for name, count in self._counts().items()}
        residual = float(np.abs(self.functions.residual(found, p)).max())
        values = self.system.levels({**inputs, **self._scales, X: found})
        return Outcome(values, found, {"residual": residual, "slices": slices, **statistics})

    def _counts(self) -> dict[str, float]:
        warm = self._warm_start
        return {
            "warm_iterations": warm.iterations if warm else 0,
            "factorisations": warm.factorisations if warm else 0,
            "ipopt_iterations": self._ipopt.iterations,
        }

    def _parameters(self, inputs: Inputs) -> Vector:
        return self.functions.parameters({**inputs, **self._scales})

    def _nearest(self, guesses: Sequence[Vector], p: Vector) -> Vector:
        def distance(x: Vector) -> float:
            return float(np.nan_to_num(np.abs(self.functions.residual(x, p)).sum(), nan=np.inf))

        return guesses[0] if len(guesses) == 1 else min(guesses, key=distance)

    def _scale(self, inputs: Inputs, values: Values, benchmark: Values) -> None:
        """Rows by the size of their terms; then columns that are not logarithms, by their rows."""
        system = self.system
        self._scales = dict.fromkeys((COLUMN_SCALE, ROW_SCALE), np.ones(system.size))
        x = self.position(values, benchmark)
        system.sides({**inputs, **self._scales, X: x})
        sides = system.sides.magnitudes()
        lengths = [len(rows.positions) for rows in system.rows]
        in_logs = np.repeat([rows.logarithmic for rows in system.rows], lengths)
        fixes = np.repeat([rows.fixes for rows in system.rows], lengths)
        size = np.where(in_logs, 1.0, np.maximum(np.hstack(sides[::2]), np.hstack(sides[1::2])))
        matrix = abs(self.functions.jacobian(x, self._parameters(inputs)))
        weights = _reciprocal(np.where(fixes, 0.0, size), 0.0)
        columns = _reciprocal(matrix.multiply(weights[:, None]).max(axis=0).toarray().ravel(), 1.0)
        for run in system.unknowns:
            if run.logarithmic:
                columns[run.span] = 1.0
        largest = matrix.multiply(columns).max(axis=1).toarray().ravel()
        rows = np.where(in_logs, 1.0, _reciprocal(np.fmax(size, largest), 1.0))
        self._scales = {COLUMN_SCALE: columns, ROW_SCALE: rows}

    def _failure(self, path: _Path, reached: float, start: Vector, last: Vector) -> str:
        worst = worst_equations(self.system, self.functions.residual(*path.nearest_miss))
        before, after = (
            self.system.levels({**path.inputs(share), **self._scales, X: x})
            for share, x in ((0.0, start), (reached, last))
        )
        return (
            f"no solution was found (IPOPT: {self._ipopt.status}). {reached:.1%} of the change was "
            f"reached.{self._extremes(before, after)} Just beyond that, {worst}. Try a smaller "
            "shock, or another closure for what is nearest to a limit."
        )

    def _extremes(self, before: Values, after: Values) -> str:
        """The prices and volumes that moved the most, which are the ones nearing a limit."""
        structure, moves = self.system.structure, []
        for name, values in after.items():
            usable = (before[name] > 0) & ~self.system.closure.given[name]
            if structure.is_positive(name) and len(at := np.flatnonzero(usable)):
                ratios = values[at] / before[name][at]
                distance = np.abs(np.log(np.maximum(ratios, np.finfo(float).tiny)))
                far = int(np.argmax(distance))
                cell = structure.cells[name].describe(name, at[far])
                moves.append((distance[far], f"{cell} at {ratios[far]:.3g} times its start"))
        shown = [text for distance, text in sorted(moves, reverse=True)[:4] if distance > 0.01]
        return f" Nearest to a limit: {', '.join(shown)}." if shown else ""


@attrs.define(eq=False)
class _Path:
    """The straight line from inputs that are solved to those that are wanted."""

    to_parameters: Callable[[Inputs], Vector]
    nearest: Callable[[Sequence[Vector], Vector], Vector]
    start: Inputs
    end: Inputs
    final: Vector
    # The best point of the last slice that failed, and that slice's parameters.
    nearest_miss: tuple[Vector, Vector] = attrs.field(init=False)

    def inputs(self, share: float) -> Inputs:
        return {
            key: end
            if end is self.start[key]
            else self.start[key] + share * (end - self.start[key])
            for key, end in self.end.items()
        }

    def parameters(self, share: float) -> Vector:
        return self.final if share == 1 else self.to_parameters(self.inputs(share))

    def follow(self, method: Method, x: Vector, guess: Vector) -> tuple[float, Vector, int]:
        """The share of the way that was solved, the solution there, and the number of slices."""
        reached, width, slices = 0.0, 1.0, 0
        slope = None
        for _ in range(_MOST_SLICES):
            share = min(1.0, reached + width)
            p = self.parameters(share)
            if slope is not None:
                guess = self.nearest([x, x + slope * (share - reached)], p)
            found, solved = method(guess, p)
            if not solved or not slices:
                self.nearest_miss = found, p
            if solved:
                slope, x = (found - x) / (share - reached), found
                reached, width, slices = share, 1.5 * width, slices + 1
            else:
                width, guess = (share - reached) / 3, x
            if reached == 1 or width < _THINNEST_SLICE:
                break
        return reached, x, slices


def _reciprocal(values: Vector, otherwise: float) -> Vector:
    usable = np.isfinite(values) & (values > 0)
    return np.where(usable, 1 / np.where(usable, values, 1.0), otherwise)
