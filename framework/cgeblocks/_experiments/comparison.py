"""The same scenarios under several configurations, each against its own baseline."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import pandas as pd

from .._config.schema import Config
from .._errors import CgeError, ConfigError, ModelError, SolveError
from .._model.registry import Registry
from .._records import Endogenous
from .._run.results import Results
from .._run.storage import load_results
from . import measures
from .differences import differences
from .measures import KEYS, Wanted
from .recipe import Recipe, digest
from .runs import error_of, warn, warnings_of, whole_run
from .store import Store, file_name, read_frame
from .workers import Job, Workers


@attrs.frozen(eq=False, repr=False)
class Comparison:
    """`changes` has a row for each variable, scenario, period, cell and variant.

    `variants` holds the whole results of each variant that has any.
    """

    manifest: dict[str, Any]
    changes: pd.DataFrame
    variants: Mapping[str, Results]

    @property
    def differences(self) -> pd.DataFrame:
        """The keys on which the variants disagree, with a column for each variant."""
        found, labels = self.manifest["differences"], list(self.manifest["variants"])
        return pd.DataFrame(list(found.values()), pd.Index(list(found), name="key"), labels)

    def side_by_side(self) -> pd.DataFrame:
        """The changes with a column for each variant."""
        wide = self.changes.pivot(index=KEYS, columns="variant", values="change")
        return wide.reindex(columns=list(self.manifest["variants"])).sort_index()

    def __repr__(self) -> str:
        return f"<Comparison of {'; '.join(self.manifest['variants'])}>"


def load_comparison(folder: Path, manifest: dict[str, Any]) -> Comparison:
    places = {label: each["folder"] for label, each in manifest["variants"].items()}
    variants = {label: load_results(folder / place) for label, place in places.items() if place}
    return Comparison(manifest, read_frame(folder / "changes.parquet"), variants)


def failures(comparison: Comparison) -> str:
    variants = comparison.manifest["variants"]
    return _by_error({label: each["error"] for label, each in variants.items()})


def _by_error(errors: Mapping[str, str | None]) -> str:
    """Each error once, after the variants that had it."""
    return "\n".join(
        f"{'; '.join(label for label in errors if errors[label] == error)}: {error}"
        for error in dict.fromkeys(filter(None, errors.values()))
    )


def run_comparison(
    configs: Mapping[str, Config],
    scenarios: Sequence[str],
    variables: Sequence[str],
    out: str | PathLike[str] | None,
    workers: Workers,
    allow_code: bool,
) -> Comparison:
    """A variant that fails stops no other, and is marked in the manifest."""
    recipes = {label: Recipe.of(config, allow_code) for label, config in configs.items()}
    registries = {label: _registry(label, recipe) for label, recipe in recipes.items()}
    wanted, titles = measures.choose_variables(variables, list(registries.values()))
    chosen = _shared_scenarios(configs, scenarios)
    differing = differences(recipes, registries, chosen)
    store = Store.at(out, "comparison", (f for each in recipes.values() for f in each.inputs()))
    places = _places(recipes)
    keys = {label: digest(recipe.fingerprint, chosen) for label, recipe in recipes.items()}
    found = {label: store.find_results(places[label], keys[label]) for label in recipes}
    errors: dict[str, str | None] = {}

    def keep(label: str, outcome: Results | str) -> None:
        if isinstance(outcome, str):
            errors[label] = outcome
        else:
            found[label] = store.keep_results(places[label], keys[label], outcome)

    jobs = {
        label: Job(label, recipe, _variant, (chosen,))
        for label, recipe in recipes.items()
        if found[label] is None
    }
    workers.run(jobs, keep)
    solved = {label: results for label, results in found.items() if results is not None}
    if not solved:
        raise SolveError(f"no variant was solved.\n{_by_error({x: errors[x] for x in recipes})}")
    errors |= {label: error_of(results) for label, results in solved.items()}
    nominal = [name for name in wanted if any(_is_nominal(name, r) for r in registries.values())]
    changes = _changes(solved, wanted, nominal)
    record = {
        "name": ", ".join(dict.fromkeys(config.name for config in configs.values())),
        "complete": not any(errors.values()),
        "scenarios": chosen,
        "titles": titles,
        "variants": {
            label: {"folder": places[label] if label in solved else None, "error": errors[label]}
            for label in recipes
        },
        "differences": differing,
        "caveats": _across_numeraires(solved, nominal),
        "reused": len(recipes) - len(jobs),
    }
    comparison = Comparison(store.finish(record, {"changes": changes}), changes, solved)
    warn(f"{label}: {text}" for label, results in solved.items() for text in warnings_of(results))
    warn(_twins(list(recipes), differing))
    warn(comparison.manifest["caveats"])
    return comparison


def _registry(label: str, recipe: Recipe) -> Registry:
    try:
        return recipe.registry()
    except ModelError as error:
        raise ModelError(
            f"{label}: {error} Each variant must be a whole model; to lay files over one, list "
            "them under [grid] extends."
        ) from None


def _variant(recipe: Recipe, scenarios: Sequence[str]) -> Results | str:
    try:
        return whole_run(recipe, scenarios)
    except CgeError as error:
        return str(error)


def _shared_scenarios(configs: Mapping[str, Config], names: Sequence[str]) -> list[str]:
    each = [measures.choose_scenarios(names, c.scenarios, label) for label, c in configs.items()]
    shared = [name for name in each[0] if all(name in others for others in each)]
    if not shared:
        held = "; ".join(f"{a} has {', '.join(b)}" for a, b in zip(configs, each, strict=True))
        raise ConfigError(f"the variants share no scenario: {held}. Give them the same names.")
    if left := sorted({name for names in each for name in names} - set(shared)):
        warn([f"not every variant has {', '.join(left)}, so only {', '.join(shared)} is compared."])
    return shared


def _places(labels: Iterable[str]) -> dict[str, str]:
    """A folder for each variant."""
    places: dict[str, str] = {}
    for label in labels:
        place = f"variants/{file_name(label)}"
        if place == "variants/" or place in places.values():
            place += f"_{digest(label)[:6]}"
        places[label] = place
    return places


def _is_nominal(name: str, registry: Registry) -> bool:
    record = registry.symbols.get(name)
    return isinstance(record, Endogenous) and record.nominal


def _numeraires(solved: Mapping[str, Results]) -> dict[str, str]:
    return {label: results.manifest["numeraire"] or "none" for label, results in solved.items()}


def _across_numeraires(solved: Mapping[str, Results], nominal: Sequence[str]) -> list[str]:
    numeraires = dict.fromkeys(_numeraires(solved).values())
    text = (
        f"the variants have different numeraires ({', '.join(numeraires)}), so they count "
        f"{', '.join(nominal)} in different money. Signs are compared only under the same "
        "numeraire. Measure volumes, or give the variants one numeraire."
    )
    return [text] if nominal and len(numeraires) > 1 else []


def _changes(solved: Mapping[str, Results], wanted: Wanted, nominal: Sequence[str]) -> pd.DataFrame:
    """A variant may lack a variable or a label, as long as another has it."""
    readings = []
    for name, selections in wanted.items():
        for selection in selections:
            refusals = []
            for label, results in solved.items():
                try:
                    reading = measures.read(results, {name: [selection]})
                except ConfigError as error:
                    refusals.append(error)
                else:
                    readings.append(reading.assign(variant=label))
            if (
                refusals
                and len(refusals) == len(solved)
                and any(name in r for r in solved.values())
            ):
                raise refusals[0]
    columns = [*KEYS, "variant", "change", "sign_flips", "unit", "value", "baseline"]
    if not any(map(len, readings)):
        return pd.DataFrame(columns=columns)
    table = pd.concat(readings).drop_duplicates([*KEYS, "variant"], ignore_index=True)
    table["unit"] = measures.units(table)
    table["change"] = change = measures.changes(table, table["unit"])
    signs = measures.signs(change, measures.noise(table, table["unit"]))
    money = table["variant"].map(_numeraires(solved)).where(table["variable"].isin(nominal), "")
    by_row = table.assign(sign=signs, money=money).groupby([*KEYS, "money"])["sign"]
    table["sign_flips"] = (by_row.transform("min") < 0) & (by_row.transform("max") > 0)
    return table[columns]


def _twins(labels: Sequence[str], differing: Mapping[str, Mapping[str, str]]) -> list[str]:
    """Equal results of equal variants would pass for a robust finding."""
    first: dict[tuple[str, ...], str] = {}
    return [
        f"{label!r} and {twin!r} are the same model."
        for label in labels
        if (twin := first.setdefault(tuple(each[label] for each in differing.values()), label))
        != label
    ]
