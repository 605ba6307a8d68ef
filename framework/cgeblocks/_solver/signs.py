"""Which cells of a graph are positive whatever the unknowns are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._algebra.cells import Mask
from .._algebra.graph import Node, compute, ordered

_KEEP_SIGNS = ("add", "multiply", "divide", "take", "scatter", "join")


def surely_positive(outputs: Sequence[Node], positive: Mapping[str, Mask]) -> list[Mask]:
    """Evaluates the graphs on 1 for a positive number, 0 for zero, and NaN for anything else."""
    sign: dict[Node, Any] = {}
    with np.errstate(all="ignore"):
        for node in ordered(outputs):
            args = [sign[arg] for arg in node.args]
            if node.op == "input":
                sign[node] = np.where(positive[node.data.name], 1.0, np.nan)
            elif node.op == "constant":
                sign[node] = np.where(np.less(node.data, 0), np.nan, np.sign(node.data))
            elif node.op in _KEEP_SIGNS:
                sign[node] = np.sign(compute(node, args))
            elif node.op == "power":
                sign[node] = np.where(args[0] > 0, 1.0, np.nan)
            else:
                sign[node] = np.full(node.size, 1.0 if node.op == "exp" else np.nan)
    return [sign[node] > 0 for node in outputs]
