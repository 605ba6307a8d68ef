"""National results by region. Prices and technology are the nation's in every region."""

from cgeblocks import Array, Definition, Formula, Headline, Identity, Records, Scope, hookimpl

from .shares import DIMS


def _shared(m: Scope, national: Array) -> Array:
    return national.sum_to("industry") * m.SHARE_TD


def _by_industry(name: str) -> Formula:
    return lambda m: _shared(m, m[name]).with_total("region")


def _by_region(name: str) -> Formula:
    return lambda m: _shared(m, m[name]).sum("industry").with_total("region")


def _real_gdp(m: Scope) -> Array:
    """Value added at benchmark prices, scaled to the nation's Fisher volume so that it adds up."""
    volume = _shared(m, m.base.VA_BP * m.VA / m.base.VA).sum("industry")
    return (volume.share() * m.GDP_BP_REAL.total("region")).with_total("region")


@hookimpl
def reports() -> Records:
    for name, description in (("XST", "Output"), ("VA", "Value added"), ("LD", "Employment")):
        yield Definition(
            f"{name}_TD[{DIMS}]",
            f"{description}, by industry and region",
            "volume",
            _by_industry(name),
            positive=False,
        )
    yield Definition(
        "EMPLOYMENT_TD[region]", "Employment, by region", "volume", _by_region("LD"), positive=False
    )
    yield Definition(
        "GDP_BP_TD[region]", "GDP at basic prices, by region", "value", _by_region("VA_BP")
    )
    yield Definition(
        "GDP_BP_REAL_TD[region]", "Real GDP, by region", "volume", _real_gdp, positive=False
    )
    yield Identity(
        "the regions add up to the nation",
        lambda m: (m.XST_TD.total("region"), m.XST.sum("region")),
    )
    yield Headline("GDP_BP_REAL_TD", "Real GDP, top-down")
