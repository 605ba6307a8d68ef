"""Balance the supply and use side by cross-entropy, holding all that is observed."""

from __future__ import annotations

import pandas as pd

from cgeblocks_plugins.sam_tools.balancing import cross_entropy

from .aggregate import Aggregate
from .cells import COLUMN, ROW, between, total
from .facts import Subtotals, product_facts
from .production import Production, net_production_taxes
from .sources import Amounts, Sources
from .trade import partner_totals

_BALANCED = [
    *("industry", "product", "export", "import", "reexport"),
    *("composite", "margin", "intermediate", "final"),
]
# How freely a cell moves, against 1 for an input coefficient. Later lines prevail.
_UNCERTAINTY = [
    ("wages|mixed|surplus|taxes|subsidies", "industry", 0.5),
    ("product", "composite", 4.0),
    ("?", "export|import", 4.0),
    ("export|import", "?", 4.0),
    ("margin|export_tax|import_tax", "?", 1.0),
]
# Each cell that is a rate on another cell of its column, and that other cell.
_RATES = "margin|product_tax|export_tax|import_tax"
_BASES = "composite|product|partner"
_PASSES = 4


def reconciled(
    prior: pd.DataFrame,
    sources: Sources,
    aggregate: Aggregate,
    production: Production,
    asset_totals: Amounts,
) -> pd.DataFrame:
    subtotals = _balances(prior) | product_facts(prior)
    subtotals |= _observed(prior, sources, aggregate, production)
    uncertainty = pd.Series(1.0, prior.index)
    for to, by, value in _UNCERTAINTY:
        uncertainty[between(prior, to, by)] = value
    index = pd.MultiIndex.from_frame(prior[[*ROW, *COLUMN]])
    is_rate = between(prior, _RATES)
    rates = prior["value"] / _bases(prior)
    cells = prior
    # Cross-entropy moves a margin or a tax apart from its base; each pass ties them again.
    for _ in range(_PASSES):
        start = cells["value"].mask(is_rate, rates * _bases(cells))
        balanced = cross_entropy(
            start.set_axis(index),
            column_totals={("asset", asset, ""): value for asset, value in asset_totals.items()},
            subtotals={name: (part.to_numpy(), value) for name, (part, value) in subtotals.items()},
            uncertainty=uncertainty.to_numpy(),
        )
        cells = prior.assign(value=balanced.to_numpy())
    return cells


def _bases(cells: pd.DataFrame) -> Amounts:
    base = cells["value"].where(between(cells, _BASES), 0.0)
    return base.groupby([cells[field] for field in COLUMN]).transform("sum")


def _balances(cells: pd.DataFrame) -> Subtotals:
    rows, columns = (cells[side].agg(" ".join, axis=1).str.strip() for side in (ROW, COLUMN))
    accounts = {
        *rows[cells["row_kind"].isin(_BALANCED)],
        *columns[cells["col_kind"].isin(_BALANCED)],
    }
    return {
        f"balance of {account}": (1.0 * (rows == account) - (columns == account), 0.0)
        for account in sorted(accounts)
    }


def _observed(
    cells: pd.DataFrame, sources: Sources, aggregate: Aggregate, production: Production
) -> Subtotals:
    """Totals left out here follow from the others and the balances."""
    income = sources.income
    unincorporated = income["Consumption of fixed capital: unincorporated businesses"]
    depreciation = income.filter(like="Consumption of fixed capital").sum()
    mixed = aggregate["households", "capital"]
    mixed += aggregate["saving", "capital"] * unincorporated / depreciation
    taxes = net_production_taxes(sources)
    exports, imports = partner_totals(sources, aggregate)
    known = [
        ("industry", "product", aggregate["industries", "products"]),
        ("wages", "industry", aggregate["labour", "industries"]),
        ("mixed", "industry", mixed),
        ("taxes|subsidies", "industry", taxes),
        ("product_subsidies", "industry", aggregate["governments", "industries"] - taxes),
        ("margin", "export|reexport", aggregate["margins", "exports"]),
        ("export_tax", "export", aggregate["governments", "exports"]),
        ("import_tax", "import", aggregate["governments", "composite"]),
        ("partner", "reexport", aggregate["partners", "exports"]),
        ("withdrawal|used_goods", "composite", aggregate["saving", "composite"]),
        ("used_goods", "composite", total(cells, "used_goods")),
        ("final", "household", aggregate["final", "households"]),
        ("final", "firm", aggregate["final", "firms"]),
        ("final", "government", aggregate["final", "governments"]),
    ]
    for kind in ("intermediate", "final"):
        known.append(("margin", kind, aggregate["margins", kind]))
        known.append(("product_tax", kind, aggregate["governments", kind]))
    for partner in exports.index:
        known.append(("export|reexport", f"partner {partner}", exports[partner]))
        known.append((f"partner {partner}", "import|reexport", imports[partner]))
    parts = "|".join(production.value_added.index)
    known += [(parts, f"industry {j}", gdp) for j, gdp in production.value_added.sum().items()]
    return {f"{to} from {by}": (1.0 * between(cells, to, by), value) for to, by, value in known}
