"""The model as graphs: each formula run once on symbols, which fixes how its cells line up.

No calibrated number enters a graph, so one structure serves every calibration on the same cells.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import attrs
import numpy as np

from .._algebra.array import Array
from .._algebra.cells import ACCOUNT, Cells, Mask
from .._algebra.graph import Node, as_node, input_keys, input_node
from .._errors import ModelError
from .._records import (
    Definition,
    Endogenous,
    Equation,
    Identity,
    Limit,
    Sides,
    Sum,
    Variable,
)
from .benchmark import add_terms
from .blocks import blamed
from .registry import Registry
from .scope import Scope

BASE = -1
BASELINE = -2


class Ref(NamedTuple):
    """A graph's input: a symbol now (lag 0), some periods ago, `BASE` or `BASELINE`."""

    name: str
    lag: int = 0


class Tracer(Scope):
    def __init__(self, benchmark: Scope, lag: int = 0) -> None:
        self._benchmark = benchmark
        self._lag = lag

    def __getitem__(self, name: str) -> Array:
        cells = self._benchmark[name]._cells
        node = input_node(Ref(name, self._lag), len(cells))
        return Array(cells, node if len(cells) else np.zeros(0))

    def __contains__(self, name: str) -> bool:
        return name in self._benchmark

    @property
    def base(self) -> Scope:
        return Tracer(self._benchmark, BASE)

    @property
    def baseline(self) -> Scope:
        if self._lag:
            raise ModelError("only this period's baseline can be read")
        return Tracer(self._benchmark, BASELINE)

    def lag(self, periods: int) -> Scope:
        if self._lag == BASELINE:
            raise ModelError("only this period's baseline can be read")
        if periods < 0:
            raise ModelError("a formula cannot look ahead; a lag must not be negative")
        return self if self._lag == BASE else Tracer(self._benchmark, self._lag + periods)


@attrs.frozen(eq=False)
class Balance:
    """Two sides to compare, cell by cell. `place` says whose they are, for a message."""

    name: str
    place: str
    cells: Cells
    left: Node
    right: Node
    redundant: bool = False

    def describe(self, position: int) -> str:
        return f"{self.cells.describe(self.name, position)} ({self.place})"


@attrs.frozen(eq=False)
class Rule:
    """A `Step`'s formula on all of its symbol's cells, and the cells that it covers."""

    node: Node
    covers: Mask


