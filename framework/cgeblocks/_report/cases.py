"""What a report sets side by side, and how it words their labels and numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import floor, log10

import attrs
import numpy as np

from .._algebra.array import TOTAL
from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._run.results import Results
from .views import View, formatted, has_totals

MEANINGS = {
    "change": "% change from the baseline",
    "difference": "difference from the baseline",
    "points": "percentage points from the baseline",
    "level": "level",
}
# Percentages further down are the solver's rounding, which a chart would magnify.
_DECIMALS = 7


@attrs.frozen(eq=False)
class Case:
    """A scenario, under one variant if several are compared."""

    results: Results
    scenario: str
    variant: str = ""

    @property
    def label(self) -> str:
        return f"{self.scenario}, {self.variant}" if self.variant else self.scenario

    def numbers(self, view: View, period: int, measure: str) -> Vector:
        values = view.at(self.scenario, period, measure)
        return values.round(_DECIMALS) if measure in ("change", "points") else values


def cases_of(results: Results, variant: str = "") -> list[Case]:
    shocked = [name for name in results.scenarios if name != BASELINE]
    return [Case(results, name, variant) for name in shocked or [BASELINE]]


def headers(cases: Sequence[Case]) -> list[str]:
    """Short titles for columns: what all the cases share is left out."""
    alone = len({case.scenario for case in cases}) == 1
    return [
        case.variant if alone and case.variant else f"{case.scenario}\n{case.variant}".strip()
        for case in cases
    ]


def views_of(cases: Sequence[Case], name: str, keep: Sequence[str] = ()) -> dict[Case, View]:
    """A symbol in each case that has it, totalled where it can be, except across `keep`."""

    @cache
    def totalled(results: Results) -> View:
        view = View.of(results, name)
        for dim in view.dims:
            view = view.total(dim) if dim not in keep and view.can_total(dim) else view
        return view

    views = {case: totalled(case.results) for case in cases if name in case.results}
    return {case: view for case, view in views.items() if view.cells and set(keep) <= {*view.dims}}


def measure_of(views: Mapping[Case, View], chosen: str) -> str:
    if all(case.scenario == BASELINE for case in views):
        return "level"
    natural = {view.natural_measure() for view in views.values()}
    return chosen or next(iter(natural - {"change"}), "change")


def last_period(cases: Sequence[Case]) -> int:
    """The last that every variant was asked to reach."""
    return min(case.results.periods[-1] for case in cases)


def when(cases: Sequence[Case]) -> str:
    dynamic = any(len(case.results.periods) > 1 for case in cases)
    return in_period(last_period(cases)) if dynamic else ""


def in_period(period: int) -> str:
    return f" in {period}" if period > 1000 else f" in period {period}"


def is_totalled(cases: Sequence[Case], symbol: str) -> bool:
    return any(has_totals(case.results, symbol) for case in cases)


def names_of(cases: Sequence[Case], symbol: str) -> dict[str, str]:
    tables = (case.results.manifest["report"]["names"] for case in reversed(cases))
    names = {label: name for table in tables for label, name in table.items()}
    # A user's name for the total, such as that of the country, does not fit an account.
    return {TOTAL: "Total"} | names if is_totalled(cases, symbol) else names | {TOTAL: TOTAL}


def named(labels: Iterable[str], names: Mapping[str, str], joint: str = ", ") -> str:
    return joint.join(names.get(each, each) for each in labels)


def pattern_for(values: Iterable[float], measure: str) -> str:
    """Enough decimals for two digits of the largest percentage, or three of another number."""
    top = max((abs(value) for value in values if np.isfinite(value)), default=0)
    zeros = -floor(log10(top)) if top else 0
    is_percentage = measure in ("change", "points")
    decimals = min(max(zeros + 1, 2) if is_percentage else max(zeros + 2, 0), 6)
    return f"{{:{'' if measure == 'level' else '+'},.{decimals}f}}"


def number(value: float, pattern: str) -> str:
    """With a space between thousands, which no reader takes for a decimal mark."""
    return formatted(value, pattern).replace(",", "\u202f").replace("-", "−") or "–"
