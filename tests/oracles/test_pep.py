"""PEP-1-1 and PEP-1-t against the output of their authors' GAMS programs."""

import shutil

import pandas as pd
import pytest
from oracles.reference import EXAMPLES, assert_agree, by_index, published, shared

import cgeblocks

WORKBOOKS = ("data/sams/pep-1-1/SAM-V2_0.xls", "data/sams/pep-1-1/VAL_PAR.xlsx")
# Prices that GAMS carries for flows that do not exist.
PLACEHOLDERS = {
    *((name, "othind", "") for name in ("PD", "PL")),
    *((name, "adm", "") for name in ("PM", "PE", "PE_FOB", "PWM", "PWX")),
    *((name, "cap", "adm") for name in ("R", "RTI")),
    *((name, "land", industry) for name in ("R", "RTI") for industry in ("ser", "adm")),
    ("WTI", "sk", "ind"),
    ("WTI", "usk", "ser"),
}
# Coefficients that do not depend on the form in which a CES is written.
COEFFICIENTS = "aij io v gamma_GVT gamma_INV gamma_LES lambda_RK lambda_TR lambda_WL tmrg tmrg_X"


def run(model, files, **parameters):
    data = {"sam": str(shared(files[0])), "parameters": str(shared(files[1]))}
    return cgeblocks.run({"extends": model, "data": data, "parameters": parameters})


def tables(model):
    return f"oracles/{model}/sam.csv", f"oracles/{model}/parameters.csv"


def values(results, names):
    return {
        (scenario, name, *key): value
        for name in set(names)
        for scenario in results.scenarios
        for key, value in by_index(results[name].loc[scenario]).items()
    }


@pytest.mark.parametrize("files", [tables("pep-1-1"), WORKBOOKS], ids=["csv", "workbooks"])
def test_pep_1_1(files):
    results = run("pep-1-1", files)
    (period,) = results.periods
    rows = published("pep-1-1/results.csv")
    gams = {
        (scenario, name, period, first, second): value
        for name, first, second, base, sim in rows.to_numpy()
        if (name, first, second) not in PLACEHOLDERS
        for scenario, value in (("baseline", base), ("lower_export_taxes", sim))
    }
    assert len(gams) == 2 * (len(rows) - len(PLACEHOLDERS))
    ours = values(results, rows.variable)
    assert_agree(ours, gams)
    # GAMS leaves out what is zero.
    assert not [key for key, value in ours.items() if value and key not in gams]

    rows = published("pep-1-1/calibrated.csv")
    rows = rows[rows.parameter.isin(COEFFICIENTS.split())].to_numpy()
    gams = {("baseline", name, period, first, second): v for name, first, second, v in rows}
    assert_agree(values(results, COEFFICIENTS.split()), gams)


@pytest.mark.parametrize(
    ("files", "parameters"),
    [(tables("pep-1-t"), {}), (WORKBOOKS, {"n": 0.03, "delta": {"cap": 0.03, "land": 0}})],
    ids=["csv", "workbooks"],
)
def test_pep_1_t(files, parameters):
    results = run("pep-1-t", files, **parameters)
    rows = published("pep-1-t/results.csv")
    gams = {
        (scenario, name, period, first, second): value
        for name, first, second, period, bau, sim in rows.to_numpy()
        for scenario, value in (("baseline", bau), ("free_trade", sim))
    }
    for name, first, second, value in published("pep-1-t/calibrated.csv").to_numpy():
        if name == "phi":
            gams["baseline", name, 1, first, second] = value
    assert_agree(values(results, [*rows.variable, "phi"]), gams)


def test_pep_1_t_with_public_capital_intercepts_and_changing_growth(tmp_path):
    """What PEP's example lacks, against the closed forms of its calibration and steady state."""
    file = tmp_path / "parameters.csv"
    lines = ["parameter,index1,index2,value", "n,1,,0.02", "n,2,,0.02", "n,3,,0.05", "IR0,,,0.06"]
    lines += ["delta,machines,,0.07", "delta,soil,,0.01"]
    lines += ["sh0,rural,,-30", "tr0,urban,,5", "ttdh0,urban,,-40", "ttdf0,firm,,12"]
    file.write_text("\n".join(lines))
    results = cgeblocks.run(
        {"extends": "pep-1-t", "data": {"parameters": str(file)}, "time": {"periods": [1, 4]}}
    )
    sam = pd.read_csv(EXAMPLES / "pep-sam.csv", comment="#")
    rents = sam.query("row_group == 'K'").set_index(["row", "col"]).value
    delta = rents.index.get_level_values(0).map({"machines": 0.07, "soil": 0.01}).to_numpy()
    spending = sam.query("row_group == 'I' and col == 'inv'").value.sum()
    alpha = (rents * (0.02 + delta) / (0.06 + delta)).sum() / spending
    stock = rents / (alpha * (0.06 + delta))
    public = 0.09 * stock["machines", "adm"]

    expected = {}
    for period, pop in enumerate([1, 1.02, 1.02**2, 1.02**2 * 1.05], start=1):
        expected["free_trade", "IND", period, "machines", "adm"] = public * pop
        if period < 4:
            expected |= {("baseline", "KD", period, *key): v * pop for key, v in stock.items()}
            for name, value in (("IT_PUB", public * pop), ("IR", 0.06), ("PIXCON", 1)):
                expected["baseline", name, period, "", ""] = value
    assert_agree(values(results, [key[1] for key in expected]), expected)


def test_the_examples_serve_as_a_users_own_files(tmp_path):
    data = {
        key: str(shutil.copy(EXAMPLES / f"pep-{key}.csv", tmp_path))
        for key in ("sam", "parameters")
    }
    results = cgeblocks.run({"extends": "pep-1-1", "data": data})
    assert results.benchmark("sigma_VA")["farms"] == 0.7
