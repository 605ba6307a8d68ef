"""The one exception family, and the phrases that its messages share."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._run.results import Results


class CgeError(Exception):
    """Anything that stops a model; the message names the cause and a remedy."""


class ConfigError(CgeError):
    """A TOML file, an option or an argument is wrong."""


class DataError(CgeError):
    """A SAM, a table or a results folder cannot be used."""


class ModelError(CgeError):
    """The enabled blocks and the closure do not make a sound model."""

    # Whether the message already names the block and the formula.
    placed = False


class SolveError(CgeError):
    """No solution was found. `results` holds the periods that were solved, if any."""

    results: Results | None = None


class CgeWarning(UserWarning):
    """A result or an input is valid, but deserves a look."""


def suggest(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the known names nearest to a name that matched nothing."""
    names = sorted({str(each) for each in known} - {""})
    if not names:
        return "There is none to choose from."
    by_folded: dict[str, list[str]] = {}
    for each in names:
        by_folded.setdefault(each.casefold(), []).append(each)
    folded = get_close_matches(str(name).casefold(), by_folded, n=3, cutoff=0.55)
    near = [each for key in folded for each in by_folded[key]]
    if near:
        return f"Did you mean {' or '.join(map(repr, near))}?"
    return f"Choose from {listing(names, most=12)}."


def listing(items: Iterable[str], most: int = 5) -> str:
    """The first few items, and how many were left out."""
    every = list(items)
    shown = ", ".join(every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"
