"""The SAM's cells as they are written down, and the names of each region's institutions."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from cgeblocks import Sam

from .sources import QUEBEC

_NATIONAL_KINDS = ("firm", "partner", "property", "saving")
_COLUMNS = [
    side + field for side in ("row", "col") for field in ("_kind", "", "_detail", "_region")
]


class Account(NamedTuple):
    kind: str
    name: str = ""
    detail: str = ""
    region: str = ""


def account(text: str, region: str = "") -> Account:
    """From `kind name detail`. A tier or a kind of firm stands for the region's own."""
    kind, name, detail = [*text.split(), "", ""][:3]
    if name == "PENSION":
        name = "QPP" if region == QUEBEC else "CPP"
    elif name in ("PROV", "LOC") or kind == "firm":
        name = f"{name}_{region}"
    return Account(kind, name, detail, "" if kind in _NATIONAL_KINDS else region)


class Ledger:
    def __init__(self) -> None:
        self._cells: dict[tuple[Account, Account], float] = defaultdict(float)

    def add(self, to: Account, by: Account, amount: float) -> None:
        self._cells[to, by] += amount

    def pay(self, to: str, by: str, region: str, amounts: Any) -> None:
        """Within a region. `{0}` and `{1}` stand for the labels of a Series or of a table."""
        if isinstance(amounts, pd.DataFrame):
            amounts = amounts.stack()
        for key, amount in amounts.items() if isinstance(amounts, pd.Series) else [((), amounts)]:
            labels = key if isinstance(key, tuple) else (key,)
            if amount:
                receiver, payer = (account(text.format(*labels), region) for text in (to, by))
                self.add(receiver, payer, amount)

    def left(self, holder: Account) -> float:
        """Its receipts less its spending so far."""
        cells = self._cells.items()
        return sum(amount * ((to == holder) - (by == holder)) for (to, by), amount in cells)

    def settle(self, to: Account, by: Account) -> None:
        self.add(to, by, self.left(by))

    def receivers(self, *kinds: str) -> list[Account]:
        return sorted({to for to, _ in self._cells if to.kind in kinds})

    def sam(self) -> Sam:
        rows = [(*to, *by, amount) for (to, by), amount in self._cells.items()]
        return Sam(pd.DataFrame(rows, columns=[*_COLUMNS, "value"]), "the estimate")
