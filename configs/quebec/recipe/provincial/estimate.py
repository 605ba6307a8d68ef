"""The steps of the recipe, in order."""

from __future__ import annotations

from pathlib import Path

import attrs
import pandas as pd

from cgeblocks import DataError, Sam

from .aggregate import balanced_aggregate
from .cells import between, joined, payments
from .demand import used_goods
from .factors import PARTS, industry_accounts, industry_payments, mixed_income_shares
from .institutions import with_institutions
from .investment import ROADS, depreciation_rates, investment_prior, with_plausible_returns
from .prior import supply_use_prior
from .production import production_priors
from .reconcile import reconciled
from .sources import Amounts, Sources, mapping

_TOLERANCE = 1e-11


@attrs.frozen(eq=False)
class Estimate:
    sam: Sam
    parameters: pd.DataFrame
    mixed_income: pd.DataFrame

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.sam.write(folder / "provincial-sam.csv")
        for name, table in (("parameters", self.parameters), ("mixed-income", self.mixed_income)):
            table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


def estimate(folder: Path) -> Estimate:
    """From the folder of source files."""
    sources, aggregate = Sources(folder), balanced_aggregate()
    production = production_priors(sources, aggregate)
    investment = investment_prior(sources, used_goods(sources, aggregate).sum())
    prior = supply_use_prior(sources, aggregate, production, investment)
    cells = reconciled(prior, sources, aggregate, production, investment.sum())
    parts = industry_accounts(cells, production.rent_share)
    investment = with_plausible_returns(investment, parts["capital"])
    productive = investment.drop(columns=ROADS)
    cells = joined(
        [
            cells[~between(cells, "|".join(PARTS))],
            *industry_payments(sources, parts),
            payments("asset **", "investment *", productive),
            payments("investment *", "saving", productive.sum(axis=1)),
            payments(f"asset {ROADS}", "infrastructure *", investment[ROADS]),
            payments("infrastructure *", "saving", investment[ROADS]),
        ]
    )
    sam = Sam(with_institutions(cells, sources, aggregate))
    _require_balance(sam)
    parameters = _parameters(depreciation_rates(investment))
    return Estimate(sam, parameters, mixed_income_shares(parts).round(6))


def _parameters(delta: Amounts) -> pd.DataFrame:
    tables = [
        mapping("annex-5-industries").assign(delta=delta.round(4)),
        mapping("annex-5-products"),
    ]
    long = pd.concat(t.melt(var_name="parameter", ignore_index=False).reset_index() for t in tables)
    return long[["parameter", "industry", "product", "value"]].fillna("").reset_index(drop=True)


def _require_balance(sam: Sam) -> None:
    totals = sam.totals()
    gaps = (totals["receipts"] - totals["spending"]).abs() / totals["turnover"]
    if gaps.max() > _TOLERANCE:
        raise DataError(
            f"The account {gaps.idxmax()} is off balance by {gaps.max():.2g} of its turnover, so "
            "nothing was written. Check the last change to the sources or the mapping tables."
        )
