"""The `cgeblocks` command. Its modules import only click until a command runs."""

from __future__ import annotations

import warnings
from importlib import import_module
from importlib.metadata import entry_points
from pkgutil import iter_modules
from typing import Any

import click

from .._errors import CgeError, CgeWarning
from . import commands

_BUILT_IN = [module.name.replace("_", "-") for module in iter_modules(commands.__path__)]
_GROUP = "cgeblocks.commands"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*_BUILT_IN, *entry_points(group=_GROUP).names})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _BUILT_IN:
            name = cmd_name.replace("-", "_")
            command: click.Command = getattr(import_module(f".{name}", commands.__name__), name)
            return command
        for entry in entry_points(group=_GROUP, name=cmd_name):
            try:
                return entry.load()  # type: ignore[no-any-return]
            except Exception as error:
                return _broken(cmd_name, f"{entry.value} cannot be loaded: {error}")
        return None

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("default", CgeWarning)
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                raise
            except (CgeError, OSError) as error:
                raise click.ClickException(str(error)) from None
            except MemoryError:
                raise click.ClickException("out of memory. Aggregate the SAM.") from None


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


def _broken(name: str, problem: str) -> click.Command:
    def fail() -> None:
        raise click.ClickException(problem)

    return click.Command(name, callback=fail, help=f"Broken: {problem}")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cgeblocks")
def main() -> None:
    """Computable general equilibrium models, assembled from plugins."""
