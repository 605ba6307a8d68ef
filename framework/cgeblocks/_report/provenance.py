"""How results were made, in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._run.results import Results


def facts(results: Results) -> Iterator[tuple[str, str]]:
    manifest, periods = results.manifest, results.periods
    yield "Periods", f"{periods[0]} to {periods[-1]}" if len(periods) > 1 else "one (static)"
    yield "Numeraire", manifest["numeraire"] or "none"
    residuals = results.solves["residual"]
    yield "Largest residual", f"{residuals.max():.1e}, relative, in {len(residuals)} solves"
    for key, file in manifest["data"].items():
        yield f"File: {key}", f"{file['file']}, SHA-256 {file['sha256']}"
    yield "Versions", ", ".join(f"{name} {each}" for name, each in manifest["versions"].items())


def in_words(value: Any) -> str:
    """A value of the configuration, without the brackets and quotation marks."""
    if isinstance(value, dict):
        if list(value) == ["default"]:
            return in_words(value["default"])
        return "; ".join(f"{key}: {in_words(each)}" for key, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(in_words, value))
    return str(value).lower() if isinstance(value, bool) else "" if value is None else str(value)
