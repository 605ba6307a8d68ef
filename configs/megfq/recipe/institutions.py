"""Transfers, governments and accumulation. Each institution saves what it has left."""

from __future__ import annotations

import pandas as pd

from cgeblocks_plugins.sam_tools import ras

from .households import household_accounts
from .ledger import Account, Ledger, account
from .sources import QUEBEC, REGIONS, WORLD, Amounts, Sources, by_region, scaled, table
from .totals import ASSETS, consumption_shares

_TAXES = (
    *("production_tax", "output_subsidy", "product_tax", "buyer_tax", "import_tax"),
    *("payroll_tax", "capital_tax", "income_tax"),
)
_CONSUMPTION = {"FED": "0118-02:35", "PROV": "0118-03:33", "LOC": "0118-04:30"}
# Provinces buy everything; the other tiers, only these. Local governments include school boards.
_BOUGHT = {"FED": ["PUBLIC_SERVICES"], "LOC": ["PUBLIC_SERVICES", "EDUCATION"]}


def institution_accounts(book: Ledger, z: str, spent: pd.DataFrame, sources: Sources) -> None:
    received, paid = _transfers(book, z, sources)
    received["firm UNINC"] = book.left(account("firm UNINC", z))
    household_accounts(book, z, received, paid, spent["household"], sources)

    public = spent["government"]
    tiers = scaled(pd.Series(_CONSUMPTION).map(sources.accounts), public.sum())
    prior = pd.DataFrame(
        {t: public * public.index.isin(_BOUGHT.get(t, public.index)) for t in _CONSUMPTION}
    )
    book.pay("final {0}", "government {1}", z, ras(prior, public, tiers))

    assets = spent[list(ASSETS)]
    book.pay("final {0}", "asset {1}", z, assets)
    book.pay("asset {0}", "saving", z, assets.sum())
    book.pay("final {0}", "inventory", z, spent["inventory"])
    book.pay("inventory", "saving", z, spent["inventory"].sum())


def _transfers(book: Ledger, z: str, sources: Sources) -> tuple[Amounts, Amounts]:
    """Returns those that households receive and pay, which are still to be shared among them."""
    received, paid = {}, {}
    key = consumption_shares(sources)[QUEBEC]
    for row in table("transfers").reset_index().to_dict("records"):
        canada = sources.accounts(row["lines"])
        amount = by_region(canada * key * row["quebec_factor"], canada)[z]
        if row["to"] == "household":
            received[row["by"]] = amount
        elif row["by"] == "household":
            paid[row["to"]] = amount
        else:
            sides = account(row["to"], z), account(row["by"], z)
            # A government deals with supraregional accounts through its own.
            if not all(side.region for side in sides):
                sides = sides[0]._replace(region=""), sides[1]._replace(region="")
            book.add(*sides, amount)
    return pd.Series(received), pd.Series(paid)


def close(book: Ledger) -> None:
    """Pass taxes to their governments, and every balance up to the account of accumulation."""
    saving, world = Account("saving"), Account("partner", WORLD)
    for tax in book.receivers(*_TAXES):
        book.settle(Account("government", tax.name, "", tax.region), tax)
    for government in book.receivers("government"):
        if government.region:
            book.settle(government._replace(region=""), government)
    book.settle(world, Account("property"))
    national = [each for each in book.receivers("government") if not each.region]
    for saver in (*national, *(account("firm CORP", z) for z in REGIONS), world):
        book.settle(saving, saver)
