"""`cgeblocks init` and `cgeblocks sam convert`: from a user's SAM to a model."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cgeblocks import ConfigError, DataError

from .options import FILE, out_option, reading_options, roles_option

if TYPE_CHECKING:
    import pandas as pd


@click.command()
@click.argument("folder", metavar="DIR", type=FILE)
@click.option("--sam", "file", type=FILE, required=True, help="The SAM, square or long.")
@reading_options
def init(folder: Path, file: Path, **reading: Any) -> None:
    """Start a model from a SAM.

    Writes DIR/model.toml, and DIR/roles.csv with a guess at the role of each account.
    """
    from ..checking import describe, unusable_cells
    from ..conversion import convert as convert_sam
    from ..conversion import guess_roles
    from ..conversion.rounding import require_balance
    from ..reading import read_sam
    from ..starting import MODEL, ROLES, model_text
    from ..writing import write_table, write_whole

    for name in (MODEL, ROLES):
        if (folder / name).exists():
            raise ConfigError(f"{folder / name} exists. Name another folder, or delete that file.")
    found = read_sam(file, **reading)
    click.echo("\n".join(describe(found)))
    roles = None if found.layout == "model" else guess_roles(found)
    sam, notes = None, list[str]()
    try:
        if roles is None:
            sam = found.to_sam()
            require_balance(found)
        else:
            roles.attrs["source"] = str(folder / ROLES)
            sam, notes = convert_sam(found, roles)
        faults = unusable_cells(sam)
    except DataError as error:
        faults = [str(error)]

    settled = {**reading, "sheet": found.sheet, "decimal": found.decimal}
    text = model_text(folder, file, settled, roles, sam)
    if roles is not None:
        write_table(roles, folder / ROLES)
        _show_roles(roles)
    write_whole(folder / MODEL, lambda draft: draft.write_text(text, encoding="utf-8"))
    for title, lines in (("Rearranged for the model", notes), ("To settle first", faults)):
        if lines:
            click.echo("\n".join([f"\n{title}:", *(f"- {line}" for line in lines)]))
    review = "" if roles is None else f"review {folder / ROLES}, then "
    click.echo(f"\nWrote {folder / MODEL}. Next: {review}run `cgeblocks check {folder / MODEL}`.")


@click.command()
@click.argument("file", type=FILE)
@roles_option
@out_option
@reading_options
def convert(file: Path, roles: Path | None, out: Path, force: bool, **reading: Any) -> None:
    """Write a national SAM in the model's layout."""
    from ..conversion import convert as convert_sam
    from ..conversion import guess_roles, read_roles
    from ..reading import read_sam
    from ..writing import check_new_output, write_sam

    check_new_output(out, [file, roles], force)
    found = read_sam(file, **reading)
    table = read_roles(roles, encoding=reading["encoding"]) if roles else guess_roles(found)
    sam, notes = convert_sam(found, table)
    write_sam(sam, out)
    if roles is None:
        _show_roles(table)
    click.echo("\n".join([*found.notes, *notes, f"Wrote {out}."]))


def _show_roles(roles: pd.DataFrame) -> None:
    from ..layout import some

    click.echo("\nGuessed roles:")
    for role, rows in roles.groupby("role", sort=False):
        click.echo(f"  {str(role) or '?':<15}{some(rows['account'], 6)}")
