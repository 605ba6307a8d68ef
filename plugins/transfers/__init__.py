"""Transfers between agents, and the pool of interest and dividends."""

from cgeblocks import Option, Records, hookimpl

from . import current, property_income


@hookimpl
def options() -> Records:
    yield Option(
        "partner_property",
        "Property income from partners is a fixed amount, or follows prices and population",
        "fixed",
        choices=["fixed", "indexed"],
    )


@hookimpl
def parts() -> list[object]:
    return [current, property_income]
