"""Which definitions the solver carries as unknowns; the others are substituted.

Substituting a definition whose cells each read r unknowns and are each read c times adds about
(r - 1)(c - 1) entries to the Jacobian, as in Markowitz's rule for pivots.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .._algebra.graph import Node, ordered

_MOST_FILL = 12.0
Widths = dict[str, float]


def carried_definitions(
    definitions: Mapping[str, Node], rows: Iterable[Node], varying: set[str]
) -> set[str]:
    """`rows` are the sides of the equations, and `varying` the other symbols with unknown cells."""
    readers = [(node.size, _widths(node)) for node in rows]
    every = {name: _widths(node) for name, node in definitions.items()}
    sizes = {name: node.size for name, node in definitions.items()}
    carried = _cycle_breakers(every, sizes)
    reads: dict[str, Widths] = {}
    pending = [*carried, *(name for _, widths in readers for name in widths)]
    while pending:
        if (name := pending.pop()) in definitions and name not in reads:
            reads[name] = every[name]
            readers.append((definitions[name].size, reads[name]))
            pending.extend(reads[name])
    uses: Counter[str] = Counter()
    for size, widths in readers:
        uses.update({name: round(size * width) for name, width in widths.items()})
    inner = {name: sorted(set(reads[name]) & set(reads) - carried) for name in sorted(reads)}
    unknowns: dict[str, Widths] = {name: {name: 1.0} for name in varying | carried}
    for name in TopologicalSorter(inner).static_order():
        if name in carried:
            continue
        own = _merged(
            {source: width * each for source, each in unknowns.get(read, {}).items()}
            for read, width in reads[name].items()
        )
        if (sum(own.values()) - 1) * (uses[name] / sizes[name] - 1) > _MOST_FILL and own:
            carried.add(name)
        unknowns[name] = {name: 1.0} if name in carried else own
    return carried


def _widths(output: Node) -> Widths:
    """How many cells of each symbol one cell of a graph reads, on average."""
    widths: dict[Node, Widths] = {}
    for node in ordered([output]):
        if node.op == "input":
            widths[node] = {node.data.name: 1.0} if node.data.lag == 0 else {}
        elif node.op == "scatter":
            gathered = node.args[0].size / node.size
            widths[node] = {name: gathered * each for name, each in widths[node.args[0]].items()}
        else:
            widths[node] = _merged(widths[arg] for arg in node.args)
    return widths[output]


def _merged(every: Iterable[Widths]) -> Widths:
    merged: Widths = {}
    for widths in every:
        for name, width in widths.items():
            merged[name] = max(width, merged.get(name, 0.0))
    return merged


def _cycle_breakers(reads: Mapping[str, Widths], sizes: Mapping[str, int]) -> set[str]:
    """Few cells whose definitions, once carried, leave no circle among the others."""
    names = sorted(reads)
    links = np.array([[other in reads[name] for other in names] for name in names], dtype=float)
    cost = np.array([sizes[name] for name in names], dtype=float)

    def in_circles(cut: list[int]) -> tuple[np.ndarray, np.ndarray]:
        kept = links.copy()
        kept[cut] = 0.0
        _, component = connected_components(csr_array(kept), connection="strong")
        kept *= component[:, None] == component
        return kept.sum(axis=0), kept.sum(axis=1)

    cut: list[int] = []
    while names and (degrees := in_circles(cut))[0].any():
        cut.append(int(np.argmax(degrees[0] * degrees[1] / cost)))
    for chosen in sorted(cut, key=lambda each: -cost[each]):
        others = [each for each in cut if each != chosen]
        cut = cut if in_circles(others)[0].any() else others
    return {names[each] for each in cut}
