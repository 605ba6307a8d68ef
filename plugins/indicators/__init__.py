"""Welfare, terms of trade, real investment and contributions to the change in GDP."""

from cgeblocks import hookimpl

from . import growth, trade, welfare


@hookimpl
def parts() -> list[object]:
    return [welfare, trade, growth]
