"""Installed blocks in words."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._errors import CgeError, ConfigError, suggest
from .._model.blocks import installed
from .._model.catalogue import installed_block
from .._model.choices import Choices
from .._records import Option


def toml_value(value: Any) -> str:
    if isinstance(value, Choices):
        by_label = value.to_dict()
        value = by_label if len(by_label) > 1 else by_label["default"]
    if isinstance(value, dict):
        return f"{{{', '.join(setting(key, each) for key, each in value.items())}}}"
    return json.dumps(
        str(value or "") if isinstance(value, Path | None) else value, ensure_ascii=False
    )


def setting(name: str, value: Any) -> str:
    return f"{name} = {toml_value(value)}"


def option_text(option: Option) -> str:
    """What an option means, and what it may be."""
    sentences = [option.description.removesuffix(".")]
    if option.choices:
        sentences.append(f"One of {', '.join(option.choices)}")
    if option.by_label:
        sentences.append("May be a table by label")
    return ". ".join(sentences) + "."


def installed_blocks(names: tuple[str, ...]) -> Iterator[str]:
    """Some blocks, or all. A broken one is named with its fault, and hides no other."""
    for name in names:
        if name not in installed():
            raise ConfigError(f"no block {name!r} is installed. {suggest(name, installed())}")
    for name in names or sorted(installed()):
        try:
            block = installed_block(name)
        except CgeError as error:
            yield f"{name}: BROKEN: {error}\n"
            continue
        yield f"{name} ({block.version}): {block.description}"
        for option in block.declared:
            yield f"    {setting(option.name, option.default):<34} {option_text(option)}"
        yield ""
