"""Results from trajectories, with the record of how they were made."""

from __future__ import annotations

import json
import platform
from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import attrs
import numpy as np

from .._config.entries import File
from .._config.merging import Source
from .._config.schema import Config
from .._data.loading import file_hashes
from .._model.closure import Closure
from .._records import Assumption, Endogenous, Headline
from .._report.settings import read_settings
from .calibrated import Calibrated
from .results import Results, Sheet
from .simulation import Trajectory
from .storage import FORMAT_VERSION


@attrs.frozen
class _Inputs:
    hashes: dict[str, dict[str, str]]
    report: dict[str, Any]
    outlines: str


_INPUTS: WeakKeyDictionary[Config, _Inputs] = WeakKeyDictionary()


def record_inputs(model: Calibrated) -> _Inputs:
    """Hash the files as they are now, and refuse a wrong `[report]` before anything is solved."""
    config = model.config
    if config not in _INPUTS:
        files = {**model.data.files, **_parameter_files(config.parameters)}
        files |= {
            f"plugins.{name}": path for name, path in config.plugins.items() if path.is_file()
        }
        _INPUTS[config] = _Inputs(file_hashes(files), *read_settings(config, model.structure))
    return _INPUTS[config]


def collect(
    model: Calibrated, trajectories: Sequence[Trajectory], periods: Sequence[int]
) -> Results:
    cells, benchmark = model.structure.cells, model.benchmark
    solved = {
        (each.scenario.name, period): state.values
        for each in trajectories
        for period, state in zip(periods, each.states, strict=False)
    }

    def sheet(name: str) -> Sheet:
        base = benchmark[name]
        runs = {run: values[name] for run, values in solved.items()}
        moved = {r: v for r, v in runs.items() if v is not base and not np.array_equal(v, base)}
        return Sheet(cells[name], base, moved)

    config, numeraire = model.config, model.closure.numeraire
    resolved = config.resolved()
    for name, value, _ in model.layers[len(config.parameters) :]:
        resolved.setdefault("parameters", {}).setdefault(name, []).append(value)
    inputs = record_inputs(model)
    later = _parameter_files(model.layers) | _shock_files(trajectories)
    later = {key: path for key, path in later.items() if key not in inputs.hashes}
    manifest = {
        "format_version": FORMAT_VERSION,
        "name": config.name,
        "description": config.description,
        "periods": list(periods),
        "numeraire": numeraire and cells[numeraire[0]].describe(*numeraire),
        "scenarios": {each.scenario.name: _scenario(each) for each in trajectories},
        "headlines": {each.name: each.title for each in model.registry.every(Headline)},
        "assumptions": [each.name for each in model.registry.every(Assumption)],
        "report": inputs.report,
        "notes": model.notes,
        "config": resolved,
        "blocks": {
            block.name: {"version": block.version, "options": block.options}
            for block in model.registry.blocks
        },
        "data": inputs.hashes | file_hashes(later),
        "versions": _versions(),
        "symbols": describe_symbols(model.closure),
    }
    return Results(json.loads(json.dumps(manifest, default=_plain)), sheet, lambda: inputs.outlines)


def describe_symbols(closure: Closure) -> dict[str, dict[str, Any]]:
    structure, described = closure.structure, {}
    for name, record in structure.symbols.items():
        given = closure.given[name]
        role = "parameter" if not isinstance(record, Endogenous) else "fixed"
        if not given.all():
            role = "partly fixed" if given.any() else "solved"
        described[name] = {
            "description": record.description,
            "kind": record.kind,
            "role": role,
            "dims": list(structure.cells[name].named_dims()),
            "supra": structure.supra[name],
            "cells": len(given),
            "block": structure.registry.owner(record),
        }
    return described


def _parameter_files(layers: Sequence[tuple[str, Any, Source]]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    counts: Counter[str] = Counter()
    for name, value, source in layers:
        if File.is_named_by(value):
            counts[name] += 1
            key = f"parameters.{name}" + (f".{counts[name]}" if counts[name] > 1 else "")
            files[key] = File.parse(value, key, source).path
    return files


def _shock_files(trajectories: Sequence[Trajectory]) -> dict[str, Path]:
    files = {}
    for each in trajectories:
        for number, shock in enumerate(each.scenario.shocks, start=1):
            if File.is_named_by(shock.amount):
                key = f"scenarios.{each.scenario.name}.shocks[{number}]"
                files[key] = File.parse(shock.amount, key, shock.target.source).path
    return files


def _scenario(trajectory: Trajectory) -> dict[str, Any]:
    scenario = trajectory.scenario
    return {
        "description": scenario.description,
        "complete": trajectory.error is None,
        "error": trajectory.error,
        "warnings": trajectory.warnings,
        "shocks": [
            {"target": each.target.address, "where": each.target.where, each.operation: each.amount}
            | ({} if each.until is None else {"until": each.until})
            | ({"group": each.group} if each.group else {})
            | ({"relative_to": each.relative_to} if each.relative_to else {})
            for each in scenario.shocks
        ],
        "swap": [
            {"fix": each.fix.address, "free": each.free.address}
            | ({"fix_where": each.fix.where} if each.fix.where else {})
            | ({"free_where": each.free.where} if each.free.where else {})
            for each in scenario.swaps
        ],
        "solves": trajectory.statistics,
    }


@cache
def _versions() -> dict[str, str]:
    packages = ("cgeblocks", "casadi", "numpy", "pandas", "scipy")
    return {name: version(name) for name in packages} | {"python": platform.python_version()}


def _plain(value: Any) -> Any:
    if hasattr(value, "to_dict"):
        return {str(key): each for key, each in value.to_dict().items()}
    return value.item() if isinstance(value, np.generic) else str(value)
