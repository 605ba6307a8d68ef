"""Product taxes whose rate depends on the kind of final buyer, as in MEGFQ (section 1.4).

They come on top of `ttic_DF`, which all final buyers pay, and have the same base. Industries have
their own rates already: `ttic_DIT`.
"""

from functools import reduce
from operator import add

from cgeblocks import (
    Array,
    DataError,
    Definition,
    Payment,
    Records,
    Scope,
    Term,
    Variable,
    hookimpl,
    suggest,
)

FINAL = "final[product, region]"
GOVERNMENT = "government[government, region]"
TAX = "buyer_tax[government, buyer, region]"
BUYERS = {
    "household": "household|category[name, region]",
    "government": "government[name, region]",
    "firm": "firm[name]",
    "asset": "asset[name, region]",
    "inventory": "inventory[_, region]",
}


def _spending(m: Scope) -> Array:
    """What each kind of buyer pays for a product in the SAM, taxes included."""
    each = (
        m.sam.flows(FINAL, accounts).sum_to("product", "region").expand(buyer=buyer)
        for buyer, accounts in BUYERS.items()
    )
    return reduce(add, each)


def _levying(m: Scope) -> Array:
    """The governments that get rates, even of zero: those that tax products, or else all."""
    names = m.sam.accounts("product_tax|buyer_tax[government, detail, region]").labels("government")
    return m.governments.select(government=names) if names else m.governments


def _rate_at_benchmark(m: Scope) -> Array:
    paid, spending = m.sam.flows(TAX, FINAL), _spending(m)
    for buyer in paid.drop(buyer=BUYERS).labels("buyer"):
        raise DataError(
            f"{m.sam.source}: the detail of a buyer_tax account must be a kind of buyer, not "
            f"{buyer!r}. {suggest(buyer, BUYERS)}"
        )
    taxes = paid.sum("government")
    untaxed = spending.on(taxes) - taxes
    if len(baseless := (untaxed * spending.on(taxes)).where(lambda values: values <= 0)):
        raise DataError(
            f"{m.sam.source}: {baseless.describe('buyer_tax')} leaves nothing of what that buyer "
            "pays for the product. Purchases include the tax: add it to them, or move it to the "
            "buyer that pays it."
        )
    return (paid / (m.PDF_NET * untaxed / m.PDF)).on(_levying(m) * spending)


def _per_unit(m: Scope) -> Array:
    return m.ttic_BY * m.tax_scale.select(tax="product_tax") * m.PDF_NET


@hookimpl
def variables() -> Records:
    yield Variable(
        "ttic_BY[government, product, buyer, region]",
        "Rate of tax on one kind of final buyer",
        "rate",
        _rate_at_benchmark,
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "TIC_BY[government, product, buyer, region]",
        "Tax paid by one kind of final buyer",
        "value",
        lambda m: _per_unit(m) * m.DF_BY,
    )
    yield Term("PDF_ADD", _per_unit)
    yield Term("TIC", lambda m: m.TIC_BY)
    yield Payment(TAX, FINAL, lambda m: m.TIC_BY)
    yield Payment(GOVERNMENT, TAX, lambda m: m.TIC_BY.sum("product"))


@hookimpl
def reports() -> Records:
    yield Definition(
        "PDF_BY[product, buyer, region]",
        "Purchaser price for one kind of final buyer",
        "price",
        lambda m: m.PDF.on(m.DF_BY) + m.PDF_ADD.on(m.DF_BY),
    )
