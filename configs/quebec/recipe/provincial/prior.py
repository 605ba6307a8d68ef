"""The first, unbalanced estimate of the supply and use side of the SAM."""

from __future__ import annotations

import pandas as pd

from .aggregate import Aggregate
from .cells import joined, payments
from .demand import (
    NEGLIGIBLE,
    Demand,
    final_demand,
    intermediate_demand,
    stock_changes,
    used_goods,
)
from .production import Production
from .sources import ASSETS, Sources
from .trade import PARTNERS, Trade, trade_priors

# Margins, taxes and parts of value added below this many $ million are left out.
_SMALLEST_CELL = 0.5


def supply_use_prior(
    sources: Sources, aggregate: Aggregate, production: Production, investment: pd.DataFrame
) -> pd.DataFrame:
    """Value added is paid to working accounts named after its parts: `wages`, `mixed`..."""
    intermediate = intermediate_demand(sources, aggregate, production)
    final = final_demand(sources, aggregate, production, investment, intermediate)
    make = production.make.mask(production.make < NEGLIGIBLE, 0.0)
    output = make.sum(axis=1)
    margins = (intermediate.margins + final.margins).sum()
    margins *= aggregate["composite", "margins"] / margins.sum()
    demand = (intermediate.basic + final.basic).add(margins, fill_value=0.0)
    trade = trade_priors(sources, aggregate, output, demand)
    used = used_goods(sources, aggregate)
    withdrawn = stock_changes(
        sources, "INVW", demand, aggregate["saving", "composite"] - used.sum()
    )
    bought = final.purchases
    cells = joined(
        [
            payments("industry **", "product *", make),
            payments("*", "industry **", production.value_added),
            payments("product_subsidies", "industry *", production.product_subsidies),
            payments("intermediate *", "industry **", intermediate.purchases),
            payments("final *", "household MEN", bought["MEN"]),
            payments("final *", "firm ISBL", bought["ISBL"]),
            payments("final *", "government **", bought[["FED", "PROV", "LOC"]]),
            payments("final *", "asset **", bought[ASSETS.index]),
            payments("final *", "inventory", bought["inventory"]),
            *_valuation("intermediate", intermediate),
            *_valuation("final", final),
            payments("composite *", "margin *", margins),
            payments("product *", "composite *", output - trade.exports.sum(axis=1)),
            payments("withdrawal", "composite *", withdrawn),
            payments("used_goods", "composite *", used),
            *_trade(trade),
        ]
    )
    # Purchases are pruned already: dropping one here could leave its account with no receipts.
    kept = cells["row_kind"].isin(["intermediate", "final", "composite"])
    return cells[kept | (cells["value"].abs() >= _SMALLEST_CELL)].reset_index(drop=True)


def _valuation(kind: str, demand: Demand) -> list[pd.DataFrame]:
    return [
        payments("composite *", f"{kind} *", demand.basic),
        payments("margin **", f"{kind} *", demand.margins),
        payments("product_tax **", f"{kind} *", demand.taxes),
    ]


def _trade(trade: Trade) -> list[pd.DataFrame]:
    markup = 1 + trade.margin_rates.sum(axis=1)
    cells = [
        payments("import_tax FED", "import * RDM", trade.duties),
        payments("import * RDM", "composite *", trade.duties),
        payments("partner RDM", "reexport * RDM", trade.reexports),
        payments("margin **", "reexport * RDM", trade.margin_rates.mul(trade.reexports, axis=0)),
        payments("reexport * RDM", "partner RDM", trade.reexports * markup),
    ]
    for partner in PARTNERS:
        sold, bought = trade.exports[partner], trade.imports[partner]
        taxes = trade.export_tax_rates.mul(sold, axis=0)
        export = f"export * {partner}"
        cells += [
            payments("product *", export, sold),
            payments("margin **", export, trade.margin_rates.mul(sold, axis=0)),
            payments("export_tax **", export, taxes),
            payments(export, f"partner {partner}", sold * markup + taxes.sum(axis=1)),
            payments(f"partner {partner}", f"import * {partner}", bought),
            payments(f"import * {partner}", "composite *", bought),
        ]
    return cells
