"""`cgeblocks check`."""

from __future__ import annotations

from typing import Any

import click

from ..options import load_model, model_options


@click.command()
@click.argument("config")
@model_options
def check(config: str, overrides: dict[str, Any], allow_code: bool) -> None:
    """Check that a model is square, replicates its SAM, and is sound under a shock."""
    checks = load_model(config, overrides, allow_code).check()
    width = max(len(each.name) for each in checks)
    for each in checks:
        error = f"{each.value:.1e} (limit {each.tolerance:.0e})" if each.tolerance else ""
        verdict = "ok  " if each.passed else "FAIL"
        click.echo(f"{verdict} {each.name:<{width}}  {error:<21}  {each.detail}")
    if failed := [each.name for each in checks if not each.passed]:
        raise click.ClickException(f"{config} fails: {', '.join(failed)}.")
