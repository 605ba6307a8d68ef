"""`cgeblocks describe`."""

from __future__ import annotations

from typing import Any

import click

from ..options import load_model, model_options


@click.command()
@click.argument("config")
@click.argument("name", required=False)
@model_options
def describe(config: str, name: str | None, overrides: dict[str, Any], allow_code: bool) -> None:
    """Show a model's blocks and closure, or one symbol with its equation."""
    from ..._describe.model import about, overview

    model = load_model(config, overrides, allow_code)._calibrated
    click.echo("\n".join(about(model, name) if name else overview(model)))
