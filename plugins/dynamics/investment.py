"""Private investment follows Tobin's q; public investment is given.

Another block takes over part of private investment with terms of `IND_OWN_SHARE` and `IND_OWN`.
"""

from cgeblocks import (
    Array,
    Assumption,
    ConfigError,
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
    suggest,
)

from .benchmark import ASSET, DIMS, INVESTOR, purchases


def _private(m: Scope, options: Options) -> Array:
    industries = m.XST.labels("industry")
    for label in options["public_industries"]:
        if label not in industries:
            raise ConfigError(
                f"blocks.dynamics.public_industries: there is no industry {label!r}. "
                f"{suggest(label, industries)}"
            )
    investing = m.IND.within(m.KD).where(lambda values: values > 0)
    return investing.drop(industry=options["public_industries"])


def _tobin(m: Scope) -> Array:
    return (m.R.within(m.sigma_INV) / m.U) ** m.sigma_INV * m.KD


def _demand(m: Scope) -> Array:
    by_return = m.Phi * m.phi * _tobin(m)
    return by_return - m.IND_OWN_SHARE * by_return + m.IND_OWN


def _average_return(m: Scope) -> Array:
    price = m.PK.on(m.U)
    return ((m.R - m.delta * price) * m.KD).within(m.U).sum() / (price * m.KD).sum()


def _spending(m: Scope) -> Array:
    return m.PIT_A * m.DINV


def _payments() -> Records:
    """The SAM keeps its benchmark form: through the investing industry, or straight from saving."""

    def assigned(m: Scope) -> Array:
        return _spending(m) * m.lambda_IND

    yield Parameter(
        "lambda_IND[asset, industry, region]",
        "Part of investment that the SAM assigns",
        "rate",
        lambda m: m.sam.flows(ASSET, INVESTOR) / m.DINV,
    )
    yield Payment(ASSET, INVESTOR, assigned)
    yield Payment(INVESTOR, "saving", lambda m: assigned(m).sum("asset"))
    yield Payment(
        ASSET,
        "saving",
        lambda m: (_spending(m) - assigned(m)).sum("industry").within(m.lambda_saving),
    )


@hookimpl
def calibration(options: Options) -> Records:
    yield Assumption(
        f"sigma_INV[{DIMS}]",
        "Elasticity of private investment to Tobin's q",
        "rate",
        2.0,
        lambda m: _private(m, options),
        minimum=0,
    )
    yield Parameter(
        f"phi[{DIMS}]",
        "Scale of an industry's investment",
        "rate",
        lambda m: m.IND.within(m.sigma_INV) / _tobin(m),
    )


@hookimpl
def variables(options: Options) -> Records:
    def interest(m: Scope) -> Array:
        if options["interest"] == "clearing":
            return m.IR0
        stocks = m.KD.within(m.PK)
        return ((m.R - m.delta) * stocks).sum() / stocks.sum()

    yield Variable(
        f"IND[{DIMS}]",
        "Investment",
        "volume",
        lambda m: purchases(m).sum("asset"),
        fixed=lambda m: m.IND.outside(m.sigma_INV),
    )
    yield Variable("IR", "Interest rate", "rate", interest)


@hookimpl
def equations(options: Options) -> Records:
    yield Definition(
        "PK[industry, region]",
        "Price of new capital",
        "price",
        lambda m: (m.gamma_IND * m.PIT_A).sum("asset"),
        paper="113",
    )
    yield Definition(
        f"U[{DIMS}]",
        "User cost of capital",
        "price",
        lambda m: m.PK * (m.delta + m.IR),
        paper="116",
    )
    yield Sum(f"IND_OWN_SHARE[{DIMS}]", "Part of investment that follows its own rule", "rate")
    yield Sum(f"IND_OWN[{DIMS}]", "Investment that follows its own rule", "volume", positive=False)
    yield Equation(
        "investment_demand",
        "Investment rises with the rental rate over the user cost",
        "IND",
        lambda m: (m.IND.within(m.sigma_INV), _demand(m)),
        paper="114",
    )
    if options["interest"] == "average_return":
        yield Equation(
            "interest_rate",
            "The interest rate is the average net return on capital",
            "IR",
            lambda m: (m.IR, _average_return(m)),
            paper="115",
        )
    else:
        yield Equation(
            "interest_rate",
            "The interest rate alone brings investment to saving",
            "IR",
            lambda m: (m.Phi, Array.scalar(1)),
        )
    yield Definition(
        "DINV[asset, industry, region]",
        "An industry's demand for an asset",
        "volume",
        lambda m: m.gamma_IND * m.IND.sum("capital"),
        positive=False,
        paper="117",
    )
    yield Definition(
        "IT_PRI",
        "Private investment",
        "value",
        lambda m: (m.PK * m.IND.within(m.sigma_INV)).sum(),
        paper="111",
    )
    yield Definition(
        "IT_PUB",
        "Public investment",
        "value",
        lambda m: (m.PK * m.IND.outside(m.sigma_INV)).sum() + (m.PIT_A * m.DINV_R).sum(),
        paper="110",
    )
    # Capital in which nobody invests, such as land, does not wear out either.
    yield Definition(
        f"KD_NEXT[{DIMS}]",
        "Capital at the start of the next period",
        "volume",
        lambda m: m.KD * (1 - m.delta.within(m.IND).on(m.KD)) + m.IND.on(m.KD),
        paper="109a",
    )
    yield Term("IT_A", _spending)
    yield from _payments()


@hookimpl
def step() -> Records:
    yield Step.following("IND", "pop")
