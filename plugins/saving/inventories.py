"""Additions to stocks, withdrawals from them, and sales of used goods: all given in volume."""

import attrs

from cgeblocks import (
    Array,
    Definition,
    Options,
    Payment,
    Records,
    Scope,
    Step,
    Term,
    Variable,
    hookimpl,
)

INVENTORY = "inventory[_, region]"
ADDITIONS = ("final[product, region]", INVENTORY)


def _price(m: Scope) -> Array:
    return m.PDF + m.PDF_ADD.select(buyer="inventory")


def _source(name: str, description: str, kind: str) -> Records:
    sales = (f"{kind}[_, region]", "composite[product, region]")
    yield Variable(
        f"{name}[product, region]",
        description,
        "volume",
        lambda m: m.sam.flows(*sales) / m.PCOMP,
        fixed=True,
        positive=False,
    )
    yield Term("QSTK", lambda m: m[name])
    yield Payment(*sales, lambda m: m.PCOMP * m[name])
    yield Payment("saving", sales[0], lambda m: (m.PCOMP * m[name]).sum("product"))


@hookimpl
def variables() -> Records:
    yield Variable(
        "VSTK_IN[product, region]",
        "Additions to stocks",
        "volume",
        lambda m: m.sam.flows(*ADDITIONS) / _price(m),
        fixed=True,
        positive=False,
    )
    yield from _source("VSTK_OUT", "Withdrawals from stocks", "withdrawal")
    yield from _source("MUSA", "Sales of used goods", "used_goods")


@hookimpl
def equations() -> Records:
    yield Definition(
        "VSTK[product, region]",
        "Net change in stocks",
        "volume",
        lambda m: m.VSTK_IN - m.VSTK_OUT,
        positive=False,
    )
    yield Definition(
        "IT_STK[region]",
        "Spending on stocks, less sales from them and of used goods",
        "value",
        lambda m: (_price(m) * m.VSTK_IN - m.PCOMP * m.QSTK).sum("product"),
    )
    yield Term("DF_BY", lambda m: m.VSTK_IN.expand(buyer="inventory"))
    yield Payment(*ADDITIONS, lambda m: _price(m) * m.VSTK_IN)
    yield Payment(INVENTORY, "saving", lambda m: (_price(m) * m.VSTK_IN).sum("product"))


@hookimpl
def step(options: Options) -> Records:
    def change(name: str) -> Step:
        grows = Step.following(name, "pop")
        if options["inventories"] == "kept":
            return grows
        return attrs.evolve(grows, first=lambda m: m.base[name].filled(0), paper="annex 7")

    return [change("VSTK_IN"), change("VSTK_OUT"), Step.following("MUSA", "pop")]
