"""Does the calibrated model reproduce its SAM? And the SAM that any solution implies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._algebra.graph import Program
from .._data.loading import BALANCE_TOLERANCE
from .._data.sam import COLUMN, ROW, Sam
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
            "calibration of these blocks, and the SAM's cells behind them."
        )
    return gaps[0][0] if gaps else 0.0


def rebuilt_cells(structure: Structure, sam: Sam, m: Scope) -> pd.DataFrame:
    """The rows of a SAM file, from every block's payments."""
    frames = [sam.to_frame().iloc[:0]]
    for payment in structure.registry.every(Payment):
        what = f"the payment to {payment.to} by {payment.by}"
        with blamed(structure.registry.place(payment, what)):
            if len(amounts := payment.formula(m).nonzero()):
                frames.append(sam.cells(payment.to, payment.by, amounts))
    return pd.concat(frames, ignore_index=True)


def payment_gap(structure: Structure, sam: Sam, benchmark: Values) -> float:
    """The largest gap between the SAM and the blocks' payments, relative to the accounts' size."""
    if not structure.registry.every(Payment):
        return 0.0
    rebuilt = Sam(rebuilt_cells(structure, sam, Solution(structure, History(benchmark))))
    cells = sam.to_frame().merge(
        rebuilt.to_frame(), on=[*ROW, *COLUMN], how="outer", suffixes=("", "_model")
    )
    turnover = sam.totals()["turnover"]
    sizes = [turnover.reindex(pd.MultiIndex.from_frame(cells[side])) for side in (ROW, COLUMN)]
    # A balance is a residual of its payer's flows, so it has that account's rounding.
    size = np.fmax(sizes[0].to_numpy(), sizes[1].to_numpy())
    gap = (cells["value"].fillna(0.0) - cells["value_model"].fillna(0.0)).abs() / size
    wrong = cells[~(gap <= BALANCE_TOLERANCE)]
    if len(untaken := wrong[wrong["value_model"].isna()]):
        raise DataError(
            f"{sam.source}: no enabled block takes {Sam.describe(untaken)}. Enable the block or "
            "the option that does, or move the flow to a cell that the model has."
        )
    if len(wrong):
        details = listing(
            f"{Sam.describe(wrong.iloc[[row]])} is {np.nan_to_num(wrong['value'].iloc[row]):.12g} "
            f"in the SAM and {wrong['value_model'].iloc[row]:.12g} in the model"
            for row in range(min(len(wrong), 5))
        )
        raise ModelError(f"the calibration does not replicate {sam.source}: {details}.")
    return float(gap.max())
