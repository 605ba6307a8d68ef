"""The distributions that a parameter may be given, and Gauss rules for them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np
from scipy import linalg, special, stats

from .._algebra.graph import Vector
from .._config.entries import Entries
from .._errors import suggest

# Each one's keys; a normal distribution may also be cut off at `low` and `high`.
_KEYS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "loguniform": ("low", "high"),
    "lognormal": ("median", "sd_log"),
}
_FINE_POINTS = 200
_NEGLIGIBLE_TAIL = 1e-60


@attrs.frozen(eq=False)
class Distribution:
    """`law` is SciPy's distribution of the value, or of its logarithm if `in_logs`."""

    name: str
    numbers: Mapping[str, float]
    law: Any
    in_logs: bool

    def __str__(self) -> str:
        return f"{self.name}({', '.join(f'{k}={v:g}' for k, v in self.numbers.items())})"

    def value(self, points: Vector) -> Vector:
        """The values at some points of the law."""
        return np.exp(points) if self.in_logs else points

    def gauss_rule(self, count: int) -> tuple[Vector, Vector]:
        """Points and weights that integrate any polynomial of degree below `2 * count` exactly.

        SciPy has no rule for a triangular or a cut-off law, so every rule comes from the law's
        recurrence (Stieltjes) and its eigenvalues (Golub and Welsch).
        """
        points, weights = self._fine_rule()
        before, current = np.zeros_like(points), np.sqrt(weights)
        diagonal, beside = [], [0.0]
        for _ in range(count):
            diagonal.append(current @ (points * current))
            following = (points - diagonal[-1]) * current - beside[-1] * before
            beside.append(float(np.linalg.norm(following)))
            before, current = current, following / beside[-1]
        nodes, vectors = linalg.eigh_tridiagonal(diagonal, beside[1:-1])
        return nodes, vectors[0] ** 2

    def _fine_rule(self) -> tuple[Vector, Vector]:
        """Gauss-Legendre on each piece where the density is smooth."""
        ends = [self.law.ppf(_NEGLIGIBLE_TAIL), self.law.isf(_NEGLIGIBLE_TAIL)]
        edges = np.array([ends[0], self.numbers.get("mode", np.mean(ends)), ends[1]])
        nodes, weights = special.roots_legendre(_FINE_POINTS)
        widths = np.abs(np.diff(edges))[:, None]
        points = (edges[:-1, None] + widths * (nodes + 1) / 2).ravel()
        mass = (widths * weights).ravel() * self.law.pdf(points)
        return points, mass / mass.sum()


def parse_distribution(entries: Entries) -> Distribution:
    name = entries.get("distribution", str)
    if name not in _KEYS:
        raise entries.error("distribution", f"{name!r} is not known. {suggest(name, _KEYS)}")
    cuts = ("low", "high") if name == "normal" else ()
    entries.only(["distribution", *_KEYS[name], *cuts])
    keys = [*_KEYS[name], *(key for key in cuts if key in entries.table)]
    numbers = {key: float(entries.get(key, float)) for key in keys}
    for key in ("sd", "sd_log", "median", *(["low"] if name == "loguniform" else [])):
        if numbers.get(key, 1) <= 0:
            raise entries.error(key, "must be above zero.")
    low, high = numbers.get("low", -np.inf), numbers.get("high", np.inf)
    if low >= high:
        raise entries.error("high", f"must be above low, which is {low:g}.")
    if not low <= numbers.get("mode", low) <= high:
        raise entries.error("mode", f"must lie between {low:g} and {high:g}.")
    return Distribution(name, numbers, _LAWS[name](**numbers), name.startswith("log"))


def _normal(mean: float, sd: float, low: float = -np.inf, high: float = np.inf) -> Any:
    return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)


_LAWS: dict[str, Callable[..., Any]] = {
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "triangular": lambda low, mode, high: stats.triang(
        (mode - low) / (high - low), low, high - low
    ),
    "normal": _normal,
    "loguniform": lambda low, high: stats.uniform(np.log(low), np.log(high / low)),
    "lognormal": lambda median, sd_log: stats.norm(np.log(median), sd_log),
}
