"""Prints the table of large shocks in docs/solver.md."""

from __future__ import annotations

from typing import Any

from cgeblocks import Model, SolveError

OIL, METALS = ["07-COMBUST", "23-PET_RAFF"], ["08-MIN_METAL", "27-METAL_PREM"]


def world_prices(products: list[str], factor: float) -> list[dict[str, Any]]:
    where = {"product": products}
    return [{"target": name, "where": where, "multiply": factor} for name in ("PWM", "PWX")]


SHOCKS = {
    "Oil -90%": world_prices(OIL, 0.1),
    "Oil +300%": world_prices(OIL, 4),
    "Metals -90%": world_prices(METALS, 0.1),
    "Metals +300%": world_prices(METALS, 4),
    "Every tariff at 100%": [{"target": "ttim[FED]", "set": 1}],
    "Half of RANA-15's capital": [{"target": "KD[RANA-15]", "multiply": 0.5}],
    "Half of RANA-07's capital": [{"target": "KD[RANA-07]", "multiply": 0.5}],
}

if __name__ == "__main__":
    model = Model("quebec", {"time": False, "scenarios": False})
    for name, shocks in SHOCKS.items():
        try:
            results = model.solve(shocks)
            slices, gdp = results.solves["slices"].iloc[-1], results.change("GDP_BP_REAL").iloc[-1]
            print(f"| {name} | {slices} | {gdp:+.1f}% |", flush=True)
        except SolveError as error:
            print(f"| {name} | | {error} |", flush=True)
