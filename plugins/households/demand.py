"""Stone and Geary's linear expenditure system, over products or over categories of spending."""

from abc import ABC, abstractmethod

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Limit,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Term,
    Variable,
    hookimpl,
)

from .budget import HOUSEHOLD


class _System(ABC):
    """`good` is the dimension that households choose over, and `account` the kind that they pay."""

    def __init__(self, good: str, volume: str, account: str) -> None:
        self.good = good
        self.volume = volume
        self.dims = f"{good}, household, region"
        self.purchases = (f"{account}[{good}, region]", HOUSEHOLD)

    @abstractmethod
    def price(self, m: Scope) -> Array: ...

    @hookimpl
    def calibration(self) -> Records:
        yield Assumption(
            f"sigma_Y[{self.dims}]",
            "Income elasticity, before it is scaled to a mean of 1",
            "rate",
            1.0,
            lambda m: m[self.volume],
            minimum=0,
        )
        yield Assumption(
            "frisch[household, region]",
            "Frisch parameter",
            "rate",
            -1.5,
            lambda m: m.households,
            maximum=-0.01,
        )
        yield Parameter(
            f"gamma_LES[{self.dims}]",
            "Marginal budget share",
            "rate",
            lambda m: (m.sigma_Y * self.price(m) * m[self.volume]).share(self.good),
        )

    @hookimpl
    def variables(self) -> Records:
        yield Variable(
            f"CMIN[{self.dims}]",
            "Minimum consumption",
            "volume",
            lambda m: m[self.volume] + m.gamma_LES * m.CTH / m.frisch / self.price(m),
            fixed=True,
            positive=False,
        )

    @hookimpl
    def equations(self) -> Records:
        yield Definition(
            "CTH_FREE[household, region]",
            "Budget left after minimum consumption",
            "value",
            lambda m: m.CTH - (self.price(m) * m.CMIN).sum(self.good),
        )
        yield Definition(
            f"{self.volume}[{self.dims}]",
            f"Household consumption of a {self.good}",
            "volume",
            lambda m: m.CMIN + m.gamma_LES * m.CTH_FREE / self.price(m),
            benchmark=lambda m: m.sam.flows(*self.purchases) / self.price(m),
            paper="54",
        )
        yield Payment(*self.purchases, lambda m: self.price(m) * m[self.volume])

    @hookimpl
    def step(self) -> Records:
        yield Step.following("CMIN", "pop")

    @hookimpl
    def reports(self) -> Records:
        def index(m: Scope) -> Array:
            growth = self.price(m) / self.price(m.base)
            return (m.gamma_LES * growth.log()).sum(self.good).exp()

        yield Definition(
            "PIXLES[household, region]",
            "Price index of consumption above the minimum",
            "price",
            index,
        )
        yield Limit("consumption is below the minimum of the LES", lambda m: m.CTH_FREE, fatal=True)


class ByProduct(_System):
    def __init__(self) -> None:
        super().__init__("product", "C", "final")

    def price(self, m: Scope) -> Array:
        return m.PDF + m.PDF_ADD.select(buyer="household")

    @hookimpl
    def equations(self) -> Records:
        yield from super().equations()
        yield Term("DF_BY", lambda m: m.C.expand(buyer="household"))


class ByCategory(_System):
    """Another block prices the categories (`PCAT`), and buys the products in them (`CPROD`)."""

    def __init__(self) -> None:
        super().__init__("category", "CCAT", "category")

    def price(self, m: Scope) -> Array:
        return m.PCAT

    @hookimpl
    def reports(self) -> Records:
        yield from super().reports()
        yield Definition(
            "C[product, household, region]",
            "Household consumption of a product, in all categories",
            "volume",
            lambda m: (m.CPROD * m.CCAT.share("household")).sum("category"),
        )
