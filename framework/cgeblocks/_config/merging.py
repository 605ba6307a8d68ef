"""A TOML file merged with those that it extends, remembering where each key came from."""

from __future__ import annotations

import copy
import re
from collections.abc import Mapping, Sequence
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import tomli

from .._data.text import read_text
from .._errors import ConfigError, suggest

ConfigLike: TypeAlias = str | PathLike[str] | Mapping[str, Any]
Key: TypeAlias = tuple[str, ...]

_MOST_FILES = 200
_MOST_BYTES = 10_000_000
# Tables in which `false` removes an inherited key; deeper down it is an ordinary value.
_REMOVABLE = {"blocks", "closure", "data", "parameters", "plugins", "scenarios", "time"}


@attrs.frozen
class Source:
    """Where a key was written. Paths are relative to `folder`."""

    name: str
    folder: Path
    shipped: bool = False

    def path(self, text: str) -> Path:
        # A backslash is a separator, so that a file written on Windows runs anywhere.
        return (self.folder / Path(text.replace("\\", "/")).expanduser()).resolve()

    def error(self, key: str, problem: str) -> ConfigError:
        return ConfigError(f"{self.name}: {key}: {problem}")


@attrs.define
class Merged:
    """The merged tables. `[parameters]` and `[closure] swap` add up, so they are kept in layers."""

    tables: dict[str, Any] = attrs.Factory(dict)
    sources: dict[Key, Source] = attrs.Factory(dict)
    parameters: list[tuple[str, Any, Source]] = attrs.Factory(list)
    swaps: list[tuple[Any, Source]] = attrs.Factory(list)
    files: list[Path] = attrs.Factory(list)
    # The keys of a shipped file that a user's file has set anew.
    overridden: set[Key] = attrs.Factory(set)
    # The parameters that `false` removes, and the file whose scenarios dropped a shaped baseline.
    removed: dict[str, Source] = attrs.Factory(dict)
    lost_baseline: Source | None = None

    def source(self, *key: str) -> Source:
        """The file that set a key, or the nearest table above it."""
        while key not in self.sources:
            key = key[:-1]
        return self.sources[key]

    def add(self, document: Mapping[str, Any], source: Source, *, amend: bool = False) -> None:
        """Lay a document on top. Its `[scenarios]` replaces the others, unless it only amends."""
        tables = copy.deepcopy(dict(document))
        self.sources[()] = source
        self._add_parameters(tables.pop("parameters", {}), source)
        if isinstance(closure := tables.get("closure"), dict) and "swap" in closure:
            self._add_swaps(closure.pop("swap"), source)
        if not amend and "scenarios" in tables:
            old, new = self.tables.pop("scenarios", {}), tables["scenarios"]
            if isinstance(old, dict) and isinstance(new, dict) and old.get("baseline"):
                self.lost_baseline = None if "baseline" in new else source
        self._merge(self.tables, tables, (), source)

    def _add_parameters(self, table: Any, source: Source) -> None:
        if not isinstance(table, dict):
            raise source.error("parameters", "must be a table, written [parameters].")
        for name, value in table.items():
            if value is False:
                self.parameters = [layer for layer in self.parameters if layer[0] != name]
                self.removed[name] = source
            else:
                self.parameters.append((name, value, source))

    def _add_swaps(self, swaps: Any, source: Source) -> None:
        if swaps is False:
            self.swaps = []
            return
        for swap in swaps if isinstance(swaps, list) else [swaps]:
            if all(swap != earlier for earlier, _ in self.swaps):
                self.swaps.append((swap, source))

    def _merge(self, into: dict[str, Any], new: dict[str, Any], at: Key, source: Source) -> None:
        for name, value in new.items():
            key = (*at, name)
            if not source.shipped and key in self.sources and self.sources[key].shipped:
                self.overridden.add(key)
            self.sources[key] = source
            if value is False and len(key) <= 2 and (key[0] in _REMOVABLE or len(key) == 1):
                if name not in into and key[0] in ("blocks", "scenarios") and at:
                    raise source.error(".".join(key), f"is not there. {suggest(name, into)}")
                into.pop(name, None)
            elif isinstance(value, dict):
                if len(key) == 3 and key[0] == "blocks" and isinstance(into.get(name), str):
                    # An option by label keeps the inherited choice for the other labels.
                    into[name] = {"default": into[name]}
                if not isinstance(into.get(name), dict) or at == ("data",):
                    into[name] = {}
                self._merge(into[name], value, key, source)
            else:
                into[name] = value


def shipped_folder() -> Path:
    return Path(str(resources.files("cgeblocks_configs"))).resolve()


def shipped_names() -> list[str]:
    folder = shipped_folder()
    return sorted(
        file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob("*.toml")
    )


