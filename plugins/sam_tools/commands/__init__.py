"""`cgeblocks init` and `cgeblocks sam ...`. Each command imports pandas only when it runs."""

import click

from . import balance, check, regionalise, reshape, start
from .start import init

__all__ = ["init", "sam"]


@click.group(
    commands=[
        check.check,
        balance.balance,
        start.convert,
        reshape.aggregate,
        reshape.split,
        reshape.from_supply_use,
        regionalise.regionalise,
    ]
)
def sam() -> None:
    """Check, balance and reshape social accounting matrices."""
