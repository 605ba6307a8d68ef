"""The one CES and CET function, in calibrated share form."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial, reduce
from operator import add
from typing import TYPE_CHECKING

import attrs

from .array import Array

if TYPE_CHECKING:
    from .._model.scope import Scope
    from .._records import Formula

# Stands in for an exponent of exactly 0. Scaling by a power of two is exact, and at this size
# expm1 and log1p return their argument, so the Cobb-Douglas limit comes out to the last digit.
_VANISHING = 2.0**-300


@attrs.frozen
class Nest:
    """An aggregate of members with a constant elasticity of substitution or of transformation.

    Each field is a symbol's name or a formula. `members` maps each member's volume to its price;
    a member may have dimensions that the aggregate lacks, and may be absent from any cell. Shares
    come from the benchmark, so the volumes and the aggregate's price each need one of their own.
    """

    volume: str | Formula
    price: str | Formula
    elasticity: str | Formula
    members: Mapping[str | Formula, str | Formula]
    transformation: bool = False
    productivity: str | Formula | None = None

    def unit_price(self, m: Scope) -> Array:
        """The least cost, or the greatest revenue, of one unit of the aggregate."""
        benchmark = _read(self.volume, m.base)
        dims = benchmark.dims
        values = [_read(q, m.base) * _read(p, m.base) for q, p in self.members.items()]
        total = reduce(add, (value.sum_to(*dims) for value in values))
        shares = [value / total for value in values]
        logs = [
            _growth(price, m).log().on(share)
            for price, share in zip(self.members.values(), shares, strict=True)
        ]

        def mean(terms: list[Array]) -> Array:
            pairs = zip(shares, terms, strict=True)
            return reduce(add, ((share * term).sum_to(*dims) for share, term in pairs))

        exponent = 1 + self._slope(m).on(total)
        exponent = exponent + _VANISHING * exponent._apply("is_zero")
        # Any centre gives the same index; this one keeps log1p's argument from nearing -1.
        centre = mean(logs)._apply("frozen")
        spread = mean([(exponent * (log - centre))._apply("expm1") for log in logs])
        index = (centre + spread._apply("log1p") / exponent).exp()
        price = _read(self.price, m.base) * index / self._efficiency(m)
        kind, prices = "CET" if self.transformation else "CES", self.members.values()
        template = f"{kind}_price({', '.join(['{}'] * len(prices))}; {{}})"
        parts = [partial(_read, each) for each in (*prices, self.elasticity)]
        if self.productivity is not None:
            template, parts = template + " / {}", [*parts, partial(_growth, self.productivity)]
        return m._shown_as(price, template, *parts)

    def member(self, volume: str | Formula) -> Formula:
        """The formula of the demand for one member, or of its supply."""

        def formula(m: Scope) -> Array:
            benchmark = _read(volume, m.base)
            efficiency = self._efficiency(m)
            own = _growth(self.members[volume], m).log().on(benchmark)
            relative = own - (_growth(self.price, m) * efficiency).log()
            scale = _growth(self.volume, m) / efficiency
            result = benchmark * scale * (self._slope(m) * relative).exp()
            return m._shown_as(result, "{} * {} * {} ** {}", *self._member_parts(volume))

        return formula

    def _member_parts(self, volume: str | Formula) -> list[Formula]:
        def scale(m: Scope) -> Array:
            growth = _growth(self.volume, m)
            return growth if self.productivity is None else growth / self._efficiency(m)

        def relative(m: Scope) -> Array:
            own, average = _growth(self.members[volume], m), _growth(self.price, m)
            average = average if self.productivity is None else average * self._efficiency(m)
            return own.on(_read(volume, m)) / average

        return [lambda m: _read(volume, m.base), scale, relative, self._slope]

    def _slope(self, m: Scope) -> Array:
        elasticity = _read(self.elasticity, m)
        return elasticity if self.transformation else -elasticity

    def _efficiency(self, m: Scope) -> Array | float:
        return 1.0 if self.productivity is None else _growth(self.productivity, m)


def _read(source: str | Formula, m: Scope) -> Array:
    return m[source] if isinstance(source, str) else source(m)


def _growth(source: str | Formula, m: Scope) -> Array:
    return _read(source, m) / _read(source, m.base)
