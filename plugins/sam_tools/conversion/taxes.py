"""Rearrangements of taxes: each is of one kind, has a base, and goes to a government.

After `sort_taxes`, a tax account bears the name of its government, and what it pays on is implied.
"""

from __future__ import annotations

from cgeblocks import DataError

from .ledger import Ledger, spread
from .roles import FACTORS, TAXES, Account
from .supply import BUYERS, shift_to_exports

_BY_PAYER = {
    "industry": "production_tax",
    "product": "product_tax",
    "export": "export_tax",
    "household": "income_tax",
    "firm": "income_tax",
    "labour": "income_tax",
}
_BASES = {"payroll_tax": "labour", "capital_tax": "capital"}


def sign_subsidies(ledger: Ledger) -> None:
    """A subsidy that is written as a payment to producers is a negative tax."""
    for to, by, value in ledger.take(("industry", "product", "export"), TAXES):
        ledger.add(by, to, -value)
        ledger.report("Subsidies {} are negative taxes.", to, value)
    for industry, government, value in ledger.take("industry", "government"):
        ledger.add(government, industry, -value)
        ledger.report(
            "What a government pays straight to industries {} is a subsidy.", industry, value
        )
    for tax, government, value in ledger.take(TAXES, "government"):
        if tax.role in ("product_tax", "import_tax") and ledger.spending(tax, "government"):
            ledger.add(tax, government, value)
        else:
            ledger.add(government, tax, -value)


def sort_taxes(ledger: Ledger) -> None:
    """Give each payment of tax the kind that its payer implies, and its government."""
    owners = {tax: _owners(ledger, tax) for tax in ledger.accounts(TAXES)}
    ledger.take("government", TAXES)
    for to, tax, value in ledger.take(("household", "firm", "partner", "saving"), TAXES):
        for government, part in spread(value, owners[tax]):
            ledger.add(to, government, part)
        ledger.report("Taxes that go to others {} pass through the government.", tax, value)
    direct = ledger.take("government", ("industry", "product", "export"))
    for tax, by, value in ledger.take(TAXES, None):
        for government, part in spread(value, owners[tax]):
            _place(ledger, tax, government, by, part)
    for government, by, value in direct:
        _place(ledger, Account("tax"), government, by, value)


def _owners(ledger: Ledger, tax: Account) -> dict[Account, float]:
    """The governments that a tax account pays, or else the largest."""
    if paid := ledger.spending(tax, "government"):
        sign = 1.0 if sum(paid.values()) >= 0 else -1.0
        if all(sign * value > 0 for value in paid.values()):
            return {government: sign * value for government, value in paid.items()}
        raise DataError(
            f"{ledger.source}: the tax account {tax.name} pays some governments and is paid by "
            "others. Give each government its own account, or give them one name in the roles."
        )
    if not (governments := ledger.accounts("government")):
        raise DataError(
            f"{ledger.source}: {tax.name} is a tax, but no account has the role government. "
            "Give that role to the account that spends the taxes."
        )
    return {max(governments, key=lambda each: sum(ledger.receipts(each).values())): 1.0}


def _place(ledger: Ledger, tax: Account, government: Account, by: Account, value: float) -> None:
    def account(kind: str) -> Account:
        return Account(kind, government.name)

    on_goods = tax.role in ("product_tax", "import_tax") or by.role in ("saving", "inventory")
    if by.role in BUYERS and on_goods and (parts := spread(value, ledger.spending(by, "product"))):
        for product, part in parts:
            ledger.add(product, by, part)
            kind = "import_tax" if tax.role == "import_tax" else "product_tax"
            ledger.add(account(kind), product, part)
        what = "Import duties" if tax.role == "import_tax" else "Product taxes"
        ledger.report(
            what + " that buyers pay {} are spread over the products that they buy.", by, value
        )
    elif by.role == "industry" and (parts := _on_factors(ledger, tax, by, value)):
        for factor, part in parts:
            ledger.add(Account(tax.role, government.name, factor.name), by, part)
    elif by.role == "product" and tax.role in ("import_tax", "export_tax"):
        ledger.add(account(tax.role), by, value)
    elif by.role in _BY_PAYER:
        ledger.add(account(kind := _BY_PAYER[by.role]), by, value)
        if tax.name and kind != tax.role:
            ledger.report(
                f"What {by.role} accounts pay to an account of role {tax.role} {{}} is taken for "
                f"{kind.replace('_', ' ')}.",
                tax,
                value,
            )
    else:
        ledger.add(government, by, value)


def _on_factors(
    ledger: Ledger, tax: Account, industry: Account, value: float
) -> list[tuple[Account, float]]:
    """A tax on the factor whose name it bears, or else on all the factors of that kind."""
    hired = ledger.spending(industry, _BASES[tax.role]) if tax.role in _BASES else {}
    return spread(value, {each: v for each, v in hired.items() if each.name == tax.name} or hired)


def tax_exports(ledger: Ledger) -> None:
    for tax, product, value in ledger.take("export_tax", "product"):
        if sum(ledger.receipts(Account("exported", product.name)).values()) > max(value, 0):
            shift_to_exports(ledger, product, tax, value)
        else:
            _as_product_tax(ledger, tax, product, value)


def move_duties_without_imports(ledger: Ledger) -> None:
    for tax, product, value in ledger.payments("import_tax", "product"):
        if not ledger.spending(product, "partner"):
            ledger.add(tax, product, -value)
            _as_product_tax(ledger, tax, product, value)


def _as_product_tax(ledger: Ledger, tax: Account, product: Account, value: float) -> None:
    ledger.add(Account("product_tax", tax.name), product, value)
    ledger.report(
        "Trade taxes on a product that has no such trade {} are product taxes.", product, value
    )


def subsidise_losses(ledger: Ledger) -> None:
    """No technology has a negative input, so a loss is a subsidy that the factor's owners fund."""
    governments = ledger.accounts("government")
    for factor, industry, value in ledger.payments(FACTORS, "industry") if governments else []:
        if value < 0:
            government = max(governments, key=lambda each: sum(ledger.receipts(each).values()))
            ledger.add(factor, industry, -value)
            ledger.add(government, industry, value)
            ledger.add(government, factor, -value)
            ledger.report(
                "Negative factor payments {} are production subsidies, paid for out of that "
                "factor's income.",
                industry,
                value,
            )
