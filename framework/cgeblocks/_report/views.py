"""A symbol narrowed, totalled and measured against the baseline: what tables and figures show."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from .._algebra.cells import CONSOLIDATED, TOTAL, WHOLE
from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._errors import ConfigError, suggest
from .._run.results import Results, Run, percentage

UNITS = {"change": "%", "difference": "difference", "points": "points", "level": "level"}
ADDITIVE = ("volume", "value")
# Beside a symbol's largest cell, anything smaller is the solver's rounding.
_NOISE = 1e-12
Cell = tuple[str, ...]


@attrs.frozen(eq=False)
class View:
    """`values` has a row for each of `runs`, then the benchmark's, and a column for each cell.

    `supra` says what `TOTAL` is in each dimension, and `instead` which symbol may hold a total.
    """

    name: str
    kind: str
    dims: tuple[str, ...]
    cells: list[tuple[str, ...]]
    runs: dict[Run, int]
    values: Vector
    supra: Mapping[str, str]
    instead: Mapping[str, str]

    @classmethod
    def of(cls, results: Results, name: str) -> View:
        sheet, runs = results._sheet(name), results._runs()
        dims = sheet.cells.named_dims()
        columns = [sheet.cells.column(dim) for dim in dims]
        cells: list[tuple[str, ...]] = [*zip(*columns, strict=True)] if dims else [()]
        values = np.array([*map(sheet.at, runs), sheet.benchmark])
        symbols, rows = results.manifest["symbols"], {run: row for row, run in enumerate(runs)}
        kind, supra = symbols[name]["kind"], symbols[name]["supra"]
        view = cls(name, kind, dims, cells, rows, values, supra, _namesakes(name, symbols))
        order = sorted(range(len(cells)), key=lambda at: total_last(cells[at]))
        return view.take(order)

    def labels(self, dim: str) -> list[str]:
        axis = self.dims.index(dim)
        return list(dict.fromkeys(cell[axis] for cell in self.cells))

    def take(self, positions: Sequence[int]) -> View:
        cells = [self.cells[at] for at in positions]
        return attrs.evolve(self, cells=cells, values=self.values[:, list(positions)])

    def where(self, wanted: Mapping[str, Iterable[str]]) -> View:
        """The cells with these labels. A dimension that the symbol lacks is ignored."""
        tests = [(self.dims.index(dim), set(wanted[dim])) for dim in wanted if dim in self.dims]
        return self.take(
            [at for at, cell in enumerate(self.cells) if all(cell[a] in ok for a, ok in tests)]
        )

    def parts(self, dim: str) -> View:
        return self.where({dim: set(self.labels(dim)) - {TOTAL}}) if self._has_total(dim) else self

    def can_total(self, dim: str) -> bool:
        return self._has_total(dim) or (self.kind in ADDITIVE and not self.counts_twice(dim))

    def counts_twice(self, dim: str) -> str:
        """Why a sum across a dimension would count some amounts twice, if it would."""
        if self.supra.get(dim) != CONSOLIDATED or self.kind not in ADDITIVE:
            return ""
        axis, groups = self.dims.index(dim), self._groups(dim)[1]
        pairs = {(g, cell[axis] == TOTAL) for g, cell in zip(groups, self.cells, strict=True)}
        if len(pairs) == len(set(groups)):
            return ""
        return (
            f"{self.name} has no total by {dim}: its {TOTAL} account takes in amounts from the "
            "other accounts, which a sum would count twice."
        )

    def total(self, dim: str) -> View:
        """Without a dimension: the model's own total where it has one, or else the sum."""
        if not self.can_total(dim):
            reason = self.counts_twice(dim) or (
                f"{self.name} is a {self.kind} with no total by {dim}, and {self.kind}s do not add "
                "up in general."
            )
            example = f"{dim}={next(iter(self.labels(dim)), '')}"
            other = f", or see {self.instead[dim]}" if dim in self.instead else ""
            raise ConfigError(f"{reason} Choose a label instead, such as {example}{other}.")
        view = self.where({dim: [TOTAL]}) if self._has_total(dim) else self
        cells, groups = view._groups(dim)
        sums = np.zeros((len(cells), len(view.values)))
        np.add.at(sums, groups, view.values.T)
        dims = tuple(each for each in self.dims if each != dim)
        return attrs.evolve(self, dims=dims, cells=cells, values=sums.T)

    def share(self, dim: str) -> View:
        """Each cell over the sum across a dimension."""
        if self.kind not in ADDITIVE:
            raise ConfigError(f"{self.name} is a {self.kind}. Only volumes and values have shares.")
        view = self.parts(dim)
        whole = view.total(dim).values[:, view._groups(dim)[1]]
        shares = view.values / np.where(whole == 0, np.nan, whole)
        return attrs.evolve(view, kind="rate", values=shares)

    def natural_measure(self) -> str:
        """Percentages, unless a baseline that is negative, or zero and left, makes them mislead."""
        if is_fraction(self.kind, self.values[-1]):
            return "points"
        pairs = [(row, self.runs[BASELINE, run[1]]) for run, row in self.runs.items()]
        values, base = (self.values[list(rows)] for rows in zip(*pairs, strict=True))
        noise = _NOISE * np.nanmax(np.abs(values), initial=0)
        misleading = (base <= noise) & (np.maximum(np.abs(values), -base) > noise)
        if misleading.any() or not (base > noise).any():
            return "points" if self.kind == "rate" else "difference"
        return "change"

    def at(self, scenario: str, period: int, measure: str = "level") -> Vector:
        """Each cell's number, or NaN if that period was not solved."""
        if (scenario, period) not in self.runs:
            return np.full(len(self.cells), np.nan)
        value: Vector = self.values[self.runs[scenario, period]]
        base: Vector = self.values[self.runs[BASELINE, period]]
        if measure == "change":
            return percentage(value, base)
        return value if measure == "level" else (value - base) * (100 if measure == "points" else 1)

    def _has_total(self, dim: str) -> bool:
        return self.supra.get(dim) == WHOLE and TOTAL in self.labels(dim)

    def _groups(self, dim: str) -> tuple[list[tuple[str, ...]], list[int]]:
        axis = self.dims.index(dim)
        others = [cell[:axis] + cell[axis + 1 :] for cell in self.cells]
        distinct = sorted(set(others), key=total_last)
        position = {cell: at for at, cell in enumerate(distinct)}
        return distinct, [position[cell] for cell in others]


