"""How far the results move when free parameters are drawn from distributions."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
import pandas as pd

from .._config.schema import Config
from .._errors import SolveError
from .._run.results import Results
from .._run.storage import load_results
from . import measures
from .draws import run_draw
from .measures import KEYS
from .recipe import Recipe, digest
from .runs import error_of, warn, warnings_of, whole_run
from .store import Store, read_frame
from .workers import Job, Workers

if TYPE_CHECKING:
    from .plan import Plan

_CENTRAL = "central"
_PHRASES = {"multiply": "multiply {0} by {1}", "add": "add {1} to {0}", "set": "set {0} to {1}"}


@attrs.frozen(eq=False, repr=False)
class Sensitivity:
    """`summary` has a row for each variable, scenario, period and cell.

    `draws` has each draw's parameters, weight and error; `samples` has each draw's changes.
    `central` holds the whole results at the parameters of the configuration.
    """

    manifest: dict[str, Any]
    summary: pd.DataFrame
    draws: pd.DataFrame
    samples: pd.DataFrame
    central: Results

    def __repr__(self) -> str:
        count, failed = self.manifest["draws"], self.manifest["failed"]
        return f"<Sensitivity of {self.manifest['name']}: {count} draws, {failed} failed>"


def load_sensitivity(folder: Path, manifest: dict[str, Any]) -> Sensitivity:
    summary, draws, samples = (
        read_frame(folder / f"{name}.parquet") for name in ("summary", "draws", "samples")
    )
    return Sensitivity(manifest, summary, draws, samples, load_results(folder / manifest[_CENTRAL]))


def failure(sensitivity: Sensitivity) -> str:
    """Why there is no summary, if there is none."""
    manifest = sensitivity.manifest
    if manifest["complete"]:
        return ""
    need = (
        "A quadrature needs every one" if manifest["method"] == "quadrature" else "Too few remain"
    )
    return (
        f"{manifest['failed']} of {manifest['draws']} draws failed. {need}, so narrow the "
        f"distributions. The first: {manifest['failures'][0]['error']}"
    )


def run_sensitivity(
    config: Config,
    scenarios: Sequence[str],
    variables: Sequence[str],
    out: str | PathLike[str] | None,
    workers: Workers,
    allow_code: bool,
) -> Sensitivity:
    # SciPy's statistics take a second to import, which other experiments need not wait for.
    from .plan import read_plan

    recipe = Recipe.of(config, allow_code)
    registry = recipe.registry()
    plan = read_plan(config, registry)
    addresses, source = (variables, None) if variables else (plan.variables, plan.source)
    wanted, titles = measures.choose_variables(addresses, [registry], source)
    chosen = measures.choose_scenarios(scenarios, config.scenarios, config.name)
    store = Store.at(out, "sensitivity", recipe.inputs())
    central_key = digest(recipe.fingerprint, chosen)
    found: dict[str, Any] = {_CENTRAL: store.find_results(_CENTRAL, central_key)}
    jobs = {_CENTRAL: Job(_CENTRAL, recipe, whole_run, (chosen,))}
    for number, values in enumerate(plan.values(), start=1):
        drawn = [(plan.targets[name], value) for name, value in values.items()]
        key = digest(central_key, addresses, [(str(target), value) for target, value in drawn])
        found[key] = store.find_run(key)
        jobs[key] = Job(f"draw {number}", recipe, run_draw, (drawn, chosen, wanted))
    keys = list(jobs)[1:]
    jobs = {key: job for key, job in jobs.items() if found[key] is None}

    def keep(key: str, outcome: Any) -> None:
        if key != _CENTRAL:
            store.keep_run(key, outcome)
        elif error := error_of(outcome):
            raise SolveError(f"with the central parameters, {error}")
        else:
            # A mistake in the variables shows here, before any earlier experiment is replaced.
            measures.read(outcome, wanted)
            outcome = store.keep_results(_CENTRAL, central_key, outcome)
        found[key] = outcome

    workers.run(jobs, keep)
    central, readings = found[_CENTRAL], [found[key] for key in keys]
    tables, complete = _tables(plan, measures.read(central, wanted), readings)
    errors = [reading.attrs["error"] for reading in readings]
    record = {
        "name": config.name,
        "complete": complete,
        _CENTRAL: _CENTRAL,
        "scenarios": chosen,
        "titles": titles,
        "method": plan.method,
        "seed": plan.seed,
        "level": plan.level,
        "draws": len(keys),
        "failed": sum(map(bool, errors)),
        "parameters": {name: _describe(plan, name) for name in plan.targets},
        "failures": [
            {"draw": number, "parameters": values, "error": error}
            for number, (values, error) in enumerate(zip(plan.values(), errors, strict=True), 1)
            if error
        ],
        "reused": len(found) - len(jobs),
    }
    result = Sensitivity(store.finish(record, tables, keys), central=central, **tables)
    warn(warnings_of(central))
    if warned := [each.attrs["warnings"][0] for each in readings if each.attrs["warnings"]]:
        warn([f"{len(warned)} of {len(keys)} draws gave a warning. The first: {warned[0]}"])
    if complete and record["failed"]:
        warn(
            [
                f"{record['failed']} of {len(keys)} draws failed. The intervals cover only the "
                "others, and may be too narrow; a failed draw does not count as keeping the sign."
            ]
        )
    return result


def _describe(plan: Plan, name: str) -> str:
    target = plan.targets[name]
    what = measures.describe_selection(target.selection)
    return _PHRASES[target.operation].format(what, plan.distributions[name])


def _tables(
    plan: Plan, central: pd.DataFrame, readings: Sequence[pd.DataFrame]
) -> tuple[dict[str, pd.DataFrame], bool]:
    from .statistics import is_usable, summarise, variance_shares

    unit = measures.units(central)
    middle, noise = measures.changes(central, unit), measures.noise(central, unit)
    solved = np.array([each.attrs["error"] is None for each in readings])
    changes = np.full((len(readings), len(central)), np.nan)
    for row in np.flatnonzero(solved).tolist():
        changes[row] = measures.changes(measures.aligned(readings[row], central), unit)
    shares = variance_shares(plan, solved, changes[solved], noise)
    names = np.array(list(plan.targets))
    known = ~np.isnan(shares).any(axis=0)
    summary = central[KEYS].assign(
        central=middle,
        **summarise(plan, solved, changes[solved], middle, noise),
        most_important=np.where(known, names[np.nan_to_num(shares).argmax(axis=0)], ""),
        unit=unit,
        **{f"share:{name}": share for name, share in zip(names, shares, strict=True)},
    )
    numbers = pd.RangeIndex(1, len(readings) + 1, name="draw")
    draws = pd.DataFrame(plan.values(), numbers).add_prefix("value:")
    draws = draws.assign(
        weight=plan.weights,
        error=[each.attrs["error"] or "" for each in readings],
        warnings=["\n".join(each.attrs["warnings"]) for each in readings],
    )
    samples = pd.DataFrame({"draw": numbers}).merge(central[KEYS], how="cross")
    tables = {
        "summary": summary,
        "draws": draws.reset_index(),
        "samples": samples.assign(change=changes.ravel()),
    }
    return tables, is_usable(plan, solved)
