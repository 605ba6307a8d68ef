"""Read and balance a square SAM of 2,400 accounts. The targets are 5 s and 10 s."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import Line, show

from cgeblocks_plugins.sam_tools import cross_entropy, gras, read_sam, write_sam


def invented_sam(accounts: int, density: float) -> pd.DataFrame:
    """Accounts over four orders of magnitude, 2% of negative cells, and errors of about 10%."""
    draw, shape = np.random.default_rng(0), (accounts, accounts)
    size = 10 ** draw.uniform(1, 5, accounts)
    present = np.triu(draw.random(shape) < density, 1) | np.eye(accounts, k=1, dtype=bool)
    cells = np.sqrt(np.outer(size, size)) * draw.lognormal(size=shape) * present
    cells[draw.random(shape) < 0.02] *= -1
    noisy = (cells + cells.T) * draw.lognormal(0, 0.1, shape)
    names = [f"A{number:04}" for number in range(accounts)]
    return pd.DataFrame(noisy.round(2), names, names)


def measure(accounts: int = 2400) -> list[Line]:
    """The time to read the SAM, and to balance it by cross-entropy and by GRAS.

    One cell in 20 is filled.
    """
    invented, lines = invented_sam(accounts, 0.05), []
    for ending, method, balance in (
        ("csv", "cross-entropy", cross_entropy),
        ("xlsx", "GRAS", _gras),
    ):
        with tempfile.TemporaryDirectory() as folder:
            write_sam(invented, file := Path(folder) / f"sam.{ending}")
            start = time.perf_counter()
            sam = read_sam(file).matrix()
            read = time.perf_counter()
        cells = balance(sam).to_numpy()
        end = time.perf_counter()
        gaps = np.abs(cells.sum(axis=0) - cells.sum(axis=1)) / np.abs(cells).sum(axis=0)
        if not np.array_equal(sam, invented) or gaps.max() > 1e-11:
            raise RuntimeError(f"The {ending} SAM was misread, or balances to {gaps.max():.1e}")
        lines += [
            (f"Read a SAM of {accounts:,} accounts from {ending}", "5 s", f"{read - start:.1f} s"),
            (f"Balance it by {method}", "10 s", f"{end - read:.1f} s"),
        ]
    return lines


def _gras(sam: pd.DataFrame) -> pd.DataFrame:
    totals = (sam.sum(axis=0) + sam.sum(axis=1)) / 2
    return gras(sam, totals, totals)


if __name__ == "__main__":
    show(measure())
