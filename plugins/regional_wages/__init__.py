"""Wages follow unemployment, relative productivity and the national wage (CANDIDE-R 5-4.1)."""

from cgeblocks import (
    Array,
    Assumption,
    ConfigError,
    Definition,
    Equation,
    Option,
    Options,
    Records,
    Scope,
    Variable,
    hookimpl,
)


def _markets(m: Scope) -> Array:
    # The built-in markets either have no benchmark unemployment, or their own level of wages.
    markets = m.TCHO
    if "TCHO_O" not in m or "tcho0" in m or "W_REAL_O" in m:
        raise ConfigError(
            "regional_wages brings its own wage equation. Under [blocks.labour_commuting], set "
            'market = "external".'
        )
    return markets


def _real_wage(m: Scope) -> Array:
    return m.W / m.PIXCON.total("region")


def _relative_productivity(m: Scope) -> Array:
    """Value added per worker against the same industry's everywhere; then the mean, by wages."""
    jobs = m.base.LD.sum("labour")
    output, workers = m.VA.within(jobs) / m.base.VA * jobs, m.LD.sum("labour")
    relative = output / workers / (output.sum("region") / workers.sum("region"))
    return (m.base.LD.share("industry") * relative.log()).sum("industry").exp()


def _impulses(m: Scope, options: Options) -> Array:
    return (
        m.TCHO**m.wage_unemployment
        * m.PRODUCTIVITY_REL.within(m.TCHO) ** m.wage_productivity
        * m.lag(options["national_lag"]).W_NATIONAL.on(m.TCHO) ** m.wage_national
    )


@hookimpl
def options() -> Records:
    yield Option("national_lag", "Years after which regions follow the national wage", 1, minimum=0)


@hookimpl
def calibration() -> Records:
    # Only 0.853 is the paper's. Its +0.047 would raise wages with unemployment, and its 2.08
    # relates a nominal wage to a real one.
    for name, what, default, minimum, maximum in (
        ("wage_unemployment", "unemployment", -0.1, None, 0),
        ("wage_productivity", "relative productivity", 0.853, 0, None),
        ("wage_national", "the national real wage", 1.0, 0, 1),
    ):
        yield Assumption(
            f"{name}[labour, region]",
            f"Elasticity of the wage to {what}",
            "rate",
            default,
            _markets,
            minimum=minimum,
            maximum=maximum,
        )


@hookimpl
def variables(options: Options) -> Records:
    yield Variable(
        "wage_level[labour, region]",
        "Level of the wage equation",
        "rate",
        lambda m: _real_wage(m).within(_markets(m)) / _impulses(m, options),
        fixed=True,
        positive=True,
    )


@hookimpl
def equations(options: Options) -> Records:
    yield Definition(
        "W_NATIONAL[labour]",
        "Real wage of the whole economy, at the benchmark's regional weights",
        "rate",
        lambda m: (m.base.LD.sum("industry").share("region") * _real_wage(m)).sum("region"),
        positive=True,
    )
    yield Definition(
        "PRODUCTIVITY_REL[labour, region]",
        "Index of a region's productivity against the whole economy's",
        "rate",
        _relative_productivity,
        positive=True,
    )
    yield Equation(
        "regional_wage",
        "The real wage follows unemployment, relative productivity and the national wage",
        "TCHO",
        lambda m: (_real_wage(m).within(m.TCHO), m.wage_level * _impulses(m, options)),
        paper="5-4.1",
    )
