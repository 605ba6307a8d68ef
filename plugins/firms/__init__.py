"""Corporations and non-profit institutions: their income, consumption and saving."""

from cgeblocks import (
    Array,
    Definition,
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

FIRM = "firm[firm]"
PURCHASES = ("final[product, region]", FIRM)


def _price(m: Scope) -> Array:
    return m.PDF + m.PDF_ADD.select(buyer="firm")


@hookimpl
def calibration() -> Records:
    yield Parameter("firms[firm]", "The firms", "rate", lambda m: m.sam.accounts(FIRM))
    yield Parameter(
        "gamma_F[product, firm, region]",
        "Share of a firm's consumption",
        "rate",
        lambda m: m.sam.flows(*PURCHASES) / m.CTF,
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "CTF[firm]",
        "Firms' spending on consumption",
        "value",
        lambda m: m.sam.flows(*PURCHASES).sum_to("firm"),
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    for name, description, paper in (
        ("YF", "Firms' income", "13"),
        ("YFK", "Firms' capital income", "14"),
        ("YFTR", "Firms' transfer and property income", "15"),
        ("F_TAXED", "Firms' direct taxes", ""),
        ("F_PAID", "Firms' transfers and property payments", ""),
    ):
        yield Sum(f"{name}[firm]", description, "value", cells=lambda m: m.firms, paper=paper)
    yield Term("YF", lambda m: m.YFK + m.YFTR)
    yield Definition(
        "YDF[firm]", "Firms' disposable income", "value", lambda m: m.YF - m.F_TAXED, paper="16"
    )
    yield Definition(
        "SF[firm]", "Firms' saving", "value", lambda m: m.YDF - m.CTF - m.F_PAID, paper="17"
    )
    yield Definition(
        "CF[product, firm, region]",
        "Firms' consumption",
        "volume",
        lambda m: m.gamma_F * m.CTF / _price(m),
        positive=False,
        paper="58",
    )
    yield Term("DF_BY", lambda m: m.CF.expand(buyer="firm"))
    yield Term("IT", lambda m: m.SF)
    yield Payment(*PURCHASES, lambda m: _price(m) * m.CF)
    yield Payment("saving", FIRM, lambda m: m.SF)


@hookimpl
def step() -> Records:
    yield Step.following("CTF", "pop")
