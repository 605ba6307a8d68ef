"""Twenty kinds of household in a region. Their totals are estimated; how they differ is assumed."""

from __future__ import annotations

import pandas as pd

from cgeblocks import DataError
from cgeblocks_plugins.sam_tools import ras

from .ledger import Ledger, account
from .sources import CATEGORIES, Amounts, Sources, mixes, scaled, table

HOUSEHOLD = "household {0}"


def _profiles() -> pd.DataFrame:
    """By household: its share of all households and of each income, and its quintile's rates."""
    quintiles, families = table("quintiles"), table("families")
    found = []
    for quintile, row in quintiles.iterrows():
        present = families[quintile]
        incomes = ("wages", "capital", "benefits")
        shares = {income: scaled(present * families[income], row[income]) for income in incomes}
        rates = {"tax_rate": row["tax_rate"], "saving_gap": row["saving_gap"]}
        profile = pd.DataFrame({"number": present, **shares, **rates})
        found.append(profile.set_axis(f"{quintile}_" + families.index))
    return pd.concat(found)


def household_accounts(
    book: Ledger, z: str, received: Amounts, paid: Amounts, bought: Amounts, sources: Sources
) -> None:
    """`received` and `paid` are transfers by the other party, and `bought` is by product."""
    profiles = _profiles()
    income = _wages(book, z, profiles)
    for payer, total in received.items():
        private = str(payer).startswith(("property", "firm"))
        amounts = scaled(profiles["capital" if private else "benefits"], total)
        book.pay(HOUSEHOLD, str(payer), z, amounts)
        income = income + amounts
    left = income
    for receiver, total in paid.items():
        progressive = str(receiver).startswith("income_tax")
        amounts = scaled(income * profiles["tax_rate"] if progressive else income, total)
        book.pay(str(receiver), HOUSEHOLD, z, amounts)
        left = left - amounts
    budgets = scaled(left * (1 - profiles["saving_gap"]), bought.sum())
    book.pay("saving", HOUSEHOLD, z, left - budgets)

    bridge = _bridge(bought, sources)
    per_household = budgets / profiles["number"]
    engel = CATEGORIES["sigma_Y"].apply(
        lambda elasticity: budgets * per_household ** (elasticity - 1)
    )
    book.pay("category {0}", "household {1}", z, ras(engel, bridge.sum(), budgets))
    book.pay("final {0}", "category {1}", z, bridge)


def _wages(book: Ledger, z: str, profiles: pd.DataFrame) -> Amounts:
    """Better-off households hold more of the better-paid occupations."""
    gradients = table("occupations")["income_gradient"]
    earned = pd.Series({job: book.left(account(f"workforce {job}", z)) for job in gradients.index})
    wages = scaled(profiles["wages"], earned.sum())
    level = wages / profiles["number"]
    prior = gradients.apply(lambda gradient: wages * level**gradient)
    book.pay("household {1}", "workforce {0}", z, ras(prior, earned, wages))
    return wages


def _bridge(bought: Amounts, sources: Sources) -> pd.DataFrame:
    """Products by categories: each product is shared among those that it serves, by their size."""
    weights = mixes(CATEGORIES["products"]) * sources.consumption
    if len(lost := bought[bought > 0].index.difference(weights.index)):
        raise DataError(f"Households buy {lost[0]}. Give it a category in categories.csv.")
    return weights.mul(bought[weights.index] / weights.sum(axis=1), axis=0)
