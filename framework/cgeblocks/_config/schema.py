"""A validated configuration."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from .._data.naming import model_name
from .._errors import CgeWarning, ConfigError
from .entries import Entries, File, type_problem
from .merging import ConfigLike, Merged, Source, merge

BASELINE = "baseline"
STATIC_PERIOD = 1
OPERATIONS = ("multiply", "add", "set")
_SECTIONS = [
    *("extends", "description", "data", "plugins", "blocks", "parameters", "closure"),
    *("solver", "time", "scenarios", "grid", "sensitivity", "report"),
]
_MOST_PERIODS = 1000
DATES = "Date a shock as in multiply = { 2012 = 1.1 }, and end it with until = 2015."


@attrs.frozen
class Selection:
    """Some cells of a symbol, as a user names them: `PWM[oil, *]`, narrowed by `where`."""

    address: str
    where: Mapping[str, list[str]]
    key: str
    source: Source

    def error(self, problem: str) -> ConfigError:
        return self.source.error(self.key, problem)


@attrs.frozen
class SwapSpec:
    fix: Selection
    free: Selection


@attrs.frozen
class ShockSpec:
    target: Selection
    operation: str
    amount: Any
    until: int | None
    group: str
    relative_to: str = ""


@attrs.frozen
class Scenario:
    name: str
    description: str = ""
    shocks: tuple[ShockSpec, ...] = ()
    swaps: tuple[SwapSpec, ...] = ()


@attrs.frozen
class SolverOptions:
    condense: bool = True
    warm_start: bool = True


@attrs.frozen(eq=False)
class Config:
    name: str
    description: str
    files: Mapping[str, File]
    plugins: Mapping[str, Path]
    blocks: Mapping[str, Entries]
    parameters: list[tuple[str, Any, Source]]
    numeraire: Selection | None
    numeraire_value: float | None
    unit: Selection | None
    swaps: tuple[SwapSpec, ...]
    solver: SolverOptions
    periods: tuple[int, ...]
    scenarios: Mapping[str, Scenario]
    merged: Merged

    @property
    def first_date(self) -> int | None:
        """The first period, or None without `[time]`."""
        return self.periods[0] if self.merged.tables.get("time", {}).get("periods") else None

    def resolved(self) -> dict[str, Any]:
        """Every key after merging, as a record; `parameters` lists each one's layers in order."""
        tables = copy.deepcopy(self.merged.tables)
        tables["data"] = {
            key: {"file": file.path.name, **file.options} for key, file in self.files.items()
        }
        tables.setdefault("closure", {})["swap"] = [swap for swap, _ in self.merged.swaps]
        for name, value, _ in self.parameters:
            tables.setdefault("parameters", {}).setdefault(name, []).append(value)
        return tables


def load_config(config: ConfigLike | Config, overrides: Mapping[str, Any] | None = None) -> Config:
    if isinstance(config, Config):
        assert not overrides
        return config
    name = "model" if isinstance(config, Mapping) else model_name(config)
    return config_of(merge(config, overrides), name)


def config_of(merged: Merged, config_name: str) -> Config:
    top = section(merged).only(_SECTIONS)
    closure = section(merged, "closure").only(["numeraire", "numeraire_value", "unit", "swap"])
    solver = section(merged, "solver").only(attrs.fields_dict(SolverOptions))
    plugins = section(merged, "plugins")
    value = closure.get("numeraire_value", float, None)
    if value is not None and value <= 0:
        raise closure.error("numeraire_value", "must be above zero.")
    if merged.lost_baseline is not None:
        warnings.warn(
            f"{merged.lost_baseline.name} has its own [scenarios], which replaces the inherited "
            "[scenarios.baseline]. Repeat that table to keep it, or write an empty one to confirm.",
            CgeWarning,
            stacklevel=2,
        )
    scenarios = {BASELINE: Scenario(BASELINE)}
    for name in section(merged, "scenarios").table:
        scenarios[name] = parse_scenario(name, section(merged, "scenarios", name))
    return Config(
        name=config_name,
        description=top.get("description", str, ""),
        files=_files(section(merged, "data")),
        plugins={
            name: plugins.source_of(name).path(plugins.get(name, str)) for name in plugins.table
        },
        blocks={name: section(merged, "blocks", name) for name in section(merged, "blocks").table},
        parameters=merged.parameters,
        numeraire=_selection(closure, "numeraire") if "numeraire" in closure.table else None,
        numeraire_value=value,
        unit=_selection(closure, "unit") if "unit" in closure.table else None,
        swaps=tuple(_swap(swap, "closure.swap", source) for swap, source in merged.swaps),
        solver=SolverOptions(
            **{
                field.name: solver.get(field.name, type(field.default), field.default)
                for field in attrs.fields(SolverOptions)
            }
        ),
        periods=_periods(section(merged, "time")),
        scenarios=scenarios,
        merged=merged,
    )


