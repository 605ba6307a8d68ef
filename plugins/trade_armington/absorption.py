"""The Armington composite of imports and domestic products, and its market."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Nest,
    Payment,
    Records,
    Scope,
    Sum,
    Term,
    Variable,
    hookimpl,
)

from .accounts import COMPOSITE, IMPORT, PARTNER

ARMINGTON = Nest("Q", "PCOMP", "sigma_M", {"IM": "PM", "DD": "PD"})


def duty_paid_price(m: Scope) -> Array:
    return (1 + m.ttim_all) * m.e * m.PWM


def _price_at_benchmark(m: Scope) -> Array:
    """The composite's sales, less those from stocks, over its volume; 1 if it has only stocks."""
    composites = m.sam.accounts(COMPOSITE)
    sales = m.sam.flows(COMPOSITE, "intermediate|final|margin[product, region]")
    stocks = m.sam.flows("withdrawal|used_goods[_, region]", COMPOSITE)
    return ((sales - stocks).on(m.Q) / m.Q).on(composites, fill=1.0)


def _demand(m: Scope) -> Array:
    return m.DF + m.DIT + m.MRGN


def _imports(m: Scope) -> Array:
    return m.e * m.PWM * m.IM


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_M[product, region]",
        "Elasticity of substitution between imports and domestic goods",
        "rate",
        2.0,
        lambda m: m.Q,
        minimum=0,
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "PCOMP[product, region]", "Price of the composite product", "price", _price_at_benchmark
    )
    yield Variable(
        "PWM[product, partner, region]",
        "World price of imports, in the partner's currency",
        "price",
        lambda m: (m.IM + m.REX).filled(1),
        fixed=True,
        nominal=False,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "IM[product, partner, region]",
        "Imports",
        "volume",
        ARMINGTON.member("IM"),
        benchmark=lambda m: m.sam.flows(PARTNER, IMPORT),
        paper="74, 75",
    )
    yield Definition(
        "DD[product, region]",
        "Demand for domestic products",
        "volume",
        ARMINGTON.member("DD"),
        benchmark=lambda m: m.DPQ.sum("origin").rename(destination="region"),
        paper="74, 75",
    )
    yield Sum(
        "ttim_all[product, partner, region]",
        "Rate of all import duties",
        "rate",
        cells=lambda m: m.IM,
    )
    yield Sum(
        "MRGN[product, region]",
        "Demand for a product as a margin",
        "volume",
        positive=False,
        paper="61",
    )
    yield Sum(
        "QSTK[product, region]", "Supply from stocks and used goods", "volume", positive=False
    )
    yield Definition(
        "Q[product, region]",
        "Demand for the composite product",
        "volume",
        lambda m: _demand(m) - m.QSTK,
        benchmark=lambda m: m.DD + m.IM.sum("partner"),
        paper="97",
    )
    yield Equation(
        "composite_price",
        "The composite costs what its sources do",
        "PCOMP",
        lambda m: (m.PCOMP.within(m.Q), ARMINGTON.unit_price(m)),
        paper="73, 89",
    )
    yield Equation(
        "stock_market",
        "A product that comes only from stocks is rationed by its price",
        "PCOMP",
        lambda m: (m.QSTK.outside(m.Q), _demand(m).outside(m.Q)),
        paper="97",
    )
    yield Term("YROW", _imports)
    yield Term("TRADE_BALANCE", lambda m: -_imports(m))
    yield Payment(PARTNER, IMPORT, _imports)
    yield Payment(IMPORT, COMPOSITE, lambda m: duty_paid_price(m) * m.IM)
    yield Payment(COMPOSITE, "margin[product, region]", lambda m: m.PCOMP * m.MRGN)
