"""Hosoe's standard model against GAMS, and against an independent solver for other shocks."""

import numpy as np
import pandas as pd
import pytest
from oracles.reference import EXAMPLES, assert_agree, by_index, published, shared
from oracles.textbook import solve_textbook

import cgeblocks

SAME = {"Y": "VA", "X": "DI", "Xp": "C", "Xg": "CG", "Xv": "INV", "E": "EXD", "M": "IM", "D": "DD"}
SAME |= {"py": "PVA", "pe": "PE", "pd": "PD", "epsilon": "e", "Sp": "SH", "Sg": "SG"}
SAME |= {"Td": "TDH", "Tz": "TIP", "Tm": "TIM"}


def textbook_values(results, scenario):
    """Our results under the textbook's names, and in its units, in which all prices start at 1."""

    def now(name, scenario=scenario):
        series = results[name].loc[scenario]
        series = series.droplevel("household") if "household" in series.index.names else series
        return pd.Series({key[1:]: value for key, value in by_index(series).items()})

    def before(name):
        return now(name, "baseline")

    found = {theirs: now(ours) for theirs, ours in SAME.items()}
    composite = before("PCOMP")
    for name in ("Xp", "Xg", "Xv", "X"):
        found[name] = found[name] * [composite[good, ""] for good, _ in found[name].index]
    found |= {"Q": now("Q") * composite, "pq": now("PCOMP") / composite}
    found |= {"Z": now("XST") * before("PP"), "pz": now("PP") / before("PP")}
    found |= {"F": pd.concat([now("LD"), now("KD")]), "pf": pd.concat([now("W"), now("RK")])}
    found["pm"] = now("PWM") * now("e").item()
    utility = (found["Xp"] ** now("gamma_LES")).prod()
    values = {(name, *key): v for name, series in found.items() for key, v in series.items()}
    return values | {("UU", "", ""): utility}


def test_against_gams():
    sam = shared("oracles/hosoe-stdcge/sam.csv")
    results = cgeblocks.run({"extends": "stdcge", "data": {"sam": str(sam)}})
    rows = published("hosoe-stdcge/results.csv").set_index(["variable", "index1", "index2"])
    assert_agree(textbook_values(results, "baseline"), rows["base"].to_dict())
    assert_agree(textbook_values(results, "no_tariffs"), rows["sim"].to_dict())
    assert_agree(solve_textbook(sam, 2, 2, "LAB", taum=0), rows["sim"].to_dict())


@pytest.fixture
def four_factors(tmp_path):
    """The example, with its labour and its capital each split in two."""
    sam = pd.read_csv(EXAMPLES / "hosoe-sam.csv", index_col=0, comment="#").astype(float)
    for old, new, shares in (("CAP", "LAND", [0.75, 0, 0.125]), ("LAB", "LAB2", [0.25, 0.5, 0.75])):
        sam[new] = sam.loc[new] = 0.0
        moved = sam.loc[old].iloc[:3] * np.array(shares)
        sam.loc[new, moved.index] = moved
        sam.loc[old, moved.index] -= moved
        sam.loc["HOH", [old, new]] = sam.loc[[old, new]].sum(axis=1)
    sam.to_csv(tmp_path / "sam.csv")
    return tmp_path / "sam.csv"


def test_another_economy_and_other_shocks(four_factors):
    shocks = [
        {"target": "ttip", "where": {"industry": ["MANU"]}, "multiply": 2},
        {"target": "ttim", "multiply": 1.5},
        {"target": "ttdh1", "multiply": 0.7},
        {"target": "CAB", "multiply": 0.5},
        {"target": "KS", "where": {"capital": ["LAND"]}, "multiply": 0.8},
        {"target": "LS", "where": {"labour": ["LAB2"]}, "multiply": 1.1},
        {"target": "PWM", "where": {"product": ["FARM"]}, "multiply": 1.4},
        {"target": "PWX", "where": {"product": ["SERV"]}, "multiply": 0.9},
    ]
    results = cgeblocks.run(
        {
            "extends": "stdcge",
            "data": {"sam": str(four_factors)},
            "parameters": {"sigma_M": 0.7, "sigma_X": 3},
            "scenarios": {"many": {"shocks": shocks}},
        }
    )
    factors = {"tauz": [1, 2, 1], "taum": 1.5, "taud": 0.7, "Sf": 0.5, "FF": [1, 1, 0.8, 1.1]}
    expected = solve_textbook(
        four_factors, 0.7, 3, "LAB", pWm=[1.4, 1, 1], pWe=[1, 1, 0.9], **factors
    )
    assert_agree(textbook_values(results, "many"), expected)
