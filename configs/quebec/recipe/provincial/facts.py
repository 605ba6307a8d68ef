"""What Lemelin and Robichaud (2016) report of oil and metals in their SAM, as constraints.

The figures are those of tables 2 and 8 and of the text around them, read at basic prices. Words
such as "almost 80%" are given a number just under or over the one named.
"""

from __future__ import annotations

from typing import TypeAlias

import pandas as pd

from .cells import between
from .sources import Amounts

Subtotals: TypeAlias = dict[str, tuple[Amounts, float]]

CRUDE, ORES, REFINED, METALS = "07-COMBUST", "08-MIN_METAL", "23-PET_RAFF", "27-METAL_PREM"

_INTERMEDIATE = {CRUDE: 13_246, REFINED: 10_377, ORES: 3_140, METALS: 13_430}
_FINAL = {CRUDE: 106, REFINED: 4_975, ORES: 129, METALS: 762}
_SHARE_OF_SALES = {
    (CRUDE, "15-RAFFIN"): 0.024,
    (REFINED, "15-RAFFIN"): 0.96,
    (ORES, "05-MINES"): 0.789,
    (METALS, "19-METAL_PREM"): 0.924,
}
_SHARE_OF_DEMAND = {
    (CRUDE, "15-RAFFIN"): 0.79,
    (REFINED, "29-TRANSPORT"): 0.18,
    (REFINED, "07-CONSTRU"): 0.11,
    (ORES, "19-METAL_PREM"): 0.89,
    (METALS, "19-METAL_PREM"): 0.5,
}
_SHARE_EXPORTED = {
    (CRUDE, "RDC"): 0.18,
    (CRUDE, "RDM"): 0.03,
    (REFINED, "RDC|RDM"): 0.47,
    (ORES, "RDC"): 0.39,
    (ORES, "RDM"): 0.46,
    (METALS, "RDC"): 0.11,
    (METALS, "RDM"): 0.66,
}
_REFINED_SHARE_IMPORTED = 0.47
_CRUDE_SHARE_OF_IMPORTS_FROM_ABROAD = 0.105


def product_facts(cells: pd.DataFrame) -> Subtotals:
    def level(to: str, by: str, value: float) -> tuple[Amounts, float]:
        return 1.0 * between(cells, to, by), value

    def share(part: tuple[str, str], whole: tuple[str, str], value: float) -> tuple[Amounts, float]:
        return between(cells, *part) - value * between(cells, *whole), 0.0

    facts = {}
    for kind, levels in (("intermediate", _INTERMEDIATE), ("final", _FINAL)):
        for product, value in levels.items():
            facts[f"{kind} demand for {product}"] = level(f"composite {product}", kind, value)
    for (product, industry), part in _SHARE_OF_SALES.items():
        seller = f"industry {industry}"
        facts[f"{product} in the sales of {industry}"] = share(
            (seller, f"product {product}"), (seller, "product"), part
        )
    for (product, industry), part in _SHARE_OF_DEMAND.items():
        bought = f"intermediate {product}"
        of_intermediate = part * (1 + _FINAL[product] / _INTERMEDIATE[product])
        facts[f"{industry} in the demand for {product}"] = share(
            (bought, f"industry {industry}"), (bought, "industry"), of_intermediate
        )
    for (product, partners), part in _SHARE_EXPORTED.items():
        made = f"product {product}"
        facts[f"exports of {product} to {partners}"] = share(
            (made, f"export ? {partners}"), (made, "?"), part
        )
    supply = f"composite {REFINED}"
    facts[f"imports of {REFINED}"] = share(
        ("import", supply), ("?", supply), _REFINED_SHARE_IMPORTED
    )
    facts[f"imports of {CRUDE}"] = share(
        ("partner RDM", f"import {CRUDE}"),
        ("partner RDM", "?"),
        _CRUDE_SHARE_OF_IMPORTS_FROM_ABROAD,
    )
    return facts
