"""The options of every command that loads a model."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from .._run.model import Model

F = TypeVar("F", bound=Callable[..., Any])


def model_options(command: F) -> F:
    """Adds the arguments `overrides`, as a dictionary, and `allow_code`."""
    command = click.option(
        "--allow-code", is_flag=True, help="Load the Python files that [plugins] names."
    )(command)
    return click.option(
        "--set",
        "overrides",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_overrides,
        help="Change a key of the configuration, such as parameters.sigma_M=2.5.",
    )(command)


def _overrides(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    from .._config.merging import parse_override

    overrides: dict[str, Any] = {}
    for key, value in map(parse_override, texts):
        if key == "extends":
            value = [*overrides.get(key, []), *(value if isinstance(value, list) else [value])]
        overrides[key] = value
    return overrides


def load_model(config: str, overrides: dict[str, Any], allow_code: bool) -> Model:
    from .._run.model import Model

    model = Model(config, overrides, allow_code=allow_code)
    for note in model.notes:
        click.echo(f"Note: {note}", err=True)
    return model
