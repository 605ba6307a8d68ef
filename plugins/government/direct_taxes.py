"""Taxes on the income of households and of firms, with indexed intercepts."""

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

from .rates import GOVERNMENT, scaled, taxable

INCOME_TAX = "income_tax[government, region]"
PERSONAL = (INCOME_TAX, "household[household, region]")
CORPORATE = (INCOME_TAX, "firm[firm]")


def _corporate_at_benchmark(m: Scope) -> Array:
    paid = m.sam.flows(*CORPORATE).total("region")
    return paid.on(taxable(m, paid, m.firms))


def _at_head_office(m: Scope, by_government: Array) -> Array:
    return by_government * m.governments.select(region=[TOTAL, ""])


def _lump_sum(m: Scope) -> Array:
    """Households share it in proportion to their benchmark income."""
    return m.TLS * (m.governments * m.base.YH).share("household", "region")


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "ttdh0[government, household, region]",
        "Intercept of the personal income tax",
        "value",
        0.0,
        lambda m: taxable(m, m.sam.flows(*PERSONAL), m.households),
    )
    # A firm without capital income has no base, so its whole tax is the intercept.
    yield Assumption(
        "ttdf0[government, firm]",
        "Intercept of the corporate income tax",
        "value",
        lambda m: m.TDF.outside(m.YFK.nonzero()),
        lambda m: m.TDF,
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "ttdh1[government, household, region]",
        "Marginal rate of the personal income tax",
        "rate",
        lambda m: (m.TDH.on(m.ttdh0) - m.ttdh0) / m.YH,
        fixed=True,
    )
    yield Variable(
        "ttdf1[government, firm]",
        "Marginal rate of the corporate income tax",
        "rate",
        lambda m: (m.TDF - m.ttdf0).within(m.YFK.nonzero()) / m.YFK,
        fixed=True,
    )
    yield Variable(
        "TLS[government]",
        "Lump-sum tax on households",
        "value",
        lambda m: m.governments.sum("region").filled(0),
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "TDH[government, household, region]",
        "Personal income tax",
        "value",
        lambda m: m.INDEXATION * m.ttdh0 + scaled(m, "ttdh1", "income_tax") * m.YH + _lump_sum(m),
        benchmark=lambda m: m.sam.flows(*PERSONAL).on(m.governments * m.households),
        paper="27",
    )
    yield Definition(
        "TDF[government, firm]",
        "Corporate income tax",
        "value",
        lambda m: m.INDEXATION * m.ttdf0 + scaled(m, "ttdf1", "corporate_tax") * m.YFK,
        benchmark=_corporate_at_benchmark,
        paper="36",
    )
    yield Definition(
        "TDHT[government, region]",
        "Revenue from the personal income tax",
        "value",
        lambda m: m.TDH.sum("household"),
        paper="20",
    )
    yield Definition(
        "TDFT[government]",
        "Revenue from the corporate income tax",
        "value",
        lambda m: m.TDF.sum("firm"),
        paper="35",
    )
    yield Term("H_TAXED", lambda m: m.TDH)
    yield Term("F_TAXED", lambda m: m.TDF)
    yield Term("YG", lambda m: m.TDHT + _at_head_office(m, m.TDFT))
    yield Payment(*PERSONAL, lambda m: m.TDH)
    yield Payment(*CORPORATE, lambda m: _at_head_office(m, m.TDF))
    yield Payment(GOVERNMENT, INCOME_TAX, lambda m: m.TDHT + _at_head_office(m, m.TDFT))


@hookimpl
def step() -> Records:
    yield Step.following("ttdh0", "pop")
    yield Step.following("ttdf0", "pop")
