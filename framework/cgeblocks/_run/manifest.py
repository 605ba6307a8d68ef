"""Results from trajectories, with the record of how they were made."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from .._data.loading import file_hashes
from .._model.closure import Closure
from .._records import Endogenous, Headline
from .calibrated import Calibrated
from .results import Results, Sheet
from .simulation import Trajectory

FORMAT_VERSION = 1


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
    manifest = {
        "format_version": FORMAT_VERSION,
        "name": config.name,
        "description": config.description,
        "periods": list(periods),
        "numeraire": numeraire and cells[numeraire[0]].describe(*numeraire),
        "scenarios": {each.scenario.name: _scenario(each) for each in trajectories},
        "headlines": {each.name: each.title for each in model.registry.every(Headline)},
        "notes": model.notes,
        "config": resolved,
        "blocks": {
            block.name: {"version": block.version, "options": block.options}
            for block in model.registry.blocks
        },
        "data": file_hashes(model.data.files),
        "versions": _versions(),
        "symbols": describe_symbols(model.closure),
    }
    return Results(json.loads(json.dumps(manifest, default=_plain)), sheet)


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
            "cells": len(given),
            "block": structure.registry.owner(record),
        }
    return described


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
            for each in scenario.shocks
        ],
        "swap": [{"fix": each.fix.address, "free": each.free.address} for each in scenario.swaps],
        "solves": trajectory.statistics,
    }


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("cgeblocks", "casadi", "numpy", "pandas", "scipy")}


def _plain(value: Any) -> Any:
    if hasattr(value, "to_dict"):
        return {str(key): each for key, each in value.to_dict().items()}
    return value.item() if isinstance(value, np.generic) else str(value)
