"""Intermediate and final buyers: their total demand, and the prices that they pay.

A block that buys final products names its kind of `buyer` in a term of `DF_BY`, and pays `PDF` plus
that buyer's cells of `PDF_ADD`. The latter has none unless another block gives it a term.
"""

from cgeblocks import Definition, Payment, Records, Sum, Term, hookimpl

from .accounts import COMPOSITE
from .margins import margin_cost, margin_records


def _buyer(kind: str, demand: str, price: str, demand_paper: str, price_paper: str) -> Records:
    account, margin, tax = f"{kind}[product, region]", f"tmrg_{demand}", f"ttic_{demand}_all"
    net = f"{price}_NET"
    yield Sum(
        f"{demand}[product, region]",
        f"Total {kind} demand",
        "volume",
        positive=False,
        benchmark=lambda m: m.sam.flows(COMPOSITE, account).on(m.sam.accounts(account)) / m.PCOMP,
        paper=demand_paper,
    )
    yield from margin_records(
        margin, "product, region", f"{kind} demand", account, lambda m: m[demand]
    )
    yield Definition(
        f"{net}[product, region]",
        f"Price of {kind} demand, with margins and before taxes",
        "price",
        lambda m: m.PCOMP.on(m[demand]) + margin_cost(m, margin),
    )
    yield Sum(
        f"{tax}[product, region]",
        f"Rate of all taxes on {kind} demand",
        "rate",
        cells=lambda m: m[demand],
    )
    # A sum, so that another block can add a tax per unit.
    yield Sum(
        f"{price}[product, region]", f"Purchaser price of {kind} demand", "price", paper=price_paper
    )
    yield Term(price, lambda m: (1 + m[tax]) * m[net])
    yield Payment(COMPOSITE, account, lambda m: m.PCOMP * m[demand])


@hookimpl
def equations() -> Records:
    yield from _buyer("intermediate", "DIT", "PDI", "60", "90")
    yield from _buyer("final", "DF", "PDF", "59", "91")
    yield Sum(
        "DF_BY[product, buyer, region]", "Final demand by kind of buyer", "volume", positive=False
    )
    yield Sum(
        "PDF_ADD[product, buyer, region]",
        "What one kind of final buyer pays per unit on top of PDF",
        "price",
        positive=False,
    )
    yield Term("DIT", lambda m: m.DI)
    yield Term("DF", lambda m: m.DF_BY)
