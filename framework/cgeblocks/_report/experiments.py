"""The pages of a comparison and of a sensitivity analysis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.array import TOTAL
from .._errors import DataError
from .._run.results import Results
from .._run.storage import EXPERIMENT, has_shape
from ..experiments import Comparison, Sensitivity, load_experiment
from . import charts
from .assumptions import assumptions
from .cases import MEANINGS, Case, in_period, is_totalled, named, names_of, number, pattern_for
from .page import Chart, Page, Section, Table
from .provenance import in_words
from .sections import MOST_ROWS, alerts, capped, case_sections

_MOST_DOTS = 24
_MOST_SHOWN = 30
_COMMON = {"name": str, "complete": bool, "scenarios": [str], "titles": {"*": str}}
_COMPARISON = _COMMON | {"variants": {"*": {"error": str | None}}, "differences": {"*": dict}}
_SENSITIVITY = _COMMON | {
    "method": str,
    "seed": object,
    "level": float,
    "draws": int,
    "failed": int,
    "parameters": {"*": str},
    "failures": [{"draw": int, "parameters": {"*": float | int}, "error": str}],
}


def experiment_page(folder: Path) -> Page:
    experiment = load_experiment(folder)
    if isinstance(experiment, Comparison) and has_shape(experiment.manifest, _COMPARISON):
        return _comparison_page(experiment, folder)
    if isinstance(experiment, Sensitivity) and has_shape(experiment.manifest, _SENSITIVITY):
        return _sensitivity_page(experiment)
    if isinstance(experiment, Comparison | Sensitivity):
        raise DataError(f"{folder / EXPERIMENT} is damaged. Run the experiment again.")
    raise DataError(f"{folder} holds a decomposition, which has no report. Use `cgeblocks export`.")


@attrs.frozen(eq=False)
class _Group:
    """An experiment's rows for one variable in one scenario."""

    variable: str
    scenario: str
    title: str
    measure: str
    rows: pd.DataFrame
    names: Mapping[str, str]
    totalled: bool

    @property
    def meaning(self) -> str:
        return f"{self.scenario}: {MEANINGS[self.measure]}"

    def name(self, cell: str) -> str:
        return named(cell.split(", "), self.names)

    def is_total(self, cell: str) -> bool:
        return self.totalled and TOTAL in cell.split(", ")

    def labels(self, cell: str) -> list[str]:
        unit = "%" if self.measure == "change" else self.measure
        return [f"{self.title} ({unit})", self.scenario, self.name(cell)]


def _groups(table: pd.DataFrame, titles: Mapping[str, str], cases: list[Case]) -> Iterator[_Group]:
    for key, rows in table.groupby(["variable", "scenario", "unit"], sort=False):
        variable, scenario, unit = map(str, key)
        measure = "change" if unit == "%" else unit
        title = titles.get(variable, variable)
        names, totalled = names_of(cases, variable), is_totalled(cases, variable)
        yield _Group(variable, scenario, title, measure, rows, names, totalled)


def _total_last(cells: Iterable[str]) -> list[str]:
    return sorted(set(cells), key=lambda cell: (TOTAL in cell.split(", "), cell))


def _ending(variants: Iterable[Results]) -> tuple[int, str]:
    periods = [results.periods for results in variants]
    last = min(each[-1] for each in periods)
    return last, in_period(last) if max(map(len, periods)) > 1 else ""


def _all_rows(header: list[str], rows: list[list[str]], marked: Iterable[int]) -> Table:
    caption = (
        f"The first {MOST_ROWS} of {len(rows)} rows" if rows[MOST_ROWS:] else "All the numbers"
    )
    header = ["Variable", "Scenario", "Cell", *header]
    return Table(caption, header, rows[:MOST_ROWS], 3, folded=True, marked=frozenset(marked))


