"""The aggregate SAM of Lemelin and Robichaud (2018), annex 4."""

from __future__ import annotations

from typing import TypeAlias

from cgeblocks import DataError
from cgeblocks_plugins.sam_tools.balancing import cross_entropy

from .sources import mapping

Aggregate: TypeAlias = dict[tuple[str, str], float]

# In $ billion, as printed.
_ROUNDING = 0.05

_MEMBERS = {
    "labour": "labour workforce",
    "capital": "capital",
    "households": "household",
    "firms": "firm property",
    "governments": "government production_tax output_subsidy product_tax import_tax export_tax "
    "income_tax",
    "partners": "partner",
}
GROUP = {kind: group for group, kinds in _MEMBERS.items() for kind in kinds.split()}


def balanced_aggregate() -> Aggregate:
    """The balanced table nearest to the printed one, totals included, in $ million."""
    table = mapping("annex-4").reset_index()
    is_total = table["col"] == "total"
    # An account's total is a cell too: it passes from the account's receipts to its spending.
    receiver = table["row"] + is_total.map({True: " spending", False: " receipts"})
    payer = (table["row"] + " receipts").where(is_total, table["col"] + " spending")
    printed = table.set_index([receiver, payer])["value"]
    # Rounding errs as much in a small cell as in a large one.
    balanced = cross_entropy(printed, uncertainty=1 / printed.abs())
    if (balanced - printed).abs().max() >= _ROUNDING:
        raise DataError(
            "Balanced, annex-4.csv no longer rounds to itself. Check it with the paper."
        )
    cells = table.assign(value=1e3 * balanced.to_numpy())[~is_total]
    return {(row, column): value for row, column, value in cells.itertuples(index=False)}
