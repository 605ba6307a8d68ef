"""A scenario's effect, shared among its shocks by the Shapley value."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from math import comb
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.graph import Vector
from .._config.schema import Config, Scenario
from .._errors import ConfigError, SolveError, suggest
from . import measures
from .differences import describe_shock
from .measures import KEYS, Wanted
from .recipe import Recipe, digest
from .runs import warn
from .store import Store, read_frame
from .workers import Job, Workers

_MOST_PARTS = 10
_WAYS = ("group", "shock")
Coalition = tuple[str, ...]


@attrs.frozen(eq=False, repr=False)
class Decomposition:
    """`parts` has a row for each variable, period, cell and part, with the `total` of the parts."""

    manifest: dict[str, Any]
    parts: pd.DataFrame

    def side_by_side(self) -> pd.DataFrame:
        """The contributions with a column for each part."""
        wide = self.parts.pivot(index=KEYS, columns="part", values="change")
        return wide.reindex(columns=list(self.manifest["parts"])).sort_index()

    def __repr__(self) -> str:
        parts = "; ".join(self.manifest["parts"])
        return f"<Decomposition of {self.manifest['scenario']} into {parts}>"


def load_decomposition(folder: Path, manifest: dict[str, Any]) -> Decomposition:
    return Decomposition(manifest, read_frame(folder / "parts.parquet"))


def choose_scenario(config: Config, name: str | None) -> Scenario:
    """Unless one is named, the only scenario that has groups, or else several shocks."""
    names = measures.choose_scenarios([name] if name else [], config.scenarios, config.name)
    scenarios = [config.scenarios[each] for each in names]
    grouped = [each for each in scenarios if any(shock.group for shock in each.shocks)]
    likely = grouped or [each for each in scenarios if len(each.shocks) > 1] or scenarios
    if len(likely) > 1:
        choices = ", ".join(each.name for each in likely)
        raise ConfigError(f"name the scenario to decompose: one of {choices}.")
    return likely[0]


def run_decomposition(
    config: Config,
    scenario: Scenario,
    by: str,
    variables: Sequence[str],
    out: str | PathLike[str] | None,
    workers: Workers,
    allow_code: bool,
) -> Decomposition:
    recipe = Recipe.of(config, allow_code)
    wanted, titles = measures.choose_variables(variables, [recipe.registry()])
    parts = _parts(scenario, by)
    store = Store.at(out, "decomposition", recipe.inputs())
    # The whole scenario comes first, since it shows any mistake in the shocks.
    coalitions = [each for size in range(len(parts), 0, -1) for each in combinations(parts, size)]
    keys, jobs, readings = {}, {}, {}
    for coalition in coalitions:
        shocks = sorted(number for name in coalition for number in parts[name])
        title = " + ".join(coalition)
        key = keys[coalition] = digest(recipe.fingerprint, scenario.name, shocks, titles, variables)
        if (reading := store.find_run(key)) is None:
            jobs[key] = Job(title, recipe, _some_shocks, (scenario.name, shocks, title, wanted))
        else:
            readings[key] = reading

    def keep(key: str, reading: pd.DataFrame) -> None:
        store.keep_run(key, reading)
        readings[key] = reading

    workers.run(jobs, keep)
    whole = readings[keys[coalitions[0]]]
    unit = measures.units(pd.concat([readings[key] for key in keys.values()], ignore_index=True))
    unit = unit.iloc[: len(whole)]
    worth = {each: measures.changes(readings[key], unit) for each, key in keys.items()}
    frames = [
        whole[KEYS].assign(
            part=name, change=share, alone=worth[(name,)], total=worth[coalitions[0]], unit=unit
        )
        for name, share in shapley(list(parts), worth).items()
    ]
    table = pd.concat(frames, ignore_index=True)
    table.attrs = {}
    record = {
        "name": config.name,
        "complete": True,
        "scenario": scenario.name,
        "titles": titles,
        "parts": {
            name: [describe_shock(scenario.shocks[number]) for number in numbers]
            for name, numbers in parts.items()
        },
        "notes": whole.attrs["notes"],
        "reused": len(keys) - len(jobs),
    }
    manifest = store.finish(record, {"parts": table}, keys.values())
    warn(text for key in keys.values() for text in readings[key].attrs["warnings"])
    return Decomposition(manifest, table)


def shapley(parts: Sequence[str], worth: Mapping[Coalition, Vector]) -> dict[str, Vector]:
    """What each part adds to those before it, on average over every order of the parts."""
    shares = {name: np.zeros_like(worth[tuple(parts)]) for name in parts}
    for coalition, together in worth.items():
        weight = 1 / (len(parts) * comb(len(parts) - 1, len(coalition) - 1))
        for name in coalition:
            others = tuple(each for each in coalition if each != name)
            shares[name] += weight * (together - worth[others] if others else together)
    return shares


def _parts(scenario: Scenario, by: str) -> dict[str, list[int]]:
    """The positions of each part's shocks. A shock that has no group is a part of its own."""
    if by not in _WAYS:
        raise ConfigError(f"cannot decompose by {by!r}. {suggest(by, _WAYS)}")
    groups = [shock.group if by == "group" else "" for shock in scenario.shocks]
    targets = [measures.describe_selection(shock.target) for shock in scenario.shocks]
    taken = Counter([*groups, *targets])
    parts: dict[str, list[int]] = {}
    for number, (group, target) in enumerate(zip(groups, targets, strict=True)):
        own = target if taken[target] == 1 else f"{target} (shock {number + 1})"
        parts.setdefault(group or own, []).append(number)
    if len(parts) < 2:
        raise ConfigError(
            f"the scenario {scenario.name} has fewer than two parts. Give it several shocks, in "
            "different groups."
        )
    if len(parts) > _MOST_PARTS:
        raise ConfigError(
            f"the {len(parts)} parts of {scenario.name} would take {2 ** len(parts) - 1} runs. "
            f'Gather its shocks into at most {_MOST_PARTS} groups, with group = "NAME".'
        )
    return parts


def _some_shocks(
    recipe: Recipe, name: str, shocks: Sequence[int], title: str, wanted: Wanted
) -> pd.DataFrame:
    built = recipe.built()
    whole = built.model._calibrated.config.scenarios[name]
    scenario = attrs.evolve(whole, shocks=tuple(whole.shocks[number] for number in shocks))
    try:
        results = built.model._run([scenario], None)
    except SolveError as error:
        if len(shocks) == len(whole.shocks):
            raise SolveError(str(error)) from None
        raise SolveError(
            f"with only {title}: {error} Shocks that only make sense together belong in one group."
        ) from None
    reading = measures.read(results, wanted)
    warnings = [*built.warnings, *(f"with {title}: {text}" for text in results.warnings)]
    reading.attrs = {"warnings": warnings, "notes": built.model.notes}
    return reading
