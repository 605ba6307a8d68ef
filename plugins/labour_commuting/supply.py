"""The labour force of each region of residence, and the wages that it brings home."""

from cgeblocks import (
    Array,
    Definition,
    Equation,
    Formula,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Swap,
    Term,
    Variable,
    hookimpl,
)

COMMUTING = ("workforce[labour, origin]", "labour[labour, destination]")
ABROAD = ("workforce[labour, region]", "partner[partner]")
EARNINGS = ("household[household, region]", "workforce[labour, region]")


def employed_at_benchmark(m: Scope) -> Array:
    return m.sam.flows(*COMMUTING).sum("destination").rename(origin="region") + m.sam.flows(
        *ABROAD
    ).sum("partner")


def _at_home(by_region: Array) -> Array:
    return by_region.rename(region="origin").derive("destination", "origin")


def _wages(m: Scope) -> Array:
    """Commuters all have jobs: a region's unemployment falls on its residents."""
    return m.W.rename(region="destination") * (m.LS_NAV - _at_home(m.CHO))


def _income(m: Scope) -> Array:
    domestic = _wages(m).sum("destination").rename(origin="region")
    return m.lambda_WL * (domestic + (m.W_RDC * m.LS_RDC).sum("partner"))


def destinations(regions: Formula, partners: Formula) -> Records:
    """Where residents offer their labour, given the shares that go to each place."""
    yield Definition(
        "LS_NAV[labour, origin, destination]",
        "Labour supplied by one region to another",
        "volume",
        lambda m: m.LS.rename(region="origin") * regions(m),
        benchmark=lambda m: m.sam.flows(*COMMUTING) + _at_home(m.CHO.nonzero()),
        paper="101",
    )
    yield Definition(
        "LS_RDC[labour, partner, region]",
        "Labour supplied to a partner",
        "volume",
        lambda m: m.LS * partners(m),
        benchmark=lambda m: m.sam.flows(*ABROAD),
        paper="102",
    )


class FixedShares:
    @hookimpl
    def variables(self) -> Records:
        # With no response in supply, no wage could clear the partner's market.
        yield Swap(fix="W_RDC", free="LD_RDC")

    @hookimpl
    def equations(self) -> Records:
        yield from destinations(
            lambda m: m.base.LS_NAV / m.base.LS.rename(region="origin"),
            lambda m: m.base.LS_RDC / m.base.LS,
        )


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "lambda_WL[household, labour, region]",
        "A household's share of its region's wages",
        "rate",
        lambda m: m.sam.flows(*EARNINGS).share("household"),
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "LS[labour, region]",
        "Labour force",
        "volume",
        lambda m: (employed := employed_at_benchmark(m)) / (1 - m.TCHO.on(employed)),
        fixed=True,
    )
    yield Variable("W[labour, region]", "Wage", "price", lambda m: m.LD.sum("industry").filled(1))
    yield Variable(
        "W_RDC[labour, partner]", "Wage paid by a partner", "price", lambda m: m.LD_RDC.filled(1)
    )
    yield Variable(
        "LD_RDC[labour, partner]",
        "A partner's demand for labour",
        "volume",
        lambda m: m.LS_RDC.sum("region"),
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "CHO[labour, region]",
        "Unemployment",
        "volume",
        lambda m: m.TCHO * m.LS,
        positive=False,
        paper="99",
    )
    yield Equation(
        "partner_labour_market",
        "A partner hires all who offer to work there",
        "W_RDC",
        lambda m: (m.LS_RDC.sum("region"), m.LD_RDC),
        paper="103",
    )
    yield Term("YHL", _income)
    yield Term("ROW_PAID", lambda m: m.W_RDC * m.LD_RDC)
    yield Payment(*COMMUTING, _wages)
    yield Payment(*ABROAD, lambda m: m.W_RDC * m.LS_RDC)
    yield Payment(*EARNINGS, _income)


@hookimpl
def step() -> Records:
    yield Step.following("LS", "pop_act")
    yield Step.following("LD_RDC", "pop_act")
