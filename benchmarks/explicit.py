"""The default solver against IPOPT alone on every variable, as a GAMS user would run it."""

from __future__ import annotations

import numpy as np
from measuring import Line, peak_gigabytes, show

import cgeblocks

EXPLICIT = {"solver.condense": False, "solver.warm_start": False}
# The oil shock starts in 2012 and is whole in 2015; later periods only grow.
LAST_SAMPLED = 2016


def measure() -> list[Line]:
    fast = cgeblocks.run("quebec", scenarios="oil")
    slow = cgeblocks.run(
        "quebec", EXPLICIT | {"time.periods": [2011, LAST_SAMPLED]}, scenarios="oil"
    )
    quick = fast.solves.loc["oil", "seconds"].mean()
    sample = slow.solves.loc["oil", "seconds"]
    # The last period sampled stands for those after it.
    alone = sample.reindex(fast.periods).ffill().mean()
    return [
        (
            "Mean time per period of `oil`, against IPOPT alone",
            "100 times faster",
            f"{alone / quick:.0f} times: {quick:.3f} s against {alone:.1f} s "
            f"({peak_gigabytes():.1f} GB)",
        ),
        ("Largest relative difference between the two", "1e-7", f"{_difference(fast, slow):.0e}"),
    ]


def _difference(fast: cgeblocks.Results, slow: cgeblocks.Results) -> float:
    """Prices and volumes cell by cell; balances, which may be nil, against their symbol's size."""
    worst = 0.0
    for name, symbol in slow.symbols.query("role != 'parameter' and cells > 0").iterrows():
        theirs = slow[str(name)]
        ours = fast[str(name)].reindex(theirs.index)
        floor = 1e-6 if symbol["kind"] in ("price", "volume") else 1e-2
        size = np.maximum(theirs.abs(), floor * max(theirs.abs().max(), 1.0))
        worst = max(worst, ((ours - theirs).abs() / size).max(skipna=False))
    return worst


if __name__ == "__main__":
    show(measure())
