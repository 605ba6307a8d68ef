"""Governments: taxes, spending, and regional accounts consolidated into supraregional ones."""

from cgeblocks import Option, Records, hookimpl

from . import accounts, direct_taxes, indirect_taxes, spending
from .rates import TAXES


@hookimpl
def options() -> Records:
    yield Option(
        "spending",
        "Consumption is fixed per head in volume or in money, or saving is a share of revenue",
        "real",
        choices=["real", "nominal", "revenue_share"],
    )
    yield Option(
        "balance",
        "By government: free, or fixed and met by scaling a tax, by a lump sum or by spending",
        "free",
        choices=["free", *TAXES, "lump_sum", "spending"],
        by_label=True,
    )


@hookimpl
def parts() -> list[object]:
    return [accounts, direct_taxes, indirect_taxes, spending]
