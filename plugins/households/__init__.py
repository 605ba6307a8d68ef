"""Households: income, saving, and consumption by a linear expenditure system."""

from cgeblocks import Option, Options, Records, hookimpl

from . import budget, demand


@hookimpl
def options() -> Records:
    yield Option(
        "saving_base",
        "Saving is a share of disposable income, or of income before taxes",
        "disposable",
        choices=["disposable", "gross"],
    )
    yield Option(
        "demand",
        "A linear expenditure system over products, or over categories that another block "
        "provides; with `external`, another block gives `C` and its payment",
        "les",
        choices=["les", "categories", "external"],
    )


@hookimpl
def parts(options: Options) -> list[object]:
    systems: dict[str, list[object]] = {
        "les": [demand.ByProduct()],
        "categories": [demand.ByCategory()],
        "external": [],
    }
    return [budget, *systems[options["demand"]]]
