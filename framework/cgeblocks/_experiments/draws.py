"""One draw: new values for some free parameters, a new calibration, and the scenarios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs
import numpy as np
import pandas as pd

from .._algebra.cells import Mask
from .._config.schema import BASELINE, Selection
from .._errors import CgeError
from .._model.selection import select
from .._run.calibrated import Calibrated
from .._run.shocks import _OPERATIONS
from .._run.simulation import Simulation
from . import measures
from .recipe import Recipe


@attrs.frozen
class Target:
    """The cells of a free parameter that a drawn number multiplies, is added to, or replaces."""

    symbol: str
    selection: Selection
    operation: str

    def __str__(self) -> str:
        return f"{self.selection.address} {dict(self.selection.where)} {self.operation}"


def run_draw(
    recipe: Recipe,
    drawn: Sequence[tuple[Target, float]],
    scenarios: Sequence[str],
    wanted: measures.Wanted,
) -> pd.DataFrame:
    """A reading, which is empty if `attrs["error"]` says why the draw failed.

    A mistake in the configuration is raised instead, since it would fail every draw.
    """
    model = recipe.built().model
    central = model._calibrated
    for name in (BASELINE, *scenarios):
        simulation = Simulation(central, central.config.scenarios[name], central.config.periods)
        # Scaled at the central values, and not at whichever draw this worker gets first.
        central.solver(simulation.closure)
    tables = _tables(central, drawn)
    try:
        results = model.recalibrate(tables).run(scenarios)
    except CgeError as error:
        failed = pd.DataFrame()
        failed.attrs = {"error": str(error).removeprefix("recalibrate(): "), "warnings": []}
        return failed
    reading = measures.read(results, wanted)
    reading.attrs = {"error": None, "warnings": results.warnings}
    return reading


def _tables(central: Calibrated, drawn: Sequence[tuple[Target, float]]) -> Mapping[str, object]:
    """Each parameter's drawn cells, by period if its central value changes with the period."""
    tables = {}
    for symbol in dict.fromkeys(target.symbol for target, _ in drawn):
        cells, periods = central.structure.cells[symbol], central.config.periods
        schedule, constant = central.givens.schedules.get(symbol), central.benchmark[symbol]
        values = np.array([schedule.at(period, {}) if schedule else constant for period in periods])
        touched: Mask = np.zeros(len(cells), dtype=bool)
        for target, number in (pair for pair in drawn if pair[0].symbol == symbol):
            chosen = select(target.selection, symbol, cells)
            if target.operation == "set" and (chosen & touched).any():
                raise target.selection.error(
                    f"sets cells of {symbol} that an earlier distribution draws. Put it first, or "
                    "narrow one of them with where."
                )
            if target.operation == "multiply" and not values[:, chosen].any():
                raise target.selection.error(
                    f"{symbol} is zero, so multiplying it changes nothing. Use add or set."
                )
            values[:, chosen] = _OPERATIONS[target.operation](values[:, chosen], number)
            touched |= chosen
        values = values[:, touched]
        frame = pd.DataFrame({dim: cells.column(dim)[touched] for dim in cells.named_dims()})
        if (values == values[0]).all():
            tables[symbol] = frame.assign(value=values[0])
        else:
            dated = zip(periods, values, strict=True)
            tables[symbol] = pd.concat([frame.assign(value=v, period=p) for p, v in dated])
    return tables
