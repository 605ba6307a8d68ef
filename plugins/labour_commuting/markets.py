"""How labour markets clear, and what sets unemployment."""

from typing import Literal

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Limit,
    Payment,
    Records,
    Scope,
    Variable,
    hookimpl,
)

from .supply import employed_at_benchmark

_RATE: tuple[str, str, Literal["rate"]] = ("TCHO[labour, region]", "Unemployment rate", "rate")
_LOWEST_CREDIBLE_RATE = 0.005


def consumer_prices(m: Scope, cells: Array) -> Array:
    """Each region's index; the whole economy's for a region that has no consumer."""
    own = m.PIXCON.on(cells.within(m.PIXCON))
    return own + m.PIXCON.total("region").on(cells.outside(m.PIXCON))


def _offered(m: Scope) -> Array:
    return m.LS_NAV.sum("origin").rename(destination="region")


def _local_markets(m: Scope) -> Array:
    """Where there are both jobs and residents."""
    return m.W.within(employed_at_benchmark(m))


@hookimpl
def equations() -> Records:
    yield Definition(
        "W_REAL[labour, region]",
        "Real wage",
        "rate",
        lambda m: m.W / consumer_prices(m, m.W),
        positive=True,
    )


class Regional:
    @hookimpl
    def equations(self) -> Records:
        yield Equation(
            "labour_market",
            "Labour offered in a region is employed or unemployed",
            "W",
            lambda m: (_offered(m), m.LD.sum("industry") + m.CHO),
            paper="98",
        )


class ProvinceWide:
    """Workers go wherever the jobs are, and keep their region of residence."""

    @hookimpl
    def variables(self) -> Records:
        yield Variable(
            "W_ALL[labour]",
            "Wage in the single market",
            "price",
            lambda m: m.W.sum("region").filled(1),
        )

    @hookimpl
    def equations(self) -> Records:
        def pooled(m: Scope) -> Array:
            excess = m.W * (m.LD.sum("industry") + m.CHO - _offered(m))
            several = (m.W.filled(1).sum("region") - 1).nonzero()
            return excess.within(several)

        yield Equation("single_wage", "All regions pay one wage", "W", lambda m: (m.W, m.W_ALL))
        yield Equation(
            "labour_market",
            "Labour offered anywhere is employed, but for a given rate of unemployment",
            "W_ALL",
            lambda m: (_offered(m).sum("region"), m.LD.sum_to("labour") + m.CHO.sum("region")),
            paper="98",
        )
        # Flows between regions are not tracked, so the SAM shows the difference in one account.
        yield Payment("labour_pool[labour]", "labour[labour, region]", pooled)


class FullEmployment:
    @hookimpl
    def variables(self) -> Records:
        yield Variable(*_RATE, lambda m: _local_markets(m).filled(0), fixed=True)


class ExternalWages:
    """For a block that brings its own wage equation."""

    @hookimpl
    def variables(self) -> Records:
        yield Variable(*_RATE, lambda m: m.TCHO_O, positive=True)


class Unemployment:
    @hookimpl
    def calibration(self) -> Records:
        yield Assumption(
            "TCHO_O[labour, region]",
            "Unemployment rate at the benchmark",
            "rate",
            0.07,
            _local_markets,
            minimum=0.001,
            maximum=0.9,
        )

    @hookimpl
    def reports(self) -> Records:
        yield Limit(
            "the unemployment rate is negative",
            lambda m: m.TCHO,
            fatal=True,
            remedy="At this wage there are more jobs than workers. Let the wage rise "
            '(market = "wage_curve"), raise n_LS, or try a smaller shock or fewer periods.',
        )
        yield Limit(
            f"the unemployment rate is driven below {_LOWEST_CREDIBLE_RATE:.1%}",
            lambda m: m.TCHO - (m.base.TCHO / 2).minimum(_LOWEST_CREDIBLE_RATE),
        )


class WageCurve:
    @hookimpl
    def calibration(self) -> Records:
        yield Assumption(
            "tcho1[labour, region]",
            "Elasticity of the real wage to unemployment",
            "rate",
            -0.1,
            lambda m: m.TCHO,
            maximum=0,
        )

    @hookimpl
    def variables(self) -> Records:
        yield Variable(*_RATE, lambda m: m.TCHO_O, positive=True)
        yield Variable(
            "tcho0[labour, region]",
            "Level of the wage curve",
            "rate",
            lambda m: m.W_REAL.within(m.TCHO) / m.TCHO**m.tcho1,
            fixed=True,
            positive=True,
        )

    @hookimpl
    def equations(self) -> Records:
        yield Equation(
            "wage_curve",
            "The real wage falls as unemployment rises",
            "TCHO",
            lambda m: (m.W_REAL.within(m.TCHO), m.tcho0 * m.TCHO**m.tcho1),
            paper="100",
        )


class FixedRealWage:
    @hookimpl
    def variables(self) -> Records:
        yield Variable(*_RATE, lambda m: m.TCHO_O)
        yield Variable(
            "W_REAL_O[labour, region]",
            "The fixed real wage",
            "rate",
            lambda m: m.W_REAL.within(m.TCHO),
            fixed=True,
            positive=True,
        )

    @hookimpl
    def equations(self) -> Records:
        yield Equation(
            "fixed_real_wage",
            "Unemployment is whatever keeps the real wage fixed",
            "TCHO",
            lambda m: (m.W_REAL.within(m.TCHO), m.W_REAL_O),
        )
