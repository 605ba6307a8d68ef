"""The tables of `cgeblocks show`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import floor, log10

import attrs
import numpy as np
import pandas as pd

from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._errors import ConfigError, suggest
from .._run.results import Results
from .views import UNITS, View, chosen_scenarios, formatted

_MOST_DECIMALS = 15
_TITLES = {
    "change": "change from the baseline, %",
    "difference": "difference from the baseline",
    "points": "difference from the baseline, in percentage points",
    "level": "level",
    "benchmark": "at the benchmark",
}


@attrs.frozen
class Query:
    names: Sequence[str]
    scenarios: Sequence[str]
    periods: Sequence[str]
    where: Sequence[str]
    totals: Sequence[str]
    share: str | None
    measure: str | None
    digits: int
    rows: int


def tables(results: Results, query: Query) -> Iterator[tuple[str, pd.DataFrame]]:
    """A title and a table of text for each group of symbols that have the same dimensions."""
    views = [View.of(results, name) for name in dict.fromkeys(query.names)]
    for dim in filter(None, (*query.totals, query.share)):
        _require_dimension(dim, views)
    if query.share in query.totals:
        raise ConfigError(f"--total and --share both name {query.share}. Keep one of them.")
    wanted = _wanted(query.where, views)
    groups: dict[tuple[str, ...], list[View]] = {}
    for view in views:
        narrowed = _narrowed(view, query, wanted)
        if not narrowed.cells:
            raise ConfigError(
                f"{view.name} has no cell{' with these labels' if wanted else ''}, because the "
                "data has no such flow. Choose other labels, or another symbol."
            )
        groups.setdefault(narrowed.dims, []).append(narrowed)
    for group in groups.values():
        yield _table(results, group, query, wanted)


def _require_dimension(dim: str, views: list[View]) -> None:
    known = {each for view in views for each in view.dims}
    if dim not in known:
        names = ", ".join(view.name for view in views)
        raise ConfigError(f"{names}: there is no dimension {dim!r}. {suggest(dim, known)}")


def _wanted(texts: Sequence[str], views: list[View]) -> dict[str, list[str]]:
    wanted: dict[str, list[str]] = {}
    for text in texts:
        dim, equals, listed = (part.strip() for part in text.partition("="))
        if not equals:
            raise ConfigError(f"--where {text}: write DIMENSION=LABEL, or DIMENSION=LABEL,LABEL.")
        _require_dimension(dim, views)
        known = {label for view in views if dim in view.dims for label in view.labels(dim)}
        for label in [listed] if listed in known else map(str.strip, listed.split(",")):
            if label not in known:
                raise ConfigError(f"--where {text}: no cell has {label!r}. {suggest(label, known)}")
            wanted.setdefault(dim, []).append(label)
    return wanted


def _narrowed(view: View, query: Query, wanted: dict[str, list[str]]) -> View:
    # A share is of the whole, so its dimension is narrowed last.
    view = view.where({dim: labels for dim, labels in wanted.items() if dim != query.share})
    for dim in query.totals:
        view = view.total(dim) if dim in view.dims and view.cells else view
    if query.share and query.share in view.dims:
        view = attrs.evolve(view.share(query.share), name=f"{view.name} share")
    return view.where(wanted)


def _periods(results: Results, texts: Sequence[str], cells: int) -> list[int]:
    known = {str(period): period for period in results.periods}
    if "all" in texts or (not texts and cells == 1):
        return results.periods
    for text in texts:
        if text not in known:
            first, last = results.periods[0], results.periods[-1]
            raise ConfigError(f"there is no period {text}. Choose from {first} to {last}, or all.")
    return sorted({known[text] for text in texts}) or results.periods[-1:]


def _scenarios(results: Results, query: Query, measure: str) -> list[str]:
    scenarios = chosen_scenarios(results, query.scenarios)
    if measure in ("level", "benchmark"):
        return scenarios if measure == "level" else [""]
    if scenarios == [BASELINE]:
        raise ConfigError("the baseline has no change from itself. Use --as level.")
    return [name for name in scenarios if name != BASELINE]


def _pattern(numbers: list[list[Vector]], measure: str, digits: int) -> str:
    """The same decimals all down a column; more of them if its amounts are all small."""
    top = np.nanmax(np.abs(numbers), initial=0)
    if measure not in ("change", "points") and 0 < top < 100:
        digits = min(digits + 2 - floor(log10(top)), _MOST_DECIMALS)
    return f"{{:{'' if measure in ('level', 'benchmark') else '+'}.{digits}f}}"


def _table(
    results: Results, views: list[View], query: Query, wanted: dict[str, list[str]]
) -> tuple[str, pd.DataFrame]:
    cells = list(dict.fromkeys(cell for view in views for cell in view.cells))
    periods = _periods(results, query.periods, len(cells))
    alone = chosen_scenarios(results, query.scenarios) == [BASELINE]
    measures = [query.measure or ("level" if alone else view.natural_measure()) for view in views]
    periods = periods[:1] if query.measure == "benchmark" else periods
    rows = list(islice(product(periods, cells), query.rows or None))
    mixed = len(set(measures)) > 1
    columns = {}
    for view, measure in zip(views, measures, strict=True):
        position = {cell: at for at, cell in enumerate(view.cells)}
        found = {
            scenario: {
                period: view.at(scenario, period, measure) if scenario else view.values[-1]
                for period in periods
            }
            for scenario in _scenarios(results, query, measure)
        }
        pattern = _pattern([[*each.values()] for each in found.values()], measure, query.digits)
        for scenario, numbers in found.items():
            header = filter(None, (view.name, scenario, UNITS[measure] if mixed else ""))
            columns["\n".join(header)] = [
                formatted(numbers[period][position[cell]], pattern) if cell in position else ""
                for period, cell in rows
            ]
    dims, described = views[0].dims, results.manifest["symbols"].get(views[0].name)
    title = described["description"] if described and len(views) == 1 else ""
    title = f"{title}: " * bool(title) + ("against the baseline" if mixed else _TITLES[measures[0]])
    if query.measure == "change" and any((view.values[:-1] < 0).any() for view in views):
        title += " (of a negative baseline, + is a fall)"
    if len(periods) == 1 < len(results.periods) and query.measure != "benchmark":
        title += f", {periods[0]}"
    for dim in query.totals:
        title += f"; total across {dim}" + (
            f" of {', '.join(wanted[dim])}" if dim in wanted else ""
        )
    if len(rows) < (count := len(periods) * len(cells)):
        title += f" (the first {len(rows)} of {count} rows; use --where, or --rows 0 for all)"
    dated = len(periods) > 1
    keys = [(period, *cell) if dated else cell or ("",) for period, cell in rows]
    index = pd.MultiIndex.from_tuples(
        keys, names=["period", *dims] if dated else list(dims or [""])
    )
    return title[0].upper() + title[1:], pd.DataFrame(columns, index=index)
