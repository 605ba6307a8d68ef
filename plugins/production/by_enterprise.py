"""Value added as a CES of kinds of enterprise, each with its own labour and capital (2016)."""

from cgeblocks import (
    Array,
    Assumption,
    ConfigError,
    Definition,
    Equation,
    Formula,
    Nest,
    Options,
    Records,
    Scope,
    hookimpl,
)

from .factors import labour_at_benchmark, price_at_benchmark, productivity

VALUE_ADDED = Nest("VA", "PVA", "sigma_VAC", {"VAE": "PVAE"}, productivity=productivity)


def _by_enterprise(options: Options, name: str, factor: str) -> Formula:
    """A symbol, with the enterprise that uses each kind of the factor."""
    pairs = options["enterprises"]
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs.values()):
        raise ConfigError('blocks.production.enterprises: write name = ["labour", "capital"].')
    users = {pair[factor == "capital"]: enterprise for enterprise, pair in pairs.items()}

    def formula(m: Scope) -> Array:
        if missing := sorted(set(m[name].labels(factor)) - set(users)):
            raise ConfigError(
                f"blocks.production.enterprises: no enterprise uses the {factor} {missing[0]!r}. "
                'List each kind once, as name = ["labour", "capital"].'
            )
        return m[name].derive("enterprise", factor, users)

    return formula


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_VAC[industry, region]",
        "Elasticity of substitution between kinds of enterprise",
        "rate",
        1.5,
        lambda m: m.VA,
        minimum=0,
    )


@hookimpl
def equations(options: Options) -> Records:
    labour, wage = (_by_enterprise(options, name, "labour") for name in ("LD", "WTI"))
    capital, rent = (_by_enterprise(options, name, "capital") for name in ("KD", "RTI"))
    enterprise = Nest("VAE", "PVAE", "sigma_VA", {labour: wage, capital: rent})

    def cost(m: Scope) -> Array:
        return (wage(m) * labour(m)).sum("labour") + (rent(m) * capital(m)).sum("capital")

    yield Definition(
        "PVA[industry, region]",
        "Price of value added",
        "price",
        VALUE_ADDED.unit_price,
        benchmark=price_at_benchmark,
        paper="3 of 2016",
    )
    yield Definition(
        "VAE[enterprise, industry, region]",
        "Value added of a kind of enterprise",
        "volume",
        VALUE_ADDED.member("VAE"),
        benchmark=lambda m: labour(m).sum("labour") + capital(m).sum("capital"),
        paper="4 of 2016",
    )
    yield Definition(
        "PVAE[enterprise, industry, region]",
        "Price of an enterprise's value added",
        "price",
        enterprise.unit_price,
        benchmark=lambda m: cost(m) / m.VAE,
        paper="5, 7 of 2016",
    )
    yield Definition(
        "LD[labour, industry, region]",
        "Demand for labour",
        "volume",
        lambda m: enterprise.member(labour)(m).sum("enterprise"),
        benchmark=labour_at_benchmark,
        paper="6, 8 of 2016",
    )
    yield Equation(
        "capital_demand",
        "An industry uses the capital that it has",
        "R",
        lambda m: (m.KD, enterprise.member(capital)(m).sum("enterprise")),
        paper="6, 8 of 2016",
    )
