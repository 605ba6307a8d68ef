"""The arguments and options that the commands share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

# The readers check that a file exists, so that commands and functions give the same message.
FILE = click.Path(path_type=Path)


def text_options(command: Command) -> Command:
    """Adds `decimal` and `encoding`, which every reader takes."""
    command = click.option(
        "--encoding", metavar="NAME", help="Encoding of text files, if not Unicode or Windows-1252."
    )(command)
    return click.option(
        "--decimal", type=click.Choice([".", ","]), help="Decimal mark, if the numbers leave doubt."
    )(command)


def reading_options(command: Command) -> Command:
    """Adds `sheet`, `cell_range`, `decimal` and `encoding`: the keywords of `read_sam`."""
    command = click.option(
        "--range", "cell_range", metavar="A4:AJ39", help="Cells of a square SAM, with its labels."
    )(text_options(command))
    return click.option("--sheet", metavar="NAME", help="Sheet that holds the SAM.")(command)


def out_option(command: Command) -> Command:
    """Adds `out`, the file to write, and `force`."""
    command = click.option("--force", is_flag=True, help="Replace the output if it exists.")(
        command
    )
    return click.option(
        "--out", "-o", type=FILE, required=True, help="File to write: .csv, .xlsx or .parquet."
    )(command)


def roles_option(command: Command) -> Command:
    """Adds `roles`, a table of the accounts' roles."""
    return click.option(
        "--roles", type=FILE, help="Table of roles (account, role, name); guessed if left out."
    )(command)