def total_last(cell: Cell) -> list[tuple[bool, str]]:
    return [(label == TOTAL, label) for label in cell]


def is_fraction(kind: str, benchmark: Vector) -> bool:
    """A rate such as unemployment, and no index. A percentage of it would be read as points."""
    return kind == "rate" and bool((np.abs(benchmark) < 1 - _NOISE).all())


def _namesakes(name: str, symbols: Mapping[str, Any]) -> dict[str, str]:
    """For each dimension, a symbol such as `SGT` for `SG`, which has all the other dimensions."""
    own = symbols[name]
    return {
        dim: f"{other} ({each['description']})"
        for other, each in symbols.items()
        if (other == f"{name}T" or other.startswith(f"{name}_")) and each["kind"] == own["kind"]
        for dim in own["dims"]
        if {*each["dims"]} == {*own["dims"]} - {dim}
    }


def has_totals(results: Results, name: str) -> bool:
    """Whether a symbol's cells labelled `TOTAL` are totals, and not accounts."""
    return name in results and {*results.manifest["symbols"][name]["supra"].values()} == {WHOLE}


def chosen_scenarios(results: Results, names: Sequence[str]) -> list[str]:
    for name in names:
        if name not in results.scenarios:
            hint = suggest(name, results.scenarios)
            raise ConfigError(f"the results have no scenario {name!r}. {hint}")
    return list(dict.fromkeys(names)) or results.scenarios


def gaps(results: Results) -> dict[str, str]:
    """For each scenario that was not solved to the end, a sentence that says so."""
    found = {}
    for name, scenario in results.manifest["scenarios"].items():
        if not scenario["complete"]:
            solves = scenario["solves"]
            extent = f"after period {solves[-1]['period']}" if solves else "in any period"
            found[name] = f"Incomplete: {name} has no solution {extent}."
    return found


def formatted(value: float, pattern: str = "{:+.2f}") -> str:
    """Nothing for NaN, and no sign on what rounds to zero."""
    text = "" if np.isnan(value) else pattern.format(value)
    return text if set(text) & set("123456789f") else text.lstrip("+-")


def headlines(results: Results) -> dict[str, dict[str, str]]:
    """The title and measure of the symbols that the blocks propose and `[report]` amends."""
    manifest = results.manifest
    proposed = {
        name: {"title": text, "measure": ""} for name, text in manifest["headlines"].items()
    }
    return {
        name: each for name, each in (proposed | manifest["report"]["headlines"]).items() if each
    }


def reported_symbols(results: Results) -> list[str]:
    settings = results.manifest["report"]
    sections = [settings[key]["variable"] for key in ("map", "ranking", "flows") if key in settings]
    return list(dict.fromkeys([*headlines(results), *sections]))
