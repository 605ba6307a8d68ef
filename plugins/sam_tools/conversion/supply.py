"""Rearrangements of production and trade: industries sell products, and users buy products."""

from __future__ import annotations

from cgeblocks import DataError

from ..layout import amount
from .ledger import DUST, Ledger, spread
from .roles import FACTORS, TAXES, Account

BUYERS = ("industry", "household", "firm", "government", "saving", "inventory")
_COSTS_OF_PRODUCTS = ("partner", "margin", "product_tax", "import_tax", "export_tax")


def split_sectors(ledger: Ledger) -> None:
    """A sector is an industry and the one product that it makes."""
    for sector in ledger.accounts("sector"):
        industry, product = Account("industry", sector.name), Account("product", sector.name)
        for to, value in ledger.spending(sector).items():
            to = Account("product", to.name) if to.role == "sector" else to
            ledger.add(to, product if to.role in _COSTS_OF_PRODUCTS else industry, value)
            if to.role not in _COSTS_OF_PRODUCTS:
                ledger.add(industry, product, value)
    ledger.take(None, "sector")
    for sector, by, value in ledger.take("sector", None):
        product = Account("product", sector.name)
        if by.role in ("tax", "production_tax"):
            ledger.add(by, Account("industry", sector.name), -value)
            ledger.add(Account("industry", sector.name), product, -value)
        else:
            ledger.add(product, by, value)


def add_own_production(ledger: Ledger) -> None:
    """Only industries hire factors, and only products are imported."""
    made: dict[Account, str] = {}
    for factor, by, value in ledger.take(FACTORS, ("household", "firm", "government")):
        name = made.setdefault(by, ledger.unused(f"services of {by.name}"))
        ledger.add(factor, Account("industry", name), value)
        ledger.add(Account("industry", name), Account("product", name), value)
        ledger.add(Account("product", name), by, value)
        ledger.report(
            "Factors hired by an agent {} work in a new industry, whose product it buys.", by, value
        )
    inputs = Account("product", ledger.unused("imported inputs"))
    for partner, industry, value in ledger.take("partner", "industry"):
        ledger.add(partner, inputs, value)
        ledger.add(inputs, industry, value)
        ledger.report(
            f"What industries pay abroad {{}} buys a new product, {inputs.name!r}.", industry, value
        )


def sell_through_products(ledger: Ledger) -> None:
    """What is bought straight from an industry is bought as the products that it makes."""
    for industry, export, value in ledger.payments("industry", "export"):
        product = Account("product", export.name)
        ledger.add(industry, product, value)
        ledger.add(Account("exported", export.name), export, value)
    ledger.take("industry", "export")
    buyers = ("industry", "household", "firm", "saving", "inventory", "partner", "margin")
    mixes = {each: ledger.receipts(each, "product") for each in ledger.accounts("industry")}
    for industry, by, value in ledger.take("industry", buyers):
        if not spread(1.0, mixes[industry]):
            mixes[industry] = {Account("product", industry.name): 1.0}
        for product, part in spread(value, mixes[industry]):
            ledger.add(industry, product, part)
            ledger.add(product, by, part)
        what = (
            "Home consumption" if by.role == "household" else "What else is bought from industries"
        )
        ledger.report(what + " {} is bought as the products that they make.", industry, value)


def pay_margins_to_products(ledger: Ledger) -> None:
    """A margin account is a fixed basket of the products that serve as margins."""
    for margin in ledger.accounts("margin"):
        basket = ledger.spending(margin, "product")
        total = sum(basket.values())
        if total <= 0 or len(basket) < len(ledger.spending(margin)):
            continue
        for by, value in ledger.receipts(margin).items():
            ledger.add(margin, by, -value)
            for product, weight in basket.items():
                served = Account("served", product.name) if by.role == "export" else product
                ledger.add(served, by, value * weight / total)
        for product, value in basket.items():
            ledger.add(product, margin, -value)


def gather_exports(ledger: Ledger) -> None:
    """Give each exported product an export account, which pays for it at basic prices.

    From here on, `exported` is that payment, and `served` is a payment for a margin.
    """
    for product, by, value in ledger.take("product", ("export", "product")):
        exported = Account("exported", by.name)
        is_own = by.role == "export" and by.name == product.name and not ledger.receipts(exported)
        ledger.add(exported if is_own else Account("served", product.name), by, value)
    for product, partner, value in ledger.take("product", "partner"):
        if value < 0:
            ledger.add(partner, product, -value)
            ledger.report("Negative exports {} are imports.", product, value)
        else:
            _export(ledger, product, partner, value)
    for partner, product, value in ledger.payments("partner", "product"):
        if value < 0:
            ledger.add(partner, product, -value)
            _export(ledger, product, partner, -value)
            ledger.report("Negative imports {} are exports.", product, value)


