"""Interest and dividends go into one pool, which is shared out in fixed proportions."""

from cgeblocks import (
    Array,
    Definition,
    Options,
    Parameter,
    Payment,
    Records,
    Scope,
    Variable,
    hookimpl,
)

from .agents import AGENT, of_kind, paid, received

PAID_IN = ("property", f"{AGENT}[agent, region]")
PAID_OUT = (f"{AGENT}[agent, region]", "property")


def _private_base(m: Scope) -> Array:
    """A household pays in proportion to its consumption, and a firm to its disposable income."""
    base = m.CTH.rename(household="agent").within(m.RP_PAYE)
    if "YDF" in m:
        base = base + m.YDF.rename(firm="agent").on(of_kind(m, m.RP_PAYE, "agent", "firm"))
    return base


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "lambda_RPR[agent, region]",
        "Share of property income received",
        "rate",
        lambda m: m.RP_RECU.share(),
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "lambda_RPP[agent, region]",
        "Rate of property payments",
        "rate",
        lambda m: m.RP_PAYE.within(base := _private_base(m)) / base,
        fixed=True,
    )
    yield Variable(
        "RP_PAYE_O[agent, region]",
        "Property payments at benchmark prices and population",
        "value",
        lambda m: m.RP_PAYE.outside(m.lambda_RPP),
        fixed=True,
        nominal=False,
    )


@hookimpl
def equations(options: Options) -> Records:
    def payments(m: Scope) -> Array:
        unindexed = ["partner"] if options["partner_property"] == "fixed" else []
        fixed = of_kind(m, m.RP_PAYE_O, "agent", *unindexed)
        indexed = m.INDEXATION * m.RP_PAYE_O.outside(fixed) * m.pop
        return m.lambda_RPP * _private_base(m) + indexed + m.UNIT * fixed

    yield Definition(
        "RP_PAYE[agent, region]",
        "Property income paid",
        "value",
        payments,
        benchmark=lambda m: m.sam.flows(*PAID_IN),
        paper="49-52",
    )
    yield Definition(
        "RP_RECU[agent, region]",
        "Property income received",
        "value",
        lambda m: m.lambda_RPR * m.RP_PAYE.sum(),
        benchmark=lambda m: m.sam.flows(*PAID_OUT),
        paper="53",
    )
    yield from received(lambda m: m.RP_RECU)
    yield from paid(lambda m: m.RP_PAYE)
    yield Payment(*PAID_IN, lambda m: m.RP_PAYE)
    yield Payment(*PAID_OUT, lambda m: m.RP_RECU)
