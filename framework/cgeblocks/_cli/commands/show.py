"""`cgeblocks show`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("names", metavar="[VARIABLE]...", nargs=-1)
@click.option(
    "--as",
    "measure",
    type=click.Choice(["change", "difference", "points", "level", "benchmark"]),
    help="What to show. [default: change in %, or a difference where that would mislead]",
)
@click.option("--scenario", "scenarios", multiple=True, help="Only this scenario.")
@click.option(
    "--period",
    "periods",
    multiple=True,
    help="A period, or all. [default: the last, or all for a single cell]",
)
@click.option("--where", multiple=True, metavar="DIMENSION=LABEL,...", help="Only these cells.")
@click.option("--total", "totals", multiple=True, metavar="DIMENSION", help="Total across this.")
@click.option("--share", metavar="DIMENSION", help="Each cell over the total across this.")
@click.option(
    "--digits",
    type=click.IntRange(0, 11),
    default=2,
    show_default=True,
    help="Decimals. A column of small amounts gets more.",
)
@click.option(
    "--rows", type=click.IntRange(0), default=200, show_default=True, help="Most rows; 0 for all."
)
def show(folder: Path, **choices: Any) -> None:
    """Print variables from saved results, or list them.

    DIR is a folder that `cgeblocks run` wrote. Most options may be repeated.
    """
    from ..._report.query import Query, tables
    from ..._report.views import gaps
    from ..._run.storage import load_results
    from ..terminal import print_table

    results = load_results(folder)
    if choices["names"]:
        for title, frame in tables(results, Query(**choices)):
            print_table(frame, title)
    else:
        symbols = results.symbols.assign(dims=lambda table: table["dims"].str.join(", "))
        listed = symbols[["dims", "kind", "role", "description"]]
        print_table(listed, f"Symbols of {results.manifest['name']}", words=True)
    # With the table, so that it stays there when the output is copied or redirected.
    for sentence in gaps(results).values():
        click.echo(sentence)
