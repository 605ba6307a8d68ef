"""The system as CasADi functions of the unknowns x and of one vector p.

Whatever does not depend on x is computed in NumPy, once a period, and reaches CasADi through p.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import casadi
import numpy as np
from scipy.sparse import csc_array

from .._algebra.graph import Node, Program, Vector, as_node, ordered, take
from .derivative import jacobian
from .system import X

# Operations by their codes: CasADi's named functions take ten times as long to find their overload.
_CODES = {
    "add": casadi.OP_ADD,
    "subtract": casadi.OP_SUB,
    "multiply": casadi.OP_MUL,
    "divide": casadi.OP_DIV,
    "power": casadi.OP_POW,
    "maximum": casadi.OP_FMAX,
    "minimum": casadi.OP_FMIN,
    "exp": casadi.OP_EXP,
    "log": casadi.OP_LOG,
    "expm1": casadi.OP_EXPM1,
    "log1p": casadi.OP_LOG1P,
    "is_zero": casadi.OP_NOT,
}


@contextmanager
def interruptible() -> Iterator[None]:
    """CasADi turns Ctrl-C into other exceptions."""
    try:
        yield
    except (SystemError, RuntimeError) as error:
        if isinstance(error.__cause__, KeyboardInterrupt) or "KeyboardInterrupt" in str(error):
            raise KeyboardInterrupt from None
        raise


class Buffered:
    """A CasADi function called on NumPy arrays in place, without conversions."""

    def __init__(self, function: Any) -> None:
        self.function = function
        self._buffer, self._evaluate = function.buffer()

    def __call__(self, output: int, *arguments: Vector) -> Vector:
        result = np.empty(self.function.nnz_out(output))
        arrays = [np.ascontiguousarray(argument, dtype=float) for argument in arguments]
        for index, array in enumerate(arrays):
            self._buffer.set_arg(index, array.data)
        self._buffer.set_res(output, result.data)
        with interruptible():
            self._evaluate()
        return result

    def stats(self) -> dict[str, Any]:
        return dict(self._buffer.stats())


class Functions:
    def __init__(self, residual: Node) -> None:
        self.size = size = residual.size
        matrix = jacobian(residual, X)
        order = np.argsort(matrix.columns, kind="stable")
        self._indices = matrix.rows[order].astype(np.int32)
        self._starts = np.searchsorted(matrix.columns[order], np.arange(size + 1)).astype(np.int32)
        self.x = casadi.MX.sym("x", size)
        self.g, entries = self._lower([residual, as_node(take(matrix.entries, order))])
        pattern = casadi.Sparsity(size, size, self._starts.tolist(), self._indices.tolist())
        self.jac_g = casadi.sparsity_cast(entries, pattern)
        self._residual = Buffered(casadi.Function("residual", [self.x, self.p], [self.g]))
        self._jacobian = Buffered(casadi.Function("jacobian", [self.x, self.p], [entries]))

    def parameters(self, inputs: Mapping[Any, Vector]) -> Vector:
        return np.concatenate([np.zeros(0), *self._hoisted(inputs)])

    def residual(self, x: Vector, p: Vector) -> Vector:
        return self._residual(0, x, p)

    def jacobian(self, x: Vector, p: Vector) -> csc_array:
        entries = self._jacobian(0, x, p)
        return csc_array((entries, self._indices, self._starts), shape=(self.size, self.size))

    def _lower(self, outputs: list[Node]) -> list[Any]:
        varying: dict[Node, Any] = {}
        for node in ordered(outputs):
            if (node.op == "input" and node.data == X) or any(arg in varying for arg in node.args):
                varying[node] = None
        read = dict.fromkeys([*(arg for node in varying for arg in node.args), *outputs])
        lowered = {node: casadi.MX(node.data) for node in read if isinstance(node.data, float)}
        hoisted = [node for node in read if node not in varying and node not in lowered]
        self._hoisted = Program(hoisted)
        ends = np.cumsum([node.size for node in hoisted]).tolist()
        self.p = casadi.MX.sym("p", ends[-1] if ends else 0)
        for node, end in zip(hoisted, ends, strict=True):
            lowered[node] = self.p[end - node.size : end]
        for node in varying:
            args = [lowered[arg] for arg in node.args]
            lowered[node] = self.x if node.op == "input" else _operation(node, args)
        return [lowered[node] for node in outputs]


def _operation(node: Node, args: list[Any]) -> Any:
    if node.op == "take":
        first, last = int(node.data[0]), int(node.data[-1])
        # Handing CasADi a long list is the slowest part of the build.
        in_a_run = last - first == node.size - 1 and (np.diff(node.data) == 1).all()
        taken = args[0].nz[slice(first, last + 1) if in_a_run else node.data.tolist()]
        return taken if node.args[0].size > 1 else taken.T
    if node.op == "scatter":
        count = len(node.data)
        pattern = casadi.Sparsity(node.size, count, list(range(count + 1)), node.data.tolist())
        return casadi.mac(casadi.MX.ones(pattern), args[0], casadi.MX.zeros(node.size))
    if node.op in ("join", "frozen"):
        return casadi.vertcat(*args)
    return (casadi.MX.unary if len(args) == 1 else casadi.MX.binary)(_CODES[node.op], *args)
