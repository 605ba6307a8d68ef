"""Progress bars and tables in the terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from .._config.schema import BASELINE
from .._report.views import Cell, View, formatted, total_last
from .._run.results import Results

_MOST_ROWS = 25
_SUMMARIES = {
    "level": "Baseline{}",
    "change": "Change from the baseline{}, %",
    "difference": "Difference from the baseline{}",
    "points": "Difference from the baseline{}, in percentage points",
}


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call after each step, with a few words on it."""
    label = TextColumn("{task.description:<22}", markup=False)
    columns = label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task("building", total=total)
        yield lambda text: bar.update(task, advance=1, description=text)


def print_table(
    frame: pd.DataFrame, title: str, number: str = "{:.6g}", *, words: bool = False
) -> None:
    """Labels are printed as they are, and a wide table is never cut. `words` go on the left."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name in frame.index.names:
        table.add_column(Text(str(name or "")), no_wrap=True)
    for column in frame.columns:
        parts = column if isinstance(column, tuple) else (column,)
        header = Text("\n".join(map(str, parts)))
        table.add_column(header, justify="left" if words else "right", no_wrap=True)
    for labels, *values in frame.itertuples(name=None):
        shown = [
            v if isinstance(v, str) else "" if pd.isna(v) else formatted(v, number) for v in values
        ]
        names = labels if isinstance(labels, tuple) else (labels,)
        table.add_row(*(Text(str(each)) for each in (*names, *shown)))
    console = Console(width=10_000, highlight=False)
    console.print(Text(title, style="bold"))
    console.print(table)
    console.print()


def print_summary(results: Results) -> None:
    """The headline symbols in the last period: changes from the baseline, or its levels."""
    last, alone = results.periods[-1], results.scenarios == [BASELINE]
    tables: dict[tuple[tuple[str, ...], str], dict[tuple[str, str], dict[Cell, float]]] = {}
    for name, title in results.manifest["headlines"].items():
        view = View.of(results, name)
        measure = "level" if alone else view.natural_measure()
        for scenario in results.scenarios[0 if alone else 1 :] if view.cells else []:
            values = dict(zip(view.cells, view.at(scenario, last, measure).tolist(), strict=True))
            tables.setdefault((view.dims, measure), {})[title, scenario] = values
    when = f" in {last}" if len(results.periods) > 1 else ""
    for (dims, measure), columns in tables.items():
        cells = sorted({cell for values in columns.values() for cell in values}, key=total_last)
        title = _SUMMARIES[measure].format(when)
        if len(cells) > _MOST_ROWS:
            title += f" (the last {_MOST_ROWS} of {len(cells)} rows)"
        cells = cells[-_MOST_ROWS:]
        frame = pd.DataFrame(
            {key: [values.get(cell) for cell in cells] for key, values in columns.items()},
            pd.MultiIndex.from_tuples([cell or ("",) for cell in cells], names=dims or [""]),
        )
        print_table(
            frame, title, {"level": "{:.6g}", "difference": "{:+.6g}"}.get(measure, "{:+.2f}")
        )
