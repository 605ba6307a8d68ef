"""Saving equals investment: the assets that it buys, and inventories."""

from cgeblocks import Option, Records, hookimpl

from . import assets, inventories


@hookimpl
def options() -> Records:
    yield Option(
        "closure",
        "Investment follows saving, or real investment is given and saving rates adjust",
        "saving_driven",
        choices=["saving_driven", "investment_driven"],
    )
    yield Option(
        "inventories",
        "Changes in inventories are kept, or removed from the first period on",
        "kept",
        choices=["kept", "removed"],
    )


@hookimpl
def parts() -> list[object]:
    return [assets, inventories]
