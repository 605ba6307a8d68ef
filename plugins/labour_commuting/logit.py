"""Commuting: a logit on the wage that each place of work promises, calibrated as in annex 6."""

from cgeblocks import Array, Assumption, Options, Parameter, Records, Scope, hookimpl

from .markets import consumer_prices
from .supply import destinations


def _attractions(m: Scope, options: Options) -> tuple[Array, Array]:
    """The expected real wage to the power sigma_NAV, in each region and at each partner."""
    real = options["deflator"] == "consumer_prices"
    prices = consumer_prices(m, m.LS) if real else m.UNIT.on(m.LS)
    expected = ((1 - m.TCHO.on(m.W)) * m.W).rename(region="destination").on(m.LS_NAV)
    regions = expected / prices.rename(region="origin")
    return regions**m.sigma_NAV, (m.W_RDC.on(m.LS_RDC) / prices) ** m.sigma_NAV


def _smallest_flow(m: Scope) -> Array:
    regions = m.LS_NAV.smallest("destination").rename(origin="region")
    partners = m.LS_RDC.smallest("partner")
    return regions.on(m.LS, fill=float("inf")).minimum(partners.on(m.LS, fill=float("inf")))


@hookimpl
def calibration(options: Options) -> Records:
    yield Assumption(
        "sigma_NAV",
        "Elasticity of a commuter's utility to the expected wage",
        "rate",
        0.5,
        minimum=0,
    )
    # A6.16, A6.24 and A6.32 together: the least chosen place has a utility of 1.
    yield Parameter(
        "beta_NAV[labour, origin, destination]",
        "Attraction of a region of work",
        "rate",
        lambda m: (
            (1 + (m.LS_NAV / _smallest_flow(m).rename(region="origin")).log())
            / _attractions(m, options)[0]
        ),
    )
    yield Parameter(
        "beta_NAV_RDC[labour, partner, region]",
        "Attraction of work at a partner",
        "rate",
        lambda m: (1 + (m.LS_RDC / _smallest_flow(m)).log()) / _attractions(m, options)[1],
    )


@hookimpl
def equations(options: Options) -> Records:
    def shares(m: Scope) -> tuple[Array, Array]:
        in_regions, at_partners = _attractions(m, options)
        regions, partners = (m.beta_NAV * in_regions).exp(), (m.beta_NAV_RDC * at_partners).exp()
        total = regions.sum("destination").rename(origin="region") + partners.sum("partner")
        return regions / total.rename(region="origin"), partners / total

    yield from destinations(lambda m: shares(m)[0], lambda m: shares(m)[1])