def section(merged: Merged, *key: str) -> Entries:
    table: Any = merged.tables
    for name in key:
        table = table.get(name, {})
    return Entries(table, ".".join(key), lambda name: merged.source(*key, name))


def parse_scenario(name: str, entries: Entries) -> Scenario:
    entries.only(["description", "shocks", "swap"])
    shocks = entries.get("shocks", list, [])
    return Scenario(
        name,
        entries.get("description", str, ""),
        tuple(
            _shock(shock, f"{entries.key}.shocks[{number}]", entries.source_of("shocks"))
            for number, shock in enumerate(shocks, start=1)
        ),
        tuple(
            _swap(swap, f"{entries.key}.swap", entries.source_of("swap"))
            for swap in entries.get("swap", list, [])
        ),
    )


def _files(data: Entries) -> dict[str, File]:
    files = {}
    for name, value in data.table.items():
        several = name == "parameters" and isinstance(value, list)
        for number, each in enumerate(value if several else [value], start=1):
            key = name if number == 1 else f"{name}.{number}"
            files[key] = File.parse(each, f"data.{name}", data.source_of(name))
    return files


def _periods(time: Entries) -> tuple[int, ...]:
    if "periods" not in time.only(["periods"]).table:
        return (STATIC_PERIOD,)
    ends = time.get("periods", list)
    if len(ends) != 2 or any(type_problem(end, int) for end in ends) or ends[0] > ends[1]:
        raise time.error("periods", "give the first and the last, such as [2011, 2025].")
    if ends[1] - ends[0] >= _MOST_PERIODS:
        raise time.error("periods", f"a run has at most {_MOST_PERIODS} periods. Shorten it.")
    return tuple(range(ends[0], ends[1] + 1))


def _selection(entries: Entries, name: str, *where_keys: str) -> Selection:
    where = {}
    for key in where_keys:
        for dim, labels in entries.get(key, dict, {}).items():
            several = labels if isinstance(labels, list | tuple) else [labels]
            where[dim] = [str(label) for label in several]
    return Selection(
        entries.get(name, str), where, f"{entries.key}.{name}", entries.source_of(name)
    )


def _swap(table: Any, key: str, source: Source) -> SwapSpec:
    entries = Entries(table, key, lambda _: source)
    entries.only(["fix", "free", "where", "fix_where", "free_where"])
    return SwapSpec(
        _selection(entries, "fix", "where", "fix_where"),
        _selection(entries, "free", "where", "free_where"),
    )


def _shock(table: Any, key: str, source: Source) -> ShockSpec:
    entries = Entries(table, key, lambda _: source)
    if dates := {"from", "start", "period", "periods", "year"} & set(table):
        raise entries.error(min(dates), f"there is no such key. {DATES}")
    entries.only(["target", "where", *OPERATIONS, "until", "group", "relative_to"])
    if entries.get("relative_to", str, BASELINE) not in (BASELINE, "scenario"):
        raise entries.error("relative_to", 'must be "baseline" or "scenario".')
    given = [operation for operation in OPERATIONS if operation in table]
    if len(given) != 1:
        raise source.error(key, "a shock has exactly one of multiply, add and set.")
    return ShockSpec(
        _selection(entries, "target", "where"),
        given[0],
        table[given[0]],
        entries.get("until", int, None),
        entries.get("group", str, ""),
        entries.get("relative_to", str, ""),
    )
