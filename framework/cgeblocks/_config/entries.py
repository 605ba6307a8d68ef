"""One table of a configuration, read key by key with clear errors."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from .._errors import ConfigError, suggest
from .merging import Source

_TYPE_NAMES: dict[type, str] = {
    bool: "true or false, without quotes",
    int: "a whole number",
    float: "a number, with a decimal point and without quotes",
    str: "text in quotes",
    list: "a list in brackets",
    dict: "a table",
}
_REQUIRED: Any = object()


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def type_problem(value: Any, expected: type) -> str | None:
    """What is wrong with a value that should have a type, if anything."""
    if expected is float:
        fits = is_number(value)
    elif expected is list:
        fits = isinstance(value, list | tuple)
    else:
        fits = isinstance(value, expected) and (expected is bool or not isinstance(value, bool))
    return None if fits else f"must be {_TYPE_NAMES[expected]}, not {value!r}."


@attrs.frozen
class Entries:
    """A table at `key`. `source_of` gives the file that set one of its keys."""

    table: Any
    key: str
    source_of: Callable[[str], Source]

    def __attrs_post_init__(self) -> None:
        if problem := type_problem(self.table, dict):
            raise self.source_of("").error(self.key, problem)

    def error(self, name: str, problem: str) -> ConfigError:
        return self.source_of(name).error(".".join(filter(None, (self.key, name))), problem)

    def only(self, known: Iterable[str]) -> Entries:
        names = list(known)
        for name in self.table:
            if name not in names:
                raise self.error(name, f"there is no such key. {suggest(name, names)}")
        return self

    def get(self, name: str, expected: type, default: Any = _REQUIRED) -> Any:
        if name not in self.table:
            if default is _REQUIRED:
                raise self.error(name, f"is missing. Give it as {_TYPE_NAMES[expected]}.")
            return default
        if problem := type_problem(self.table[name], expected):
            raise self.error(name, problem)
        return self.table[name]


@attrs.frozen
class File:
    """A table on disk, with the options that settle how to read it."""

    path: Path
    options: Mapping[str, str]
    source: Source

    @classmethod
    def parse(cls, value: Any, key: str, source: Source) -> File:
        spec = {"file": str(value)} if isinstance(value, str | PathLike) else value
        entries = Entries(spec, key, lambda _: source).only(
            ["file", "sheet", "decimal", "encoding"]
        )
        path = source.path(entries.get("file", str))
        if not path.is_file():
            nearby = [file.name for file in path.parent.glob("*.*")]
            hint = "Paths are relative to this file. " + suggest(path.name, nearby)
            if re.fullmatch(r"[-+\u2212]?[\d.,\s]+%?", spec["file"]):
                hint = "If this is a number, write it with a decimal point and without quotes."
            raise source.error(key, f"{path} does not exist. {hint}")
        return cls(path, {name: entries.get(name, str) for name in spec if name != "file"}, source)

    @staticmethod
    def is_named_by(value: Any) -> bool:
        return isinstance(value, str | PathLike) or (
            isinstance(value, dict) and isinstance(value.get("file"), str)
        )
