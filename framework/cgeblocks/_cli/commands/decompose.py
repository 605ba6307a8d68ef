"""`cgeblocks decompose`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..._experiments.command_line import announce, batch_options, default_folder
from ..options import model_options


@click.command()
@click.argument("config")
@click.option("--scenario", help="The scenario to decompose, if there are several.")
@click.option(
    "--by",
    type=click.Choice(["group", "shock"]),
    default="group",
    show_default=True,
    help="The parts. A shock that has no group is always a part of its own.",
)
@batch_options("SCENARIO")
@model_options
def decompose(
    config: str,
    scenario: str | None,
    by: str,
    out: Path | None,
    variables: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    overrides: dict[str, Any],
    allow_code: bool,
) -> None:
    """Share a scenario's effects among its shocks.

    The parts are Shapley values: they add up to the total, in whatever order the shocks are given.
    """
    from ..._config.schema import load_config
    from ..._experiments.decomposition import choose_scenario, run_decomposition
    from ..._experiments.printing import print_decomposition
    from ..._experiments.store import file_name
    from ..._experiments.workers import Workers
    from ..terminal import progress_bar

    loaded = load_config(config, overrides)
    chosen = choose_scenario(loaded, scenario)
    folder = out or default_folder(config, file_name(chosen.name))
    workers = Workers(jobs, scheduler, progress_bar)
    decomposition = run_decomposition(loaded, chosen, by, variables, folder, workers, allow_code)
    print_decomposition(decomposition)
    announce(folder, decomposition.manifest, report=False)
