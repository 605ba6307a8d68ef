"""One period's square system: unknowns, residuals, and every symbol as a function of them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import Any

import attrs
import numpy as np

from .._algebra import graph
from .._algebra.cells import Mask, Positions
from .._algebra.graph import Linker, Node, Program, Vector, as_node, input_node
from .._model.closure import Cell, Closure
from .._model.history import History, Values
from .._model.registry import UNIT
from .._model.structure import BASE, Balance, Ref
from .condense import carried_definitions
from .signs import surely_positive

GIVEN = -3
"""The lag in the key of a symbol's exogenous values; money among them is in units of `UNIT`."""

X, COLUMN_SCALE, ROW_SCALE = "x", "column scale", "row scale"
# A side that is a smaller part than this of its own terms may well change sign.
_LEAST_NET_SHARE = 0.05


@attrs.frozen(eq=False)
class Unknowns:
    """A run of x: logarithms of a symbol's cells over their benchmark, or scaled differences."""

    name: str
    positions: Positions
    span: Positions
    logarithmic: bool


@attrs.frozen(eq=False)
class Rows:
    """A run of residuals: the logarithm of the ratio of two sides, or their scaled difference."""

    balance: Balance
    positions: Positions
    left: graph.Values
    right: graph.Values
    logarithmic: bool
    fixes: bool


