"""Where products are used."""

from __future__ import annotations

import warnings

import numpy as np

from cgeblocks import CgeWarning

from ..balancing.entropy import Vector
from .keys import Keys, normalised
from .ledger import Ledger, Positions

# Where stocks meet all final demand: a region's share in it, at most, over its share in other uses.
_MOST_FROM_STOCKS = 10.0
_ROUNDING = 1e-9


def share_final_buyers(ledger: Ledger, keys: Keys, output: Vector, income: Vector) -> None:
    """Governments, firms and investors. Households spend where they live."""
    for cell in ledger.between("final", "government").tolist():
        product = str(ledger.name[ledger.receiver[cell]])
        ledger.splits[cell] = keys.get("public_consumption", product, income)
    for government in ledger.accounts("government"):
        ledger.shares[government] = ledger.mean(ledger.between("final", government), income)
    ledger.splits.update(dict.fromkeys(ledger.between("final", "firm").tolist(), income))

    rents = ledger.between("capital", "industry")
    capital = ledger.mean(rents[ledger.value[rents] > 0], output)
    industries = {ledger.name[k]: ledger.shares[k] for k in ledger.accounts("industry")}
    for investor in ledger.accounts("investment", "infrastructure"):
        ledger.shares[investor] = industries.get(ledger.name[investor], capital)
    for cell in ledger.between("asset", "saving").tolist():
        asset = str(ledger.name[ledger.receiver[cell]])
        ledger.splits[cell] = keys.get("investment", asset, capital)
    ledger.follow(ledger.accounts("asset"), ledger.between(to="asset"), capital)
    ledger.shares[ledger.accounts("reexport")] = output


def share_demand(ledger: Ledger, output: Vector) -> None:
    """Composites follow their uses; stocks change where the product is otherwise used."""
    everything, stocks = ledger.between(), ledger.between("final", "inventory")
    uses = ledger.accounts("intermediate", "final", "margin", "composite")
    unused = np.setdiff1d(ledger.receiver[stocks], np.delete(ledger.receiver, stocks))
    ledger.follow(uses, np.setdiff1d(everything, [*stocks, *ledger.between(by=unused)]), output)
    composites = ledger.accounts("composite")
    for cell in stocks.tolist():
        final = ledger.receiver[cell]
        # By name: a final account that comes to zero pays nothing to its composite.
        composite = composites[ledger.name[composites] == ledger.name[final]]
        others = ledger.between(to=composite)
        used = ledger.mean(others[~np.isin(ledger.payer[others], unused)], output)
        buyers = np.setdiff1d(ledger.between(to=final), stocks)
        net = ledger.value[ledger.between(to=final)].sum()
        if ledger.value[cell] > 0:
            ledger.splits[cell] = used
        elif net > -_ROUNDING * ledger.value[cell]:
            ledger.splits[cell] = ledger.shares[final].copy()
        else:
            # The fall in stocks covers all final uses, and the rest goes to the other users.
            rest = ledger.mean(others[ledger.payer[others] != final], output)
            _keep_near_other_uses(ledger, buyers, rest)
            ledger.splits[cell] = normalised(np.abs(ledger.amounts(buyers) - net * rest))
    ledger.follow(uses, everything, output)


def _keep_near_other_uses(ledger: Ledger, buyers: Positions, others: Vector) -> None:
    """A region that only draws on its stocks has no market for the product, and so no price."""
    wanted = ledger.cell_shares(buyers)
    kept = np.minimum(wanted, _MOST_FROM_STOCKS * others)
    moved = (wanted - kept).sum(axis=1)
    if moved.any():
        ledger.splits.update(zip(buyers.tolist(), kept + np.outer(moved, others), strict=True))
        product = str(ledger.name[ledger.receiver[buyers[0]]])
        warnings.warn(
            f"A fall in stocks meets all final demand for {product!r}, so some of that demand was "
            "moved to the regions where the product has other uses.",
            CgeWarning,
            stacklevel=2,
        )
