"""A shocked solution of the invented economy, under the names and indices of the paper."""

import shutil
import tomllib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

import cgeblocks
from cgeblocks_plugins.generated_economy import generate

from .axes import S, along, dense, ratio, swap

CONFIG = Path(__file__).with_name("economy.toml")
RDC, RDM, PUBLIC = "X1", "X2", "J05"
AXIS = {"product": "i", "margin": "ij", "industry": "j", "asset": "a", "region": "z"}
AXIS |= {"origin": "z", "destination": "zj", "government": "agj", "payer": "agj"}
AXIS |= dict.fromkeys(["agent", "household", "firm", "partner"], "ag")
# The model gives these a partner, which is RDM or RDC in the paper.
ONE_PARTNER = {"REX", "PE_FOBR", "PWXR", "LS_RDC", "LD_RDC", "W_RDC"}

# Each free parameter's dimensions and range. None is 1, at which the primal forms do not exist.
DRAWN = {
    "sigma_VA": ("industry", 0.5, 0.9),
    "sigma_XT": ("industry", 1.2, 2.5),
    "sigma_INV": ("industry", 1.2, 2.5),
    "delta": ("industry region", 0.04, 0.08),
    "delta_R": ("", 0.02, 0.04),
    "sigma_M": ("product", 1.2, 3),
    "sigma_X": ("product", 1.2, 3),
    "sigma_XD": ("product partner", 2, 6),
    "sigma_MQ": ("product region", 2, 5),
    "sigma_XQ": ("product region", 2, 5),
    "sigma_REX": ("", 2, 4),
    "sigma_Y": ("product household", 0.6, 1.3),
    "frisch": ("household", -2.5, -1.6),
    "eta": ("", 0.7, 0.9),
    "TCHO_O": ("region", 0.06, 0.12),
    "tcho1": ("region", -0.2, -0.08),
    "sigma_NAV": ("", 0.3, 0.6),
    "a_CAB": ("partner", 0.2, 0.8),
    "n": ("region", 0.005, 0.02),
    "n_LS": ("region", 0.005, 0.02),
    "sh0": ("household", -0.2, -0.1),
    "tr0": ("government", 0.01, 0.02),
    "ttdh0": ("government", -0.2, -0.1),
    "ttdf0": ("firm", 10, 20),
}


class Values:
    """One period of the results, or the benchmark: `v.XST` is a dense array."""

    def __init__(self, results, labels, period=None):
        self._results, self._labels, self._period = results, labels, period

    @property
    def previous(self):
        return Values(self._results, self._labels, self._period - 1)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        series = self._results[name]
        dims = series.index.names[2:]
        if self._period is None:
            series = self._results.benchmark(name)
        else:
            series = series.loc["shocked"].loc[[self._period]]
            series = series.droplevel("period") if dims else series
        axes = [AXIS[dim] for dim in dims]
        if name in ("tr0", "tr1"):
            array = S(dense(series, axes, self._labels), "zj")
        elif name in ONE_PARTNER:
            series = series.droplevel("partner") if len(dims) > 1 else series
            array = dense(series, [a for a in axes if a != "ag"], self._labels, self._absent(name))
        else:
            array = dense(series, axes, self._labels, self._absent(name))
        # The paper gives a transfer's receiver first, and its payer second.
        setattr(self, name, swap(array, "z zj") if name == "TR" else array)
        return getattr(self, name)

    def _absent(self, name):
        return 1.0 if self._results.symbols.kind[name] == "price" else 0.0


def solve(folder):
    """The values of each period, the benchmark, the free parameters and the sets."""
    options = tomllib.loads(CONFIG.read_text())["blocks"]["generated_economy"]
    cells = generate(**options).to_frame()

    def named(*kinds):
        return sorted(set(cells.row[cells.row_kind.isin(kinds)]))

    members = {
        dim: named(dim) for dim in ("industry", "household", "firm", "government", "partner")
    }
    members |= {"product": named("composite"), "region": sorted(set(cells.row_region) - {"SUPRA"})}
    agents, regions = named("household", "firm", "government", "partner"), members["region"]
    labels = {"j": members["industry"], "a": named("asset"), "ag": agents, "agj": agents}
    labels |= dict.fromkeys(["i", "ij"], members["product"])
    labels |= dict.fromkeys(["z", "zj"], (*regions, "SUPRA"))

    free, rows, random = SimpleNamespace(), [], np.random.default_rng(0)
    for name, (dims, low, high) in DRAWN.items():
        sets = [members[dim] for dim in dims.split()]
        index = pd.MultiIndex.from_product(sets, names=dims.split()) if sets else [0]
        values = pd.Series(random.uniform(low, high, len(index)), index, name="value")
        rows.append(
            values.reset_index().drop(columns="index", errors="ignore").assign(parameter=name)
        )
        filler = (low + high) / 2
        setattr(free, name, dense(values, [AXIS[dim] for dim in dims.split()], labels, filler))
    pd.concat(rows).to_csv(folder / "parameters.csv", index=False)
    results = cgeblocks.run(shutil.copy(CONFIG, folder))
    benchmark = Values(results, labels)

    for name, buyer, volume in (
        ("tmrg_DF", "final", benchmark.DF),
        ("tmrg_DIT", "intermediate", benchmark.DIT),
        ("tmrg_X", "export", benchmark.EXD),
        ("tmrg_XR", "reexport", benchmark.REX),
    ):
        keys = {"row": "ij", "col": "i", "col_region": "z"}
        keys |= {"col_detail": "ag"} if buyer == "export" else {}
        paid = cells.query(f"row_kind == 'margin' and col_kind == '{buyer}'").set_index(list(keys))
        spent = dense(paid.value, list(keys.values()), labels)
        with np.errstate(all="ignore"):
            setattr(free, name, ratio(spent / swap(benchmark.PCOMP, "i ij"), volume))
    free.depreciation = cells.query("row_kind == 'saving' and col_kind == 'capital'").value.sum()

    def among(axis, chosen):
        return along(axis, np.isin(labels[axis], chosen))

    upper = cells.query("row_kind == 'government' and row_region == 'SUPRA'").row
    sets = SimpleNamespace(
        H=among("ag", members["household"]),
        F=among("ag", members["firm"]),
        GVT=among("ag", members["government"]),
        GVTSUP=among("ag", upper.to_numpy()),
        ROW=among("ag", members["partner"]),
        RDM=among("ag", RDM),
        RDC=among("ag", RDC),
        PUB=among("j", PUBLIC),
        SUPRA=among("z", "SUPRA"),
        HOME=along("z", labels["z"]) == along("zj", labels["zj"]),
    )
    periods = {period: Values(results, labels, period) for period in results.periods}
    return periods, benchmark, free, sets
