"""From a household's income to what it has to spend."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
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

HOUSEHOLD = "household[household, region]"
SAVING = ("saving", HOUSEHOLD)


def _households(m: Scope) -> Array:
    return m.households


def _saving_base(m: Scope, options: Options) -> Array:
    return m.YDH if options["saving_base"] == "disposable" else m.YH


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "households[household, region]",
        "The households",
        "rate",
        lambda m: m.sam.accounts(HOUSEHOLD),
    )
    yield Assumption("sh0[household, region]", "Intercept of saving", "value", 0.0, _households)


@hookimpl
def variables(options: Options) -> Records:
    yield Variable(
        "sh1[household, region]",
        "Marginal propensity to save",
        "rate",
        lambda m: (m.SH - m.sh0) / _saving_base(m, options),
        fixed=True,
    )
    yield Variable(
        "sh1_shift",
        "Addition to every household's propensity to save",
        "rate",
        lambda m: Array.scalar(0),
        fixed=True,
    )


@hookimpl
def equations(options: Options) -> Records:
    for name, description, paper in (
        ("YH", "Household income", "6"),
        ("YHL", "Households' labour income", "7"),
        ("YHK", "Households' capital income", "8"),
        ("YHTR", "Households' transfer and property income", "9"),
        ("H_TAXED", "Households' direct taxes and transfers to governments", ""),
        ("H_PAID", "Households' other transfers and property payments", ""),
    ):
        yield Sum(
            f"{name}[household, region]", description, "value", cells=_households, paper=paper
        )
    yield Term("YH", lambda m: m.YHL + m.YHK + m.YHTR)
    yield Definition(
        "YDH[household, region]",
        "Disposable income",
        "value",
        lambda m: m.YH - m.H_TAXED,
        positive=True,
        paper="10",
    )
    yield Definition(
        "SH[household, region]",
        "Household saving",
        "value",
        lambda m: m.INDEXATION * m.sh0 + (m.sh1 + m.sh1_shift) * _saving_base(m, options),
        benchmark=lambda m: m.sam.flows(*SAVING).on(m.households),
        paper="12",
    )
    yield Definition(
        "CTH[household, region]",
        "Consumption budget",
        "value",
        lambda m: m.YDH - m.SH - m.H_PAID,
        positive=True,
        paper="11",
    )
    yield Term("IT", lambda m: m.SH)
    yield Payment(*SAVING, lambda m: m.SH)


@hookimpl
def step() -> Records:
    yield Step.following("sh0", "pop")
