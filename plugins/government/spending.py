"""Public consumption, in fixed value shares."""

from cgeblocks import (
    Array,
    ConfigError,
    Definition,
    Equation,
    Options,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Swap,
    Term,
    Variable,
    hookimpl,
)

from .accounts import balanced_by
from .rates import GOVERNMENT

PURCHASES = ("final[product, region]", GOVERNMENT)


def _price(m: Scope) -> Array:
    return m.PDF + m.PDF_ADD.select(buyer="government")


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "gamma_GVT[product, government, region]",
        "Share of public consumption",
        "rate",
        lambda m: m.sam.flows(*PURCHASES) / m.G,
    )


@hookimpl
def variables(options: Options) -> Records:
    def planned(m: Scope) -> Array:
        """Spending that neither the balance nor revenue decides."""
        return m.G.outside(m.G_scale + m.ssg.sum("region"))

    def saving_share(m: Scope) -> Array:
        if options["spending"] != "revenue_share":
            return m.G.select(government=[])
        if len(balanced_by(m, options, "spending")):
            raise ConfigError(
                'blocks.government: spending cannot both follow revenue ("revenue_share")'
                ' and hold the balance (balance = "spending"). Choose one.'
            )
        return m.SG.on(m.G) / m.YG

    yield Variable(
        "G[government, region]",
        "Public consumption",
        "value",
        lambda m: m.sam.flows(*PURCHASES).sum("product"),
        fixed=planned,
        positive=True,
    )
    yield Variable(
        "G_scale[government]",
        "Factor on the consumption of a government that it balances",
        "rate",
        lambda m: balanced_by(m, options, "spending"),
        fixed=True,
    )
    yield Variable(
        "ssg[government, region]",
        "Share of revenue that is saved",
        "rate",
        saving_share,
        fixed=True,
    )
    if options["spending"] == "real":
        yield Swap("G_REAL", "G", fix_cells=planned, free_cells=planned)


@hookimpl
def equations() -> Records:
    yield Definition(
        "CG[product, government, region]",
        "Public consumption of a product",
        "volume",
        lambda m: m.gamma_GVT * m.G / _price(m),
        positive=False,
        paper="57",
    )
    yield Definition(
        "PIXGVT[government, region]",
        "Price index of public consumption",
        "price",
        lambda m: (m.gamma_GVT * (_price(m) / _price(m.base)).log()).sum("product").exp(),
        paper="96",
    )
    yield Definition(
        "G_REAL[government, region]",
        "Real public consumption",
        "volume",
        lambda m: m.G / m.PIXGVT,
        paper="129",
    )
    yield Equation(
        "scaled_spending",
        "Real spending per head moves alike in all regions",
        "G",
        lambda m: (m.G_REAL.within(m.G_scale), m.G_scale * m.base.G_REAL * m.pop),
    )
    yield Equation(
        "saving_share",
        "A government spends what it does not save",
        "G",
        lambda m: (m.SG.within(m.ssg), m.ssg * m.YG),
    )
    yield Term("DF_BY", lambda m: m.CG.expand(buyer="government"))
    yield Payment(*PURCHASES, lambda m: _price(m) * m.CG)


@hookimpl
def step() -> Records:
    yield Step.following("G", "pop")
    yield Step.following("G_REAL", "pop")
