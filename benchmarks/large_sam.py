"""Read and balance a square SAM of 2,400 accounts. The targets are 5 s and 10 s."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from cgeblocks_plugins.sam_tools import read_sam, write_sam
from cgeblocks_plugins.sam_tools.balancing import cross_entropy

TARGETS = {"read": 5.0, "balance": 10.0}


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


def measure(accounts: int = 2400, density: float = 0.05) -> dict[str, float]:
    """The seconds taken to read the SAM from a CSV file, and to balance it by cross-entropy."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sam.csv"
        write_sam(invented_sam(accounts, density), file)
        start = time.perf_counter()
        sam = read_sam(file).matrix()
        read = time.perf_counter()
    cells = cross_entropy(sam).to_numpy()
    end = time.perf_counter()
    gaps = np.abs(cells.sum(axis=0) - cells.sum(axis=1)) / np.abs(cells).sum(axis=0)
    if len(cells) != accounts or gaps.max() > 1e-11:
        raise RuntimeError(f"{len(cells)} accounts were read, and balance to {gaps.max():.1e}")
    return {"read": read - start, "balance": end - read}


if __name__ == "__main__":
    seconds = measure()
    for step, taken in seconds.items():
        print(f"{step:8}{taken:5.1f} s (target {TARGETS[step]:.0f} s)")
    raise SystemExit(any(seconds[step] > limit for step, limit in TARGETS.items()))
