"""What a SAM holds that a model cannot use, for `sam check` and `init`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cgeblocks import Sam

from .layout import account_name, amount, some
from .reading import SamFile

_AGENTS = "household firm government partner"
_WEDGES = "margin product_tax"
_TAXES = "production_tax output_subsidy product_tax import_tax export_tax income_tax"
# For each kind of account, the kinds that it pays in the built-in blocks.
_PAYS = {
    "industry": "intermediate labour capital production_tax output_subsidy payroll_tax capital_tax",
    "product": "industry",
    "export": "product industry margin export_tax",
    "import": "partner import_tax",
    "reexport": "partner margin",
    "composite": f"product import withdrawal used_goods {_WEDGES}",
    "margin": "composite",
    "intermediate": f"composite {_WEDGES}",
    "final": f"composite buyer_tax {_WEDGES}",
    "category": "final",
    "labour": "workforce",
    "workforce": "household",
    "capital": f"{_AGENTS} saving",
    "household": f"final category income_tax {_AGENTS} property saving",
    "firm": f"final income_tax {_AGENTS} property saving",
    "government": f"final {_AGENTS} property saving",
    "partner": f"export reexport workforce {_AGENTS} property saving",
    "property": _AGENTS,
    "saving": "investment infrastructure inventory asset",
    **dict.fromkeys(("investment", "infrastructure"), "asset"),
    **dict.fromkeys(("asset", "inventory"), "final"),
    **dict.fromkeys(("withdrawal", "used_goods"), "saving"),
    **dict.fromkeys((*_TAXES.split(), "payroll_tax", "capital_tax", "buyer_tax"), "government"),
}
# Members of a CES or CET nest, and consumption, which have no meaning below zero.
_NEVER_NEGATIVE = {
    "industry": "labour capital",
    "product": "industry",
    "export": "product industry",
    "import": "partner",
    "composite": "product import",
    "labour": "workforce",
    "household": "final",
}


def unusable_cells(sam: Sam) -> list[str]:
    """A sentence for each kind of cell that the built-in blocks do not take."""
    cells = sam.to_frame()
    pairs = pd.MultiIndex.from_frame(cells[["col_kind", "row_kind"]])

    def among(table: dict[str, str]) -> np.typing.NDArray[np.bool_]:
        return pairs.isin([(by, to) for by, kinds in table.items() for to in kinds.split()])

    faults = {
        "No built-in block takes": cells[~among(_PAYS)],
        "These cannot be negative:": cells[among(_NEVER_NEGATIVE) & (cells["value"] < 0)],
    }
    return [f"{fault} {Sam.describe(found)}." for fault, found in faults.items() if len(found)]


def suppressed_cells(sam: SamFile) -> str:
    """The first of them in words; nothing if there are none."""
    cells = np.flatnonzero(np.isnan(sam.values))
    pairs = zip(sam.row[cells], sam.column[cells], strict=True)
    return some((f"row {sam.names[row]} column {sam.names[col]}" for row, col in pairs), 20)


def describe(sam: SamFile) -> list[str]:
    """What was read."""
    layout = {"square": "square", "long": "long", "model": "in the model's layout"}[sam.layout]
    rounding = f", rounded to {sam.unit:g}" if sam.unit else ""
    return [
        f"Read {sam.source}{f', range {sam.cell_range}' if sam.cell_range else ''} ({layout}).",
        f"{len(sam.accounts)} accounts: {some(sam.names, 8)}.",
        f"{len(sam.values)} cells{rounding}, of which {(sam.values < 0).sum()} negative; they add "
        f"up to {amount(np.nansum(sam.values))}.",
        *sam.notes,
    ]


def gap_table(sam: SamFile, most: int) -> list[str]:
    """The accounts that are off, those beyond their rounding first, and then by size."""
    balance = sam.balance()
    balance = balance.assign(size=balance["gap"].abs())
    balance = balance.assign(beyond=balance["size"] > balance["rounding"])
    off = balance[balance["size"] > 1e-9 * balance[["receipts", "spending"]].abs().max(axis=1)]
    off = off.sort_values(["beyond", "size"], ascending=False, kind="stable")
    if off.empty:
        return []
    shown = off.head(most)
    names = [account_name(key) for key in shown.index]
    width = max(map(len, [*names, "account"]))
    lines = [f"{'account':<{width}} {'receipts':>14} {'spending':>14} {'gap':>12}"]
    for name, (_, row) in zip(names, shown.iterrows(), strict=True):
        lines.append(
            f"{name:<{width}} {row['receipts']:>14.10g} {row['spending']:>14.10g} "
            f"{row['gap']:>+12.4g}{'  beyond rounding' if row['beyond'] else ''}"
        )
    return lines + ([f"... and {len(off) - most} more."] if len(off) > most else [])
