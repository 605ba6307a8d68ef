"""Capital income is pooled by kind, or by kind and region, and shared out in fixed proportions."""

from cgeblocks import (
    Array,
    DataError,
    Definition,
    Formula,
    Parameter,
    Payment,
    Records,
    Scope,
    Term,
    Variable,
    hookimpl,
)


def _distributed(m: Scope) -> Array:
    return m.lambda_RK * m.YKT


def _income_of(kind: str) -> Formula:
    return lambda m: _distributed(m).rename(agent=kind).within(m[f"{kind}s"])


class Income:
    """With `regional`, each pool has an `origin`: the region in which its capital is used."""

    def __init__(self, *, regional: bool) -> None:
        self.pool = ("capital", "origin") if regional else ("capital",)
        self.dims = ", ".join(self.pool)
        account = f"capital[{self.dims}]"
        self.rents = (account.replace("origin", "region"), "industry[industry, region]")
        self.owners = ("household|firm|government|partner[agent, region]", account)
        self.depreciation = ("saving", account)

    @hookimpl
    def calibration(self) -> Records:
        yield Parameter(
            "RKD[capital, industry, region]",
            "Capital income in the SAM",
            "value",
            self._rents_at_benchmark,
        )
        yield Parameter(
            f"lambda_RK[agent, {self.dims}, region]",
            "An agent's share of capital income",
            "rate",
            lambda m: m.sam.flows(*self.owners) / m.YKT,
        )
        yield Parameter(
            f"lambda_DEP[{self.dims}]",
            "Share of capital income set aside for depreciation",
            "rate",
            lambda m: m.sam.flows(*self.depreciation) / m.YKT,
        )

    @hookimpl
    def variables(self) -> Records:
        yield Variable(
            "R[capital, industry, region]",
            "Rental rate of capital",
            "price",
            lambda m: m.RKD / m.KD,
        )

    @hookimpl
    def equations(self) -> Records:
        yield Definition(
            f"YKT[{self.dims}]",
            "Income of capital",
            "value",
            lambda m: (m.R * m.KD).rename(region="origin").sum_to(*self.pool),
            positive=True,
        )
        yield Definition(
            f"DEP[{self.dims}]",
            "Provision for depreciation",
            "value",
            lambda m: m.lambda_DEP * m.YKT,
        )
        yield Term("YHK", _income_of("household"), optional=True)
        yield Term("YFK", _income_of("firm"), optional=True)
        yield Term("YGK", _income_of("government"), optional=True)
        yield Term("YROW", _income_of("partner"), optional=True)
        yield Term("IT", lambda m: m.DEP)
        yield Payment(*self.rents, lambda m: m.R * m.KD)
        yield Payment(*self.owners, _distributed)
        yield Payment(*self.depreciation, lambda m: m.DEP)

    def _rents_at_benchmark(self, m: Scope) -> Array:
        rents = m.sam.flows(*self.rents)
        if not len(rents) and len(m.sam.accounts("capital[capital, region]")):
            found, remedy = ("no", "pooled") if "origin" in self.pool else ("a", "regional")
            raise DataError(
                f"{m.sam.source}: the accounts of capital have {found} region. "
                f'Set income = "{remedy}" in [blocks.capital].'
            )
        return rents
