"""The Jacobian's entries as one more graph, by the chain rule on sparse rows.

CasADi's own differentiation colours columns, and a model's totals touch nearly every column, so it
would sweep the whole graph thousands of times. This takes one pass.
"""

from __future__ import annotations

from functools import cached_property

import attrs
import numpy as np

from .._algebra.cells import Positions
from .._algebra.graph import Node, Values, apply, as_node, join, ordered, scatter, take

Factor = Values | float


@attrs.frozen(eq=False)
class Sparse:
    """A matrix whose entries, sorted by row and then by column, are a graph."""

    shape: tuple[int, int]
    rows: Positions
    columns: Positions
    entries: Values

    @cached_property
    def starts(self) -> Positions:
        return np.searchsorted(self.rows, np.arange(self.shape[0] + 1))

    def scaled(self, factor: Factor) -> Sparse:
        by_entry = factor if isinstance(factor, float) else take(factor, self.rows)
        return attrs.evolve(self, entries=_times(self.entries, by_entry))

    def picked(self, positions: Positions) -> Sparse:
        first = self.starts[positions]
        counts = self.starts[positions + 1] - first
        rows = np.repeat(np.arange(len(positions)), counts)
        source = np.arange(len(rows)) + (first - np.cumsum(counts) + counts)[rows]
        shape = (len(positions), self.shape[1])
        return Sparse(shape, rows, self.columns[source], take(self.entries, source))


# A derivative is a sum of matrices, each with a factor per row. Keeping the factors apart lets a
# run of elementwise operations work on short vectors.
Terms = dict[Sparse, Factor]


def jacobian(output: Node, key: object) -> Sparse:
    """The derivative of a graph by the input that has this key."""
    derivatives: dict[Node, Terms] = {}
    whole: dict[Node, Sparse] = {}
    width = next(node.size for node in ordered([output]) if node.op == "input" and node.data == key)

    def matrix(node: Node) -> Sparse:
        if node not in whole:
            parts = [part.scaled(factor) for part, factor in derivatives[node].items()]
            rows = [part.rows for part in parts]
            whole[node] = parts[0] if len(parts) == 1 else _added(parts, rows, (node.size, width))
        return whole[node]

    for node in ordered([output]):
        varying = [arg for arg in node.args if derivatives[arg]]
        result: Sparse | None = None
        if node.op == "input" and node.data == key:
            diagonal = np.arange(width)
            result = Sparse((width, width), diagonal, diagonal, np.ones(width))
        elif not varying or node.op in ("frozen", "is_zero"):
            derivatives[node] = {}
        elif node.op == "take":
            result = matrix(varying[0]).picked(node.data)
        elif node.op == "scatter":
            parts = [part.scaled(factor) for part, factor in derivatives[varying[0]].items()]
            result = _added(parts, [node.data[part.rows] for part in parts], (node.size, width))
        elif node.op == "join":
            offsets = np.cumsum([0, *(arg.size for arg in node.args)])
            pairs = [
                (matrix(a), o) for a, o in zip(node.args, offsets, strict=False) if a in varying
            ]
            rows = [part.rows + offset for part, offset in pairs]
            result = _added([part for part, _ in pairs], rows, (node.size, width))
        else:
            derivatives[node] = _chained(node, derivatives)
        if result is not None:
            derivatives[node] = {result: 1.0} if len(result.rows) else {}
    return matrix(output)


def _chained(node: Node, derivatives: dict[Node, Terms]) -> Terms:
    terms: Terms = {}
    for index, arg in enumerate(node.args):
        if derivatives[arg]:
            partial = _partial(node, index)
            for part, factor in derivatives[arg].items():
                product = _times(factor, partial)
                terms[part] = _plus(terms[part], product) if part in terms else product
    return terms


def _partial(node: Node, index: int) -> Factor:
    """The derivative of an elementwise operation by one of its arguments."""
    first, last = (
        arg.data if arg.op == "constant" else arg for arg in (node.args[0], node.args[-1])
    )
    match node.op, index:
        case ("add", _) | ("subtract", 0):
            return 1.0
        case "subtract", 1:
            return -1.0
        case "multiply", _:
            return first if index else last
        case "divide", 0:
            return 1 / last if isinstance(last, float) else apply("divide", 1.0, last)
        case "divide", 1:
            return _times(apply("divide", node, last), -1.0)
        case "power", 0:
            lower = last - 1 if isinstance(last, float) else apply("subtract", last, 1.0)
            return _times(apply("power", first, lower), last)
        case "power", 1:
            return _times(node, apply("log", first))
        case "exp", _:
            return node
        case "expm1", _:
            return apply("add", node, 1.0)
        case "log", _:
            return apply("divide", 1.0, first)
        case "log1p", _:
            return apply("divide", 1.0, apply("add", first, 1.0))
        case "maximum" | "minimum", _:
            is_first = apply("is_zero", apply("subtract", node, first))
            return apply("subtract", 1.0, is_first) if index else is_first
    raise NotImplementedError(node.op)


def _times(left: Factor, right: Factor) -> Values:
    for one, other in ((left, right), (right, left)):
        if not isinstance(one, Node) and np.all(one == 1.0) and _size(other) >= np.size(one):
            return other  # type: ignore[return-value]
    if isinstance(left, float) and isinstance(right, float):
        return left * right  # type: ignore[return-value]
    return apply("multiply", left, right)


def _plus(left: Factor, right: Factor) -> Factor:
    if isinstance(left, float) and isinstance(right, float):
        return left + right
    return apply("add", left, right)


def _added(parts: list[Sparse], rows: list[Positions], shape: tuple[int, int]) -> Sparse:
    """Several matrices added into new rows."""
    keys = np.concatenate(
        [r * shape[1] + part.columns for r, part in zip(rows, parts, strict=True)]
    )
    order = np.argsort(keys, kind="stable")
    is_new = np.diff(keys[order], prepend=-1) != 0
    distinct = keys[order][is_new]
    entries = parts[0].entries if len(parts) == 1 else join([as_node(p.entries) for p in parts])
    if len(distinct) == len(keys):
        entries = take(entries, order)
    else:
        group = np.empty_like(order)
        group[order] = np.cumsum(is_new) - 1
        entries = scatter(entries, group, len(distinct))
    return Sparse(shape, distinct // shape[1], distinct % shape[1], entries)


def _size(factor: Factor) -> int:
    return 1 if isinstance(factor, float) else factor.size
