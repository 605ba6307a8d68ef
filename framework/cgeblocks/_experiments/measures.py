"""What an experiment measures: some cells of some variables, against the run's own baseline."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .._algebra.graph import Vector
from .._config.merging import Source
from .._config.schema import BASELINE, Selection
from .._errors import ConfigError, suggest
from .._model.registry import Registry
from .._model.selection import select, symbol_name
from .._records import Headline
from .._report.views import is_fraction
from .._run.results import Results, percentage

KEYS = ["variable", "scenario", "period", "cell"]
PERCENT, DIFFERENCE, POINTS = "%", "difference", "points"
# A relative change below this may be the solver's rounding, and so has no sign.
_NOISE = 1e-9
_ROUNDING = 1e-14

Wanted = Mapping[str, Sequence[Selection]]


def several(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))


def describe_selection(selection: Selection) -> str:
    labels = ", ".join(" and ".join(each) for each in selection.where.values())
    return f"{selection.address}[{labels}]" if labels else selection.address


def choose_variables(
    addresses: Sequence[str], registries: Sequence[Registry], source: Source | None = None
) -> tuple[Wanted, dict[str, str]]:
    """The cells wanted of each variable, the headlines by default; and each variable's title."""
    titles = {name: each.description for r in registries for name, each in r.symbols.items()}
    headlines = {each.name: each.title for r in registries for each in r.every(Headline)}
    if not addresses and not headlines:
        raise ConfigError("no block has a headline, so name the variables to measure.")
    key = "sensitivity.variables" if source else "variables"
    wanted: dict[str, list[Selection]] = {}
    for address in addresses or headlines:
        selection = Selection(str(address), {}, key, source or Source("the arguments", Path()))
        wanted.setdefault(symbol_name(selection, titles), []).append(selection)
    return wanted, {name: headlines.get(name, titles[name]) for name in wanted}


def choose_scenarios(names: Sequence[str], known: Iterable[str], owner: str) -> list[str]:
    """Those named, or all but the baseline."""
    shocked = [name for name in known if name != BASELINE]
    for name in names:
        if name not in (*shocked, BASELINE):
            raise ConfigError(f"{owner} has no scenario {name!r}. {suggest(name, shocked)}")
    chosen = [name for name in names or shocked if name != BASELINE]
    if not chosen:
        raise ConfigError(
            f"{owner}: there is no scenario to measure against the baseline. Add one under "
            "[scenarios], or name one."
        )
    return chosen


def read(results: Results, wanted: Wanted) -> pd.DataFrame:
    """The columns `KEYS`, `value`, `baseline` and `fraction`, for every period solved."""
    runs = [run for run in results._runs() if run[0] != BASELINE]
    frames = []
    for name, selections in wanted.items():
        sheet = results._sheet(name)
        chosen = np.logical_or.reduce([select(each, name, sheet.cells) for each in selections])
        columns = [sheet.cells.column(dim)[chosen] for dim in sheet.cells.named_dims()]
        cells = [", ".join(labels) for labels in zip(*columns, strict=True)] or [""]
        index = pd.DataFrame(runs, columns=["scenario", "period"]).astype({"period": int})
        frame = index.merge(pd.DataFrame({"cell": cells}), how="cross")
        for column, keys in (("value", runs), ("baseline", [(BASELINE, run[1]) for run in runs])):
            values = [sheet.at(key)[chosen] for key in keys]
            frame[column] = np.concatenate([np.zeros(0), *values])
        fraction = is_fraction(results.manifest["symbols"][name]["kind"], sheet.benchmark)
        frames.append(frame.assign(variable=name, fraction=fraction))
    return pd.concat(frames, ignore_index=True)[[*KEYS, "value", "baseline", "fraction"]]


def aligned(reading: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """A reading with the rows of another; a recalibration may add or remove cells."""
    if reading[KEYS].equals(like[KEYS]):
        return reading
    return like[KEYS].merge(reading, on=KEYS, how="left")


def units(reading: pd.DataFrame) -> pd.Series[str]:
    """Each row's unit. A variable is in percent unless that would hide a move or its direction."""
    noise = _NOISE * _size(reading)
    moves = (reading["value"] - reading["baseline"]).abs() > noise
    unfit = (reading["baseline"] < -noise) | ((reading["baseline"].abs() <= noise) & moves)
    # An amount that is zero all through the baseline, such as a gain in welfare.
    nil = (reading["baseline"].abs() <= noise).groupby(reading["variable"]).transform("all")
    in_levels = unfit.groupby(reading["variable"]).transform("any") | nil
    in_points = reading.groupby("variable")["fraction"].transform("all")
    return in_levels.map({True: DIFFERENCE, False: PERCENT}).mask(in_points, POINTS).astype(str)


def changes(reading: pd.DataFrame, unit: pd.Series[str]) -> Vector:
    value, baseline = reading["value"].to_numpy(), reading["baseline"].to_numpy()
    # A percentage of what is only the rounding of a zero would be any number at all.
    base = np.where(np.abs(baseline) > _ROUNDING * _size(reading), baseline, 0.0)
    return np.where(unit == PERCENT, percentage(value, base), (value - baseline) * _scale(unit))


def noise(reading: pd.DataFrame, unit: pd.Series[str]) -> Vector:
    """For each row, the largest change that counts as none."""
    return np.where(unit == PERCENT, 100 * _NOISE, _NOISE * _size(reading) * _scale(unit))


def signs(change: Vector, least: Vector) -> Vector:
    return np.where(np.abs(change) > least, np.sign(change), 0.0)


def _scale(unit: pd.Series[str]) -> Vector:
    return np.where(unit == POINTS, 100.0, 1.0)


def _size(reading: pd.DataFrame) -> pd.Series[float]:
    """The largest level of each row's variable, or 1."""
    size = reading[["value", "baseline"]].abs().max(axis=1).clip(lower=1)
    return size.groupby(reading["variable"]).transform("max")
