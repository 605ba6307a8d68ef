"""How much each label counts when a parameter is averaged: the flow that the parameter governs."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .dimensions import SIDES, labels_on

# The kinds of account that receive, and that pay; None is any.
Flow = tuple[tuple[str, ...] | None, tuple[str, ...] | None]

_WAGES: Flow = (("labour",), ("industry",))
_RENTS: Flow = (("capital",), ("industry",))
_VALUE_ADDED: Flow = (("labour", "capital"), ("industry",))
_CONSUMPTION: Flow = (("final",), ("household",))
_EXPORTS: Flow = (("export",), ("partner",))
_EARNINGS: Flow = (("household",), ("workforce",))
_OUTPUT: Flow = (("industry",), None)

_BY_PARAMETER: dict[str, Flow] = {
    "sigma_VA": _VALUE_ADDED,
    "sigma_VAC": _VALUE_ADDED,
    "sigma_LD": _WAGES,
    "sigma_KD": _RENTS,
    "sigma_INV": _RENTS,
    "delta": _RENTS,
    "sigma_X": _OUTPUT,
    "sigma_XD": _EXPORTS,
    "sigma_XQ": (("product",), ("composite",)),
    "sigma_MQ": (("product",), ("composite",)),
    "sigma_REX": (("reexport",), ("partner",)),
    "sigma_Y": _CONSUMPTION,
    "frisch": _CONSUMPTION,
    # Only where no table gives the population.
    "n": _CONSUMPTION,
    "n_LS": _CONSUMPTION,
}
_BY_DIMENSION: dict[str, Flow] = {
    "industry": _OUTPUT,
    "product": (("composite",), None),
    "region": _EARNINGS,
    "labour": _WAGES,
    "capital": _RENTS,
    "partner": (None, ("partner",)),
}


def weights(cells: pd.DataFrame, parameter: str, grid: pd.DataFrame) -> NDArray[np.float64]:
    """A weight for each row of `grid`, whose columns are dimensions."""
    left, result = list(grid.columns), np.ones(len(grid))
    own = [_BY_PARAMETER[parameter]] if parameter in _BY_PARAMETER else []
    for flow in (*own, *(_BY_DIMENSION.get(dim, ((dim,), None)) for dim in grid.columns)):
        found = _labelled(cells, flow, left)
        if dims := [dim for dim in left if dim in found]:
            sums = found.groupby(dims, as_index=False)["value"].sum()
            merged = grid[dims].merge(sums, how="left", on=dims)
            result *= merged["value"].fillna(0.0).abs().to_numpy()
            left = [dim for dim in left if dim not in dims]
    return result


def _labelled(cells: pd.DataFrame, flow: Flow, dims: list[str]) -> pd.DataFrame:
    """A flow's values, with a column for each dimension that it has."""
    for side, kinds in zip(SIDES, flow, strict=True):
        cells = cells if kinds is None else cells[cells[f"{side}_kind"].isin(kinds)]
    found = cells[["value"]]
    for dim in dims:
        row, column = (labels_on(cells, side, dim) for side in SIDES)
        if ((labels := row.where(row != "", column)) != "").any():
            found = found.assign(**{dim: labels})
    return found
