"""Expressions on flat vectors.

A formula runs once on `Node`s, which fixes how its cells line up. The graph is then evaluated in
NumPy, or lowered to CasADi, any number of times. On plain vectors the same calls compute at once.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from .cells import Positions

Vector = NDArray[np.float64]

ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "power": np.power,
    "maximum": np.maximum,
    "minimum": np.minimum,
    "exp": np.exp,
    "log": np.log,
    "expm1": np.expm1,
    "log1p": np.log1p,
    "is_zero": lambda values: (values == 0).astype(float),
    # The identity, with no derivative: for a quantity that cancels out of the result.
    "frozen": lambda values: values,
}


@attrs.frozen(eq=False, repr=False)
class Node:
    """A vector-valued operation.

    Besides `ELEMENTWISE`, `op` is `input` (`data` is its key), `constant` (`data` is a vector, or
    a float that broadcasts), `take` (`data` picks entries), `scatter` (`data` says which entry
    each one is added to) or `join` (its arguments end to end).
    """

    op: str
    size: int
    args: tuple[Node, ...] = ()
    data: Any = None


Values: TypeAlias = Vector | Node


def input_node(key: Hashable, size: int) -> Node:
    return Node("input", size, data=key)


def as_node(values: Values | float) -> Node:
    return values if isinstance(values, Node) else Node("constant", np.size(values), data=values)


def apply(op: str, *args: Values | float) -> Values:
    """An elementwise operation on vectors of one size, or on floats beside them."""
    if not any(isinstance(arg, Node) for arg in args):
        with np.errstate(all="ignore"):
            return np.asarray(ELEMENTWISE[op](*args), dtype=float)
    size = next(arg.size for arg in args if isinstance(arg, Node))
    return Node(op, size, tuple(map(as_node, args))) if size else np.zeros(0)


def take(values: Values, positions: Positions) -> Values:
    if _keeps_order(positions, values.size):
        return values
    if not isinstance(values, Node):
        return values[positions]
    if values.op == "take":
        return take(values.args[0], values.data[positions])
    if values.op == "constant":
        return take(values.data, positions)
    return Node("take", len(positions), (values,), positions) if len(positions) else np.zeros(0)


def scatter(values: Values, positions: Positions, size: int) -> Values:
    """Add each entry into its position of a zero vector."""
    if _keeps_order(positions, size):
        return values
    if not isinstance(values, Node):
        return np.bincount(positions, values, size).astype(float, copy=False)
    return Node("scatter", size, (values,), positions) if len(positions) else np.zeros(size)


def join(parts: Sequence[Values]) -> Node:
    return Node("join", sum(part.size for part in parts), tuple(map(as_node, parts)))


def _keeps_order(positions: Positions, size: int) -> bool:
    return len(positions) == size and bool((positions == np.arange(size)).all())


def ordered(outputs: Iterable[Node], stop: Callable[[Node], bool] | None = None) -> list[Node]:
    """Every node that the outputs need, each after its arguments; `stop` marks nodes as leaves."""
    order: list[Node] = []
    seen: set[Node] = set()
    stack = [(node, False) for node in reversed(list(outputs))]
    while stack:
        node, ready = stack.pop()
        if ready:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            if stop is None or not stop(node):
                stack.extend((arg, False) for arg in reversed(node.args))
    return order


def input_keys(outputs: Iterable[Node]) -> list[Any]:
    return list(dict.fromkeys(node.data for node in ordered(outputs) if node.op == "input"))


class Linker:
    """Copies graphs with some inputs replaced by other graphs, and merges equal nodes."""

    def __init__(self, replace: Callable[[Any], Node | None]) -> None:
        self._replace = replace
        self._linked: dict[Node, Node] = {}
        self._distinct: dict[Hashable, Node] = {}

    def __call__(self, output: Node) -> Node:
        for node in ordered([output], stop=self._linked.__contains__):
            if node in self._linked:
                continue
            replacement = self._replace(node.data) if node.op == "input" else None
            self._linked[node] = self._copy(node) if replacement is None else self(replacement)
        return self._linked[output]

    def _copy(self, node: Node) -> Node:
        args = tuple(self._linked[arg] for arg in node.args)
        data = node.data.tobytes() if isinstance(node.data, np.ndarray) else node.data
        copy = Node(node.op, node.size, args, node.data)
        return self._distinct.setdefault((node.op, node.size, args, data), copy)


def compute(node: Node, args: Sequence[Any]) -> Any:
    """One node in NumPy, given its arguments' values."""
    if node.op == "constant":
        return node.data
    if node.op == "take":
        return args[0][node.data]
    if node.op == "scatter":
        return np.bincount(node.data, args[0], node.size)
    if node.op == "join":
        return np.concatenate(args)
    return ELEMENTWISE[node.op](*args)


class Inputs(Protocol):
    def __getitem__(self, key: Any, /) -> Vector: ...


class Program:
    """Evaluates graphs in NumPy, and reuses whatever depends only on unchanged inputs.

    An input counts as unchanged when it is the same object, so vectors are never edited in place.
    """

    def __init__(self, outputs: Sequence[Node]) -> None:
        self.outputs = list(outputs)
        self.nodes = ordered(outputs)
        self.values: dict[Node, Any] = {}

    def __call__(self, inputs: Inputs) -> list[Vector]:
        # Work on a copy, so that an interruption cannot leave stale values behind.
        values = dict(self.values)
        changed: set[Node] = set()
        with np.errstate(all="ignore"):
            for node in self.nodes:
                if node.op == "input":
                    value = inputs[node.data]
                    if value is values.get(node):
                        continue
                elif node in values and changed.isdisjoint(node.args):
                    continue
                else:
                    value = compute(node, [values[arg] for arg in node.args])
                values[node] = value
                changed.add(node)
        self.values = values
        return [values[node] for node in self.outputs]

    def magnitudes(self) -> list[Vector]:
        """The outputs' sizes at the last call, had no terms cancelled: their rounding's scale."""
        size: dict[Node, Any] = {}
        with np.errstate(all="ignore"):
            for node in self.nodes:
                args = [size[arg] for arg in node.args]
                if node.op in ("add", "subtract"):
                    size[node] = args[0] + args[1]
                elif node.op in ("multiply", "take", "scatter", "join"):
                    size[node] = compute(node, args)
                elif node.op == "divide":
                    size[node] = args[0] / np.abs(self.values[node.args[1]])
                else:
                    size[node] = np.abs(self.values[node])
        return [size[node] for node in self.outputs]
