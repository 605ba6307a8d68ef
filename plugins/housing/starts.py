"""Starts close part of the gap between the dwellings that are wanted and those that stand."""

from cgeblocks import (
    Array,
    Assumption,
    ConfigError,
    Definition,
    Options,
    Parameter,
    Records,
    Scope,
    Step,
    Term,
    Variable,
    hookimpl,
    suggest,
)

from .formation import regions

# Of residential investment; the rest is renovation and the costs of transfer.
_NEW_CONSTRUCTION = 0.5
_RESPONSES = (
    ("housing_income", "Elasticity of dwellings wanted to real income per household", 0.3),
    ("housing_cost", "Elasticity of dwellings wanted to the real cost of building", -0.1),
    ("housing_interest", "Semi-elasticity of dwellings wanted to the interest rate", -1.0),
)


def _residential(m: Scope, by_asset: Array, options: Options) -> Array:
    known = m.PIT_A.labels("asset")
    for label in options["assets"]:
        if label not in known:
            hint = suggest(label, known)
            raise ConfigError(f"blocks.housing.assets: there is no asset {label!r}. {hint}")
    return by_asset.select(asset=options["assets"])


def _builders(m: Scope) -> Array:
    """Public investment is given, so only private investment can follow starts."""
    return m.sigma_INV.sum("capital").within(regions(m))


def _benchmark_spending(m: Scope, options: Options) -> Array:
    if not options["assets"] and not len(m.starts_share.nonzero()):
        raise ConfigError(
            "blocks.housing: starts would feed no investment. Name the residential assets with "
            'assets = ["..."], or set starts_share for the industry that owns dwellings.'
        )
    return m.starts_share * m.IND.within(m.sigma_INV)


def _cost(m: Scope, options: Options) -> Array:
    """The log of the price of dwellings, or else of all assets, over consumer prices."""
    bought = _residential(m, m.base.IT_A, options) if options["assets"] else m.base.IT_A
    real = (m.PIT_A / m.base.PIT_A).within(m.PIXCON) / m.PIXCON
    return (bought.share("asset") * real.log()).sum("asset")


def _wanted(m: Scope, options: Options) -> Array:
    def per_household(at: Scope) -> Array:
        return (at.YD_HEAD * regions(at)) / at.N_HOUSEHOLDS

    income = (per_household(m) / per_household(m.base)).log()
    shift = (
        m.housing_income * income
        + m.housing_cost * _cost(m, options)
        + m.housing_interest * (m.IR - m.base.IR)
    )
    return m.N_HOUSEHOLDS * shift.exp()


def _starts(m: Scope) -> Array:
    """Near the benchmark `housing_speed` of the gap is started; a glut never makes it negative."""
    shortage = m.DWELLINGS_WANTED / m.DWELLINGS
    return m.starts_rate * m.DWELLINGS * shortage ** (m.housing_speed / m.base.starts_rate)


def _completions(m: Scope, options: Options) -> Array:
    years: int = options["building_years"]
    return sum((m.lag(lag).STARTS for lag in range(years)), Array.scalar(0)) / years


@hookimpl
def calibration(options: Options) -> Records:
    yield Assumption(
        "starts_rate[region]",
        "Starts per dwelling when there are as many as are wanted",
        "rate",
        0.012,
        regions,
        minimum=0.001,
        maximum=1,
    )
    yield Assumption(
        "removal_rate[region]",
        "Part of the dwellings lost in a year; by default, what lets them grow at the first `n`",
        "rate",
        lambda m: (m.base.starts_rate - m.base.n.within(regions(m))).maximum(0),
        minimum=0,
        maximum=1,
    )
    yield Assumption(
        "housing_speed[region]",
        "Part of a shortage of dwellings that is started in a year",
        "rate",
        0.1,
        regions,
        minimum=0,
        maximum=1,
    )
    for name, description, default in _RESPONSES:
        yield Assumption(f"{name}[region]", description, "rate", default, regions)
    yield Assumption(
        "starts_share[industry, region]",
        "Part of an industry's benchmark investment that is new dwellings",
        "rate",
        lambda m: _NEW_CONSTRUCTION * _residential(m, m.gamma_IND, options).sum("asset"),
        _builders,
        minimum=0,
        maximum=1,
    )
    yield Parameter(
        "cost_per_start[capital, industry, region]",
        "Investment per dwelling started",
        "rate",
        lambda m: _benchmark_spending(m, options) / m.STARTS,
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "DWELLINGS[region]",
        "Dwellings at the start of the period",
        "volume",
        lambda m: m.N_HOUSEHOLDS,
        fixed=True,
    )


@hookimpl
def equations(options: Options) -> Records:
    yield Definition(
        "DWELLINGS_WANTED[region]", "Dwellings wanted", "volume", lambda m: _wanted(m, options)
    )
    yield Definition("STARTS[region]", "Housing starts", "volume", _starts, paper="5-1.1")
    yield Definition(
        "COMPLETIONS[region]",
        "Dwellings completed",
        "volume",
        lambda m: _completions(m, options),
        paper="5-1.1",
    )
    yield Term("IND_OWN_SHARE", lambda m: m.base.starts_share.on(m.cost_per_start))
    yield Term("IND_OWN", lambda m: m.cost_per_start * m.STARTS)


@hookimpl
def step() -> Records:
    yield Step(
        "DWELLINGS",
        lambda m: m.previous.DWELLINGS * (1 - m.previous.removal_rate) + m.previous.COMPLETIONS,
        stock=True,
    )
