"""A configuration turned into a calibrated model that replicates its SAM."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import filterfalse, takewhile
from typing import Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.graph import input_keys
from .._config.merging import Source
from .._config.schema import Config, SolverOptions
from .._data.inputs import Data
from .._data.loading import load_data
from .._errors import ConfigError, suggest
from .._model.benchmark import Benchmark
from .._model.blocks import load_blocks
from .._model.catalogue import home_of
from .._model.closure import Closure, unit_record
from .._model.history import History
from .._model.layers import as_table
from .._model.registry import Registry
from .._model.replication import Gauge, equation_gap, payment_gap
from .._model.review import late_tables, review_tables
from .._model.schedules import schedules
from .._model.selection import symbol_name
from .._model.structure import BASE, Structure
from .._size import check_flows
from .._solver.solver import Solver
from .givens import Givens
from .state import State

Layers = list[tuple[str, Any, Source]]


@attrs.frozen(eq=False)
class Build:
    """What does not depend on calibrated numbers, and so outlives a recalibration."""

    structure: Structure
    closure: Closure
    replication: Gauge
    dynamic: bool
    solvers: dict[Any, Solver] = attrs.Factory(dict)

    @cached_property
    def read(self) -> set[str]:
        """The symbols whose value in some period, and not only at the benchmark, matters."""
        structure = self.structure
        rules = [
            *structure.first_steps.values(),
            *(structure.steps.values() if self.dynamic else ()),
        ]
        nodes = [
            *structure.definitions.values(),
            *structure.comparisons.values(),
            *(side for each in structure.equations for side in (each.left, each.right)),
            *(node for _, _, node in structure.limits),
            *(rule.node for rule in rules),
        ]
        return {key.name for key in input_keys(nodes) if key.lag != BASE}


class Calibrated:
    def __init__(
        self,
        config: Config,
        registry: Registry,
        data: Data,
        layers: Layers,
        like: Calibrated | None = None,
    ) -> None:
        """`like` is a calibration whose build is reused if it has the same cells."""
        assert data.sam is not None
        self.config, self.registry, self.data, self.layers = config, registry, data, layers
        self.sam = data.sam
        check_flows(len(data.sam))
        scope = Benchmark(registry, data.sam, _tables(config, data, layers), config.first_date)
        self.benchmark = {name: scope[name].values for name in registry.symbols}
        self.notes = [*data.notes, *_dropped_files(config), *review_tables(scope)]
        self.notes += late_tables(scope, config.periods)
        if like is not None and like._fits(scope):
            self.build: Build = like.build
        else:
            structure = Structure(registry, scope)
            balances = [*map(structure.definition_balance, structure.definitions)]
            gauge = Gauge([*balances, *structure.equations, *structure.identities])
            self.build = Build(
                structure, Closure.of(config, structure, scope), gauge, len(config.periods) > 1
            )
        self.structure, self.closure = self.build.structure, self.build.closure
        # A new calibration of the same SAM has the same payments if its equations hold.
        self.gap = payment_gap(self.structure, data.sam, self.benchmark) if like is None else 0.0
        self.gap = max(self.gap, equation_gap(self.build.replication, self.benchmark))
        by_period = schedules(scope)
        for name in (name for name, each in by_period.items() if each.by_period):
            self._refuse_dates(name)
        self.givens = Givens(self.closure, self.benchmark, by_period)
        self.start = self.start_at(config.numeraire_value)

    @classmethod
    def load(cls, config: Config, given: Mapping[str, object], allow_code: bool) -> Calibrated:
        blocks = load_blocks(config, given, allow_code)
        registry = Registry(blocks, [unit_record(config)])
        for selection in filter(None, (config.numeraire, config.unit)):
            symbol_name(selection, registry.symbols)
        for name, source in config.merged.removed.items():
            if name not in registry.symbols and not home_of(name, blocks):
                hint = suggest(name, registry.symbols)
                raise source.error(f"parameters.{name}", f"there is no such parameter. {hint}")
        return cls(config, registry, load_data(config, blocks), config.parameters)

    def start_at(self, numeraire_value: float | None) -> State:
        """The benchmark, with its money counted so that the numeraire has this value."""
        values = dict(self.benchmark)
        if self.closure.numeraire is not None and numeraire_value is not None:
            name, position = self.closure.numeraire
            if (ratio := numeraire_value / values[name][position]) != 1:
                for name in filter(self.structure.is_nominal, values):
                    values[name] = ratio * values[name]
        state = State(self.closure, values, ())
        held = state.as_givens(self.closure, self.benchmark)
        return attrs.evolve(state, givens=held)

    def solver(self, closure: Closure, options: SolverOptions | None = None) -> Solver:
        options = options or self.config.solver
        key = (closure.key, options)
        if key not in self.build.solvers:
            if not (options.condense or options.warm_start):
                # IPOPT alone would not notice a singular system; the small one tells at once.
                self.solver(closure, SolverOptions())
            solver = Solver(closure, self.benchmark, options)
            solver.prepare(self.inputs(solver, self.start), self.start.values, self.benchmark)
            self.build.solvers[key] = solver
        return self.build.solvers[key]

    def inputs(self, solver: Solver, state: State) -> dict[Any, Any]:
        """The inputs at which a state solves a solver's system."""
        givens = state.as_givens(solver.system.closure, self.benchmark)
        return solver.system.inputs(History(self.benchmark, [*state.past, state.values]), givens)

    def _refuse_dates(self, name: str) -> None:
        """Values by period that would be ignored."""
        if not self.build.dynamic:
            return
        if name not in self.build.read:
            raise ConfigError(
                f"parameters.{name} only serves to calibrate, so it cannot vary by period. "
                "Give it one value."
            )
        if name in self.structure.steps:
            raise ConfigError(
                f"parameters.{name} follows from the period before, so it cannot be given by "
                "period. Give it one value, and change it with a shock in [scenarios.baseline]."
            )

    def _fits(self, scope: Benchmark) -> bool:
        for name, cells in self.structure.cells.items():
            other = scope[name]
            if not cells._equals(other._cells):
                return False
            if self.structure.is_positive(name) and not np.array_equal(
                self.benchmark[name] > 0, other.values > 0
            ):
                return False
        return True


def _tables(config: Config, data: Data, layers: Layers) -> dict[str, list[pd.DataFrame]]:
    """Later tables win. A user's file comes after whatever is inherited from a shipped model."""
    files = {
        name: [each for each in tables if not (name in config.merged.removed and _is_shipped(each))]
        for name, tables in (data.parameters or {}).items()
    }
    tables: dict[str, list[pd.DataFrame]] = {name: [] for name in files}
    for number, (name, value, source) in enumerate(layers):
        table = as_table(name, value, f"parameters.{name}", source)
        # A recalibration that changed nothing would pass for a robust result.
        table.attrs["required"] = number >= len(config.parameters)
        tables.setdefault(name, []).append(table)
    for name, from_files in files.items():
        inherited = list(takewhile(_is_shipped, tables[name]))
        shipped = filter(_is_shipped, from_files)
        own = filterfalse(_is_shipped, from_files)
        tables[name] = [*shipped, *inherited, *own, *tables[name][len(inherited) :]]
    return tables


def _dropped_files(config: Config) -> list[str]:
    replaced = config.merged.overridden
    if ("data", "parameters") not in replaced or ("data", "sam") in replaced:
        return []
    return [
        "data.parameters replaces the inherited files, so whatever it does not set takes its "
        'block\'s default. To change only some values, write NAME = "FILE" under [parameters].'
    ]


def _is_shipped(table: pd.DataFrame) -> bool:
    return bool(table.attrs.get("shipped"))
