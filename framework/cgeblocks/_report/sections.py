"""The sections of every report. `[report]` says which symbols fill them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import attrs
import numpy as np

from .._algebra.array import TOTAL
from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._run.results import Results
from . import charts
from .assumptions import assumptions
from .cases import (
    MEANINGS,
    Case,
    cases_of,
    headers,
    is_totalled,
    last_period,
    measure_of,
    named,
    names_of,
    number,
    pattern_for,
    views_of,
    when,
)
from .maps import Entry, choropleth
from .page import Chart, Page, Section, Table
from .views import ADDITIVE, UNITS, Cell, View, gaps, headlines

MOST_CHARTS = 12
MOST_ROWS = 400
_MOST_BARS = {"map": 24, "ranking": 16, "flows": 12}
_MOST_CELLS = 20


def results_page(results: Results) -> Page:
    manifest, cases = results.manifest, cases_of(results)
    sections = [*case_sections(cases), assumptions({"": results})]
    return Page(manifest["name"], manifest["description"], alerts(results), sections)


def alerts(results: Results, variant: str = "") -> list[str]:
    scenarios, prefix = results.manifest["scenarios"], f"{variant}: " * bool(variant)
    found = [f"{text}\n{scenarios[name]['error'] or ''}" for name, text in gaps(results).items()]
    if count := len(results.warnings):
        more = f" ({count - 1} more under Assumptions)" * (count > 1)
        found.append(f"Warning: {results.warnings[0]}{more}")
    return [prefix + text for text in found]


def case_sections(cases: Sequence[Case]) -> Iterator[Section]:
    indicators = list(_indicators(cases))
    yield _headline(cases, indicators)
    if indicators and when(cases):
        yield _paths(indicators)
    shocked = [case for case in cases if case.scenario != BASELINE]
    for key in _MOST_BARS:
        settings = (case.results.manifest["report"].get(key) for case in shocked)
        if (first := next(filter(None, settings), None)) and (found := _cells(shocked, key, first)):
            yield found


def capped(section: Section, most: int = MOST_CHARTS) -> Section:
    if len(section.charts) > most:
        section.notes.append(f"These are the first {most} of {len(section.charts)} figures.")
        del section.charts[most:]
    return section


@attrs.frozen
class _Indicator:
    """One cell of a headline symbol."""

    name: str
    cell: Cell
    title: str
    measure: str
    views: dict[Case, View]

    def path(self, case: Case, periods: Sequence[int]) -> Vector:
        view = self.views.get(case)
        if view is None or self.cell not in view.cells:
            return np.full(len(periods), np.nan)
        at = view.cells.index(self.cell)
        return np.array([case.numbers(view, period, self.measure)[at] for period in periods])


def _indicators(cases: Sequence[Case]) -> Iterator[_Indicator]:
    chosen = {name: each for case in cases for name, each in headlines(case.results).items()}
    for name, settings in chosen.items():
        if not (views := views_of(cases, name)):
            continue
        measure = measure_of(views, settings["measure"])
        cells = list(dict.fromkeys(cell for view in views.values() for cell in view.cells))
        for cell in cells[:_MOST_CELLS]:
            title = settings["title"]
            if len(cells) > 1:
                title += f", {named(cell, names_of(cases, name))}"
                title += f" (one of {len(cells)})" * (len(cells) > _MOST_CELLS)
            yield _Indicator(name, cell, title, measure, views)


def _headline(cases: Sequence[Case], indicators: list[_Indicator]) -> Section:
    period, rows = last_period(cases), []
    for each in indicators:
        values = [each.path(case, [period])[0] for case in cases]
        pattern = pattern_for(values, each.measure)
        unit = "" if each.measure == "level" else f" ({UNITS[each.measure]})"
        texts = [
            number(value, pattern)
            if (case.scenario, period) in case.results._runs()
            else "unsolved"
            for case, value in zip(cases, values, strict=True)
        ]
        rows.append([each.title + unit, *texts])
    if all(case.scenario == BASELINE for case in cases):
        intro = f"The baseline's levels{when(cases)}. There is no other scenario to compare."
    else:
        own = "its own variant's" if cases[0].variant else "the"
        intro = f"Each scenario against {own} baseline{when(cases)}, for the whole economy."
    described = {c.scenario: c.results.manifest["scenarios"][c.scenario] for c in cases}
    told = [[name, each["description"]] for name, each in described.items() if each["description"]]
    section = Section("Headlines", intro)
    if rows:
        section.tables.append(Table("", ["", *headers(cases)], rows))
    else:
        section.notes.append("No symbol is a headline. Name some under [report.headlines].")
    views = (view for each in indicators for view in each.views.values())
    reasons = (view.counts_twice(dim) for view in dict.fromkeys(views) for dim in view.dims)
    section.notes += filter(None, dict.fromkeys(reasons))
    if told:
        section.tables.append(Table("", ["Scenario", ""], told, labels=2))
    return section


def _paths(indicators: list[_Indicator]) -> Section:
    section = Section("Paths over time")
    for each in indicators:
        # Variants of one scenario share a chart; so do the scenarios of one run.
        for scenario, group in groupby(each.views, lambda c: c.scenario if c.variant else ""):
            cases = list(group)
            periods = sorted({period for case in cases for period in case.results.periods})
            paths = {_legend(case): each.path(case, periods) for case in cases}
            if len(periods) > 1:
                meaning = f"{scenario}: " * bool(scenario) + MEANINGS[each.measure]
                draw = partial(charts.lines, each.title, meaning, periods, paths)
                section.charts.append(
                    Chart(
                        ["path", each.name, *each.cell, scenario],
                        f"{each.title} over time, {meaning}",
                        partial(draw, from_zero=each.measure != "level"),
                    )
                )
    return capped(section, 2 * MOST_CHARTS)


def _legend(case: Case) -> str:
    """A figure may be used without its page, so it carries its own warning."""
    stopped = case.scenario in gaps(case.results)
    return (case.variant or case.scenario) + " (incomplete)" * stopped


def _cells(cases: Sequence[Case], key: str, settings: dict[str, Any]) -> Section | None:
    """A symbol across one dimension, or between two: a figure for each case, and a table."""
    name, period = settings["variable"], last_period(cases)
    names = names_of(cases, name)
    # The account of no region has a bar, but no place on a map.
    undrawn = {TOTAL} if key == "map" or is_totalled(cases, name) else set()
    dims = [settings["from"], settings["to"]] if key == "flows" else [settings["dimension"]]
    views = {case: v for case, v in views_of(cases, name, dims).items() if len(v.dims) == len(dims)}
    if not views:
        return None
    # A small flow's percentage says little, so flows are ranked by amount unless told otherwise.
    measure = measure_of(views, settings["measure"] or "difference" * (key == "flows"))

    def measured(case: Case, how: str) -> dict[Cell, float]:
        view = views[case]
        cells = (tuple(cell[view.dims.index(dim)] for dim in dims) for cell in view.cells)
        pairs = zip(cells, case.numbers(view, period, how).tolist(), strict=True)
        return {cell: value for cell, value in pairs if len(set(cell)) == len(cell)}

    found = {case: measured(case, measure) for case in views}
    cells = list(dict.fromkeys(cell for numbers in found.values() for cell in numbers))
    if (drawn := sum(map(undrawn.isdisjoint, cells))) < 2:
        return None
    every = [value for numbers in found.values() for value in numbers.values()]
    pattern, reach = pattern_for(every, measure), np.nanmax(np.abs([0, *every]))
    description = next(iter(views)).results.manifest["symbols"][name]["description"]
    meaning = MEANINGS[measure] + when(cases)
    section = Section(settings["title"] or description, f"{description} ({name}): {meaning}.")
    for case, numbers in found.items():
        with_percentage = key == "flows" and measure == "difference"
        percentages = measured(case, "change") if with_percentage else {}
        entries = []
        for cell, value in numbers.items():
            text = number(value, pattern)
            if np.isfinite(percentages.get(cell, np.nan)):
                text += f" ({number(percentages[cell], '{:+.1f}')}%)"
            if undrawn.isdisjoint(cell) and np.isfinite(value):
                entries.append(Entry(cell[0], named(cell, names, " → "), value, text))
        if not entries:
            reason = "has nothing to show" if not numbers else "has no value in this period"
            section.notes.append(f"{case.label} {reason}.")
            continue
        subtitle = f"{description}\n{meaning.capitalize()}"
        if len(entries) > _MOST_BARS[key]:
            subtitle += f"; {_MOST_BARS[key]} of {len(entries)}"
        section.charts.append(_chart(case, key, subtitle, entries, reach))
    if drawn > _MOST_BARS[key]:
        kept = "largest changes" if key == "flows" else "highest and the lowest"
        section.intro += f" The bars show the {kept}."
    if measure == "difference" and next(iter(views.values())).kind in ADDITIVE:
        section.intro += " Amounts are in the SAM's unit of money; volumes at benchmark prices."
    if key == "map":
        section.notes += _map_notes(list(found), cells, names, settings)
    rows = [
        [
            named(cell, names, " → "),
            *(number(each.get(cell, np.nan), pattern) for each in found.values()),
        ]
        for cell in cells[:MOST_ROWS]
    ]
    extent = (
        f"The first {MOST_ROWS} of {len(cells)} rows" if cells[MOST_ROWS:] else "All the numbers"
    )
    header = [" → ".join(dims).capitalize(), *headers(list(found))]
    section.tables.append(Table(extent, header, rows, folded=True))
    return capped(section)


def _chart(case: Case, key: str, subtitle: str, entries: list[Entry], reach: float) -> Chart:
    most, listed = _MOST_BARS[key], sorted(entries, key=lambda each: -each.value)
    if key == "flows":
        largest = set(sorted(entries, key=lambda each: -abs(each.value))[:most])
        listed = [each for each in listed if each in largest]
    elif len(listed) > most:
        listed = listed[: most // 2] + listed[-most // 2 :]
    if key == "map" and (outlines := case.results._outlines()):
        draw = partial(choropleth, case.label, subtitle, outlines, entries, listed, reach)
    else:
        labels, texts = [each.name for each in listed], [each.text for each in listed]
        values = np.array([each.value for each in listed])
        cut = key != "flows" and len(listed) < len(entries)
        draw = partial(charts.bars, case.label, subtitle, labels, values, texts, cut)
    ends = f"from {listed[0].name}, {listed[0].text}, to {listed[-1].name}, {listed[-1].text}"
    return Chart([key, case.scenario, case.variant], f"{case.label}: {ends}", draw)


def _map_notes(
    cases: list[Case], cells: list[Cell], names: dict[str, str], settings: dict[str, Any]
) -> list[str]:
    outlines = set(filter(None, (case.results._outlines() for case in cases)))
    if not outlines:
        return ["For a map, name a GeoJSON file that has these labels: [report.map] file."]
    drawn = {feature["id"] for each in outlines for feature in json.loads(each)["features"]}
    missing = [label for (label,) in cells if label not in {*drawn, TOTAL}]
    notes = ["All the maps share one scale of colour. A box on a map marks a close-up."]
    notes[0] += f" {settings.get('credit', '')}"
    return notes + [f"The map has no outline for {named(missing, names)}."] * bool(missing)
