"""What blocks return from their hooks.

A `signature` is a name with its dimensions, such as `"DI[product, industry, region]"`. A formula
takes a `Scope` and returns an `Array`. `paper` gives an equation's number in its source.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import attrs

from ._errors import ModelError

if TYPE_CHECKING:
    from ._algebra.array import Array
    from ._model.scope import Scope

Kind: TypeAlias = Literal["price", "volume", "value", "rate"]
Formula: TypeAlias = Callable[["Scope"], "Array"]
Sides: TypeAlias = Callable[["Scope"], tuple["Array", "Array"]]
Options: TypeAlias = Mapping[str, Any]


def split_brackets(text: str) -> tuple[str, tuple[str, ...]] | None:
    """`"name[a, b]"` as the name and its items, or None if it has another form."""
    match = re.fullmatch(r"\s*([^\s\[\]]+)\s*(?:\[(.*)\])?\s*", text, flags=re.DOTALL)
    if match is None:
        return None
    inside = (match[2] or "").strip()
    return match[1], tuple(item.strip() for item in inside.split(",")) if inside else ()


def _frozen(words: Iterable[str]) -> tuple[str, ...]:
    return tuple(words)


@attrs.frozen
class Option:
    """A key of the block's table in the TOML file; values have the type of the default.

    With `by_label`, a value may also be a table by label, and the block receives `Choices`.
    With `path`, it is a file relative to the TOML file, and the block receives a `Path`, or None.
    """

    name: str
    description: str
    default: Any
    choices: Sequence[str] = attrs.field(default=(), converter=_frozen, kw_only=True)
    by_label: bool = attrs.field(default=False, kw_only=True)
    path: bool = attrs.field(default=False, kw_only=True)
    minimum: float | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Declaration:
    """What every symbol has."""

    signature: str
    description: str
    kind: Kind
    name: str = attrs.field(init=False)
    dims: tuple[str, ...] = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        parts = split_brackets(self.signature)
        if parts is None or not all(word.isidentifier() for word in (parts[0], *parts[1])):
            raise ModelError(f"{self.signature!r} is no signature; write NAME[dimension, ...]")
        if self.kind not in get_args(Kind):
            raise ModelError(f"the kind of {parts[0]} must be one of {', '.join(get_args(Kind))}")
        object.__setattr__(self, "name", parts[0])
        object.__setattr__(self, "dims", parts[1])


@attrs.frozen
class Assumption(Declaration):
    """A free parameter, which `[parameters]` may set. `cells` says where it exists."""

    default: float | Formula
    cells: Formula | None = None
    minimum: float | None = attrs.field(default=None, kw_only=True)
    maximum: float | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Parameter(Declaration):
    """A coefficient calibrated on the benchmark."""

    formula: Formula


@attrs.frozen
class Endogenous(Declaration):
    """What variables, definitions and sums share.

    `positive` says that no cell may change sign, so the solver can work in logarithms; prices
    and volumes have it by default. `nominal` says that it is counted in the model's own money,
    as prices and values are by default: it then follows the numeraire, even when fixed.
    """

    positive: bool = attrs.field(
        default=attrs.Factory(lambda self: self.kind in ("price", "volume"), takes_self=True),
        kw_only=True,
    )
    nominal: bool = attrs.field(
        default=attrs.Factory(lambda self: self.kind in ("price", "value"), takes_self=True),
        kw_only=True,
    )


@attrs.frozen
class Variable(Endogenous):
    """An unknown that an `Equation` determines, or a given if `fixed`.

    `fixed` may be a formula whose cells are the fixed ones.
    """

    benchmark: Formula
    fixed: bool | Formula = attrs.field(default=False, kw_only=True)


@attrs.frozen
class Definition(Endogenous):
    """A variable that equals a formula.

    It needs a `benchmark` only if the formula or its coefficients depend on it in turn.
    """

    formula: Formula
    benchmark: Formula | None = attrs.field(default=None, kw_only=True)
    paper: str = attrs.field(default="", kw_only=True)


@attrs.frozen
class Sum(Endogenous):
    """A variable that adds up every enabled block's `Term`s; zero on `cells` that have none."""

    cells: Formula | None = attrs.field(default=None, kw_only=True)
    benchmark: Formula | None = attrs.field(default=None, kw_only=True)
    paper: str = attrs.field(default="", kw_only=True)


@attrs.frozen
class Term:
    """One part of a `Sum`, added up over any dimension that the sum lacks.

    With `optional`, it is left out when no block declares the sum.
    """

    name: str
    formula: Formula
    optional: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen
class Equation:
    """Two sides that must be equal, in one cell for each cell of the variable it is paired with.

    The `redundant` equation follows from the others: the numeraire takes its place, and its
    residual is checked after every solve.
    """

    name: str
    description: str
    pairs_with: str
    sides: Sides
    paper: str = attrs.field(default="", kw_only=True)
    redundant: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen
class Payment:
    """The model's value for some cells of the SAM; `to` and `by` are patterns of accounts."""

    to: str
    by: str
    formula: Formula


@attrs.frozen
class Swap:
    """A closure that a block's option asks for: fix one symbol and free another.

    `fix_cells` and `free_cells` narrow them, on whichever dimensions they share with the symbol.
    """

    fix: str
    free: str
    fix_cells: Formula | None = attrs.field(default=None, kw_only=True)
    free_cells: Formula | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class Step:
    """A symbol's value in each new period, for the cells that are given and not solved for.

    The formula reads `m.previous`, `m.lag(n)`, and this period's value of other givens. `first`
    replaces the benchmark's value in the first period. A `stock` goes on from where a shock left
    it; any other symbol reads its own past without its shocks, and so returns when they end.
    """

    name: str
    formula: Formula
    first: Formula | None = attrs.field(default=None, kw_only=True)
    stock: bool = attrs.field(default=False, kw_only=True)
    paper: str = attrs.field(default="", kw_only=True)

    @classmethod
    def following(cls, name: str, index: str) -> Step:
        """Grow at the rate of an index, or of its total over a dimension that the symbol lacks."""

        def formula(m: Scope) -> Array:
            before = m.previous[name]
            growth = m[index] / m.previous[index]
            for dim in growth.dims:
                growth = growth if dim in before.dims else growth.total(dim)
            return before * growth

        return cls(name, formula)


@attrs.frozen
class Identity:
    """Two sides that a sound model makes equal without being told; checked after every solve."""

    description: str
    sides: Sides
    paper: str = attrs.field(default="", kw_only=True)


@attrs.frozen
class Limit:
    """A formula that must not be negative. A breach is a warning, or an error if `fatal`."""

    description: str
    formula: Formula
    fatal: bool = attrs.field(default=False, kw_only=True)
    remedy: str = attrs.field(default="Try a smaller shock.", kw_only=True)


@attrs.frozen
class Headline:
    """A symbol that summaries show, under a short title."""

    name: str
    title: str


Record: TypeAlias = (
    Option | Declaration | Term | Equation | Payment | Swap | Step | Identity | Limit | Headline
)
Records: TypeAlias = Iterable[Record]
