"""`cgeblocks sam balance`."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import click

from .options import FILE, out_option, reading_options


@click.command()
@click.argument("file", type=FILE)
@out_option
@click.option(
    "--method",
    type=click.Choice(["cross-entropy", "ras", "gras"], case_sensitive=False),
    default="cross-entropy",
    show_default=True,
    help="Cross-entropy estimates unknown totals; RAS and GRAS try the mean of row and column.",
)
@click.option("--totals", type=FILE, help="Known totals: columns account and total.")
@click.option("--fixed", type=FILE, help="Cells to hold: columns row, col and, optionally, value.")
@click.option("--subtotals", type=FILE, help="Known sums: columns subtotal, row, col and value.")
@click.option(
    "--top", type=click.IntRange(min=0), default=10, show_default=True, help="Changes to list."
)
@reading_options
def balance(
    file: Path,
    out: Path,
    force: bool,
    method: str,
    totals: Path | None,
    fixed: Path | None,
    subtotals: Path | None,
    top: int,
    sheet: str | None,
    cell_range: str | None,
    decimal: str | None,
    encoding: str | None,
) -> None:
    """Balance a SAM, fill its suppressed cells, and list the largest changes."""
    from cgeblocks import read_table

    from ..balancing.request import balance_file, report
    from ..reading import read_sam
    from ..writing import check_new_output

    check_new_output(out, [file, totals, fixed, subtotals], force)
    sam = read_sam(
        file,
        sheet=sheet,
        cell_range=cell_range,
        decimal=decimal,
        encoding=encoding,
        keep_suppressed=True,
    )
    read = partial(read_table, decimal=decimal, encoding=encoding)
    before, after = balance_file(sam, read, method, totals, fixed, subtotals)
    after.write(out)
    for line in [*before.notes, *report(before, after, top), "", f"Wrote {out}"]:
        click.echo(line)