def _export(ledger: Ledger, product: Account, partner: Account, value: float) -> None:
    export = Account("export", product.name)
    ledger.add(export, partner, value)
    ledger.add(Account("exported", product.name), export, value)


def shift_to_exports(ledger: Ledger, product: Account, to: Account, value: float) -> None:
    """Let a product's exports pay one of its costs, out of what they paid for the product."""
    export = Account("export", product.name)
    ledger.add(to, export, value)
    ledger.add(Account("exported", product.name), export, -value)


def limit_exports_to_output(ledger: Ledger) -> None:
    """Exports above output include margins, or were imported, or include taxes; in that order."""
    for export in ledger.accounts("export"):
        product, exported = Account("product", export.name), Account("exported", export.name)
        output = sum(ledger.spending(product, "industry").values())
        sold = sum(ledger.receipts(exported).values())
        if sold <= output * (1 + 1e3 * DUST):
            continue
        supply = sum(ledger.spending(product).values())
        share = min(sold / supply, 1.0) if supply > 0 else 0.0
        imports = ledger.spending(product, "partner")
        costs = ledger.spending(product, "served")
        if sold - share * sum(costs.values()) >= output + sum(imports.values()):
            costs |= ledger.spending(product, TAXES)
        for to, value in costs.items():
            ledger.add(to, product, -share * value)
            payee = to if to.role == "served" else Account("export_tax", to.name)
            shift_to_exports(ledger, product, payee, share * value)
            ledger.report(
                "Where exports exceed output, they bear their share of the product's "
                + ("margins {}." if to.role == "served" else "taxes {}."),
                product,
                share * value,
            )
        if (excess := sum(ledger.receipts(exported).values()) - output) > DUST * sold:
            _reexport(ledger, product, excess)


def _reexport(ledger: Ledger, product: Account, excess: float) -> None:
    export, exported = Account("export", product.name), Account("exported", product.name)
    imports, sales = ledger.spending(product, "partner"), ledger.receipts(export)
    two_way = {partner: min(value, imports.get(partner, 0.0)) for partner, value in sales.items()}
    if excess > sum(two_way.values()) * (1 + 1e3 * DUST):
        raise DataError(
            f"{ledger.source}: exports of {product.name} exceed its output by {amount(excess)}, "
            "more than is imported from the partners that buy it. If they come from stocks, lower "
            "them and the fall in stocks alike; or merge the product with another, by giving both "
            "one name in the roles."
        )
    reexport = Account("reexport", product.name)
    for partner, part in spread(excess, two_way):
        ledger.add(partner, product, -part)
        ledger.add(export, partner, -part)
        ledger.add(exported, export, -part)
        ledger.add(partner, reexport, part)
        ledger.add(reexport, partner, part)
    ledger.report("Exports above output {} are re-exports of imports.", product, excess)
    if not ledger.spending(product, "industry"):
        _carry_costs_to_reexports(ledger, export, reexport)


def _carry_costs_to_reexports(ledger: Ledger, export: Account, reexport: Account) -> None:
    """With no output there is no export left to bear margins; any tax becomes a transfer."""
    sales = ledger.receipts(export)
    for to, value in ledger.spending(export).items():
        ledger.add(to, export, -value)
        for partner, part in spread(value, sales):
            if to.role == "served":
                ledger.add(to, reexport, part)
                ledger.add(reexport, partner, part)
            elif to.role in TAXES:
                ledger.add(Account("government", to.name), partner, part)
    for partner, value in sales.items():
        ledger.add(export, partner, -value)


def require_sources(ledger: Ledger) -> None:
    """Margins and taxes are rates, so they need some output or imports to fall on."""
    for product in ledger.accounts("product"):
        supply = sum(ledger.spending(product, ("industry", "partner")).values())
        exports = sum(ledger.receipts(Account("exported", product.name)).values())
        if ledger.spending(product, ("served", *TAXES)) and supply <= exports * (1 + 1e3 * DUST):
            raise DataError(
                f"{ledger.source}: what is sold at home of {product.name} is only margins and "
                "taxes. Merge it with another product, by giving both one name in the roles."
            )
