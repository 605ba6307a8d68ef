"""Trade with partners at the border: volumes at benchmark prices, and the terms of trade."""

from cgeblocks import Array, Definition, Formula, Records, Scope, hookimpl


def _by_region(amounts: Array) -> Array:
    return amounts.sum_to("region").with_total("region")


def _import_price(m: Scope) -> Array:
    return m.e * m.PWM


def _fisher(m: Scope, price: Formula, volume: str) -> Array:
    def cost(prices: Scope, volumes: Scope) -> Array:
        return _by_region(price(prices) * volumes[volume])

    return (cost(m, m.base) / cost(m.base, m.base) * cost(m, m) / cost(m.base, m)) ** 0.5


@hookimpl
def reports() -> Records:
    yield Definition(
        "PIXEX[region]",
        "Fisher price index of exports to partners",
        "price",
        lambda m: _fisher(m, lambda each: each.PE_FOB, "EXD"),
    )
    yield Definition(
        "PIXIM[region]",
        "Fisher price index of imports from partners",
        "price",
        lambda m: _fisher(m, _import_price, "IM"),
    )
    yield Definition(
        "TOT[region]",
        "Terms of trade with partners",
        "rate",
        lambda m: m.PIXEX.within(m.PIXIM) / m.PIXIM,
    )
    yield Definition(
        "EX_REAL[partner, region]",
        "Exports at benchmark prices",
        "volume",
        lambda m: (m.base.PE_FOB * m.EXD).sum("product").with_total("region"),
    )
    yield Definition(
        "IM_REAL[partner, region]",
        "Imports at benchmark prices",
        "volume",
        lambda m: (_import_price(m.base) * m.IM).sum("product").with_total("region"),
    )
