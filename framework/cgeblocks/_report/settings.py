"""The `[report]` table, checked against the model and turned into what the manifest stores.

An entry that a shipped file wrote is left out when it does not fit the model, because users
extend those files with other blocks and data. A user's own entry is then an error.
"""

from __future__ import annotations

from typing import Any

from .._algebra.cells import CONSOLIDATED, TOTAL, WHOLE
from .._config.entries import Entries
from .._config.schema import Config, section
from .._errors import suggest
from .._model.structure import Structure
from .outlines import read_outlines
from .views import ADDITIVE

MEASURES = ("change", "difference", "points")
# For each section, the keys that name a dimension of its variable.
_DIMENSIONS = {"map": ["dimension"], "ranking": ["dimension"], "flows": ["from", "to"]}
_MAP_KEYS = ["file", "property", "merged_by", "credit"]


def read_settings(config: Config, model: Structure) -> tuple[dict[str, Any], str]:
    """The settings, and the outlines of the map as GeoJSON."""
    report = section(config.merged, "report").only(["headlines", "names", *_DIMENSIONS])
    names = section(config.merged, "report", "names")
    settings: dict[str, Any] = {
        "headlines": _headlines(config, model),
        "names": {label: names.get(label, str) for label in names.table},
    }
    outlines = ""
    for key, dimensions in _DIMENSIONS.items():
        if report.table.get(key, False) is False:
            continue
        entries = section(config.merged, "report", key)
        entries.only(["variable", "title", "measure", *dimensions, *_MAP_KEYS * (key == "map")])
        if not _fits(entries, dimensions, model):
            continue
        settings[key] = {name: entries.get(name, str) for name in ("variable", *dimensions)}
        settings[key] |= {"title": entries.get("title", str, ""), "measure": _measure(entries)}
        if key == "map" and entries.table.get("file", False) is not False:
            labels = model.cells[settings[key]["variable"]].used(settings[key]["dimension"])
            outlines = read_outlines(entries, config, [each for each in labels if each != TOTAL])
            inherited = entries.source_of("credit").shipped > entries.source_of("file").shipped
            settings[key]["credit"] = "" if inherited else entries.get("credit", str, "")
    return settings, outlines


def _headlines(config: Config, model: Structure) -> dict[str, Any]:
    """Each symbol's title and measure, or False to leave out one that a block proposes."""
    headlines = section(config.merged, "report", "headlines")
    found: dict[str, Any] = {}
    for name, value in headlines.table.items():
        if not _is_symbol(name, headlines, name, model):
            continue
        if isinstance(value, dict):
            entries = section(config.merged, "report", "headlines", name).only(["title", "measure"])
            found[name] = {"title": entries.get("title", str, name), "measure": _measure(entries)}
        else:
            found[name] = value is not False and {"title": headlines.get(name, str), "measure": ""}
    return found


def _measure(entries: Entries) -> str:
    measure: str = entries.get("measure", str, "")
    if measure and measure not in MEASURES:
        raise entries.error("measure", f"there is no {measure!r}. {suggest(measure, MEASURES)}")
    return measure


def _is_symbol(name: str, entries: Entries, key: str, model: Structure) -> bool:
    if name not in model.cells and not entries.source_of(key).shipped:
        raise entries.error(key, f"the model has no symbol {name!r}. {suggest(name, model.cells)}")
    return name in model.cells


def _fits(entries: Entries, keys: list[str], model: Structure) -> bool:
    name = entries.get("variable", str)
    if not _is_symbol(name, entries, "variable", model):
        return False
    dims = model.cells[name].named_dims()
    wanted = [entries.get(key, str) for key in keys]
    if len(set(wanted)) < len(wanted):
        raise entries.error(keys[-1], f"must differ from {keys[0]}. {suggest('', dims)}")
    for key, dim in zip(keys, wanted, strict=True):
        if dim in dims:
            continue
        for culprit in ("variable", key, "file"):
            if culprit in entries.table and not entries.source_of(culprit).shipped:
                problem = f"{name} is not divided by {dim!r}. {suggest(dim, dims)}"
                raise entries.error(culprit, problem)
        return False
    kind, supra = model.symbols[name].kind, model.supra[name]
    for dim in (dim for dim in dims if dim not in wanted):
        if supra.get(dim) == CONSOLIDATED or (kind not in ADDITIVE and supra.get(dim) != WHOLE):
            raise entries.error(
                "variable", f"{name} is a {kind} with no total by {dim}. Choose another symbol."
            )
    return len(model.cells[name]) > 0