def _comparison_page(comparison: Comparison, folder: Path) -> Page:
    manifest, variants = comparison.manifest, comparison.variants
    cases = [
        Case(results, scenario, label)
        for scenario in manifest["scenarios"]
        for label, results in variants.items()
        if scenario in results.scenarios
    ]
    if not cases:
        raise DataError(f"{folder}: no variant was solved, so there is nothing to report.")
    problems = [
        f"Incomplete: {label} has no results. {each['error']}"
        for label, each in manifest["variants"].items()
        if label not in variants
    ]
    problems += [text for label, results in variants.items() for text in alerts(results, label)]
    headline, *others = case_sections(cases)
    sections = [headline, _comparison(comparison, cases), *others, assumptions(variants)]
    descriptions = {results.manifest["description"] for results in variants.values()}
    description = descriptions.pop() if len(descriptions) == 1 else ""
    return Page(f"Comparison: {manifest['name']}", description, problems, sections)


def _comparison(comparison: Comparison, cases: list[Case]) -> Section:
    manifest, changes = comparison.manifest, comparison.changes
    labels, (last, ending) = list(comparison.variants), _ending(comparison.variants.values())
    section = Section("Closure comparison")
    if differences := manifest["differences"]:
        rows = [
            [label, *(in_words(each.get(label)) for each in differences.values())]
            for label in manifest["variants"]
        ]
        header = ["Variant", *differences]
        section.tables.append(Table("What differs", header, rows, len(header)))
    rows, flipped = [], []
    for group in _groups(changes[changes["period"] == last], manifest["titles"], cases):
        cells = _total_last(group.rows["cell"])
        wide = group.rows.pivot(index="cell", columns="variant", values="change")
        values = wide.reindex(index=cells, columns=labels).to_numpy(dtype=float)
        flips = set(group.rows.loc[group.rows["sign_flips"], "cell"])
        for cell, each in zip(cells, values, strict=True):
            flipped += [len(rows)] * (cell in flips)
            # A flip must show as one, however small its numbers.
            least = [min(np.nanmax(each), -np.nanmin(each))] if cell in flips else []
            pattern = pattern_for(least or values.flat, group.measure)
            rows.append([*group.labels(cell), *(number(value, pattern) for value in each)])
        if 1 < len(cells) <= _MOST_DOTS:
            points = dict(zip(labels, values.T.round(7), strict=True))
            names, meaning = [*map(group.name, cells)], group.meaning + ending
            section.charts.append(
                Chart(
                    ["comparison", group.variable, group.scenario],
                    f"{group.title} in each variant, {meaning}",
                    partial(charts.dots, group.title, meaning, names, points),
                )
            )
    section.intro = (
        f"The variants disagree on the sign of {len(flipped) or 'none'} of the {len(rows)} "
        f"results compared{ending}."
    )
    elsewhere = changes[changes["sign_flips"] & (changes["period"] != last)]
    if count := len(elsewhere.drop_duplicates(["variable", "scenario", "cell"])):
        section.intro += f" In other periods they disagree on {count}, which changes.parquet lists."
    section.intro += "".join(f" But {text}" for text in manifest["caveats"])
    table = _all_rows(labels, rows, flipped)
    if flipped:
        caption = "Where the sign flips" + f" (the first {_MOST_SHOWN})" * bool(
            flipped[_MOST_SHOWN:]
        )
        shown_rows = [rows[at] for at in flipped[:_MOST_SHOWN]]
        section.tables.append(Table(caption, table.header, shown_rows, table.labels))
    section.tables.append(table)
    return capped(section)


def _sensitivity_page(sensitivity: Sensitivity) -> Page:
    manifest, central = sensitivity.manifest, sensitivity.central
    cases = [Case(central, scenario) for scenario in manifest["scenarios"]]
    problems = alerts(central)
    if manifest["failed"]:
        effect = "The intervals cover only the others, and may be too narrow."
        effect = effect if manifest["complete"] else "Incomplete: there are no intervals."
        problems.append(f"{manifest['failed']} of {manifest['draws']} draws failed. {effect}")
    headline, *others = case_sections(cases)
    headline.intro += " Outside the section on sensitivity, parameters have their central values."
    sections = [headline, _sensitivity(sensitivity, cases), *others, assumptions({"": central})]
    title = f"Sensitivity: {manifest['name']}"
    return Page(title, central.manifest["description"], problems, sections)


