"""An experiment's tables, as a workbook or as CSV."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..experiments import Comparison, Decomposition, Sensitivity
from .book import TOP, Book, open_book, styled
from .csv_file import write_rows

Experiment = Comparison | Decomposition | Sensitivity


def warning_of(experiment: Experiment) -> str:
    manifest = experiment.manifest
    if isinstance(experiment, Sensitivity) and manifest["failed"]:
        return f"Incomplete: {manifest['failed']} of {manifest['draws']} draws failed."
    if isinstance(experiment, Comparison) and not manifest["complete"]:
        failed = "; ".join(label for label, each in manifest["variants"].items() if each["error"])
        return f"Incomplete: not every period was solved in {failed}."
    return "" if manifest["complete"] else "Incomplete: not every run was solved."


def write_experiment_csv(experiment: Experiment, file: Path, decimal: str) -> None:
    """The main table alone."""
    frame = next(iter(_tables(experiment).values()))
    rows = frame.itertuples(index=False, name=None)
    write_rows(file, list(frame.columns), rows, decimal, warning_of(experiment))


def write_experiment_workbook(experiment: Experiment, file: Path) -> None:
    with open_book(file, warning_of(experiment)) as book:
        for name, frame in _tables(experiment).items():
            rows = (
                [(value, "fine" if isinstance(value, float) else "") for value in row]
                for row in frame.itertuples(index=False, name=None)
            )
            title = f"{experiment.manifest['name']}: {name.lower()}"
            book.table(name, title, partial(_head, book, list(frame.columns)), rows)


def _tables(experiment: Experiment) -> dict[str, pd.DataFrame]:
    if isinstance(experiment, Decomposition):
        return {"Parts": experiment.parts}
    if isinstance(experiment, Sensitivity):
        return {"Summary": experiment.summary, "Draws": experiment.draws}
    wide = experiment.side_by_side()
    keys = list(map(str, wide.index.names))
    about = experiment.changes.drop_duplicates(keys).set_index(keys)[["unit", "sign_flips"]]
    changes = pd.concat([wide, about.reindex(wide.index)], axis="columns")
    return {
        "Changes": changes.reset_index(allow_duplicates=True),
        "Differences": experiment.differences.reset_index(allow_duplicates=True),
    }


def _head(book: Book, columns: list[str], sheet: Any) -> None:
    for column, name in enumerate(columns):
        sheet.set_column(column, column, min(max(len(name) + 4, 15), 50))
    book.write(sheet, TOP - 1, styled(columns, "header"))
    sheet.freeze_panes(TOP, 0)
