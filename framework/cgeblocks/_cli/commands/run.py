"""`cgeblocks run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..._data.naming import model_name
from ..._errors import CgeError, SolveError
from ..options import load_model, model_options

if TYPE_CHECKING:
    from ..._run.results import Results


@click.command()
@click.argument("config")
@click.option(
    "--out", type=click.Path(path_type=Path), help="Where to save. [default: results/CONFIG]"
)
@click.option("--scenario", "scenarios", multiple=True, help="Solve only this and the baseline.")
@model_options
def run(
    config: str,
    out: Path | None,
    scenarios: tuple[str, ...],
    overrides: dict[str, Any],
    allow_code: bool,
) -> None:
    """Calibrate a model, solve its scenarios, and save the results with a report.

    CONFIG is a TOML file, or a shipped model such as quebec.
    """
    from ..._run.storage import MANIFEST, check_destination
    from ..terminal import print_summary, progress_bar

    folder = out or Path("results", model_name(config))
    check_destination(folder)
    replacing = (folder / MANIFEST).exists()
    model = load_model(config, overrides, allow_code)
    count = len({"baseline", *(scenarios or model.scenarios)})
    try:
        with progress_bar(count * len(model.periods)) as advance:
            results = model.run(
                scenarios or None, progress=lambda name, period: advance(f"{name} {period}")
            )
    except SolveError as error:
        if error.results is not None:
            error.results.save(folder)
            _report(error.results, folder)
            click.echo(
                f"The periods that were solved are in {folder}, marked incomplete.", err=True
            )
        raise
    results.save(folder)
    print_summary(results)
    click.echo(f"Results are in {folder}" + " (they replace the earlier ones)" * replacing)
    if file := _report(results, folder):
        click.echo(f"The report is {file}")


def _report(results: Results, folder: Path) -> Path | None:
    """The results are saved by now, so a report that cannot be written does not fail the run."""
    from ..._report.page import write_page
    from ..._report.sections import results_page

    try:
        return write_page(results_page(results), folder)
    except CgeError as error:
        click.echo(f"Warning: no report was written: {error}", err=True)
        return None
