"""`cgeblocks plugins`."""

from __future__ import annotations

import click


@click.command()
@click.argument("names", nargs=-1)
def plugins(names: tuple[str, ...]) -> None:
    """List the installed blocks, with their options and defaults."""
    from ..._describe.blocks import installed_blocks

    click.echo("\n".join(installed_blocks(names)), nl=False)
