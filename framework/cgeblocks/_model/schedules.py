"""Assumptions over time: those given by period, and defaults that follow other assumptions."""

from __future__ import annotations

from collections.abc import Mapping

from .._algebra.array import Array
from .._algebra.graph import Vector
from .._data.sam import Sam
from .._records import Assumption
from .benchmark import Benchmark
from .scope import Scope


class Schedule:
    """`follows` names the assumptions that its default reads; `dated`, whether it has periods."""

    def __init__(self, benchmark: Benchmark, record: Assumption) -> None:
        self._benchmark, self._record = benchmark, record
        scope = _Scheduled(benchmark, None, {})
        if callable(record.default):
            record.default(scope)
        self.follows = frozenset(scope.read)
        self.by_period = any(layer.periods for layer in benchmark._layers[record.name][1])
        sources = (Schedule(benchmark, each) for each in scope.read.values())
        self.dated: bool = self.by_period or any(source.dated for source in sources)

    def at(self, period: int, known: Mapping[str, Vector]) -> Vector:
        """`known` has this period's values of other assumptions, with their shocks."""
        benchmark, record = self._benchmark, self._record
        default = benchmark._layers[record.name][0]
        if self.follows and callable(record.default):
            found = record.default(_Scheduled(benchmark, period, known))
            default = found.on(benchmark[record.name]).values
        return benchmark._assumed(record, benchmark[record.name]._cells, default, period)


def schedules(benchmark: Benchmark) -> dict[str, Schedule]:
    """The assumptions that can change in a run without a shock of their own."""
    if benchmark._first_period is None:
        return {}
    every = {each.name: Schedule(benchmark, each) for each in benchmark._registry.every(Assumption)}
    return {name: each for name, each in every.items() if each.dated or each.follows}


class _Scheduled(Scope):
    """The benchmark with one period's assumptions. It keeps those that were read."""

    def __init__(
        self, benchmark: Benchmark, period: int | None, known: Mapping[str, Vector]
    ) -> None:
        self._benchmark, self._period, self._known = benchmark, period, known
        self.read: dict[str, Assumption] = {}

    def __getitem__(self, name: str) -> Array:
        array, record = self._benchmark[name], self._benchmark._registry.symbols[name]
        if not isinstance(record, Assumption):
            return array
        self.read[name] = record
        if self._period is None:
            return array
        if name in self._known:
            return Array(array._cells, self._known[name])
        return Array(array._cells, Schedule(self._benchmark, record).at(self._period, self._known))

    def __contains__(self, name: str) -> bool:
        return name in self._benchmark

    @property
    def base(self) -> Scope:
        return self._benchmark

    def lag(self, periods: int) -> Scope:
        return self._benchmark

    @property
    def sam(self) -> Sam:
        return self._benchmark.sam
