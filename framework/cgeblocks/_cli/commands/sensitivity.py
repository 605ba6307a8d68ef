"""`cgeblocks sensitivity`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..._errors import SolveError
from ..._experiments.command_line import announce, batch_options, default_folder
from ..options import model_options


@click.command()
@click.argument("config")
@click.option("--scenario", "scenarios", multiple=True, help="Solve only this and the baseline.")
@batch_options("sensitivity")
@model_options
def sensitivity(
    config: str,
    scenarios: tuple[str, ...],
    out: Path | None,
    variables: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    overrides: dict[str, Any],
    allow_code: bool,
) -> None:
    """Test results against uncertain parameters.

    CONFIG has a [sensitivity] table, as experiments/metals-elasticities does. Each draw is
    recalibrated, and measured against its own baseline.
    """
    from ..._config.schema import load_config
    from ..._experiments.measures import several
    from ..._experiments.printing import print_sensitivity
    from ..._experiments.sensitivity import failure, run_sensitivity
    from ..._experiments.workers import Workers
    from ..terminal import progress_bar

    folder = out or default_folder(config, "sensitivity")
    workers = Workers(jobs, scheduler, progress_bar)
    result = run_sensitivity(
        load_config(config, overrides), several(scenarios), variables, folder, workers, allow_code
    )
    print_sensitivity(result)
    announce(folder, result.manifest, report=result.manifest["complete"])
    if problem := failure(result):
        raise SolveError(problem)
