"""`cgeblocks sam aggregate`, `split` and `from-supply-use`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cgeblocks import ConfigError

from .options import FILE, Command, out_option, reading_options, roles_option, text_options


def _reshaping_options(command: Command) -> Command:
    for decorate in (
        reading_options,
        click.option("--parameters-out", type=FILE, help="File to write the parameters to."),
        click.option("--parameters", type=FILE, help="Parameter table to carry along."),
        out_option,
        click.option("--map", "mapping", type=FILE, required=True, help="The mapping table."),
        click.argument("file", type=FILE),
    ):
        command = decorate(command)
    return command


@click.command()
@_reshaping_options
def aggregate(**arguments: Any) -> None:
    """Merge accounts by a table with the columns dimension, from and to."""
    _reshape(merging=True, **arguments)


@click.command()
@_reshaping_options
def split(**arguments: Any) -> None:
    """Divide accounts by a table with the columns dimension, from, to and share."""
    _reshape(merging=False, **arguments)


def _reshape(
    *,
    merging: bool,
    file: Path,
    mapping: Path,
    out: Path,
    force: bool,
    parameters: Path | None,
    parameters_out: Path | None,
    **reading: Any,
) -> None:
    from .. import reshaping
    from ..reading import read_sam
    from ..reshaping.parameters import read_parameters
    from ..writing import check_new_output, write_sam, write_table

    if (parameters is None) != (parameters_out is None):
        raise ConfigError("Give both --parameters and --parameters-out, or neither.")
    if parameters_out and parameters_out.resolve() == out.resolve():
        raise ConfigError("--out and --parameters-out name the same file. Change one.")
    for target in filter(None, (out, parameters_out)):
        check_new_output(target, [file, mapping, parameters], force)
    text = {key: reading[key] for key in ("decimal", "encoding")}
    found, table = read_sam(file, **reading), reshaping.read_mapping(mapping, **text)
    change = reshaping.aggregate if merging else reshaping.split
    carried = None
    if parameters:
        given, sam = read_parameters(parameters, **text), found.to_sam()
        carry = reshaping.aggregate_parameters if merging else reshaping.split_parameters
        carried = carry(given, sam, table)
    if found.layout == "model":
        changed = change(found.to_sam(), table)
        write_sam(changed, out)
        count = len(changed.totals())
    else:
        square = change(found.matrix(), table)
        write_sam(square, out)
        count = len(square)
    wrote = f"Wrote {out}: {count} accounts, from {len(found.accounts)}."
    click.echo("\n".join([*found.notes, wrote]))
    if carried is not None and parameters_out:
        write_table(carried, parameters_out)
        click.echo(f"Wrote {parameters_out}.")


@click.command("from-supply-use")
@click.option("--supply", type=FILE, required=True, help="Products by industries, imports, etc.")
@click.option("--use", type=FILE, required=True, help="Products and value added by users.")
@click.option("--institutions", type=FILE, help="Incomes, taxes and transfers: row, col, value.")
@roles_option
@out_option
@click.option("--supply-sheet", metavar="NAME", help="Sheet that holds the supply table.")
@click.option("--use-sheet", metavar="NAME", help="Sheet that holds the use table.")
@text_options
def from_supply_use(
    supply: Path,
    use: Path,
    institutions: Path | None,
    roles: Path | None,
    out: Path,
    force: bool,
    supply_sheet: str | None,
    use_sheet: str | None,
    **text: Any,
) -> None:
    """Build a SAM in the model's layout from supply and use tables."""
    from .. import supply_use
    from ..checking import unusable_cells
    from ..conversion import read_roles
    from ..reading.flows import read_flows
    from ..writing import check_new_output, write_sam

    check_new_output(out, [supply, use, institutions, roles], force)
    sam, notes = supply_use.from_supply_use(
        read_flows(supply, sheet=supply_sheet, **text),
        read_flows(use, sheet=use_sheet, **text),
        supply_use.read_institutions(institutions, **text) if institutions else None,
        read_roles(roles, **text) if roles else None,
    )
    write_sam(sam, out)
    click.echo("\n".join([*notes, *unusable_cells(sam), f"Wrote {out}."]))
