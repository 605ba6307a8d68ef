"""`cgeblocks init` and `cgeblocks sam ...`. Each command imports pandas only when it runs."""

import click


@click.group()
def sam() -> None:
    """Check, balance and reshape social accounting matrices."""


@click.command()
def init() -> None:
    """Start a model from a SAM."""
    raise click.ClickException("not available yet")
