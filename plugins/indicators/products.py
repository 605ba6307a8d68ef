"""Each product's markets in all regions together, as in tables 2 to 4 of the 2016 paper."""

from cgeblocks import Array, Definition, Records, Scope, hookimpl


def _market(volume: str, price: str, what: str, *dims: str) -> Records:
    """A volume at benchmark prices, and the Paasche index that turns it into the value."""

    def cost(m: Scope, prices: Scope) -> Array:
        return (prices[price] * m[volume]).sum_to(*dims)

    yield Definition(
        f"{volume}_PRODUCT[{', '.join(dims)}]",
        f"{what.capitalize()} in all regions, at benchmark prices",
        "volume",
        lambda m: cost(m, m.base),
        positive=False,
    )
    yield Definition(
        f"{price}_PRODUCT[{', '.join(dims)}]",
        f"Price index of {what} in all regions",
        "price",
        lambda m: cost(m, m) / cost(m, m.base),
        positive=False,
    )


def _intermediate_share(m: Scope) -> Array:
    intermediate = m.DIT.sum("region").within(m.DI.sum_to("product"))
    return intermediate / (intermediate + m.DF.sum("region"))


@hookimpl
def reports() -> Records:
    yield from _market("XS", "P", "output", "product")
    yield from _market("EXD", "PE", "exports", "product", "partner")
    yield from _market("DS", "PL", "domestic sales", "product")
    yield from _market("Q", "PCOMP", "total demand", "product")
    yield from _market("IM", "PM", "imports", "product", "partner")
    yield from _market("DD", "PD", "domestic purchases", "product")
    yield Definition(
        "DIT_SHARE[product]",
        "Intermediate demand over intermediate and final demand",
        "rate",
        _intermediate_share,
    )