def merge(config: ConfigLike, overrides: Mapping[str, Any] | None = None) -> Merged:
    merged = Merged()
    if isinstance(config, Mapping):
        _add_document(merged, config, Source("the configuration", Path.cwd()), ())
    else:
        _add_file(merged, _find(str(config), None), ())
    for key, value in (overrides or {}).items():
        amend(merged, nested(dotted(key), value), Source(f"the override {key}", Path.cwd()))
    return merged


def amend(merged: Merged, document: Mapping[str, Any], source: Source) -> None:
    """Change some keys, and leave the other scenarios and the main file's name as they are."""
    own, changes = merged.source(), dict(document)
    _add_parents(merged, changes.pop("extends", []), source, ())
    merged.add(changes, source, amend=True)
    merged.sources[()] = own


def parse_override(text: str) -> tuple[str, Any]:
    """`key=value` from the command line; a value that is not TOML is text."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise ConfigError(f"--set {text}: write key=value, such as parameters.sigma_M=2.5.")
    try:
        return key.strip(), tomli.loads(f"value = {value}")["value"]
    except tomli.TOMLDecodeError:
        return key.strip(), value.strip()


def read_toml(file: Path) -> dict[str, Any]:
    if file.stat().st_size > _MOST_BYTES:
        raise ConfigError(f"{file} is too large for a configuration. Put tables in CSV files.")
    text = read_text(file).replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomli.loads(text)
    except (tomli.TOMLDecodeError, RecursionError) as error:
        raise ConfigError(f"{file} is not valid TOML: {error}.{_hint(text, str(error))}") from None


def _hint(text: str, message: str) -> str:
    place = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    for pattern, advice in (
        (r"[“”\u2018’«»]", 'Use straight quotes (").'),
        (r"[\u00a0\u202f]", "It holds a no-break space; type an ordinary one."),
        (r"\u2212", "Write the minus sign as a hyphen."),
        (r"=\s*-?\d+,\d", "Write decimals with a point: 2.5, not 2,5."),
        (r'"[^"]*\\', "Write paths with / or between single quotes."),
    ):
        if re.search(pattern, line):
            return f" The line is: {line.strip()}  {advice}"
    return f" The line is: {line.strip()}" if line.strip() else ""


def _find(name: str, parent: Source | None) -> Path:
    local = (parent or Source("", Path.cwd())).path(name)
    for file in (local, shipped_folder() / f"{name}.toml"):
        if file.is_file():
            return file.resolve()
    nearby = [file.name for file in local.parent.glob("*.toml*")] if local.parent.is_dir() else []
    problem = (
        f"{name!r} is neither a file nor a shipped configuration. "
        f"{suggest(name, [*shipped_names(), *nearby])}"
    )
    raise parent.error("extends", problem) if parent else ConfigError(problem)


def _add_file(merged: Merged, file: Path, chain: tuple[Path, ...]) -> None:
    if file in chain:
        loop = " extends ".join(each.name for each in (*chain[chain.index(file) :], file))
        raise ConfigError(f"{file}: extends makes a loop: {loop}. Remove one link.")
    earlier = frozenset(merged.files)
    merged.files.append(file)
    if len(merged.files) > _MOST_FILES:
        raise ConfigError(f"{chain[0]} extends more than {_MOST_FILES} files. Merge some.")
    shipped = file.is_relative_to(shipped_folder())
    name = file.relative_to(shipped_folder()).as_posix() if shipped else str(file)
    source = Source(name, file.parent, shipped)
    _add_document(merged, read_toml(file), source, (*chain, file), earlier - {*chain})


def _add_document(
    merged: Merged,
    document: Mapping[str, Any],
    source: Source,
    chain: tuple[Path, ...],
    applied: frozenset[Path] = frozenset(),
) -> None:
    own = dict(document)
    _add_parents(merged, own.pop("extends", []), source, chain, applied)
    merged.add(own, source)


def _add_parents(
    merged: Merged,
    parents: Any,
    source: Source,
    chain: tuple[Path, ...],
    applied: frozenset[Path] = frozenset(),
) -> None:
    """A parent that is already applied is skipped, or it would undo what its first child set."""
    for parent in parents if isinstance(parents, list) else [parents]:
        if not isinstance(parent, str | PathLike):
            raise source.error("extends", "must be a name or a path in quotes, or a list of them.")
        if (file := _find(str(parent), source)) not in applied:
            _add_file(merged, file, chain)


def dotted(key: str) -> Key:
    parts = re.findall(r'"([^"]*)"|([^."]+)', key)
    if not parts:
        raise ConfigError(f"{key!r} is not a key. Write one such as parameters.sigma_M.")
    return tuple(quoted or bare.strip() for quoted, bare in parts)


def nested(key: Sequence[str], value: Any) -> Any:
    return {key[0]: nested(key[1:], value)} if key else value
