"""Finding the enabled blocks, and calling their hooks."""

from __future__ import annotations

import importlib.util
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import pluggy

from .. import _hooks
from .._config.entries import Entries, type_problem
from .._config.schema import Config
from .._errors import CgeError, ConfigError, ModelError, suggest
from .._records import Option
from .choices import Choices

_LIBRARIES = ("cgeblocks", "attr", "numpy", "pandas", "pluggy", "pyarrow", "scipy")
_RECORD_HOOKS = ("calibration", "variables", "equations", "step", "reports")


@cache
def installed() -> dict[str, list[EntryPoint]]:
    found: dict[str, list[EntryPoint]] = {}
    for entry in entry_points(group=_hooks.PROJECT):
        if all(entry.value != other.value for other in found.setdefault(entry.name, [])):
            found[entry.name].append(entry)
    return found


@contextmanager
def blamed(place: str) -> Iterator[None]:
    """Say whose formula or hook failed. Only the innermost place is named."""
    try:
        yield
    except ModelError as error:
        if error.placed:
            raise
        failure = ModelError(f"{place}: {error}")
        failure.placed = True
        raise failure from error.__cause__
    except (CgeError, MemoryError, Warning):
        raise
    except Exception as error:
        failure = ModelError(f"{place} failed with {type(error).__name__}: {error}{_line(error)}")
        failure.placed = True
        raise failure from error


def _line(error: Exception) -> str:
    """The innermost line of a block's own code, and not of the core or of a library."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package not in (*_LIBRARIES, *sys.stdlib_module_names):
            return f" ({frame.f_code.co_filename}, line {line})"
    return ""


class Block:
    """One plugin with its options, and the parts that those options bring in."""

    def __init__(
        self,
        name: str,
        plugin: object,
        version: str,
        table: Entries | None,
        settled: Mapping[str, Any] | None = None,
    ) -> None:
        """`settled` holds options that are already read, in place of a table."""
        self.name = name
        self._plugin = plugin
        self.version = version
        self.description = (plugin.__doc__ or "").strip().split("\n")[0]
        self._manager = pluggy.PluginManager(_hooks.PROJECT)
        self._manager.add_hookspecs(_hooks)
        with blamed(f"the block {name}"):
            self._register(plugin)
            self.declared: list[Option] = [
                option for found in self._manager.hook.options() for option in found
            ]
            if table is not None:
                table.only(option.name for option in self.declared)
            self.options = {option.name: _option(option, table) for option in self.declared}
            self.options |= settled or {}
            for part in self.call("parts"):
                self._register(part)

    def with_option(self, option: Option, value: Any) -> Block:
        changed = {option.name: Choices(value, {}) if option.by_label else value}
        return Block(self.name, self._plugin, self.version, None, self.options | changed)

    def records(self) -> list[Any]:
        return [record for hook in _RECORD_HOOKS for record in self.call(hook)]

    def _register(self, plugin: object) -> None:
        self._manager.register(plugin, name=str(len(self._manager.get_plugins())))
        if plugin is self._plugin and not self._manager.get_hookcallers(plugin):
            raise ModelError("it has no hook. Mark its functions with @cgeblocks.hookimpl.")
        self._manager.check_pending()

    def call(self, hook: str) -> list[Any]:
        """Everything that the block's parts return from a hook, in the order of the parts."""
        with blamed(f"the {hook} hook of the block {self.name}"):
            found = getattr(self._manager.hook, hook)(options=self.options)
            return [record for records in reversed(found) for record in records]

    def transform(self, hook: str, data: Any) -> Any:
        with blamed(f"the {hook} hook of the block {self.name}"):
            for implementation in getattr(self._manager.hook, hook).get_hookimpls():
                known = {"data": data, "options": self.options}
                data = implementation.function(*map(known.get, implementation.argnames)) or data
        return data


def load_blocks(config: Config, given: Mapping[str, object], allow_code: bool) -> list[Block]:
    """The enabled blocks, by name. A block that is passed in is enabled even without a table."""
    blocks = []
    for name in sorted({*config.blocks, *given, *config.plugins}):
        table = config.blocks.get(name)
        if name in given:
            plugin, version = given[name], "local"
        elif name in config.plugins:
            plugin, version = _load_file(name, config.plugins[name], allow_code), "local"
        elif name in installed():
            plugin, version = load_installed(name)
        else:
            raise config.blocks[name].error(
                "", f"no such block is installed. {suggest(name, installed())}"
            )
        blocks.append(Block(name, plugin, version, table))
    if not blocks:
        raise ConfigError(
            f'{config.merged.source().name} enables no block. Start it with extends = "base", '
            "or list it after a model in extends if it is an overlay."
        )
    return blocks


def load_installed(name: str) -> tuple[object, str]:
    entry, *others = installed()[name]
    if others:
        homes = " and ".join(each.value for each in (entry, *others))
        raise ModelError(f"the block {name} is registered twice, by {homes}. Uninstall one.")
    with blamed(f"importing the block {name} ({entry.value})"):
        return entry.load(), f"{entry.dist.name} {entry.dist.version}" if entry.dist else ""


def _load_file(name: str, file: Path, allow_code: bool) -> object:
    if not allow_code:
        raise ConfigError(
            f"plugins.{name} names the Python file {file}, which would run as code. If you trust "
            "it, pass --allow-code, or allow_code=True from Python."
        )
    spec = importlib.util.spec_from_file_location(f"_cgeblocks_local_{name}", file)
    if not file.is_file() or spec is None or spec.loader is None:
        raise ConfigError(f"plugins.{name}: {file} is not a Python file. Check the path.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    with blamed(f"importing the block {name} ({file})"):
        spec.loader.exec_module(module)
    return module


def _option(option: Option, table: Entries | None) -> Any:
    if table is None or option.name not in table.table:
        if option.by_label:
            return Choices(option.default, {})
        return (option.default or None) if option.path else option.default
    value = table.table[option.name]
    for each in value.values() if option.by_label and isinstance(value, dict) else [value]:
        expected = list if isinstance(option.default, tuple) else type(option.default)
        if problem := type_problem(each, expected):
            raise table.error(option.name, problem)
        if option.minimum is not None and each < option.minimum:
            raise table.error(option.name, f"must be at least {option.minimum:g}, not {each:g}.")
        if option.choices and each not in option.choices:
            hint = suggest(each, option.choices)
            raise table.error(option.name, f"{each!r} is not one of its choices. {hint}")
    if option.by_label:
        by_label = dict(value) if isinstance(value, dict) else {"default": value}
        default = by_label.pop("default", option.default)
        return Choices(default, by_label, partial(table.error, option.name))
    if option.path:
        return table.source_of(option.name).path(value) if value else None
    return value
