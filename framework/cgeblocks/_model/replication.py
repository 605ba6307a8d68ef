"""Does the calibrated model reproduce its SAM? And the SAM that any solution implies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from .._algebra.graph import Program
from .._data.ledger import Ledger, frame_of
from .._data.loading import BALANCE_TOLERANCE
from .._data.sam import Sam
from .._errors import DataError, ModelError, listing
from .._records import Payment
from .blocks import blamed
from .history import History, Solution, Values
from .scope import Scope
from .structure import Balance, Structure


class Gauge:
    """Measures how far some balances are from holding, relative to the size of their terms."""

    def __init__(self, balances: Sequence[Balance]) -> None:
        self.balances = [balance for balance in balances if len(balance.cells)]
        sides = [side for balance in self.balances for side in (balance.left, balance.right)]
        self._program = Program(sides)

    def gaps(self, history: History) -> list[tuple[float, str]]:
        """The worst cell of each balance, the worst first."""
        values = self._program(history)
        sizes = self._program.magnitudes()
        worst = []
        for number, balance in enumerate(self.balances):
            left, right = values[2 * number], values[2 * number + 1]
            size = np.maximum(sizes[2 * number], sizes[2 * number + 1])
            with np.errstate(all="ignore"):
                gap = np.where(left == right, 0.0, np.abs(left - right) / size)
            at = int(np.argmax(np.nan_to_num(gap, nan=np.inf)))
            text = f"{balance.describe(at)}: {left[at]:.12g} against {right[at]:.12g}"
            worst.append((float(gap[at]) if np.isfinite(gap[at]) else np.inf, text))
        return sorted(worst, reverse=True)


def equation_gap(gauge: Gauge, benchmark: Values) -> float:
    """The largest relative residual at the benchmark; an error if it is not a solution."""
    gaps = gauge.gaps(History(benchmark))
    if failed := [text for gap, text in gaps if gap > BALANCE_TOLERANCE]:
        raise ModelError(
            f"the calibration does not replicate its SAM: {'; '.join(failed[:4])}. Check the "
            "parameters that you set for these blocks, their calibration, and the SAM's cells."
        )
    return gaps[0][0] if gaps else 0.0


def rebuilt_sam(structure: Structure, sam: Sam, m: Scope) -> Sam:
    """The SAM that every block's payments make."""
    entries = []
    for payment in structure.registry.every(Payment):
        what = f"the payment to {payment.to} by {payment.by}"
        with blamed(structure.registry.place(payment, what)):
            if len(amounts := payment.formula(m).nonzero()):
                entries.append(sam._entries(payment.to, payment.by, amounts))
    return sam._with_payments(entries)


def payment_gap(structure: Structure, sam: Sam, benchmark: Values) -> float:
    """The largest gap between the SAM and the blocks' payments, relative to the accounts' size."""
    if not structure.registry.every(Payment):
        return 0.0
    rebuilt = rebuilt_sam(structure, sam, Solution(structure, History(benchmark)))
    to, by, amounts = rebuilt._ledger.entries()
    differences = Ledger.of([sam._ledger.entries(), (to, by, -amounts)])
    # An account that the SAM lacks is found at -1, where its turnover is nil.
    turnover = np.append(sam._ledger.turnover(), 0.0)[
        sam._ledger.accounts.locate(differences.accounts)
    ]
    # A balance is a residual of its payer's flows, so it has that account's rounding.
    with np.errstate(divide="ignore"):
        gap = np.abs(differences.amounts) / np.maximum(
            turnover[differences.to], turnover[differences.by]
        )
    if len(beyond := np.flatnonzero(gap > BALANCE_TOLERANCE)):
        _refuse(frame_of(differences.entries(beyond)).drop(columns="value"), sam, rebuilt)
    return float(gap.max(initial=0.0))


def _refuse(cells: pd.DataFrame, sam: Sam, rebuilt: Sam) -> NoReturn:
    in_model = rebuilt.to_frame().rename(columns={"value": "value_model"})
    wrong = cells.merge(sam.to_frame(), how="left").merge(in_model, how="left")
    if len(untaken := wrong[wrong["value_model"].isna()]):
        raise DataError(
            f"{sam.source}: no enabled block takes {Sam.describe(untaken)}. Enable the block or "
            "the option that does, or move the flow to a cell that the model has."
        )
    details = listing(
        f"{Sam.describe(wrong.iloc[[row]])} is {np.nan_to_num(wrong['value'].iloc[row]):.12g} "
        f"in the SAM and {wrong['value_model'].iloc[row]:.12g} in the model"
        for row in range(min(len(wrong), 5))
    )
    raise ModelError(f"the calibration does not replicate {sam.source}: {details}.")
