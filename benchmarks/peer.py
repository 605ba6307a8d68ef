"""Against cgelab, which `pip install ".[benchmark]"` brings."""

from __future__ import annotations

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

import cgelab
import numpy as np
import pandas as pd
from measuring import Line, show, timed
from peer_data import cgelab_cells, hosoe_cells, hosoe_sam

import cgeblocks
from cgeblocks_plugins.generated_economy import generate

ONE_OF_EACH = dict.fromkeys(("households", "governments", "partners", "assets"), 1)
ACCOUNTS = {"government": "gov", "investment": "s_i", "rest_of_world": "row", "margins": False}
TRADE = {"sigma_armington": 2.0, "export_rule": "cet", "sigma_cet": 2.0}
CLOSURE = cgelab.Closure(government="saving_rate", foreign_saving_unit="foreign_currency")


def measure() -> list[Line]:
    with tempfile.TemporaryDirectory() as folder:
        return [*_textbook(Path(folder)), _regional(Path(folder))]


def _solved(cells: pd.DataFrame, shock: cgelab.Scenario, **spec: Any) -> Any:
    specification = cgelab.ModelSpec(**ACCOUNTS, **TRADE, **spec)
    economy = cgelab.calibrate(cgelab.SAM.from_long(cells), specification)
    return cgelab.solve_period(economy, scenario=shock, closure=CLOSURE)


def _textbook(folder: Path, goods: int = 200) -> list[Line]:
    sam = hosoe_sam(goods)
    sam.to_csv(folder / "hosoe.csv")
    names, cells = list(sam.index[:goods]), hosoe_cells(sam, goods)
    spec = {"activities": [f"a_{name}" for name in names], "households": ["hh"]}
    spec |= {"commodities": [f"c_{name}" for name in names], "factors": ("f_cap", "f_lab")}
    spec |= {"numeraire_factor": "f_lab", "value_added": "cobb_douglas"}
    spec |= {"tariff_account": "trf", "indirect_tax_account": "idt"}
    shock = cgelab.Scenario(tariff=np.zeros(goods))
    config = {"extends": "stdcge", "data": {"sam": str(folder / "hosoe.csv")}}
    jobs = (lambda: cgeblocks.run(config), lambda: _solved(cells, shock, **spec))
    ours, theirs = zip(*(map(timed, jobs) for _ in range(11)), strict=True)
    results, answer = ours[0][1], theirs[0][1]
    pairs = {"IM": answer.imports, "EXD": answer.exports, "e": answer.exchange_rate}
    gap = max(np.abs(results[n]["no_tariffs"].to_numpy() / v - 1).max() for n, v in pairs.items())
    times = [median(seconds for seconds, _ in runs) for runs in (ours, theirs)]
    return [
        (f"`stdcge` at {goods} goods, against cgelab", "no slower", _ratio(*times)),
        ("Largest relative difference in trade and the exchange rate", "1e-8", f"{gap:.0e}"),
    ]


def _regional(folder: Path, regions: int = 16, sectors: int = 44) -> Line:
    sam = generate(
        regions=regions, industries=sectors, firms=0, detail="simple", density=1.0, **ONE_OF_EACH
    )
    sam.write(folder / "regional.parquet")
    config = {
        "extends": "base",
        "data": {"sam": str(folder / "regional.parquet")},
        "blocks": {
            "dynamics": {},
            "capital": {"mobility": "regional"},
            "labour_commuting": {"market": "full_employment"},
            "trade_armington": {"export_demand": "small_country"},
        },
        "parameters": {"sigma_VA": 1, "sigma_MQ": 2},
        "scenarios": {"cheaper": {"shocks": [{"target": "PWM", "multiply": 0.9}]}},
    }
    ours = median(timed(lambda: cgeblocks.run(config))[0] for _ in range(3))
    cells = cgelab_cells(sam)
    accounts = pd.Series(sorted(set(cells["row"])))
    kinds = {"activities": ":a_", "commodities": ":c_", "households": ":hh", "factors": ":f_"}
    spec: dict[str, Any] = {k: list(accounts[accounts.str.contains(v)]) for k, v in kinds.items()}
    spec |= {"regions": tuple(name.split(":")[0] for name in spec["households"])}
    spec |= {"numeraire_factor": "R01:f_lab", "sigma_va": 1.0, "sigma_interregional": 2.0}
    shock = cgelab.Scenario(world_price=np.full(sectors, 0.9))
    theirs, _ = timed(lambda: _solved(cells, shock, **spec))
    what = f"Calibration and one shock at {sectors} sectors by {regions} regions, against cgelab"
    return what, "30 times faster", _ratio(ours, theirs)


def _ratio(ours: float, theirs: float) -> str:
    return f"{theirs / ours:.3g} times as fast: {ours:.2f} s against {theirs:.2f} s"


if __name__ == "__main__":
    show(measure())