class Structure:
    def __init__(self, registry: Registry, benchmark: Scope) -> None:
        self.registry = registry
        self.symbols = registry.symbols
        self.cells = {name: benchmark[name]._cells for name in self.symbols}
        self._benchmark = benchmark
        self._tracer = Tracer(benchmark)
        self.given = {name: self._given(name) for name in self.symbols}
        self.definitions = {
            name: self._define(record)
            for name, record in self.symbols.items()
            if isinstance(record, Definition | Sum) and len(self.cells[name])
        }
        self.equations = self._pair(registry.equations)
        self.comparisons = self._split_comparisons()
        self.steps = self._rules("formula")
        self.first_steps = self._rules("first")
        self.identities = [self._identity(record) for record in registry.every(Identity)]
        self.limits = [(record, *self._limit(record)) for record in registry.every(Limit)]

    @cached_property
    def supra(self) -> dict[str, dict[str, str]]:
        """For each symbol and dimension, whether the label `SUPRA` is a total or an account."""
        return {name: self._supra(name) for name in self.symbols}

    def is_nominal(self, name: str) -> bool:
        record = self.symbols[name]
        return isinstance(record, Endogenous) and record.nominal

    def is_positive(self, name: str) -> bool:
        record = self.symbols[name]
        return isinstance(record, Endogenous) and record.positive

    def symbol(self, name: str, lag: int = 0) -> Node:
        return input_node(Ref(name, lag), len(self.cells[name]))

    def place(self, record: object) -> str:
        paper = getattr(record, "paper", "")
        return f"block {self.registry.owner(record)}" + (f", equation {paper}" if paper else "")

    def definition_balance(self, name: str) -> Balance:
        place = self.place(self.symbols[name])
        return Balance(name, place, self.cells[name], self.symbol(name), self.definitions[name])

    def _given(self, name: str) -> Mask:
        record, cells = self.symbols[name], self.cells[name]
        if isinstance(record, Variable) and callable(record.fixed):
            with blamed(self.registry.place(record, f"the fixed cells of {name}")):
                return cells.meets(record.fixed(self._benchmark)._cells)
        fixed = record.fixed if isinstance(record, Variable) else not isinstance(record, Endogenous)
        return np.full(len(cells), fixed, dtype=bool)

    def _traced(self, record: Definition | Sum) -> Array:
        if isinstance(record, Sum):
            return add_terms(self.registry, record, self._tracer, self._benchmark)
        return record.formula(self._tracer)

    def _define(self, record: Definition | Sum) -> Node:
        with blamed(self.registry.place(record, f"the definition of {record.name}")):
            return as_node(self._traced(record).on(self._benchmark[record.name])._values)

    def _supra(self, name: str) -> dict[str, str]:
        record, cells = self.symbols[name], self.cells[name]
        found = {dim: meaning for dim in cells.dims if (meaning := cells.supra(dim))}
        # A benchmark that was read from the SAM does not show how the cells are related.
        if found and isinstance(record, Definition | Sum) and record.benchmark is not None:
            marks = self._traced(record)._cells.marks
            found |= {dim: marks.get(dim, ACCOUNT) for dim in found if found[dim] == ACCOUNT}
        return found

    def _split_comparisons(self) -> dict[str, Node]:
        """Take out the definitions that read the baseline, each after those that it reads."""
        reads = {name: input_keys([node]) for name, node in self.definitions.items()}
        found = {name for name, keys in reads.items() if any(k.lag == BASELINE for k in keys)}
        now = {name: {key.name for key in keys if key.lag == 0} for name, keys in reads.items()}
        while more := {name for name, names in now.items() if names & found} - found:
            found |= more
        for equation in self.equations:
            for key in input_keys([equation.left, equation.right]):
                if key.lag == BASELINE or (key.lag == 0 and key.name in found):
                    raise ModelError(
                        f"the equation {equation.name} ({equation.place}) depends on the baseline "
                        f"through {key.name}. Only reports may; hold a path with a swap."
                    )
        try:
            order = TopologicalSorter({n: sorted(now[n] & found) for n in sorted(found)})
            return {name: self.definitions.pop(name) for name in order.static_order()}
        except CycleError as error:
            raise ModelError(f"reports go in a circle: {', '.join(error.args[1])}.") from None

    def _sides(self, sides: Sides) -> tuple[Array, Array, Array]:
        left, right = sides(self._tracer)
        return left, right, left.filled(0.0) + right.filled(0.0)

    def _pair(self, equations: Mapping[str, Equation]) -> list[Balance]:
        """The equations, once each free cell of each variable is seen to have exactly one."""
        count = {
            name: self.given[name].astype(int)
            for name, record in self.symbols.items()
            if isinstance(record, Variable)
        }
        balances = []
        for equation in equations.values():
            name = equation.pairs_with
            variable = self._benchmark[name]
            with blamed(self.registry.place(equation, f"the equation {equation.name}")):
                left, right, frame = self._sides(equation.sides)
                if set(frame.dims) != set(variable.dims):
                    raise ModelError(
                        f"it is over [{', '.join(frame.dims)}], but is paired with "
                        f"{self.symbols[name].signature}"
                    )
                if len(extra := frame.outside(variable)):
                    raise ModelError(
                        f"the model is not square: {name} has no cell for "
                        f"{extra.describe(equation.name)}"
                    )
            paired = variable._cells.meets(frame._cells) & ~self.given[name]
            count[name] += paired
            if paired.any():
                balance = self._balance(
                    equation, equation.name, left, right, variable._keep(paired)
                )
                balances.append(attrs.evolve(balance, redundant=equation.redundant))
        for name, found in count.items():
            for wrong, problem in ((found == 0, "no equation"), (found > 1, "several equations")):
                if wrong.any():
                    paired_here = [e.name for e in equations.values() if e.pairs_with == name]
                    cells = self._benchmark[name]._keep(wrong).describe(name)
                    raise ModelError(
                        f"the model is not square: {cells} "
                        f"({self.place(self.symbols[name])}) has {problem}. Paired with it: "
                        f"{', '.join(paired_here) or 'none'}. Check the enabled blocks, and that "
                        "the SAM has the flows that would determine it."
                    )
        return balances

    def _balance(
        self, record: object, name: str, left: Array, right: Array, frame: Array
    ) -> Balance:
        sides = (as_node(side.on(frame)._values) for side in (left, right))
        return Balance(name, self.place(record), frame._cells, *sides)  # type: ignore[arg-type]

    def _identity(self, record: Identity) -> Balance:
        with blamed(self.registry.place(record, f"the identity {record.description!r}")):
            return self._balance(record, record.description, *self._sides(record.sides))

    def _limit(self, record: Limit) -> tuple[Cells, Node]:
        with blamed(self.registry.place(record, f"the limit {record.description!r}")):
            slack = record.formula(self._tracer)
        return slack._cells, as_node(slack._values)

    def _rules(self, field: str) -> dict[str, Rule]:
        rules = {}
        for name, step in self.registry.steps.items():
            if (formula := getattr(step, field)) is not None and len(self.cells[name]):
                with blamed(self.registry.place(step, f"the step of {name}")):
                    result = formula(self._tracer)
                    node = as_node(result.on(self._benchmark[name])._values)
                rules[name] = Rule(node, self.cells[name].meets(result._cells))
        return rules
