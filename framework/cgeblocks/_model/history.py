"""The numbers of the periods solved so far, as graphs and formulas read them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._algebra.array import Array
from .._algebra.graph import Vector
from .._errors import ModelError
from .scope import Scope
from .structure import BASE, BASELINE, Ref, Structure

Values = Mapping[str, Vector]


class History:
    """A graph's inputs: the benchmark, and each period so far, the latest last."""

    def __init__(
        self, benchmark: Values, periods: Sequence[Values] = (), baseline: Values | None = None
    ) -> None:
        self._baseline = baseline
        self._benchmark = benchmark
        self._periods = periods

    def __getitem__(self, key: Ref) -> Vector:
        if key.lag == BASELINE:
            return self._baseline[key.name] if self._baseline else self[Ref(key.name)]
        if key.lag == BASE or key.lag >= len(self._periods):
            return self._benchmark[key.name]
        return self._periods[-1 - key.lag][key.name]


class Solution(Scope):
    """One period's numbers, as a formula sees them."""

    def __init__(self, structure: Structure, history: History, lag: int = 0) -> None:
        self._structure = structure
        self._history = history
        self._lag = lag

    def __getitem__(self, name: str) -> Array:
        if name not in self:
            raise ModelError(self._structure.registry.missing(name))
        return Array(self._structure.cells[name], self._history[Ref(name, self._lag)])

    def __contains__(self, name: str) -> bool:
        return name in self._structure.symbols

    @property
    def base(self) -> Scope:
        return Solution(self._structure, self._history, BASE)

    def lag(self, periods: int) -> Scope:
        lag = BASE if self._lag == BASE else self._lag + periods
        return Solution(self._structure, self._history, lag)
