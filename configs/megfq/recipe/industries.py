"""Industries' costs, and where factors' incomes go."""

from __future__ import annotations

import pandas as pd

from .ledger import Ledger, account
from .sources import PRODUCTS, REGIONS, Sources, mixes, scaled, table
from .totals import Region

_CONTRIBUTIONS = {
    "FED": "0118-02:15",
    "PROV": "0118-03:15",
    "PENSION": "0118-01:15 -0118-02:15 -0118-03:15",
}
_SELF_EMPLOYED_PENSION_SHARE = 0.05
_DEPRECIATION = {
    "CORP": ("corporations", "general governments"),
    "UNINC": ("unincorporated businesses",),
}


def _by_industry(by_activity: pd.DataFrame) -> pd.DataFrame:
    return by_activity[PRODUCTS.index].T.groupby(PRODUCTS["industry"]).sum().T


def industry_accounts(
    book: Ledger, z: str, region: Region, spent: pd.DataFrame, sources: Sources
) -> None:
    book.pay("intermediate {0}", "industry {1}", z, _by_industry(spent))
    costs = _by_industry(region.factors).T
    subsidies = region.subsidies.groupby(PRODUCTS["industry"]).sum()
    for kind, amounts, tier, lines, all_tiers in (
        (
            "production_tax",
            costs["production_tax"],
            "LOC",
            "0118-04:4 -0118-04:5",
            "0118-01:4 -0118-01:5",
        ),
        ("output_subsidy", subsidies, "FED", "0118-02:3", "0118-01:3"),
    ):
        share = sources.accounts(lines) / sources.accounts(all_tiers)
        book.pay(f"{kind} {tier}", "industry {0}", z, share * amounts)
        book.pay(f"{kind} PROV", "industry {0}", z, (1 - share) * amounts)

    # Industries pay both halves of social contributions, and wages are net of them (section 1.7.2).
    occupations = mixes(table("industries")["occupations"])
    wages, mixed = costs["wages"] + costs["contributions"], costs["mixed"]
    key = scaled(sources.income("Compensation of employees"), 1.0)[z]
    for tier, lines in _CONTRIBUTIONS.items():
        total = key * sources.accounts(lines)
        if tier == "PENSION":
            own_account = scaled(mixed, _SELF_EMPLOYED_PENSION_SHARE * total)
            book.pay("capital_tax PENSION UNINC", "industry {0}", z, own_account)
            mixed, total = mixed - own_account, total - own_account.sum()
        paid = scaled(costs["contributions"], total)
        book.pay(f"payroll_tax {tier} {{0}}", "industry {1}", z, occupations * paid)
        wages = wages - paid
    book.pay("labour {0}", "industry {1}", z, occupations * wages)
    for occupation, bill in (occupations * wages).sum(axis=1).items():
        for home in REGIONS:
            residents, jobs = (
                account(f"workforce {occupation}", home),
                account(f"labour {occupation}", z),
            )
            book.add(residents, jobs, bill * sources.commuters[z][home])

    for kind, rents in (("CORP", costs["surplus"]), ("UNINC", mixed)):
        lines_used = (f"Consumption of fixed capital: {owner}" for owner in _DEPRECIATION[kind])
        depreciation = sum(sources.income(line)[z] for line in lines_used)
        book.pay(f"capital {kind}", "industry {0}", z, rents)
        book.pay("saving", f"capital {kind}", z, depreciation)
        book.pay(f"firm {kind}", f"capital {kind}", z, rents.sum() - depreciation)
