"""Rearrangements of income: who receives wages and rents, and who saves."""

from __future__ import annotations

from .ledger import Ledger, spread
from .roles import AGENTS, TAXES, Account

SAVING = Account("saving")
_RESIDENTS = ("household", "firm", "government")


def pool_saving(ledger: Ledger) -> None:
    """One account collects all saving, and pays for investment and for stocks."""
    ledger.take("saving", "saving")
    for agent, by, value in ledger.take(AGENTS, ("saving", "inventory")):
        ledger.add(by, agent, -value)
        ledger.report("What the saving account pays to agents {} is negative saving.", agent, value)
    for inventory, agent, value in ledger.take("inventory", AGENTS):
        ledger.add(SAVING, agent, value)
        ledger.add(inventory, SAVING, value)
    for _, inventory, value in ledger.take("saving", "inventory"):
        ledger.add(inventory, SAVING, -value)
    for product, _, value in ledger.payments("product", "saving"):
        if value < 0:
            ledger.add(product, SAVING, -value)
            ledger.add(product, Account("inventory"), value)
            ledger.add(Account("inventory"), SAVING, value)
            ledger.report("Negative investment {} is a fall in stocks.", product, value)


def pay_wages_to_households(ledger: Ledger) -> None:
    """Households earn all wages, and pass on the part that the SAM gives to others."""
    for labour in ledger.accounts("labour"):
        earners = ledger.spending(labour, "household")
        if not spread(1.0, earners):
            earners = {
                each: sum(ledger.receipts(each).values()) for each in ledger.accounts("household")
            }
        others = ledger.spending(labour, ("firm", "government", "partner", "income_tax", "saving"))
        for to, value in others.items():
            for household, part in spread(value, earners):
                ledger.add(to, labour, -part)
                ledger.add(household, labour, part)
                ledger.add(to, household, part)
                ledger.report(
                    "Wages that go abroad, to firms or to the government {} go to households, "
                    "which pass them on.",
                    labour,
                    part,
                )


def pass_on_foreign_income(ledger: Ledger) -> None:
    """A factor earns only what industries pay it: the rest is a transfer to its owners.

    The model does take wages earned abroad, if that kind of labour also works at home.
    """
    for factor, partner, value in ledger.payments(("labour", "capital"), "partner"):
        if factor.role == "labour" and value > 0 and ledger.receipts(factor, "industry"):
            continue
        owners = ledger.spending(factor, _RESIDENTS)
        if sum(owners.values()) < value:
            owners = ledger.spending(factor)
        for owner, part in spread(value, owners):
            ledger.add(factor, partner, -part)
            ledger.add(owner, factor, -part)
            ledger.add(owner, partner, part)
            ledger.report(
                "Factor income from abroad {} is a transfer to that factor's owners.", factor, part
            )


def cancel_own_transfers(ledger: Ledger) -> None:
    own = (*AGENTS, "labour", "capital", "property", "inventory", "margin", *TAXES)
    for to, by, value in ledger.payments(own, own):
        if to == by:
            ledger.add(to, by, -value)
            ledger.report("What an account pays to itself {} cancels out.", to, value)
