"""A rearranged ledger, written out in the model's layout."""

from __future__ import annotations

import pandas as pd

from cgeblocks import DataError, Sam

from ..layout import amount, some
from .ledger import DUST, Ledger, spread
from .roles import AGENTS, TAXES, Account
from .supply import BUYERS

_AS_THEY_ARE = [
    (("labour", "capital", "production_tax", "payroll_tax", "capital_tax"), ("industry",)),
    (("industry",), ("product",)),
    ((*AGENTS, "saving"), ("capital",)),
    ((*AGENTS, "property", "saving"), AGENTS),
    (AGENTS, ("property",)),
    (("income_tax",), ("household", "firm")),
    (("inventory",), ("saving",)),
]
_COLUMNS = ["row_kind", "row", "row_detail", "col_kind", "col", "col_detail", "value"]


def native_sam(ledger: Ledger) -> Sam:
    """Taxes and margins are paid by `composite`, and exports by product."""
    out = Ledger(ledger.source)
    _trade(ledger, out)
    _demand(ledger, out)
    for labour in ledger.accounts("labour"):
        wages = sum(ledger.receipts(labour, "industry").values())
        out.add(Account("workforce", labour.name), labour, wages)
    for labour, partner, value in ledger.take("labour", "partner"):
        out.add(Account("workforce", labour.name), partner, value)
    for household, labour, value in ledger.take("household", "labour"):
        out.add(household, Account("workforce", labour.name), value)
    for receivers, payers in _AS_THEY_ARE:
        for to, by, value in ledger.take(receivers, payers):
            out.add(to, by, value)
    for tax in out.accounts(TAXES):
        out.add(Account("government", tax.name), tax, sum(out.receipts(tax).values()))
    require_placed(ledger.source, ledger.payments())
    cells = [(*to, *by, value) for to, by, value in out.payments()]
    return Sam(pd.DataFrame(cells, columns=_COLUMNS), ledger.source)


def require_placed(source: str, left: list[tuple[Account, Account, float]]) -> None:
    if left:
        largest_first = sorted(left, key=lambda payment: -abs(payment[2]))
        flows = some((f"{by} pays {amount(value)} to {to}" for to, by, value in largest_first), 8)
        raise DataError(
            f"{source}: the model has no place for these payments: {flows}. Correct the roles of "
            "these accounts or move the payments, and check that columns pay rows."
        )


def _trade(ledger: Ledger, out: Ledger) -> None:
    """Whatever is paid on trade is shared among partners in proportion to their trade."""
    for kind in ("export", "reexport"):
        for account in ledger.accounts(kind):
            sales = ledger.receipts(account, "partner")
            for partner, value in sales.items():
                out.add(Account(kind, account.name, partner.name), partner, value)
            bought = ledger.spending(account, "partner") if kind == "reexport" else {}
            for partner, value in bought.items():
                out.add(partner, Account(kind, account.name, partner.name), value)
            shares = {each: value - bought.get(each, 0.0) for each, value in sales.items()}
            for to, value in ledger.spending(account, ("exported", "served", "export_tax")).items():
                role = {"exported": "product", "served": "margin"}.get(to.role, to.role)
                for partner, part in spread(value, shares):
                    out.add(Account(role, to.name), Account(kind, account.name, partner.name), part)
        ledger.take(kind, "partner")
        ledger.take(("exported", "served", "export_tax"), kind)
    ledger.take("partner", "reexport")

    for product in ledger.accounts("product"):
        composite = Account("composite", product.name)
        output = sum(ledger.spending(product, "industry").values())
        local = output - sum(out.receipts(product).values())
        out.add(product, composite, local if abs(local) > 1e3 * DUST * abs(output) else 0.0)
        imports = ledger.spending(product, "partner")
        for to, value in ledger.spending(product, ("partner", "import_tax")).items():
            for partner, part in spread(value, {to: 1.0} if to.role == "partner" else imports):
                out.add(to, Account("import", product.name, partner.name), part)
                out.add(Account("import", product.name, partner.name), composite, part)
    ledger.take(("partner", "import_tax"), "product")
    for to, product, value in ledger.take(("served", "product_tax"), "product"):
        to = Account("margin", to.name) if to.role == "served" else to
        out.add(to, Account("composite", product.name), value)


def _demand(ledger: Ledger, out: Ledger) -> None:
    for product, by, value in ledger.take("product", BUYERS):
        use = Account("intermediate" if by.role == "industry" else "final", product.name)
        if by.role == "saving":
            out.add(Account("asset"), by, value)
        out.add(use, Account("asset") if by.role == "saving" else by, value)
    for use in out.accounts(("intermediate", "final", "margin")):
        for value in out.receipts(use).values():
            out.add(Account("composite", use.name), use, value)
