"""What differs between the variants of a comparison, key by key."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import pandas as pd

from .._config.entries import File
from .._config.merging import Source
from .._config.schema import ShockSpec
from .._model.choices import Choices
from .._model.registry import Registry
from .measures import describe_selection
from .recipe import Recipe, digest

_ABSENT = "not set"


def differences(
    recipes: Mapping[str, Recipe], registries: Mapping[str, Registry], scenarios: Sequence[str]
) -> dict[str, dict[str, str]]:
    """Each key on which the variants disagree, with its value in each of them."""
    settings = {
        label: dict(_settings(recipe, registries[label], scenarios))
        for label, recipe in recipes.items()
    }
    found = {}
    for key in dict.fromkeys(key for each in settings.values() for key in each):
        values = {label: each.get(key, _ABSENT) for label, each in settings.items()}
        if len(set(values.values())) > 1:
            found[key] = values
    return found


def shown(value: Any) -> str:
    """A value much as TOML writes it, without the quotes."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, Path):
        return _file(value)
    if isinstance(value, Choices):
        by_label = value.to_dict()
        return shown(by_label if len(by_label) > 1 else by_label["default"])
    if isinstance(value, pd.Series | pd.DataFrame):
        return f"a table ({digest(value)[:8]})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {shown(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(shown, value)) + "]"
    return _ABSENT if value is None else str(value)


def _settings(
    recipe: Recipe, registry: Registry, scenarios: Sequence[str]
) -> Iterator[tuple[str, str]]:
    """Options as the blocks received them, so that a default and its spelling-out are alike."""
    config = recipe.config()
    for block in registry.blocks:
        yield f"blocks.{block.name}", "enabled"
        for name, value in block.options.items():
            yield f"blocks.{block.name}.{name}", shown(value)
    for name, path in config.plugins.items():
        yield f"plugins.{name}", _file(path)
    for name, file in config.files.items():
        yield f"data.{name}", _table(file)
    layers: dict[str, list[str]] = {}
    for name, value, source in config.parameters:
        layers.setdefault(name, []).append(_amount(value, f"parameters.{name}", source))
    yield from ((f"parameters.{name}", ", then ".join(each)) for name, each in layers.items())
    for name, value in config.merged.tables.get("closure", {}).items():
        yield f"closure.{name}", shown(value)
    if config.merged.swaps:
        yield "closure.swap", shown([swap for swap, _ in config.merged.swaps])
    for name, value in attrs.asdict(config.solver).items():
        yield f"solver.{name}", shown(value)
    if "periods" in config.merged.tables.get("time", {}):
        yield "time.periods", shown([config.periods[0], config.periods[-1]])
    for name in (name for name in config.scenarios if name in ("baseline", *scenarios)):
        for number, shock in enumerate(config.scenarios[name].shocks, start=1):
            yield f"scenarios.{name}.shocks[{number}]", describe_shock(shock)
        if swaps := config.merged.tables.get("scenarios", {}).get(name, {}).get("swap"):
            yield f"scenarios.{name}.swap", shown(swaps)


def describe_shock(shock: ShockSpec) -> str:
    amount = _amount(shock.amount, shock.target.key, shock.target.source)
    until = "" if shock.until is None else f" until {shock.until}"
    own = " of the scenario's own value" if shock.relative_to == "scenario" else ""
    return f"{describe_selection(shock.target)} {shock.operation} {amount}{own}{until}"


def _amount(value: Any, key: str, source: Source) -> str:
    return _table(File.parse(value, key, source)) if File.is_named_by(value) else shown(value)


def _table(file: File) -> str:
    return f"{_file(file.path)} {shown(file.options)}" if file.options else _file(file.path)


def _file(path: Path) -> str:
    """With the start of its hash, since two files may share a name."""
    if not path.is_file():
        return path.name
    return f"{path.name} ({hashlib.sha256(path.read_bytes()).hexdigest()[:8]})"