class System:
    def __init__(self, closure: Closure, benchmark: Values, *, condense: bool) -> None:
        self.closure = closure
        self.structure = structure = closure.structure
        self._positive = {
            name: (values > 0) & structure.is_positive(name) for name, values in benchmark.items()
        }
        definitions = dict(structure.definitions)
        if closure.numeraire is not None and closure.unit == closure.numeraire:
            definitions[UNIT] = as_node(self._numeraire_index(closure.numeraire))
        equations = [
            each for each in structure.equations if not (each.redundant and closure.numeraire)
        ]
        fixes = [self._fix(name) for name in structure.symbols if self._fixed(name).any()]
        solved = {
            name: ~(structure.given[name] & closure.given[name])
            for name in structure.symbols
            if name not in definitions and name not in structure.comparisons
        }
        sides = [side for each in equations + fixes for side in (each.left, each.right)]
        varying = {name for name, mask in solved.items() if mask.any()}
        carried = carried_definitions(definitions, sides, varying) if condense else set(definitions)
        if closure.unit != closure.numeraire:
            carried.add(UNIT)
        for name in sorted(carried):
            solved[name] = np.ones(len(structure.cells[name]), dtype=bool)
            balance = structure.definition_balance(name)
            equations.append(attrs.evolve(balance, right=definitions[name]))
        self.size = sum(int(mask.sum()) for mask in solved.values())
        self.unknowns: list[Unknowns] = []
        nodes = definitions | {name: self._level(name, solved[name]) for name in sorted(solved)}
        link = Linker(lambda key: nodes[key.name] if isinstance(key, Ref) and not key.lag else None)
        self.rows = self._rows(equations, fixes, benchmark)
        self.residual = link(self._residual())
        self.sides = Program(
            [link(as_node(side)) for rows in self.rows for side in (rows.left, rows.right)]
        )
        self._names = [name for name in structure.symbols if name in nodes]
        self._levels = Program([link(structure.symbol(name)) for name in self._names])
        outputs = [self.residual, *self._levels.outputs]
        self.keys = [key for key in graph.input_keys(outputs) if isinstance(key, Ref)]

    def inputs(self, history: History, givens: Values) -> dict[Any, Vector]:
        """What the system reads besides x. `history` ends with the period being solved."""
        return {key: givens[key.name] if key.lag == GIVEN else history[key] for key in self.keys}

    def levels(self, inputs: Mapping[Any, Vector]) -> dict[str, Vector]:
        return dict(zip(self._names, self._levels(inputs), strict=True))

    def position(self, values: Values, benchmark: Values, column_scale: Vector) -> Vector:
        """The x at which the unknowns have these values."""
        x = np.empty(self.size)
        with np.errstate(all="ignore"):
            for run in self.unknowns:
                now, base = values[run.name][run.positions], benchmark[run.name][run.positions]
                x[run.span] = np.log(now / base) if run.logarithmic else now - base
        return x / column_scale

    def describe_row(self, row: int) -> str:
        for rows in self.rows:
            if row < len(rows.positions):
                return rows.balance.describe(rows.positions[row])
            row -= len(rows.positions)
        raise IndexError(row)

    def describe_unknown(self, column: int) -> str:
        run = next(run for run in self.unknowns if column <= run.span[-1])
        position = run.positions[column - run.span[0]]
        return self.structure.cells[run.name].describe(run.name, position)

    def _fixed(self, name: str) -> Mask:
        """The cells that have an equation of their own, and that the closure fixes all the same."""
        return self.closure.given[name] & ~self.structure.given[name]

    def _fix(self, name: str) -> Balance:
        positions = np.flatnonzero(self._fixed(name))
        sides = (self.structure.symbol(name), self._held(name))
        left, right = (as_node(graph.take(side, positions)) for side in sides)
        cells = self.structure.cells[name].take(positions)
        return Balance(name, "fixed by the closure", cells, left, right)

    def _numeraire_index(self, cell: Cell) -> graph.Values:
        index = graph.apply("divide", *(self.structure.symbol(cell[0], n) for n in (GIVEN, BASE)))
        return graph.take(index, np.array([cell[1]]))

    def _held(self, name: str) -> graph.Values:
        """A symbol's exogenous values in current money."""
        given = self.structure.symbol(name, GIVEN)
        numeraire, unit = self.closure.numeraire, self.closure.unit
        if not self.structure.is_nominal(name) or numeraire is None or unit is None:
            return given
        factors = graph.join(
            [self.structure.symbol(UNIT), self._numeraire_index(numeraire), np.ones(1)]
        )
        which = np.zeros(given.size, dtype=np.intp)
        for (symbol, position), factor in ((unit, 1), (numeraire, 2)):
            if symbol == name:
                which[position] = factor
        source = factors if which.any() else self.structure.symbol(UNIT)
        return graph.apply("multiply", given, graph.take(source, which))

    def _level(self, name: str, solved: Mask) -> Node:
        parts = []
        if not solved.all():
            held = np.flatnonzero(~solved)
            parts.append(graph.scatter(graph.take(self._held(name), held), held, len(solved)))
        for logarithmic in (True, False):
            positions = np.flatnonzero(solved & (self._positive[name] == logarithmic))
            if not len(positions):
                continue
            start = self.unknowns[-1].span[-1] + 1 if self.unknowns else 0
            span = start + np.arange(len(positions))
            self.unknowns.append(Unknowns(name, positions, span, logarithmic))
            x = graph.take(input_node(X, self.size), span)
            base = graph.take(self.structure.symbol(name, BASE), positions)
            if logarithmic:
                level = graph.apply("multiply", base, graph.apply("exp", x))
            else:
                scale = graph.take(input_node(COLUMN_SCALE, self.size), span)
                level = graph.apply("add", base, graph.apply("multiply", scale, x))
            parts.append(graph.scatter(level, positions, len(solved)))
        return as_node(_sum(parts) if parts else np.zeros(0))

    def _rows(
        self, equations: list[Balance], fixes: list[Balance], benchmark: Values
    ) -> list[Rows]:
        sides = [side for each in equations + fixes for side in (each.left, each.right)]
        program = Program(sides)
        history = History(benchmark)
        keys = graph.input_keys(sides)
        values = program({k: benchmark[k.name] if k.lag == GIVEN else history[k] for k in keys})
        steady = [
            value > _LEAST_NET_SHARE * size
            for value, size in zip(values, program.magnitudes(), strict=True)
        ]
        positive = surely_positive(sides, self._positive)
        rows = []
        for number, balance in enumerate(equations + fixes):
            left, right = 2 * number, 2 * number + 1
            in_logs = (positive[left] | positive[right]) & steady[left] & steady[right]
            for logarithmic in (True, False):
                if len(at := np.flatnonzero(in_logs == logarithmic)):
                    taken = graph.take(balance.left, at), graph.take(balance.right, at)
                    rows.append(Rows(balance, at, *taken, logarithmic, number >= len(equations)))
        return rows

    def _residual(self) -> Node:
        parts = [
            graph.apply("log", graph.apply("divide", rows.left, rows.right))
            if rows.logarithmic
            else graph.apply("subtract", rows.left, rows.right)
            for rows in self.rows
        ]
        return as_node(graph.apply("multiply", input_node(ROW_SCALE, self.size), graph.join(parts)))


def _sum(parts: list[graph.Values]) -> graph.Values:
    return reduce(lambda total, part: graph.apply("add", total, part), parts)
