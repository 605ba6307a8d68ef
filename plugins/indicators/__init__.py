"""Welfare, terms of trade, real investment, contributions to GDP, and products' markets."""

from cgeblocks import hookimpl

from . import growth, products, trade, welfare


@hookimpl
def parts() -> list[object]:
    return [welfare, trade, growth, products]
