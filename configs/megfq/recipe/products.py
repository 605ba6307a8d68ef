"""The accounts of products: trade, margins, and taxes by kind of buyer."""

from __future__ import annotations

import pandas as pd

from .ledger import Ledger, account
from .markets import Markets
from .sources import PRODUCTS, REGIONS, WORLD, Amounts, scaled, table
from .totals import ASSETS, Region

# The GST, and the QST of 8.5% on a base that included it. They only weigh products against excises.
_SALES_TAXES = {"FED": 0.05, "PROV": 0.085 * 1.05}
# Businesses recover most of the sales tax on goods, and burn much fuel that bears no excise.
_BUSINESS_GOODS_TAXED, _BUSINESS_EXCISES = 0.25, 0.5
_BUYERS = {"household": ["household"], "asset": list(ASSETS)}


def product_accounts(book: Ledger, z: str, region: Region, markets: Markets) -> pd.DataFrame:
    """Returns what each user spends on each product, at purchasers' prices."""
    _supply(book, z, region, markets)
    direct, margins = _margins(markets.uses[z])
    before_tax = direct + sum(margins.values())
    taxes = _taxes(before_tax, region)
    activities = list(PRODUCTS.index)
    final = [user for user in direct if user not in activities]
    for kind, users in (("intermediate", activities), ("final", final)):
        book.pay("composite {0}", kind + " {0}", z, direct[users].sum(axis=1))
        for margin, amounts in margins.items():
            book.pay(f"margin {margin}", kind + " {0}", z, amounts[users].sum(axis=1))
    for tier, paid in taxes.items():
        book.pay(f"product_tax {tier}", "intermediate {0}", z, paid[activities].sum(axis=1))
        for buyer, users in _BUYERS.items():
            book.pay(f"buyer_tax {tier} {buyer}", "final {0}", z, paid[users].sum(axis=1))
    for margin in margins:
        book.settle(account(f"composite {margin}", z), account(f"margin {margin}", z))
    spent: pd.DataFrame = before_tax + sum(taxes.values())
    return spent


def _supply(book: Ledger, z: str, region: Region, markets: Markets) -> None:
    trade, partner = markets.trade, f"partner {WORLD}"
    export, imported, reexport = (
        f"{kind} {{0}} {WORLD}" for kind in ("export", "import", "reexport")
    )
    for destination in REGIONS:
        for product, amount in trade[z, destination].items():
            book.add(
                account(f"product {product}", z),
                account(f"composite {product}", destination),
                amount,
            )
    output = trade[z, WORLD] + sum(trade[z, destination] for destination in REGIONS)
    for product, industry in PRODUCTS["industry"].items():
        book.pay(f"industry {industry}", f"product {product}", z, output[str(product)])

    duties = scaled(trade[WORLD, z] * PRODUCTS["duty"], region.duties)
    book.pay(imported, "composite {0}", z, trade[WORLD, z])
    book.pay("import_tax FED", imported, z, duties)
    book.pay(partner, imported, z, trade[WORLD, z] - duties)

    shipped = trade[z, WORLD] + markets.reexports[z]
    direct, margins = _margins(shipped.to_frame(WORLD))
    # Margins on exports are bought on the region's own market, so their supply goes there.
    book.pay("product {0}", "composite {0}", z, shipped - direct[WORLD])
    passing = (markets.reexports[z] / shipped).fillna(0.0)
    for seller, buyer, part in (("product {0}", export, 1 - passing), (partner, reexport, passing)):
        book.pay(seller, buyer, z, part * direct[WORLD])
        for margin, amounts in margins.items():
            book.pay(f"margin {margin}", buyer, z, part * amounts[WORLD])
        book.pay(buyer, partner, z, part * (direct + sum(margins.values()))[WORLD])


def _margins(basic: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    """Part of each user's trade and transport is spread over the goods that it came with."""
    direct, margins = basic.copy(), {}
    goods = (PRODUCTS["good"] == 1) & (PRODUCTS.index != "OIL_GAS")
    for margin, row in table("margins").iterrows():
        carried = basic.mul(goods if row["on"] == "goods" else basic.index == row["on"], axis=0)
        spread = (carried / carried.sum()).fillna(0.0) * (row["share"] * basic.loc[str(margin)])
        margins[str(margin)] = spread
        direct.loc[str(margin)] -= spread.sum()
    return direct, margins


def _weights(tier: str, user: str) -> Amounts:
    excise, taxable = PRODUCTS[f"excise_{tier}"], PRODUCTS["taxable"]
    if user == "household":
        excises = PRODUCTS["excise_FED"] + PRODUCTS["excise_PROV"]
        return excise + _SALES_TAXES[tier] * taxable * (1 + excises)
    exposed = 1 - (1 - _BUSINESS_GOODS_TAXED) * PRODUCTS["good"]
    return _BUSINESS_EXCISES * excise + _SALES_TAXES[tier] * taxable * exposed


def _taxes(before_tax: pd.DataFrame, region: Region) -> dict[str, pd.DataFrame]:
    """By tier: each user's taxes, spread over its products."""
    found = {}
    for tier, share in (("FED", region.federal_share), ("PROV", 1 - region.federal_share)):
        weights = before_tax * pd.DataFrame(
            {user: _weights(tier, str(user)) for user in before_tax}
        )
        found[tier] = (weights / weights.sum()).fillna(0.0) * (share * region.taxes)
    return found
