"""The payments of a SAM while it is being rearranged, and the record of what was done."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeVar

from ..layout import amount, some
from .roles import Account

Roles = str | tuple[str, ...]
Payment = tuple[Account, Account, float]
Label = TypeVar("Label")

# What is left when payments cancel is rounding error, not a flow.
DUST = 1e-12


class Ledger:
    """Every step keeps each account in balance."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._rows: dict[Account, dict[Account, float]] = defaultdict(dict)
        self._columns: dict[Account, dict[Account, float]] = defaultdict(dict)
        self._done: dict[str, dict[str, float]] = {}

    def add(self, to: Account, by: Account, value: float) -> None:
        total = self._rows[to].get(by, 0.0) + value
        if abs(total) > DUST * abs(value):
            self._rows[to][by] = self._columns[by][to] = total
        elif by in self._rows[to]:
            del self._rows[to][by], self._columns[by][to]

    def payments(self, to: Roles | None = None, by: Roles | None = None) -> list[Payment]:
        """The payments between accounts of some roles; None stands for any."""
        return [
            (receiver, payer, value)
            for receiver in self.accounts(to)
            for payer, value in self.receipts(receiver, by).items()
        ]

    def take(self, to: Roles | None, by: Roles | None) -> list[Payment]:
        """Remove those payments, and return them."""
        found = self.payments(to, by)
        for receiver, payer, _ in found:
            del self._rows[receiver][payer], self._columns[payer][receiver]
        return found

    def accounts(self, roles: Roles | None) -> list[Account]:
        return [each for each in {**self._rows, **self._columns} if _has(each, roles)]

    def receipts(self, to: Account, by: Roles | None = None) -> dict[Account, float]:
        return {each: v for each, v in self._rows.get(to, {}).items() if _has(each, by)}

    def spending(self, by: Account, to: Roles | None = None) -> dict[Account, float]:
        return {each: v for each, v in self._columns.get(by, {}).items() if _has(each, to)}

    def unused(self, name: str) -> str:
        """A name for a new industry or product."""
        taken = {each.name for each in self.accounts(("industry", "product"))}
        while name in taken:
            name += "*"
        return name

    def report(self, what: str, whose: Account, value: float) -> None:
        """Record a rearrangement. `what` has a gap, {}, for its amount and its accounts."""
        done = self._done.setdefault(what, {})
        done[whose.name or whose.role] = done.get(whose.name or whose.role, 0.0) + value

    def notes(self) -> Iterator[str]:
        for what, done in self._done.items():
            largest_first = sorted(done, key=lambda name: -abs(done[name]))
            yield what.format(f"({amount(sum(done.values()))}: {some(largest_first)})")


def spread(value: float, weights: Mapping[Label, float]) -> list[tuple[Label, float]]:
    """A value in proportion to the positive weights; nothing if there are none."""
    positive = {label: weight for label, weight in weights.items() if weight > 0}
    total = sum(positive.values())
    return [(label, value * (weight / total)) for label, weight in positive.items()]


def _has(account: Account, roles: Roles | None) -> bool:
    return roles is None or (
        account.role == roles if isinstance(roles, str) else account.role in roles
    )
