"""Each partner's account, and the exchange rate that balances it."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Options,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Sum,
    Term,
    Variable,
    hookimpl,
)

from .accounts import PARTNER

SAVING = ("saving", PARTNER)


def _partners(m: Scope, options: Options, *closures: str) -> Array:
    chosen: Array = options["current_account"].pick(m.partners, "partner", *closures)
    return chosen


@hookimpl
def calibration(options: Options) -> Records:
    yield Parameter("partners[partner]", "The partners", "rate", lambda m: m.sam.accounts(PARTNER))
    yield Assumption(
        "a_CAB[partner]",
        "Part of the current account that follows GDP",
        "rate",
        lambda m: _partners(m, options, "gdp_share"),
        lambda m: _partners(m, options, "gdp_share", "rule"),
    )


@hookimpl
def variables(options: Options) -> Records:
    yield Variable("e[partner]", "Exchange rate", "price", lambda m: m.partners)
    yield Variable(
        "CAB[partner]",
        "Current account balance",
        "value",
        lambda m: -m.sam.flows(*SAVING).on(m.partners),
        fixed=lambda m: _partners(m, options, "fixed"),
    )
    yield Variable(
        "CAB_O[partner]",
        "Current account balance at the benchmark's GDP",
        "value",
        lambda m: m.CAB.within(m.a_CAB),
        fixed=True,
    )
    yield Variable(
        "PEG[partner]",
        "Fixed exchange rate, relative to its anchor",
        "rate",
        lambda m: _partners(m, options, "free"),
        fixed=True,
        positive=True,
    )


def _rule(m: Scope) -> Array:
    growth = m.GDP_BP.total("region") / m.base.GDP_BP.total("region") / m.UNIT
    return m.CAB_O * (1 - m.a_CAB + m.a_CAB * growth)


def _anchor(m: Scope) -> Array:
    """The exchange rates that float, or consumer prices if none does."""
    floating = m.e.outside(m.PEG)
    return (
        (floating.log().sum() / len(floating)).exp() if len(floating) else m.PIXCON.total("region")
    )


@hookimpl
def equations() -> Records:
    yield Sum(
        "YROW[partner]", "A partner's receipts", "value", cells=lambda m: m.partners, paper="39, 40"
    )
    yield Sum("ROW_PAID[partner]", "A partner's payments", "value", cells=lambda m: m.partners)
    yield Definition(
        "SROW[partner]",
        "A partner's saving",
        "value",
        lambda m: m.YROW - m.ROW_PAID,
        paper="41, 42",
    )
    yield Equation(
        "balance_of_payments",
        "A partner saves the current account's deficit",
        "e",
        lambda m: (m.SROW, -m.CAB),
        paper="43",
    )
    yield Equation(
        "current_account",
        "The balance is partly fixed and partly follows GDP",
        "CAB",
        lambda m: (m.CAB.within(m.a_CAB), _rule(m)),
        paper="132",
    )
    yield Equation(
        "fixed_exchange_rate",
        "The balance is whatever keeps the exchange rate fixed",
        "CAB",
        lambda m: (m.e.within(m.PEG), m.PEG * _anchor(m)),
    )
    yield Sum("TRADE_BALANCE[region]", "Balance of trade with partners and other regions", "value")
    yield Term("TRADE_BALANCE", lambda m: (m.PPQ * m.OPQ).rename(origin="region"))
    yield Term("TRADE_BALANCE", lambda m: -(m.PPQ * m.DPQ).rename(destination="region"))
    yield Term("IT", lambda m: m.SROW)
    yield Payment(*SAVING, lambda m: m.SROW)


@hookimpl
def step(options: Options) -> Records:
    if options["current_account_grows"]:
        yield Step.following("CAB", "pop")
