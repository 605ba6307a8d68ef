"""Each product from where it is made to where it is used, and to and from trading partners."""

from __future__ import annotations

from collections.abc import Collection

import attrs
import numpy as np

from ..balancing.entropy import Vector
from .flows import fitted, local_first
from .keys import normalised
from .ledger import Ledger, Positions

_WHAT = "the attractiveness table"


@attrs.frozen(eq=False)
class Geography:
    """The attractiveness between the regions, which come first, and any partners that it places."""

    places: list[str]
    regions: int
    attractiveness: Vector
    pooled: Collection[str]

    def partners(self, ledger: Ledger, accounts: Positions, product: str) -> list[int] | None:
        """The places of some export or import accounts, or None if they trade in proportion."""
        names = ledger.detail[accounts].tolist()
        if product in self.pooled or not names or not set(names) <= set(self.places):
            return None
        return [self.places.index(name) for name in names]


def share_supply(ledger: Ledger, output: Vector) -> None:
    """Products, and for a start their exports, are where the industries that make them are."""
    made = ledger.between(to="industry")
    ledger.splits.update({cell: ledger.shares[ledger.receiver[cell]] for cell in made.tolist()})
    for product in ledger.accounts("product"):
        ledger.shares[product] = ledger.mean(ledger.between("industry", product), output)
    sold = ledger.between(to="product")
    ledger.require_positive(np.r_[sold, ledger.between(to="import")])
    renamed = ledger.name[ledger.receiver[sold]] != ledger.name[ledger.payer[sold]]
    ledger.refuse(sold[renamed], "the two accounts name different products")
    for cell in ledger.between("product", "export").tolist():
        ledger.splits[cell] = ledger.shares[ledger.receiver[cell]]
    _follow_exports(ledger, output)


def _follow_exports(ledger: Ledger, output: Vector) -> None:
    sellers = ledger.accounts("product", "industry")
    for export in ledger.accounts("export"):
        ledger.shares[export] = ledger.mean(ledger.between(sellers, export), output)


def place_exports(ledger: Ledger, geography: Geography, output: Vector) -> None:
    """Solve the gravity model with the partners in it, and keep its exports."""
    home = list(range(geography.regions))
    for product in ledger.accounts("product"):
        name = str(ledger.name[product])
        sales, exports = ledger.between(product, "composite"), ledger.between(product, "export")
        buyers = geography.partners(ledger, ledger.payer[exports], name)
        if buyers is None or not len(sales):
            continue
        imports = ledger.between("import", ledger.payer[sales])
        sellers = geography.partners(ledger, ledger.receiver[imports], name) or []
        imports = imports[: len(sellers)]
        prior = geography.attractiveness[np.ix_(home + sellers, home + buyers)]
        prior[len(home) :, len(home) :] = 0.0
        made = ledger.value[np.r_[sales, exports]].sum() * ledger.shares[product]
        supply = np.r_[made, ledger.value[imports]]
        demand = np.r_[ledger.amounts(np.r_[sales, imports]), ledger.value[exports]]
        flows = fitted(prior, supply, demand, _WHAT)[: len(home)]
        exported = flows[:, len(home) :].T
        ledger.splits.update(zip(exports.tolist(), map(normalised, exported), strict=True))
        ledger.shares[product] = normalised(flows[:, : len(home)].sum(axis=1))
    _follow_exports(ledger, output)


def share_trade(ledger: Ledger, geography: Geography) -> None:
    """Meet each region's demand from what the regions do not export, and from imports.

    By now a product's shares are those of its sales at home.
    """
    home = list(range(geography.regions))
    for composite in ledger.accounts("composite"):
        name = str(ledger.name[composite])
        sales, imports = ledger.between("product", composite), ledger.between("import", composite)
        demand = ledger.shares[composite]
        ledger.shares[ledger.receiver[imports]] = demand
        sellers = geography.partners(ledger, ledger.receiver[imports], name) or []
        imports = imports[: len(sellers)]
        if not len(sales) and not sellers:
            continue
        made = ledger.value[sales] @ ledger.shares[ledger.receiver[sales]]
        supply = np.r_[made, ledger.value[imports]]
        prior = geography.attractiveness[np.ix_(home + sellers, home)]
        method = local_first if name in geography.pooled else fitted
        flows = method(prior, supply, supply.sum() * demand, _WHAT)
        for cell in sales.tolist():
            ledger.bilateral[cell] = normalised(flows[: len(home)])
        for cell, bought in zip(imports.tolist(), flows[len(home) :], strict=True):
            ledger.splits[cell] = ledger.shares[ledger.receiver[cell]] = normalised(bought)
