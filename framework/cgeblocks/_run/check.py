"""The exam that any model sits: square, replicated, and sound under a shock."""

from __future__ import annotations

import attrs
import numpy as np
import pandas as pd

from .._config.merging import Source
from .._config.schema import Scenario, Selection, ShockSpec, SolverOptions
from .._data.loading import BALANCE_TOLERANCE
from .._data.sam import Sam, describe_account
from .._errors import SolveError
from .._model.history import History, Solution
from .._model.registry import UNIT
from .._model.replication import rebuilt_sam
from .._records import Payment, Variable
from .calibrated import Calibrated
from .simulation import Simulation, Trajectory
from .state import State
from .verification import TOLERANCE

# A rigid closure may have no solution under the first: a fixed wage runs out of workers.
_SHOCK_SIZES = (0.03, 0.003)
# A smaller shock could hide these.
_FAULTS = ("Walras", "identity")
_AGREEMENT = 1e-7


@attrs.frozen
class Check:
    """One line of `cgeblocks check`. `value` is a relative error."""

    name: str
    value: float
    tolerance: float
    detail: str = ""

    @property
    def passed(self) -> bool:
        return self.value <= self.tolerance


def run_checks(model: Calibrated) -> list[Check]:
    """A model that is not square, is singular or does not replicate its SAM raises instead."""
    periods = model.config.periods[:2]
    scenarios = model.config.scenarios.values()
    for closure in [Simulation(model, each, model.config.periods).closure for each in scenarios]:
        model.solver(closure)
    cells = sum(int((~given).sum()) for given in model.closure.given.values())
    unknowns = model.solver(model.closure).system.size
    checks = [
        Check("square and regular", 0.0, 0.0, f"{cells:,} variables, {unknowns:,} as unknowns"),
        Check("replicates its SAM", model.gap, BALANCE_TOLERANCE, "with no iteration"),
    ]
    size, shocked = _largest_shock(model, periods)
    solves = pd.DataFrame(shocked.statistics)
    detail = f"with every fixed variable moved by up to {size:.1%}"
    checks.append(Check("Walras' law", solves["walras"].max(), TOLERANCE, detail))
    if identities := [each.name for each in model.structure.identities]:
        worst = solves["identities"].max()
        checks.append(Check("identities", worst, TOLERANCE, "; ".join(identities)))
    if model.closure.numeraire is not None:
        name, position = model.closure.numeraire
        doubled = model.start_at(2 * model.start.values[name][position])
        twice = _shocked_run(model, periods, doubled, size)
        worst, culprit = _difference(model, shocked.states[-1], twice.states[-1], 2)
        detail = "doubling the numeraire" + (f" moves {culprit}" if worst > TOLERANCE else "")
        checks.append(Check("homogeneity", worst, TOLERANCE, detail))
    if model.registry.every(Payment):
        checks.append(_balance(model, shocked.states[-1]))
    return checks


def _balance(model: Calibrated, state: State) -> Check:
    totals = sam_of(model, state).totals()
    # An account that has emptied keeps the rounding of its former size.
    before = model.sam.totals()["turnover"].reindex(totals.index) * state.values[UNIT][0]
    gaps = (totals["receipts"] - totals["spending"]).abs() / np.fmax(totals["turnover"], before)
    detail = f"worst account: {describe_account(gaps.index[gaps.argmax()])}"
    return Check("rebuilt SAM balances", gaps.max(), TOLERANCE, detail)


def cross_check(model: Calibrated) -> Check:
    """The default solver against IPOPT alone on every variable, which is slow on a large model."""
    periods = model.config.periods[:2]
    size, usual = _largest_shock(model, periods)
    explicit = SolverOptions(condense=False, warm_start=False)
    alone = _shocked_run(model, periods, model.start, size, explicit)
    worst, culprit = _difference(model, usual.states[-1], alone.states[-1], 1)
    return Check("agrees with IPOPT alone", worst, _AGREEMENT, f"worst cell: {culprit}")


def sam_of(model: Calibrated, state: State) -> Sam:
    history = History(model.benchmark, [*state.past, state.values])
    return rebuilt_sam(model.structure, model.sam, Solution(model.structure, history))


def _largest_shock(model: Calibrated, periods: tuple[int, ...]) -> tuple[float, Trajectory]:
    for size in _SHOCK_SIZES[:-1]:
        try:
            return size, _shocked_run(model, periods, model.start, size)
        except SolveError as error:
            if any(words in str(error) for words in _FAULTS):
                raise
    return _SHOCK_SIZES[-1], _shocked_run(model, periods, model.start, _SHOCK_SIZES[-1])


def _shocked_run(
    model: Calibrated,
    periods: tuple[int, ...],
    start: State,
    size: float,
    options: SolverOptions | None = None,
) -> Trajectory:
    """Every fixed variable is moved at random, cell by cell, so that no symmetry hides a fault."""
    baseline = Simulation(model, Scenario("baseline"), periods).run(start=start)
    simulation = Simulation(model, Scenario("check", shocks=_random_shocks(model, size)), periods)
    trajectory = simulation.run(baseline, start=start, options=options)
    if error := baseline.error or trajectory.error:
        raise SolveError(f"with every fixed variable moved by up to {size:.1%}, {error}")
    return trajectory


def _random_shocks(model: Calibrated, size: float) -> tuple[ShockSpec, ...]:
    random, shocks = np.random.default_rng(0), []
    source = Source("the check", model.config.merged.source().folder, shipped=True)
    for name, record in model.structure.symbols.items():
        cells, given = model.structure.cells[name], model.closure.given[name]
        moved = given & model.structure.given[name] & ~model.closure.is_numeraire(name)
        if isinstance(record, Variable) and moved.any() and name in model.build.read:
            operation, factors = "multiply", 1 + size * random.uniform(-1, 1, len(cells))
            if record.kind in ("rate", "price") and not model.benchmark[name].any():
                # A tax that starts at zero is only put to the test once it is levied.
                operation, factors = "add", size * random.uniform(0, 0.2, len(cells))
            labels = {dim: cells.column(dim)[moved] for dim in cells.dims}
            amount = pd.DataFrame({**labels, "value": factors[moved]})
            target = Selection(name, {}, "shock.target", source)
            shocks.append(ShockSpec(target, operation, amount, None, "", "baseline"))
    return tuple(shocks)


def _difference(model: Calibrated, once: State, again: State, money: float) -> tuple[float, str]:
    """Each cell against its own size, or against its symbol's where it may be a small balance."""
    worst, culprit = 0.0, ""
    totals = [np.abs(once.values[n]).max(initial=0) for n in once.values if _is_value(model, n)]
    for name, values in once.values.items():
        if not len(values):
            continue
        other = again.values[name] / (money if model.structure.is_nominal(name) else 1)
        floor = np.abs(values).max()
        if model.structure.is_positive(name):
            floor = 0.0
        elif _is_value(model, name):
            floor = max(floor, 1e-3 * max(totals))
        elif model.structure.symbols[name].kind == "rate":
            floor = max(floor, 1e-2)
        size = np.maximum(np.abs(values), floor)
        gaps = np.divide(np.abs(other - values), size, out=np.zeros(len(size)), where=size > 0)
        if gaps.max() > worst:
            worst, culprit = gaps.max(), model.structure.cells[name].describe(name, gaps.argmax())
    return float(worst), culprit


def _is_value(model: Calibrated, name: str) -> bool:
    return model.structure.symbols[name].kind == "value"
