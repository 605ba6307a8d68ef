"""Compare closures, decompose a result, and test its robustness.

Every function takes the arguments of `cgeblocks.run`, and these:

- `variables`: what to measure, as names or addresses such as `"XST[05-MINES, *]"`. The default
  is the blocks' headlines.
- `out`: a folder to save in. Runs that are already there are reused if nothing has changed.
- `jobs`: how many local processes to use; by default, one for each core.
- `scheduler`: the address of a Dask scheduler, whose workers then make the runs.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ._config.merging import ConfigLike
from ._config.schema import load_config
from ._errors import SolveError
from ._experiments import comparison as _comparison
from ._experiments import decomposition as _decomposition
from ._experiments import sensitivity as _sensitivity
from ._experiments.comparison import Comparison
from ._experiments.decomposition import Decomposition
from ._experiments.grid import variants as _variants
from ._experiments.measures import several as _several
from ._experiments.sensitivity import Sensitivity
from ._experiments.store import read_manifest as _read_manifest
from ._experiments.workers import Workers as _Workers

__all__ = [
    "Comparison",
    "Decomposition",
    "Sensitivity",
    "compare",
    "decompose",
    "load_experiment",
    "sensitivity",
]


def compare(
    configs: ConfigLike | Sequence[ConfigLike],
    overrides: Mapping[str, Any] | None = None,
    *,
    scenarios: str | Iterable[str] | None = None,
    variables: str | Iterable[str] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    allow_code: bool = False,
) -> Comparison:
    """The scenarios that several configurations share, or those of one that has a `[grid]`.

    If a variant fails, the others finish and are saved in `out` before `SolveError` is raised.
    """
    given = [configs] if isinstance(configs, str | PathLike | Mapping) else list(configs)
    comparison = _comparison.run_comparison(
        _variants(given, overrides),
        _several(scenarios),
        _several(variables),
        out,
        _Workers(jobs, scheduler),
        allow_code,
    )
    if problem := _comparison.failures(comparison):
        raise SolveError(problem)
    return comparison


def decompose(
    config: ConfigLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    scenario: str | None = None,
    by: Literal["group", "shock"] = "group",
    variables: str | Iterable[str] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    allow_code: bool = False,
) -> Decomposition:
    """Share a scenario's effects among its shocks, or their groups, by the Shapley value."""
    loaded = load_config(config, overrides)
    return _decomposition.run_decomposition(
        loaded,
        _decomposition.choose_scenario(loaded, scenario),
        by,
        _several(variables),
        out,
        _Workers(jobs, scheduler),
        allow_code,
    )


def sensitivity(
    config: ConfigLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    scenarios: str | Iterable[str] | None = None,
    variables: str | Iterable[str] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    allow_code: bool = False,
) -> Sensitivity:
    """Recalibrate and solve for each draw of the configuration's `[sensitivity]` table.

    Failed draws give a warning, or `SolveError` if they leave too few for a summary.
    """
    result = _sensitivity.run_sensitivity(
        load_config(config, overrides),
        _several(scenarios),
        _several(variables),
        out,
        _Workers(jobs, scheduler),
        allow_code,
    )
    if problem := _sensitivity.failure(result):
        raise SolveError(problem)
    return result


def load_experiment(folder: str | PathLike[str]) -> Comparison | Decomposition | Sensitivity:
    """Open a saved experiment. `manifest["complete"]` says whether it succeeded."""
    home = Path(folder).absolute()
    manifest = _read_manifest(home)
    if manifest["kind"] == "comparison":
        return _comparison.load_comparison(home, manifest)
    if manifest["kind"] == "decomposition":
        return _decomposition.load_decomposition(home, manifest)
    return _sensitivity.load_sensitivity(home, manifest)
