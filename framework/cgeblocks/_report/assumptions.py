"""The last section: shocks, closure, parameters and provenance."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from .._config.entries import is_number
from .._errors import listing
from .._run.results import Results
from .page import Section, Table
from .provenance import facts, in_words

_OPERATIONS = {"multiply": "multiplied by", "add": "changed by", "set": "set to"}
_MOST_AMOUNTS = 12
Rows = Callable[[Results], Iterable[Sequence[str]]]


def assumptions(variants: Mapping[str, Results]) -> Section:
    """A row that not every variant has names those that do."""
    section = Section("Assumptions", "A shock is relative to the baseline's value in its period.")
    parts: list[tuple[str, list[str], Rows, bool]] = [
        ("Shocks", ["Scenario", "Target", "Cells", "Shock"], _shocks, False),
        ("Closure and options", ["Setting", "Choice"], _options, False),
        ("Notes and warnings", ["Kind", "Text"], _remarks, False),
        ("Free parameters, at the benchmark", ["Symbol", "Meaning", "Value"], _parameters, True),
        ("Data, versions and accuracy", ["Item", "Record"], _provenance, True),
    ]
    for caption, header, rows_of, folded in parts:
        owners: dict[tuple[str, ...], list[str]] = {}
        for label, results in variants.items():
            # Counted, because the same shock may be given twice.
            seen: list[Sequence[str]] = []
            for row in rows_of(results):
                owners.setdefault((*row, str(seen.count(row))), []).append(label)
                seen.append(row)
        differ = any(len(labels) < len(variants) for labels in owners.values())
        rows = [
            [*row[:-1], *["all" if len(labels) == len(variants) else "\n".join(labels)] * differ]
            for row, labels in owners.items()
        ]
        firsts = list(dict.fromkeys(row[0] for row in rows))
        rows.sort(key=lambda row: firsts.index(row[0]))
        if rows:
            header += ["Variants"] * differ
            section.tables.append(Table(caption, header, rows, len(header), folded))
    return section


def _cells(address: str, where: Mapping[str, list[str]] | None) -> str:
    return f"{address} ({in_words(where)})" if where else address


def _swap(swap: Mapping[str, Any]) -> str:
    fix, free = (
        _cells(swap[side], swap.get("where", {}) | swap.get(f"{side}_where", {}))
        for side in ("fix", "free")
    )
    return f"{fix} is fixed, and {free} is free"


def _shocks(results: Results) -> Iterator[Sequence[str]]:
    """Neighbours that differ only in their target share a row."""
    symbols = results.manifest["symbols"]
    for name, scenario in results.manifest["scenarios"].items():
        for (where, size), shocks in groupby(scenario["shocks"], partial(_extent, results)):
            targets = []
            for shock in shocks:
                symbol = symbols.get(shock["target"].partition("[")[0].strip())
                targets.append(shock["target"] + (f": {symbol['description']}" if symbol else ""))
            yield name, "\n".join(targets), where, size
        for swap in scenario["swap"]:
            yield name, "Closure", "", _swap(swap)


def _extent(results: Results, shock: Mapping[str, Any]) -> tuple[str, str]:
    operation = next(key for key in _OPERATIONS if key in shock)
    amount = shock[operation]
    if isinstance(amount, dict):
        periods = set(map(str, results.periods))
        dated = all(key in periods and is_number(value) for key, value in amount.items())
        parts = (f"{v} from {key}" if dated else in_words({key: v}) for key, v in amount.items())
        amount = listing(parts, _MOST_AMOUNTS)
    until = f", until {shock['until']}" if "until" in shock else ""
    own = ", from the scenario's own value" if shock.get("relative_to") == "scenario" else ""
    return in_words(shock["where"]) or "all", f"{_OPERATIONS[operation]} {amount}{until}{own}"


def _options(results: Results) -> Iterator[Sequence[str]]:
    manifest = results.manifest
    closure = manifest["config"].get("closure", {})
    yield "closure.numeraire", manifest["numeraire"] or "none"
    for key in ("numeraire_value", "unit"):
        if key in closure:
            yield f"closure.{key}", in_words(closure[key])
    for swap in closure.get("swap", []):
        yield "closure.swap", _swap(swap)
    for name, block in manifest["blocks"].items():
        for option, value in block["options"].items():
            if text := in_words(value):
                yield f"{name}.{option}", text


def _remarks(results: Results) -> Iterator[Sequence[str]]:
    yield from (("Note", text) for text in results.manifest["notes"])
    yield from (("Warning", text) for text in results.warnings)


def _parameters(results: Results) -> Iterator[Sequence[str]]:
    for name in sorted(results.manifest["assumptions"], key=str.casefold):
        values = results._sheet(name).benchmark
        if len(values):
            ends = dict.fromkeys(f"{end(values) + 0.0:.4g}" for end in (np.min, np.max))
            yield name, results.manifest["symbols"][name]["description"], " to ".join(ends)


def _provenance(results: Results) -> Iterator[Sequence[str]]:
    yield from facts(results)
    by_version: dict[str, list[str]] = {}
    for name, block in results.manifest["blocks"].items():
        by_version.setdefault(block["version"], []).append(name)
    for version, names in by_version.items():
        yield f"Blocks: {version}", ", ".join(names)
