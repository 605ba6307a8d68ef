"""A model from a configuration: run it, shock it, recalibrate it, check it."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .._config.entries import Entries
from .._config.merging import ConfigLike, Source
from .._config.schema import BASELINE, Config, Scenario, load_config, parse_scenario
from .._data.sam import Sam
from .._errors import CgeWarning, ConfigError, SolveError, suggest
from .._size import check_results
from .calibrated import Calibrated
from .check import Check, run_checks, sam_of
from .manifest import collect, record_inputs
from .results import Results
from .simulation import Progress, Simulation, Trajectory
from .state import State
from .storage import check_destination


class Model:
    """A calibrated model. The system is built once, and the baseline solved once.

    `config` is a shipped name, a path, or a dictionary with a TOML file's keys. `overrides` maps
    dotted keys to values. `blocks` maps names to modules or objects that implement the hooks.
    `allow_code` lets the configuration load the Python files that its `[plugins]` names.
    """

    def __init__(
        self,
        config: ConfigLike | Config,
        overrides: Mapping[str, Any] | None = None,
        *,
        blocks: Mapping[str, object] | None = None,
        allow_code: bool = False,
    ) -> None:
        self._calibrated = Calibrated.load(load_config(config, overrides), blocks or {}, allow_code)
        record_inputs(self._calibrated)
        self._baseline: Trajectory | None = None

    @property
    def scenarios(self) -> list[str]:
        return list(self._calibrated.config.scenarios)

    @property
    def periods(self) -> list[int]:
        return list(self._calibrated.config.periods)

    @property
    def notes(self) -> list[str]:
        """What was done to the data on the way in."""
        return list(self._calibrated.notes)

    def run(
        self, scenarios: str | Iterable[str] | None = None, *, progress: Progress | None = None
    ) -> Results:
        """The baseline and some scenarios, or all. `progress(scenario, period)` follows a solve.

        If one fails the others still finish, and the `SolveError` holds what was solved.
        """
        return self._run(self._chosen(scenarios), progress)

    def solve(
        self,
        shocks: Sequence[Mapping[str, Any]],
        *,
        swap: Sequence[Mapping[str, Any]] = (),
        name: str = "shock",
    ) -> Results:
        """The baseline and one more scenario, whose shocks and swaps are written as in TOML."""
        if name == BASELINE:
            raise ConfigError(f"a scenario cannot be named {BASELINE!r}. Choose another name.")
        table = {"shocks": [shocks] if isinstance(shocks, Mapping) else shocks, "swap": swap}
        source = Source("solve()", Path.cwd())
        return self._run([parse_scenario(name, Entries(table, name, lambda _: source))], None)

    def recalibrate(self, parameters: Mapping[str, Any]) -> Model:
        """A model with other free parameters, given as in `[parameters]`; it shares this build."""
        old, source = self._calibrated, Source("recalibrate()", Path.cwd())
        layers = [*old.layers, *((name, value, source) for name, value in parameters.items())]
        model = copy.copy(self)
        model._calibrated = Calibrated(old.config, old.registry, old.data, layers, like=old)
        model._baseline = None
        return model

    def check(self) -> list[Check]:
        """Walras' law, homogeneity and the accounts, with every fixed variable moved at random."""
        return run_checks(self._calibrated)

    def sam(self, results: Results, scenario: str, period: int | None = None) -> Sam:
        """The SAM of a solution of this model, in its last period unless one is given."""
        runs = [run for run in results._runs() if run[0] == scenario]
        runs = [run for run in runs if period is None or run[1] <= period]
        if not runs or period not in (None, runs[-1][1]):
            raise ConfigError(f"the results have no scenario {scenario!r} in period {period}.")
        sheets = {name: results._sheet(name) for name in results}
        *past, last = (
            {name: sheet.runs.get(run, sheet.benchmark) for name, sheet in sheets.items()}
            for run in runs
        )
        return sam_of(self._calibrated, State(self._calibrated.closure, last, past))

    def _chosen(self, names: str | Iterable[str] | None) -> list[Scenario]:
        known = self._calibrated.config.scenarios
        wanted = known if names is None else [names] if isinstance(names, str) else list(names)
        for name in wanted:
            if name not in known:
                raise ConfigError(f"there is no scenario {name!r}. {suggest(name, known)}")
        return [known[name] for name in dict.fromkeys(wanted) if name != BASELINE]

    def _run(self, scenarios: list[Scenario], progress: Progress | None) -> Results:
        model, periods = self._calibrated, self._calibrated.config.periods
        solves = len(periods) * (1 + len(scenarios))
        check_results(sum(map(len, model.benchmark.values())), solves)
        baseline, *others = simulations = [
            Simulation(model, each, periods)
            for each in (model.config.scenarios[BASELINE], *scenarios)
        ]
        for simulation in simulations:
            model.solver(simulation.closure)
        if self._baseline is None:
            self._baseline = baseline.run(progress=progress)
        trajectories = [self._baseline, *(each.run(self._baseline, progress) for each in others)]
        results = collect(model, trajectories, periods)
        for trajectory in trajectories:
            if count := len(trajectory.warnings):
                more = f" ({count - 1} more in results.warnings)" if count > 1 else ""
                warnings.warn(trajectory.warnings[0] + more, CgeWarning, stacklevel=3)
        failed = trajectories[:1] if self._baseline.error else trajectories
        if errors := [each.error for each in failed if each.error]:
            failure = SolveError("\n".join(errors))
            failure.results = results if self._baseline.states else None
            raise failure
        return results


def run(
    config: ConfigLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    scenarios: str | Iterable[str] | None = None,
    out: str | PathLike[str] | None = None,
    allow_code: bool = False,
) -> Results:
    """Calibrate a model and solve its scenarios; with `out`, save the results in that folder."""
    if out is not None:
        check_destination(Path(out))
    try:
        results = Model(config, overrides, allow_code=allow_code).run(scenarios)
    except SolveError as error:
        if out is not None and error.results is not None:
            error.results.save(out)
        raise
    if out is not None:
        results.save(out)
    return results
