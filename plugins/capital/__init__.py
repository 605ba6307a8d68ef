"""Capital: where it can move within a period, and who receives its income."""

from cgeblocks import Option, Options, Records, hookimpl

from . import income, stock


@hookimpl
def options() -> Records:
    yield Option(
        "mobility",
        "Capital is fixed by industry, mobile within a region, or mobile everywhere",
        "fixed",
        choices=["fixed", "regional", "mobile"],
    )
    yield Option(
        "income",
        "Owners share the income of all regions' capital, or that of each region apart",
        "pooled",
        choices=["pooled", "regional"],
    )


@hookimpl
def parts(options: Options) -> list[object]:
    markets = {
        "fixed": stock.Fixed(),
        "regional": stock.Mobile("capital", "region"),
        "mobile": stock.Mobile("capital"),
    }
    return [income.Income(regional=options["income"] == "regional"), markets[options["mobility"]]]
