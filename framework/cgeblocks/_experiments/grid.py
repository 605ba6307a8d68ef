"""The variants of a comparison: several configurations, each multiplied by its `[grid]`."""

from __future__ import annotations

import copy
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import attrs

from .._config.merging import ConfigLike, Key, Merged, Source, amend, dotted, nested
from .._config.schema import _SECTIONS, Config, config_of, load_config, section
from .._errors import ConfigError, suggest
from .differences import shown
from .recipe import leaves

_MOST_VARIANTS = 1000
_EXAMPLE = 'such as blocks.labour_commuting.market = ["wage_curve", "full_employment"].'


@attrs.frozen
class _Choice:
    """One point on one axis: what it lays over the configuration."""

    label: str
    document: Mapping[str, Any]
    source: Source


def variants(
    configs: Sequence[ConfigLike], overrides: Mapping[str, Any] | None
) -> dict[str, Config]:
    loaded = [load_config(each, overrides) for each in configs]
    names = _names(configs, loaded)
    found: dict[str, Config] = {}
    for name, config in zip(names, loaded, strict=True):
        axes = list(_axes(config.merged))
        if (count := math.prod(map(len, axes))) > _MOST_VARIANTS:
            problem = f"makes {count} variants, and the most is {_MOST_VARIANTS}. Remove an axis."
            raise config.merged.source("grid").error("grid", problem)
        for choices in itertools.product(*axes):
            words = [name] if len(loaded) > 1 or not choices else []
            label = ", ".join([*words, *(choice.label for choice in choices)])
            if label in found:
                raise ConfigError(f"two variants are called {label!r}. Remove or rename one.")
            found[label] = config_of(_laid(config.merged, choices, overrides or {}), config.name)
    if len(found) < 2:
        raise ConfigError(
            f"there is nothing to compare. Name several configurations, or add a [grid], {_EXAMPLE}"
        )
    return found


def _names(given: Sequence[ConfigLike], loaded: Sequence[Config]) -> list[str]:
    """The files' names, with their folders where those alone tell them apart."""
    counts, names = Counter(config.name for config in loaded), []
    for number, (each, config) in enumerate(zip(given, loaded, strict=True), start=1):
        if isinstance(each, Mapping):
            names.append(f"{config.name} {number}")
        else:
            path = Path(each).as_posix().removesuffix(".toml")
            names.append(config.name if counts[config.name] == 1 else path)
    return names


def _axes(merged: Merged) -> Iterator[list[_Choice]]:
    grid = section(merged, "grid")
    keyed: dict[Key, tuple[Any, Source]] = {}
    for name, table in grid.table.items():
        if dotted(name)[0] in _SECTIONS:
            for key, values in leaves(table):
                keyed[(*dotted(name), *key)] = values, merged.source("grid", name, *key)
        elif not _is_named_axis(table):
            near = get_close_matches(name, _SECTIONS, n=1, cutoff=0.8)
            raise grid.error(
                name,
                "is neither a key of a configuration with a list of values, nor a table of named "
                f"options. {suggest(name, near) + ' ' if near else ''}An axis is a whole key, "
                + _EXAMPLE,
            )
        elif not table:
            raise grid.error(name, "has no option. Give it some, or remove it.")
        else:
            yield [
                _Choice(str(label), document, merged.source("grid", name, label))
                for label, document in table.items()
            ]
    for key, (values, source) in keyed.items():
        if not isinstance(values, list | tuple) or not values:
            raise source.error(".".join(("grid", *key)), f"must list the values to try, {_EXAMPLE}")
        prefix = "" if key == ("extends",) else f"{_short(key, list(keyed))}="
        yield [
            _Choice(prefix + _word(value, bare=not prefix), nested(key, value), source)
            for value in values
        ]


def _is_named_axis(table: Any) -> bool:
    """Each option is a piece of a configuration; a list under another key is a mistyped axis."""
    if not isinstance(table, dict) or not all(isinstance(each, dict) for each in table.values()):
        return False
    return not any(
        isinstance(value, list) and key[1] not in _SECTIONS for key, value in leaves(table)
    )


def _short(key: Key, keys: Sequence[Key]) -> str:
    """As little of a key as tells it from the others; a parameter keeps its name."""
    short = key[1:] if key[0] == "parameters" else key[-1:]
    shared = sum(other[-len(short) :] == short for other in keys) > 1
    return ".".join(key if shared else short)


def _word(value: Any, *, bare: bool) -> str:
    if not bare:
        return shown(value)
    files = value if isinstance(value, list | tuple) else [value]
    return "+".join(Path(str(file)).name.removesuffix(".toml") for file in files) or "as it is"


def _laid(base: Merged, choices: Sequence[_Choice], overrides: Mapping[str, Any]) -> Merged:
    merged = copy.deepcopy(base)
    merged.tables.pop("grid", None)
    for choice in choices:
        source = attrs.evolve(choice.source, name=f"{choice.source.name}: grid ({choice.label})")
        amend(merged, choice.document, source)
    laid = [layer[0] for layer in merged.parameters[len(base.parameters) :]]
    for text in overrides:
        key = dotted(text)
        if key[:1] == ("parameters",):
            undone = len(key) == 2 and key[1] in laid
        else:
            undone = key in base.sources and merged.sources[key] != base.sources[key]
        if undone:
            raise ConfigError(f"the override {text} is also set by the grid. Remove one of them.")
    return merged
