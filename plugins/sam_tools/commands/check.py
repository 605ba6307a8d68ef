"""`cgeblocks sam check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cgeblocks import DataError

from .options import FILE, reading_options, roles_option

if TYPE_CHECKING:
    from ..reading import SamFile

_MOST_GAPS = 15


@click.command()
@click.argument("file", type=FILE)
@roles_option
@reading_options
def check(file: Path, roles: Path | None, **reading: Any) -> None:
    """Show what a SAM file holds, and whether it balances.

    The exit status is 0 if every account balances within the file's rounding.
    """
    from ..checking import describe, gap_table, suppressed_cells
    from ..conversion.rounding import require_balance
    from ..reading import read_sam

    sam = read_sam(file, keep_suppressed=True, **reading)
    click.echo("\n".join(describe(sam)))
    if suppressed := suppressed_cells(sam):
        raise DataError(
            f"{sam.source} has suppressed cells, which need not be zero: {suppressed}. Fill them "
            "in, or estimate them with `cgeblocks sam balance`."
        )
    if gaps := gap_table(sam, _MOST_GAPS):
        click.echo("\n".join(["", *gaps, ""]))
    require_balance(sam)
    click.echo("It balances within its rounding." if gaps else "It balances.")
    if gaps and sam.layout == "model":
        click.echo("A model needs it exact: run `cgeblocks sam balance`.")
    _show_use(sam, roles, reading["encoding"])


def _show_use(sam: SamFile, roles: Path | None, encoding: str | None) -> None:
    from ..checking import unusable_cells
    from ..conversion import convert, guess_roles, read_roles

    notes: list[str] = []
    if sam.layout == "model" and roles is None:
        faults = unusable_cells(sam.to_sam())
    else:
        table = read_roles(roles, encoding=encoding) if roles else guess_roles(sam)
        try:
            converted, notes = convert(sam, table)
            faults = unusable_cells(converted)
        except DataError as error:
            faults = [str(error)]
    for title, lines in (
        ("A model would rearrange it", notes),
        ("A model cannot use it yet", faults),
    ):
        if lines:
            click.echo("\n".join([f"\n{title}:", *(f"- {line}" for line in lines)]))
