"""The steps from a user's SAM to a model's."""

from __future__ import annotations

import pandas as pd

from cgeblocks import DataError, Sam

from ..reading import SamFile
from . import income, supply, taxes
from .ledger import Ledger
from .native import native_sam, require_placed
from .roles import AGENTS, FACTORS, TAXES, assign_roles
from .rounding import remove_rounding, require_balance

_STEPS = (
    supply.split_sectors,
    taxes.sign_subsidies,
    supply.add_own_production,
    supply.sell_through_products,
    supply.pay_margins_to_products,
    taxes.subsidise_losses,
    taxes.sort_taxes,
    income.pool_saving,
    supply.gather_exports,
    taxes.tax_exports,
    supply.limit_exports_to_output,
    taxes.move_duties_without_imports,
    supply.require_sources,
    income.pay_wages_to_households,
    income.pass_on_foreign_income,
    income.cancel_own_transfers,
)
_GOODS = ("industry", "product", "sector")
_LEVIES = (*TAXES, "government")
_SPENDING = (*_GOODS, *AGENTS, *TAXES, "saving", "inventory")
# For each role, those that it may pay.
_PAYS: dict[str, tuple[str, ...]] = {
    "industry": (*_GOODS, *FACTORS, *_LEVIES, "margin", "partner"),
    "sector": (*_GOODS, *FACTORS, *_LEVIES, "margin", "partner"),
    "product": (*_GOODS, *_LEVIES, "margin", "partner"),
    "export": (*_GOODS, *_LEVIES, "margin"),
    "margin": _GOODS,
    "labour": (*AGENTS, *TAXES, "saving"),
    "capital": (*AGENTS, *TAXES, "saving"),
    "property": AGENTS,
    **dict.fromkeys(TAXES, (*_GOODS, *AGENTS, "export", "saving")),
    **dict.fromkeys(("saving", "inventory"), (*_SPENDING, "margin")),
    **dict.fromkeys(AGENTS, (*_SPENDING, *FACTORS, "property", "margin")),
    "partner": (*_SPENDING, *FACTORS, "property", "export", "margin"),
}


def convert(sam: SamFile, roles: pd.DataFrame) -> tuple[Sam, list[str]]:
    """A national SAM in the model's layout, and a sentence for each rearrangement.

    `roles` has the columns account, role and, optionally, name. Accounts of one role and name
    are merged.
    """
    if sam.layout == "model":
        raise DataError(f"{sam.source} is already in the model's layout, and needs no roles.")
    accounts = assign_roles(sam, roles)
    require_balance(sam)
    sam, notes = remove_rounding(sam)
    ledger = Ledger(sam.source)
    for row, column, value in zip(sam.row, sam.column, sam.values.tolist(), strict=True):
        if value:
            ledger.add(accounts[row], accounts[column], value)
    income.cancel_own_transfers(ledger)
    require_placed(
        sam.source,
        [(to, by, v) for to, by, v in ledger.payments() if to.role not in _PAYS[by.role]],
    )
    for step in _STEPS:
        step(ledger)
    return native_sam(ledger), [*notes, *ledger.notes()]
