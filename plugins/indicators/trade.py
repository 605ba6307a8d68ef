"""Trade with partners at the border: volumes at benchmark prices, and the terms of trade."""

from collections.abc import Callable

from cgeblocks import Array, Definition, Formula, Records, Scope, hookimpl


def _by_region(amounts: Array) -> Array:
    return amounts.sum_to("region").with_total("region")


def _by_partner(amounts: Array) -> Array:
    return amounts.sum_to("partner")


def _export_price(m: Scope) -> Array:
    return m.PE_FOB


def _import_price(m: Scope) -> Array:
    return m.e * m.PWM


def _fisher(m: Scope, price: Formula, volume: str, add: Callable[[Array], Array]) -> Array:
    def cost(prices: Scope, volumes: Scope) -> Array:
        return add(price(prices) * volumes[volume])

    return (cost(m, m.base) / cost(m.base, m.base) * cost(m, m) / cost(m.base, m)) ** 0.5


def _terms_by_partner(m: Scope) -> Array:
    imports = _fisher(m, _import_price, "IM", _by_partner)
    return _fisher(m, _export_price, "EXD", _by_partner).within(imports) / imports


@hookimpl
def reports() -> Records:
    yield Definition(
        "PIXEX[region]",
        "Fisher price index of exports to partners",
        "price",
        lambda m: _fisher(m, _export_price, "EXD", _by_region),
    )
    yield Definition(
        "PIXIM[region]",
        "Fisher price index of imports from partners",
        "price",
        lambda m: _fisher(m, _import_price, "IM", _by_region),
    )
    yield Definition(
        "TOT[region]",
        "Terms of trade with partners",
        "rate",
        lambda m: m.PIXEX.within(m.PIXIM) / m.PIXIM,
    )
    yield Definition(
        "TOT_PARTNER[partner]", "Terms of trade with one partner", "rate", _terms_by_partner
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
