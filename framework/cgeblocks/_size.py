"""The size limit: work that would need too much memory is refused before it starts."""

from __future__ import annotations

from ._errors import ModelError

_GIGABYTE = 1e9
_MOST_BYTES = 64 * _GIGABYTE
# Measured on generated economies: a flow brings its variables, their graphs and their derivatives.
_BYTES_PER_FLOW = 5000
_BYTES_PER_NUMBER = 8


def check_flows(flows: int) -> None:
    _check(f"a SAM of {flows:,} flows", flows * _BYTES_PER_FLOW, "Aggregate the SAM.")


def check_array(cells: int, dims: tuple[str, ...]) -> None:
    what = f"an array of {cells:,} cells over [{', '.join(dims)}]"
    _check(what, cells * _BYTES_PER_FLOW / 5, "Aggregate the SAM, or sum before multiplying.")


def check_dense_core(unknowns: int) -> None:
    what = f"solving for {unknowns:,} unknowns that all depend on each other"
    _check(what, 2 * unknowns**2 * _BYTES_PER_NUMBER, "Aggregate regions or products.")


def check_results(cells: int, solves: int) -> None:
    what = f"keeping {cells:,} numbers for each of {solves:,} solves"
    _check(what, cells * solves * _BYTES_PER_NUMBER, "Run fewer periods or scenarios at a time.")


def _check(what: str, needed: float, remedy: str) -> None:
    if needed > _MOST_BYTES:
        raise ModelError(
            f"the model is too large: {what} would need about {needed / _GIGABYTE:,.0f} GB of "
            f"memory, where the limit is {_MOST_BYTES / _GIGABYTE:.0f} GB. {remedy}"
        )
