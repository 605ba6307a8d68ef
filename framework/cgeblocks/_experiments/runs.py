"""A whole run as a job: every symbol comes back, and so does what went wrong."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from functools import partial

from .._errors import CgeWarning, SolveError, listing
from .._run.results import Results
from .recipe import Recipe


def whole_run(recipe: Recipe, scenarios: Sequence[str]) -> Results:
    """Results that can be sent between processes; they are incomplete if a solve failed."""
    built = recipe.built()
    error = None
    try:
        results = built.model.run(scenarios)
    except SolveError as failure:
        if failure.results is None:
            raise
        results, error = failure.results, str(failure)
    record = {"error": error, "warnings": [*built.warnings, *results.warnings]}
    sheets = {name: results._sheet(name) for name in results}
    manifest = {**results.manifest, "experiment": record}
    return Results(manifest, sheets.__getitem__, partial(str, results._outlines()))


def error_of(results: Results) -> str | None:
    error: str | None = results.manifest["experiment"]["error"]
    return error


def warnings_of(results: Results) -> list[str]:
    return list(results.manifest["experiment"]["warnings"])


def warn(texts: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(texts)):
        warnings.warn(listing(distinct, most=3), CgeWarning, stacklevel=3)
