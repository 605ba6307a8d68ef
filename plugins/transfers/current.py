"""Transfers: shares of a private payer's income, or indexed amounts per head."""

from cgeblocks import (
    TOTAL,
    Array,
    Assumption,
    Definition,
    Payment,
    Records,
    Scope,
    Step,
    Term,
    Variable,
    hookimpl,
)

from .agents import AGENT, of_kind, paid, received

TRANSFERS = (f"{AGENT}[agent, destination]", f"{AGENT}[payer, origin]")
DIMS = "agent, payer, destination, origin"


def _at_benchmark(m: Scope) -> Array:
    """All payments between agents, but a government's balance passed up to its own head office."""
    balances = m.sam.flows("government[payer]", "government[payer, origin]").parts("origin")
    passed_up = balances.derive("agent", "payer").expand(destination=TOTAL)
    return m.sam.flows(*TRANSFERS).outside(passed_up)


def _compulsory(m: Scope) -> Array:
    """From households to governments."""
    return of_kind(m, of_kind(m, m.TR, "payer", "household"), "agent", "government")


def _as_taxes(transfers: Array) -> Array:
    return transfers.rename(agent="government", payer="household", origin="region")


def _disposable_income(m: Scope) -> Array:
    """That of the payer of each transfer that is a share of it."""
    households = m.YDH.rename(household="payer", region="origin")
    voluntary = m.TR.outside(_compulsory(m))
    income = households.on(voluntary.within(households))
    if "YDF" in m:
        firms = m.YDF.rename(firm="payer")
        income = income + firms.on(voluntary.within(firms))
    return income


def _population(m: Scope) -> Array:
    """That of the recipient's region; the payer's, if the recipient has none."""
    regional = m.TR_O.parts("destination")
    recipients = m.pop.rename(region="destination").on(regional)
    return recipients + m.pop.rename(region="origin").on(m.TR_O.outside(regional))


def _transfers(m: Scope) -> Array:
    compulsory = m.INDEXATION * m.tr0 + m.tr1 * m.YH
    return (
        m.lambda_TR * _disposable_income(m)
        + compulsory.rename(government="agent", household="payer", region="origin")
        + m.INDEXATION * m.TR_O * _population(m)
    )


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "tr0[government, household, destination, region]",
        "Intercept of households' transfers to governments",
        "value",
        0.0,
        lambda m: _as_taxes(_compulsory(m)),
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "tr1[government, household, destination, region]",
        "Marginal rate of households' transfers to governments",
        "rate",
        lambda m: (_as_taxes(_compulsory(m)) - m.tr0) / m.YH,
        fixed=True,
    )
    yield Variable(
        f"lambda_TR[{DIMS}]",
        "Share of disposable income that is transferred",
        "rate",
        lambda m: m.TR.within(income := _disposable_income(m)) / income,
        fixed=True,
    )
    yield Variable(
        f"TR_O[{DIMS}]",
        "Transfer by a government or partner, at benchmark prices and population",
        "value",
        lambda m: of_kind(m, m.TR, "payer", "government", "partner"),
        fixed=True,
        nominal=False,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        f"TR[{DIMS}]",
        "Transfer to an agent by a payer",
        "value",
        _transfers,
        benchmark=_at_benchmark,
        paper="44-48",
    )
    yield from received(lambda m: m.TR.rename(destination="region"))
    yield from paid(
        lambda m: m.TR.outside(_compulsory(m)).sum("agent").rename(payer="agent", origin="region")
    )
    yield Term("H_TAXED", lambda m: _as_taxes(_compulsory(m)))
    yield Payment(*TRANSFERS, lambda m: m.TR)


@hookimpl
def step() -> Records:
    yield Step.following("tr0", "pop")
