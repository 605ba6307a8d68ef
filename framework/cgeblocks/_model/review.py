"""Whether each table of parameters has found its cells."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import pandas as pd

from .._errors import CgeWarning, ConfigError, suggest
from .benchmark import Benchmark
from .catalogue import home_of


def review_tables(benchmark: Benchmark) -> list[str]:
    """Refuse a user's parameter or label that matches nothing; of shipped ones, only take note."""
    known: dict[str, set[str]] = {}
    for name in benchmark._registry.symbols:
        for dim in benchmark[name].dims:
            known.setdefault(dim, set()).update(benchmark[name].labels(dim))
    labels = {dim: sorted(each) for dim, each in known.items()}
    notes, foreign = [], set()
    for name, tables in benchmark._tables.items():
        notes += _unused(
            benchmark, name, [each for each in tables if not each.attrs.get("shipped")]
        )
        for layer in benchmark._layers.get(name, (None, []))[1]:
            own_labels = {dim: benchmark[name].labels(dim) for dim in benchmark[name].dims}
            if complaint := layer.unknown_label(own_labels if layer.typed else labels):
                if not layer.shipped:
                    raise ConfigError(complaint)
                foreign.add(name)
    if foreign:
        notes.append(
            f"The inherited values of {', '.join(sorted(foreign))} name labels that this SAM "
            "lacks. Cells that they do not name take the default."
        )
    return notes


def late_tables(benchmark: Benchmark, periods: tuple[int, ...]) -> list[str]:
    """A table whose periods all come after the run may be dated on another calendar."""
    if benchmark._first_period is None:
        return []
    layers = [layer for _, each in benchmark._layers.values() for layer in each]
    for layer in layers:
        for text in layer.stray_periods(periods):
            warnings.warn(text, CgeWarning, stacklevel=2)
    return [
        f"{layer.source}: the values of {layer.name} by period start in {layer.first_period}, "
        f"after the last period, {periods[-1]}, so they are not used."
        for layer in layers
        if layer.periods and layer.first_period > periods[-1]
    ]


def _unused(benchmark: Benchmark, name: str, tables: Sequence[pd.DataFrame]) -> list[str]:
    """A parameter of another closure is no error, so that one file serves every variant."""
    registry = benchmark._registry
    if not tables or (name in benchmark._layers and len(benchmark[name])):
        return []
    source = tables[-1].attrs.get("source")
    if name in benchmark._layers:
        problem = f"{name} has no cell with this SAM and these options"
    elif name in registry.symbols:
        raise ConfigError(
            f"{source}: {name} is calibrated from the SAM, or solved for. Change it with a shock."
        )
    elif home := home_of(name, registry.blocks):
        problem = f"{name} only serves with {home}"
    else:
        hint = suggest(name, benchmark._layers)
        raise ConfigError(f"{source}: there is no free parameter {name!r}. {hint}")
    text = f"{source}: {problem}, so it changes nothing."
    if tables[-1].attrs.get("required"):
        raise ConfigError(f"{text} Remove it.")
    if tables[-1].attrs.get("typed"):
        warnings.warn(text, CgeWarning, stacklevel=2)
    return [] if name in benchmark._layers or tables[-1].attrs.get("typed") else [text]
