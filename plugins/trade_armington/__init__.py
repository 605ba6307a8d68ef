"""Trade between regions and with partners, margins, and the market for each product."""

from cgeblocks import Option, Options, Records, hookimpl

from . import absorption, buyers, current_account, exports, interregional, supply, wedges


@hookimpl
def options() -> Records:
    yield Option(
        "exports",
        "The choice between exports and domestic sales is made by product, or by each industry",
        "by_product",
        choices=["by_product", "by_industry"],
    )
    yield Option(
        "wedges",
        "Margins and product taxes fall on buyers, above the Armington nest, or below it",
        "above",
        choices=["above", "below"],
    )
    yield Option(
        "export_demand",
        "By partner: demand of finite elasticity, or a given world price",
        "finite",
        choices=["finite", "small_country"],
        by_label=True,
    )
    yield Option(
        "current_account",
        "By partner: fixed, a share of GDP, the mix of both that `a_CAB` sets, or free with a "
        "fixed exchange rate",
        "fixed",
        choices=["fixed", "gdp_share", "rule", "free"],
        by_label=True,
    )
    yield Option("current_account_grows", "A fixed current account grows with population", False)


@hookimpl
def parts(options: Options) -> list[object]:
    seller = {"by_product": supply.ByProduct(), "by_industry": supply.ByIndustry()}
    wedge = wedges.Above() if options["wedges"] == "above" else wedges.Below()
    regions = interregional.Interregional(wedge.domestic_price)
    return [
        seller[options["exports"]],
        regions,
        absorption,
        wedge,
        buyers,
        exports,
        current_account,
    ]
