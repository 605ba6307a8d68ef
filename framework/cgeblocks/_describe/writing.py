"""Formulas as text: each runs once more, on arrays that remember how they were computed.

Operations that only choose or align cells leave no trace, so the text reads like the paper's.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from .._algebra.array import Array
from .._model.scope import Scope
from .._records import Formula

SUM, PRODUCT, POWER, ATOM = range(4)
Text = tuple[str, int]


class Written(Array):
    """An array with its formula, and how tightly that binds."""

    __slots__ = ("written",)

    def __init__(self, array: Array, written: Text) -> None:
        super().__init__(array._cells, array._values)
        self.written = written


def text_of(value: object, binding: int = SUM) -> str:
    text, own = _written(value)
    return text if own >= binding else f"({text})"


def _written(value: object) -> Text:
    if isinstance(value, Written):
        return value.written
    if isinstance(value, Array) and len(set(value.values)) == 1:
        value = float(value.values[0])
    if isinstance(value, int | float):
        return f"{value:g}", ATOM if value >= 0 else SUM
    return "constant", ATOM


def _vanishes(value: object) -> bool:
    return text_of(value) == "0" or (isinstance(value, Array) and not len(value))


def _plain(value: Any) -> Any:
    return Array(value._cells, value._values) if isinstance(value, Written) else value


def _operator(sign: str, binding: int, *, reflected: bool = False) -> Callable[..., Text]:
    def write(array: Array, other: object) -> Text:
        left, right = (other, array) if reflected else (array, other)
        if binding == SUM and _vanishes(right):
            return _written(left)
        if sign == "+" and _vanishes(left):
            return _written(right)
        tighter = binding + (sign in ("-", "/", "**"))
        first = text_of(left, ATOM if sign == "**" else binding)
        return f"{first} {sign} {text_of(right, tighter)}", binding

    return write


def _call(name: str) -> Callable[..., Text]:
    return lambda *arguments: (f"{name}({', '.join(map(text_of, arguments))})", ATOM)


def _over(name: str) -> Callable[..., Text]:
    def write(array: Array, *dims: str) -> Text:
        every = dims or array.dims
        return (f"{name}[{', '.join(every)}]({text_of(array)})", ATOM) if every else _written(array)

    return write


def _sum_to(array: Array, *kept: str) -> Text:
    summed = [dim for dim in array.dims if dim not in kept]
    return _over("sum")(array, *summed) if summed else _written(array)


def _at(array: Array, **labels: object) -> Text:
    single = [label for label in labels.values() if isinstance(label, str)]
    return (f"{text_of(array, ATOM)}[{', '.join(single)}]", ATOM) if single else _written(array)


def _unchanged(array: Array, *_: object, **__: object) -> Text:
    return _written(array)


_WRITERS: dict[str, Callable[..., Text]] = {
    "__neg__": lambda array: (f"-{text_of(array, PRODUCT)}", SUM),
    "exp": _call("exp"),
    "log": _call("log"),
    "maximum": _call("max"),
    "minimum": _call("min"),
    "sum": _over("sum"),
    "share": _over("share"),
    "smallest": _over("min"),
    "sum_to": _sum_to,
    "total": lambda array, dim: _at(array, label="total"),
    "select": _at,
    "rename": _at,
    "filled": lambda array, value: _written(value),
    **dict.fromkeys(("with_total", "parts", "expand", "derive", "drop"), _unchanged),
    **dict.fromkeys(("within", "outside", "on", "where", "nonzero"), _unchanged),
}
_SIGNS = {"add": ("+", SUM), "sub": ("-", SUM), "mul": ("*", PRODUCT), "truediv": ("/", PRODUCT)}


def _remembering(compute: Callable[..., Array], write: Callable[..., Text]) -> Callable[..., Array]:
    def method(*arguments: Any, **keywords: Any) -> Array:
        result = compute(*map(_plain, arguments), **keywords)
        return Written(result, write(*arguments, **keywords))

    return method


def _teach_written() -> None:
    for name, write in _WRITERS.items():
        setattr(Written, name, _remembering(getattr(Array, name), write))
    for name, (sign, binding) in (_SIGNS | {"pow": ("**", POWER)}).items():
        compute = getattr(operator, name)
        setattr(Written, f"__{name}__", _remembering(compute, _operator(sign, binding)))
        swapped = partial(_swapped, compute)
        write = _operator(sign, binding, reflected=True)
        setattr(Written, f"__r{name}__", _remembering(swapped, write))


def _swapped(compute: Callable[[Any, Any], Array], array: Array, other: object) -> Array:
    return compute(other, array)


_teach_written()


class Writer(Scope):
    """A scope whose symbols write their own names."""

    def __init__(self, scope: Scope, when: str = "") -> None:
        self._scope = scope
        self._when = when

    def __getitem__(self, name: str) -> Array:
        return Written(self._scope[name], (name + self._when, ATOM))

    def __contains__(self, name: str) -> bool:
        return name in self._scope

    @property
    def base(self) -> Scope:
        return Writer(self._scope.base, "@0")

    @property
    def baseline(self) -> Scope:
        return Writer(self._scope.baseline, "@baseline")

    def lag(self, periods: int) -> Scope:
        if self._when == "@0" or not periods:
            return self
        earlier = periods + int(self._when.removeprefix("@-") or 0)
        return Writer(self._scope.lag(periods), f"@-{earlier}")

    def _shown_as(self, array: Array, template: str, *parts: Formula) -> Array:
        texts = (text_of(part(self), POWER) for part in parts)
        return Written(array, (template.format(*texts), PRODUCT))