def _sensitivity(sensitivity: Sensitivity, cases: list[Case]) -> Section:
    manifest, (last, ending) = sensitivity.manifest, _ending([sensitivity.central])
    band = f"{100 * manifest['level']:g}% interval"
    section = Section(
        "Sensitivity",
        f"Changes from the baseline{ending} over {manifest['draws']} draws (method "
        f"{manifest['method']}, seed {manifest['seed']}), each recalibrated and measured against "
        f"its own baseline. Low and high bound the {band}. Same sign is the share of all draws "
        "that keep the central result's sign; a row is shaded where the interval holds zero.",
    )
    rows: list[list[str]] = []
    doubtful, totals = [], []
    summary = sensitivity.summary if manifest["complete"] else sensitivity.summary[:0]
    for group in _groups(summary, manifest["titles"], cases):
        now = group.rows[group.rows["period"] == last].set_index("cell")
        now = now.loc[cells := _total_last(now.index)]
        values = now[["central", "mean", "low", "high"]].to_numpy(dtype=float)
        pattern = pattern_for(values.flat, group.measure)
        leading = [cell for cell in cells if len(cells) == 1 or group.is_total(cell)]
        for cell, each, kept, cause in zip(
            cells, values, now["same_sign"], now["most_important"], strict=True
        ):
            doubtful += [len(rows)] * bool(each[2].round(7) < 0 < each[3].round(7))
            totals += [len(rows)] * (cell in leading)
            # Rounded down, so that 100% means every draw.
            share = "–" if pd.isna(kept) else f"{int(100 * kept + 1e-9)}%"
            numbers = (number(value, pattern) for value in each)
            rows.append([*group.labels(cell), *numbers, share, cause or "–"])
        section.charts += _bands(group, leading, band)
        if 1 < len(cells) <= _MOST_DOTS:
            central, _, low, high = values.T.round(7)
            names, meaning = [*map(group.name, cells)], group.meaning + ending
            draw = partial(charts.dots, group.title, meaning, names, {"Central": central})
            section.charts.append(
                Chart(
                    ["interval", group.variable, group.scenario],
                    f"{group.title} with its {band}, {meaning}",
                    partial(draw, (band, low, high)),
                )
            )
    section.charts.sort(key=lambda chart: chart.name[0])
    header = ["Central", "Mean", "Low", "High", "Same sign", "Matters most"]
    table = _all_rows(header, rows, doubtful)
    if shown := sorted(
        [*dict.fromkeys([*totals, *doubtful] if totals else range(len(rows)))][:_MOST_SHOWN]
    ):
        marked = frozenset(at for at, row in enumerate(shown) if row in doubtful)
        section.tables.append(Table("", table.header, [rows[at] for at in shown], 3, marked=marked))
    drawn = [[name, text] for name, text in manifest["parameters"].items()]
    section.tables.append(Table("What is drawn", ["Name", "Distribution"], drawn, labels=2))
    section.tables += [table] * bool(rows)
    if failures := [*map(_failure, manifest["failures"])]:
        section.tables.append(Table("Failed draws", ["Draw", "Values", "Error"], failures, 3, True))
    return capped(section)


def _bands(group: _Group, cells: list[str], band: str) -> Iterator[Chart]:
    for cell in cells:
        path = group.rows[group.rows["cell"] == cell].sort_values("period")
        if len(path) > 1:
            central, low, high = path[["central", "low", "high"]].to_numpy(dtype=float).T.round(7)
            is_whole = not cell or (cell == TOTAL and group.totalled)
            title = group.title if is_whole else f"{group.title}, {group.name(cell)}"
            draw = partial(charts.lines, title, group.meaning, path["period"].to_list())
            yield Chart(
                ["band", group.variable, cell, group.scenario],
                f"{title} over time with its {band}, {group.meaning}",
                partial(draw, {"Central": central}, (band, low, high)),
            )


def _failure(failure: dict[str, Any]) -> list[str]:
    values = ", ".join(f"{name} = {value:.4g}" for name, value in failure["parameters"].items())
    return [str(failure["draw"]), values, failure["error"]]
