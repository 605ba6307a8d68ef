"""Labour: where residents work, and how wages and unemployment are set."""

from cgeblocks import Option, Options, Records, hookimpl

from . import logit, markets, no_commuting, supply


@hookimpl
def options() -> Records:
    yield Option(
        "market",
        "How wages are set. `province_wide` is one market at full employment; with `external`, "
        "another block gives the equation that is paired with `TCHO`",
        "wage_curve",
        choices=["wage_curve", "full_employment", "fixed_real_wage", "province_wide", "external"],
    )
    yield Option(
        "commuting",
        "Residents choose where to work, keep their benchmark shares, or all work where they live",
        "on",
        choices=["on", "fixed", "off"],
    )
    yield Option(
        "deflator",
        "Commuters judge wages in the unit of account, or by their own region's consumer prices",
        "unit",
        choices=["unit", "consumer_prices"],
    )


@hookimpl
def parts(options: Options) -> list[object]:
    market = {
        "wage_curve": [markets.Regional(), markets.Unemployment(), markets.WageCurve()],
        "fixed_real_wage": [markets.Regional(), markets.Unemployment(), markets.FixedRealWage()],
        "external": [markets.Regional(), markets.Unemployment(), markets.ExternalWages()],
        "full_employment": [markets.Regional(), markets.FullEmployment()],
        "province_wide": [markets.ProvinceWide(), markets.FullEmployment()],
    }[options["market"]]
    # In one market every region pays the same wage, so there is nothing to choose.
    chooses = options["commuting"] == "on" and options["market"] != "province_wide"
    rearranged = [no_commuting] if options["commuting"] == "off" else []
    return [supply, markets, *market, logit if chooses else supply.FixedShares(), *rearranged]
