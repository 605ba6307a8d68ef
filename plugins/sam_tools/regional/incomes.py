"""Wages from where they are earned to where people live, and households' other income."""

from __future__ import annotations

import warnings

import numpy as np

from cgeblocks import CgeWarning

from ..balancing.entropy import Vector
from .flows import fitted
from .keys import Keys, normalised
from .ledger import Ledger

# The least that a region keeps of its due in other income when its wages alone exceed its key.
_LEAST_OTHER_INCOME = 0.1


def share_wages(ledger: Ledger, keys: Keys, commuters: Vector | None, output: Vector) -> None:
    """`commuters` has a row for each region of residence and a column for each region of work."""
    ledger.follow(ledger.accounts("labour"), ledger.between(to="labour"), output)
    if commuters is None:
        commuters = np.eye(len(output))
    elif commuters.any() and not commuters.trace():
        warnings.warn(
            "In the commuting table nobody works where they live. Count them too, on its diagonal.",
            CgeWarning,
            stacklevel=3,
        )
    # Where nobody is known to work, those who do live there.
    commuters = commuters + np.diag(commuters.sum(axis=0) == 0)
    homes = commuters / commuters.sum(axis=0)
    for workforce in ledger.accounts("workforce"):
        name = str(ledger.name[workforce])
        earned, abroad = ledger.between(workforce, "labour"), ledger.between(workforce, "partner")
        ledger.require_positive(ledger.between(to=workforce))
        ledger.require_positive(ledger.between(by=workforce))
        residents = keys.get("wages", name, homes @ ledger.mean(earned, output))
        for cell in earned.tolist():
            work = ledger.shares[ledger.payer[cell]]
            ledger.bilateral[cell] = fitted(homes, residents, work, "the commuting table")
            ledger.splits[cell] = residents
        for cell in abroad.tolist():
            partner = str(ledger.name[ledger.payer[cell]])
            ledger.splits[cell] = keys.get("wages_abroad", partner, residents)
        ledger.shares[workforce] = residents
        ledger.shares[workforce] = ledger.mean(ledger.between(to=workforce), residents)
        _hand_to_households(ledger, keys, int(workforce))


def _hand_to_households(ledger: Ledger, keys: Keys, workforce: int) -> None:
    cells, residents = ledger.between("household", workforce), ledger.shares[workforce]
    if len(cells) > 1:
        names = ledger.name[ledger.receiver[cells]].tolist()
        prior = np.array([keys.get("household", name, residents) for name in names])
        wages = fitted(prior, ledger.value[cells], residents, "the key 'household'")
        ledger.splits.update(zip(cells.tolist(), map(normalised, wages), strict=True))


def share_households(ledger: Ledger, keys: Keys, output: Vector) -> Vector:
    """Other income fills the gap between wages and the key. Returns the shares of all income."""
    households = ledger.accounts("household")
    all_wages = ledger.mean(ledger.between("household", "workforce"), output)
    for household in households:
        ledger.shares[household] = keys.get("household", str(ledger.name[household]), all_wages)
    for household in households:
        receipts = ledger.between(to=household)
        placed = np.isin(ledger.kind[ledger.payer[receipts]], ["workforce", "household"])
        shares, other = ledger.shares[household], ledger.value[receipts[~placed]].sum()
        if other <= 0:
            shares = ledger.mean(receipts[placed], shares)
        elif keys.find("household", str(ledger.name[household])) is not None:
            gap = ledger.value[receipts].sum() * shares - ledger.amounts(receipts[placed])
            shares = normalised(np.where(gap > 0, gap, _LEAST_OTHER_INCOME * other * shares))
        ledger.splits.update(dict.fromkeys(receipts[~placed].tolist(), shares.copy()))
    ledger.follow(households, ledger.between(to=households), all_wages)
    for household in households:
        cause = "the wages that the other keys imply leave no room for that"
        name = str(ledger.name[household])
        keys.warn_if_missed("household", name, ledger.shares[household], cause)
    return ledger.mean(ledger.between(by=households), output)
