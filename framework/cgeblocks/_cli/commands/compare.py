"""`cgeblocks compare`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..._errors import SolveError
from ..._experiments.command_line import announce, batch_options, default_folder
from ..options import model_options


@click.command()
@click.argument("configs", metavar="CONFIG...", nargs=-1, required=True)
@click.option("--scenario", "scenarios", multiple=True, help="Compare only this scenario.")
@batch_options("comparison")
@model_options
def compare(
    configs: tuple[str, ...],
    scenarios: tuple[str, ...],
    out: Path | None,
    variables: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    overrides: dict[str, Any],
    allow_code: bool,
) -> None:
    """Run the same scenarios under several configurations.

    Name several, or one that has a [grid], such as experiments/metals-closures. Each variant is
    measured against its own baseline.
    """
    from ..._experiments.comparison import failures, run_comparison
    from ..._experiments.grid import variants
    from ..._experiments.measures import several
    from ..._experiments.printing import print_comparison
    from ..._experiments.workers import Workers
    from ..terminal import progress_bar

    folder = out or default_folder(configs[0], "comparison")
    workers = Workers(jobs, scheduler, progress_bar)
    comparison = run_comparison(
        variants(configs, overrides), several(scenarios), variables, folder, workers, allow_code
    )
    print_comparison(comparison)
    announce(folder, comparison.manifest, report=len(comparison.changes) > 0)
    if problem := failures(comparison):
        raise SolveError(f"the comparison is incomplete.\n{problem}")
