"""The prices at which imports and domestic products enter the Armington nest."""

from cgeblocks import Array, Definition, Records, Scope, Sum, hookimpl

from .absorption import duty_paid_price
from .accounts import COMPOSITE
from .margins import margin_cost, margin_records

_IMPORT_PRICE = "PM[product, partner, region]"


class Above:
    """Only duties come first; buyers pay margins and product taxes on the composite."""

    domestic_price = "PD"

    @hookimpl
    def equations(self) -> Records:
        yield Definition(_IMPORT_PRICE, "Price of imports", "price", duty_paid_price, paper="88")


class Below:
    """Every source bears the same margins and product taxes, whoever buys it, as in PEP."""

    domestic_price = "PDB"

    @hookimpl
    def equations(self) -> Records:
        def domestic(m: Scope) -> Array:
            return m.PDB + margin_cost(m, "tmrg").on(m.DD)

        def imported(m: Scope) -> Array:
            return duty_paid_price(m) + margin_cost(m, "tmrg")

        yield from margin_records(
            "tmrg", "product, region", "absorption", COMPOSITE, lambda m: m.DD + m.IM.sum("partner")
        )
        yield Sum(
            "ttic_all[product, region]", "Rate of all product taxes", "rate", cells=lambda m: m.Q
        )
        yield Definition(
            "Q_NET[product, region]",
            "Absorption before product taxes",
            "value",
            lambda m: domestic(m) * m.DD + (imported(m) * m.IM).sum("partner"),
        )
        yield Definition(
            "PD[product, region]",
            "Price of domestic products, with margins and taxes",
            "price",
            lambda m: (1 + m.ttic_all) * domestic(m),
        )
        yield Definition(
            _IMPORT_PRICE,
            "Price of imports, with margins and taxes",
            "price",
            lambda m: (1 + m.ttic_all) * imported(m),
        )
        yield Definition(
            "PC[product, region]",
            "Purchaser price: PEP's name for PCOMP",
            "price",
            lambda m: m.PCOMP,
        )
