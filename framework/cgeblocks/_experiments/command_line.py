"""The options that the commands of experiments share. Like those commands, it loads at once."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from .._data.naming import model_name

F = TypeVar("F", bound=Callable[..., Any])


def batch_options(suffix: str) -> Callable[[F], F]:
    """Adds the arguments `out`, `variables`, `jobs` and `scheduler`."""
    options = [
        click.option(
            "--out",
            type=click.Path(path_type=Path),
            help=f"Where to save, and to resume from. [default: results/CONFIG-{suffix}]",
        ),
        click.option(
            "--variable",
            "variables",
            multiple=True,
            metavar="NAME",
            help="Measure this, or some of its cells: 'XST[05-MINES, *]'. [default: headlines]",
        ),
        click.option(
            "--jobs",
            type=click.IntRange(min=1),
            metavar="N",
            help="Local processes to use. [default: one per core]",
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
    ]

    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def default_folder(config: str, suffix: str) -> Path:
    return Path("results", f"{model_name(config)}-{suffix}")


def announce(folder: Path, manifest: dict[str, Any], *, report: bool) -> None:
    if reused := manifest["reused"]:
        click.echo(f"Finished runs reused from an earlier batch: {reused}")
    click.echo(f"Results are in {folder}")
    if report:
        from ..report import write_report

        click.echo(f"The report is {write_report(folder)}")
