"""The order in which a national SAM is shared among regions."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from cgeblocks import DataError, Sam

from .assembly import assemble
from .demand import share_demand, share_final_buyers
from .incomes import share_households, share_wages
from .keys import Keys, normalised, require_known, square
from .ledger import Ledger
from .trade import Geography, place_exports, share_supply, share_trade


def regionalise(
    national: Sam,
    keys: pd.DataFrame,
    *,
    attractiveness: pd.DataFrame | None = None,
    commuting: pd.DataFrame | None = None,
    local_products: Collection[str] = (),
    consolidated: Collection[str] | None = None,
) -> Sam:
    """A multiregional SAM whose regions add up to `national`.

    `keys` has the columns key and name, then region and value or a column for each region. Trade
    follows the gravity model if there is an `attractiveness` table (origins by destinations,
    partners optional), and otherwise the regional-balance method, which `local_products` always
    follow. `commuting` counts workers by region of residence (rows) and of work (columns).
    `consolidated` names the governments that get an account for the whole economy; by default, all.
    """
    ledger = Ledger(national)
    names = ledger.names()
    shares = Keys(keys, names)
    regions = shares.regions
    governments = names.get("government", set())
    consolidated = governments if consolidated is None else consolidated
    require_known(consolidated, governments, "a government of the SAM")
    require_known(local_products, names.get("composite", ()), "a product that is used at home")
    geography = _geography(regions, names, attractiveness, local_products)
    commuters = None if commuting is None else square(commuting, regions, "The commuting table")

    output = _share_industries(ledger, shares)
    share_supply(ledger, output)
    share_wages(ledger, shares, commuters, output)
    income = share_households(ledger, shares, output)
    share_final_buyers(ledger, shares, output, income)
    share_demand(ledger, output)
    if len(geography.places) > len(regions):
        # Exports carry margins, so placing them moves demand a little.
        place_exports(ledger, geography, output)
        share_demand(ledger, output)
    share_trade(ledger, geography)
    shares.warn_if_doubtful()
    return Sam(assemble(ledger, regions, consolidated), source=f"{national.source}, by region")


def _share_industries(ledger: Ledger, keys: Keys) -> np.ndarray:
    """Returns the regions' shares of all output."""
    ledger.shares = np.full((len(ledger.kind), len(keys.regions)), np.nan)
    for industry in ledger.accounts("industry"):
        name = str(ledger.name[industry])
        if (shares := keys.find("industry", name)) is None:
            raise DataError(
                f"The key 'industry' has no row for {name!r}. Add some, or add rows with a blank "
                "name, which serve every industry that has none."
            )
        ledger.shares[industry] = shares
    output = ledger.mean(ledger.between(by="industry"), normalised(np.ones(len(keys.regions))))
    ledger.shares[ledger.kind != "industry"] = output
    return output


def _geography(
    regions: list[str],
    names: dict[str, set[str]],
    attractiveness: pd.DataFrame | None,
    local_products: Collection[str],
) -> Geography:
    if attractiveness is None:
        everywhere = np.ones((len(regions), len(regions)))
        return Geography(regions, len(regions), everywhere, names.get("composite", ()))
    partners = sorted(names.get("partner", set()) - set(regions))
    placed = any(partner in attractiveness.index for partner in partners)
    places = [*regions, *partners] if placed else regions
    table = square(attractiveness, places, "The table of distances or attractiveness")
    return Geography(places, len(regions), table, local_products)
