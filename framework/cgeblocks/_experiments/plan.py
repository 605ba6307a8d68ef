"""The `[sensitivity]` table, and the draws that it asks for."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import attrs
import numpy as np
from scipy.stats import qmc

from .._algebra.graph import Vector
from .._config.entries import Entries
from .._config.merging import Source
from .._config.schema import OPERATIONS, Config, _selection, section
from .._errors import ConfigError, suggest
from .._model.registry import Registry
from .._model.selection import symbol_name
from .._records import Assumption
from .distributions import Distribution, parse_distribution
from .draws import Target

SOBOL, QUADRATURE = "sobol", "quadrature"
_MOST_DRAWS = 100_000
_MOST_POINTS, _MOST_NODES = 15, 10_000
_EXAMPLE = 'sigma_M.multiply = { distribution = "uniform", low = 0.5, high = 1.5 }'


@attrs.frozen(eq=False)
class Plan:
    """`points` has a row for each draw, and a column for each distribution's law."""

    method: str
    seed: int
    level: float
    variables: list[str]
    source: Source
    targets: Mapping[str, Target]
    distributions: Mapping[str, Distribution]
    points: Vector
    weights: Vector

    def values(self) -> list[dict[str, float]]:
        """Each draw's value of each distribution."""
        pairs = zip(self.distributions.values(), self.points.T, strict=True)
        rows = np.column_stack([each.value(column) for each, column in pairs])
        return [dict(zip(self.distributions, row, strict=True)) for row in rows.tolist()]


def read_plan(config: Config, registry: Registry) -> Plan:
    table = section(config.merged, "sensitivity").only(
        ["method", "draws", "points", "seed", "level", "variables", "parameters"]
    )
    parameters = section(config.merged, "sensitivity", "parameters")
    if not parameters.table:
        raise ConfigError(
            f"{config.merged.source().name} gives no parameter a distribution. Add a table "
            f"[sensitivity.parameters], with a line such as {_EXAMPLE}"
        )
    targets, distributions = {}, {}
    for name in parameters.table:
        targets[name], distributions[name] = _parameter(config, name, registry)
    method = table.get("method", str, SOBOL)
    if method not in (SOBOL, QUADRATURE):
        hint = suggest(method, (SOBOL, QUADRATURE))
        raise table.error("method", f"{method!r} is not one of its choices. {hint}")
    level = table.get("level", float, 0.9)
    if not 0 < level < 1:
        raise table.error("level", "must lie between 0 and 1: write 0.9 for a 90% interval.")
    seed = _whole(table, "seed", 0, 0, 2**32 - 1)
    laws = list(distributions.values())
    if method == SOBOL:
        points = sobol_points(laws, _whole(table, "draws", 128, 2, _MOST_DRAWS), seed)
        weights = np.full(len(points), 1 / len(points))
    else:
        count = _whole(table, "points", 3, 2, _MOST_POINTS)
        if count ** len(laws) > _MOST_NODES:
            problem = f"{count} for each of {len(laws)} parameters make {count ** len(laws)} runs."
            raise table.error("points", f'{problem} Use method = "{SOBOL}".')
        points, weights = _product_rule(laws, count)
    variables, source = list(table.get("variables", list, [])), table.source_of("variables")
    return Plan(method, seed, level, variables, source, targets, distributions, points, weights)


def sobol_points(distributions: list[Distribution], count: int, seed: int) -> Vector:
    """The start of one scrambled sequence, so that more draws keep the earlier ones."""
    # `seed`, unlike `rng`, gives the same sequence in every SciPy that we support.
    engine = qmc.Sobol(len(distributions), seed=seed)
    shares = engine.random_base2((count - 1).bit_length())[:count].clip(2.0**-31)
    pairs = zip(distributions, shares.T, strict=True)
    return np.column_stack([each.law.ppf(column) for each, column in pairs])


def _product_rule(distributions: list[Distribution], count: int) -> tuple[Vector, Vector]:
    nodes, weights = zip(*(each.gauss_rule(count) for each in distributions), strict=True)
    return np.array([*itertools.product(*nodes)]), np.prod([*itertools.product(*weights)], axis=1)


def _whole(table: Entries, name: str, default: int, least: int, most: int) -> int:
    value: int = table.get(name, int, default)
    if not least <= value <= most:
        raise table.error(name, f"must be from {least} to {most}.")
    return value


def _parameter(config: Config, name: str, registry: Registry) -> tuple[Target, Distribution]:
    key = ("sensitivity", "parameters", name)
    entries = section(config.merged, *key)
    given = [each for each in OPERATIONS if each in entries.table]
    if len(given) != 1:
        problem = f"needs exactly one of multiply, add and set, as in {_EXAMPLE}"
        raise config.merged.source(*key).error(".".join(key), problem)
    entries.only(["target", "where", *OPERATIONS])
    named = attrs.evolve(entries, table={"target": name, **entries.table})
    selection = attrs.evolve(_selection(named, "target", "where"), key=entries.key)
    symbol = symbol_name(selection, registry.symbols)
    if not isinstance(registry.symbols[symbol], Assumption):
        free = [each.name for each in registry.every(Assumption)]
        raise selection.error(
            f"{symbol} is calibrated from the SAM or solved for, so it cannot be drawn. Name a "
            f"free parameter. {suggest(symbol, free)}"
        )
    distribution = parse_distribution(section(config.merged, *key, given[0]))
    return Target(symbol, selection, given[0]), distribution
