"""Build a generated economy of MEGFQ's size, and solve a rise in a sales tax."""

from __future__ import annotations

import time

from measuring import Line, show

import cgeblocks

TARGET_SECONDS = 30
ECONOMY = {
    "regions": 2,
    "industries": 56,
    "products": 121,
    "categories": 48,
    "labour": 11,
    "capital": 2,
    "households": 155,
    "absent_households": 5,
    "governments": 4,
    "firms": 4,
    "assets": 13,
    "partners": 1,
    "factor_taxes": True,
    "buyer_taxes": True,
    "regional_capital": True,
}
SHOCK = {
    "target": "ttic_BY",
    "where": {"government": ["G1"], "buyer": ["household"], "region": ["R01"]},
    "add": 0.02,
}


def measure() -> list[Line]:
    start = time.perf_counter()
    model = cgeblocks.Model({"extends": "megfq-blocks", "blocks": {"generated_economy": ECONOMY}})
    results = model.solve([SHOCK])
    seconds = time.perf_counter() - start
    prices = results["PIXCON"].groupby(["scenario", "region"]).first()
    if not prices["shock", "R01"] > 1.005 * prices["baseline", "R01"]:
        raise RuntimeError("the tax did not raise consumer prices")
    name = "MEGFQ's size: generate, build and solve a shock"
    return [(name, f"{TARGET_SECONDS} s", f"{seconds:.1f} s")]


if __name__ == "__main__":
    show(measure())
