"""`regionalise` on a SAM small enough to follow by hand, and on generated ones with random keys."""

import warnings
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from cgeblocks import CgeWarning, DataError, Model, Sam
from cgeblocks_plugins.generated_economy import generate
from cgeblocks_plugins.sam_tools.regional import (
    aggregate_attractiveness,
    attractiveness,
    distances,
    regionalise,
)

CELL = ["row_kind", "row", "row_detail", "col_kind", "col", "col_detail"]
TWO = ["N", "S"]
# Each chain lists accounts that pay the next one the amount in front.
ONE_GOOD = [
    "100 composite:G product:G industry:G",
    "60 industry:G labour workforce household:H",
    "40 industry:G capital household:H",
    "100 household:H final:G composite:G",
]


def sam_of(*chains):
    rows = []
    for chain in chains:
        value, *names = chain.split()
        accounts = [[*name.split(":"), "", ""][:3] for name in names]
        rows += [[*to, *by, float(value)] for by, to in pairwise(accounts)]
    return Sam(pd.DataFrame(rows, columns=[*CELL, "value"]))


def keys_of(regions=TWO, **keys):
    rows = [
        (*[*key.split("__"), ""][:2], region, value)
        for key, values in keys.items()
        for region, value in zip(regions, values, strict=True)
    ]
    return pd.DataFrame(rows, columns=["key", "name", "region", "value"])


def pairs(rows, places=TWO):
    return pd.DataFrame(rows, places, places, float)


def flows(sam, to, by):
    cells = sam.to_frame().query("row_kind == @to and col_kind == @by")
    return cells.pivot_table("value", "row_region", "col_region", "sum", fill_value=0)


def assert_sound(regional, national):
    totals = regional.totals()
    assert ((totals["receipts"] - totals["spending"]).abs() <= 1e-12 * totals["turnover"]).all()
    cells, whole = regional.to_frame(), national.to_frame().set_index(CELL)["value"]
    between_tiers = (cells["row_kind"] == "government") & (cells["col_kind"] == "government")
    cells = cells[~(between_tiers & (cells["row"] == cells["col"]))]
    found, wanted = cells.groupby(CELL)["value"].sum().align(whole, fill_value=0.0)
    assert_allclose(found, wanted, rtol=1e-11, atol=1e-13 * whole.abs().max())
    net = cells["col_kind"].str.endswith("_tax") | (cells["row_kind"] == "inventory")
    net |= (cells["col_kind"] == "government") & (cells["row_kind"] == "saving")
    gross = cells[~net].join(whole.rename("national"), on=CELL)
    assert (gross["value"] * gross["national"] > 0).all()


def test_the_regional_balance_method_trades_only_the_surplus():
    sam = regionalise(sam_of(*ONE_GOOD), keys_of(industry=(7, 3), household=(1, 1)))
    assert_allclose(flows(sam, "product", "composite"), [[50, 20], [0, 30]])
    assert_allclose(flows(sam, "household", "workforce"), [[42, 0], [0, 18]])
    assert_allclose(flows(sam, "household", "capital"), [[8], [32]])


def test_gravity_hauls_both_ways():
    # Two like regions buy at home and away in the ratio of τ: 10^-1.5 × 2 to 40^-1.5, or 16 to 1.
    pull = attractiveness(pairs([[10, 40], [40, 10]]), 2.5, local_preference=np.log(2))
    national, keys = sam_of(*ONE_GOOD), keys_of(industry=(1, 1))
    sam = regionalise(national, keys, attractiveness=pull)
    assert_allclose(flows(sam, "product", "composite"), np.array([[16, 1], [1, 16]]) * 50 / 17)
    sam = regionalise(national, keys, attractiveness=pull, local_products=["G"])
    assert_allclose(flows(sam, "product", "composite"), [[50, 0], [0, 50]])


def test_gravity_with_partners_solves_the_papers_resistance_equations():
    trade = ["30 partner:W export:G:W product:G industry:G capital household:H final:G"]
    national = sam_of(*ONE_GOOD, *trade, "30 final:G composite:G import:G:W partner:W")
    tau = np.array([[9, 2, 3], [1, 7, 0.5], [4, 1, 0]])
    keys = keys_of(industry=(70, 60), household=(50, 80))
    sam = regionalise(national, keys, attractiveness=pairs(tau, [*TWO, "W"]))
    supply, demand, inward = np.array([70, 60, 30]), np.array([50, 80, 30]), np.ones(3)
    for _ in range(500):
        outward = tau @ (demand / inward)
        inward = (supply / outward) @ tau
    expected = np.outer(supply / outward, demand / inward) * tau
    assert_allclose(flows(sam, "product", "composite"), expected[:2, :2])
    assert_allclose(np.diag(flows(sam, "product", "export")), expected[:2, 2])
    assert_allclose(np.diag(flows(sam, "import", "composite")), expected[2, :2])


def test_commuting_keeps_the_odds_of_the_counts():
    national, counts = sam_of(*ONE_GOOD), pairs([[300, 100], [100, 300]])
    sam = regionalise(national, keys_of(industry=(2, 1)), commuting=counts)
    assert_allclose(flows(sam, "workforce", "labour"), [[30, 5], [10, 15]])
    # With x working in N and living there, x (x - 10) = 9 (30 - x) (40 - x).
    x = (620 - np.sqrt(620**2 - 32 * 10800)) / 16
    sam = regionalise(national, keys_of(industry=(2, 1), wages=(1, 1)), commuting=counts)
    assert_allclose(flows(sam, "workforce", "labour"), [[x, 30 - x], [40 - x, x - 10]])


def test_keys_that_contradict_each_other_are_reported():
    national = sam_of(*ONE_GOOD)
    with pytest.warns(CgeWarning, match="zeros in the commuting table"):
        sam = regionalise(national, keys_of(industry=(2, 1), wages=(1, 1)))
    assert_allclose(flows(sam, "workforce", "labour"), [[30, 0], [10, 20]])
    with pytest.warns(CgeWarning, match=r"'household' of 'H' gives '[NS]' [19]0.0%"):
        assert_sound(regionalise(national, keys_of(industry=(9, 1), household=(1, 9))), national)


def test_negligible_flows_are_dropped():
    national, keys = sam_of(*ONE_GOOD), keys_of(industry=(7, 3), household=(1, 1))
    sam = regionalise(national, keys, attractiveness=pairs([[1, 1e-3], [1e-3, 1]]))
    assert_allclose(flows(sam, "product", "composite"), [[50, 20], [0, 30]])
    sam = regionalise(national, keys_of(industry=(1, 1), household=(1, 1 + 1e-8)))
    assert_allclose(flows(sam, "product", "composite"), [[50, 0], [0, 50]], rtol=1e-7)
    assert_sound(sam, national)


TAXED = [
    *ONE_GOOD,
    "10 industry:G capital firm:F income_tax:FED government:FED government:TOWN final:G",
    "10 final:G composite:G product:G industry:G",
    "6 household:H income_tax:FED government:FED household:H",
]


def test_only_consolidated_governments_have_a_supra_account():
    national = sam_of(*TAXED)
    sam = regionalise(national, keys_of(industry=(2, 1)), consolidated=["FED"])
    assert_sound(sam, national)
    accounts = sam.totals()["receipts"]
    assert list(accounts["government", "TOWN", ""].index) == TWO
    assert_allclose(accounts["income_tax", "FED", ""][[*TWO, "SUPRA"]], [4, 2, 10])
    balances = sam.to_frame().query("row == col == 'FED' and col_kind == 'government'")
    assert_allclose(balances["value"], [-20 / 3, -10 / 3])
    with pytest.raises(DataError, match="'FED' taxes an account that has no region"):
        regionalise(national, keys_of(industry=(2, 1)), consolidated=[])


def awkward_sam(stocks):
    """Exports by industry, tax and margin below the Armington nest, no investing industries."""
    return sam_of(
        *ONE_GOOD,
        "20 partner:W export:M:W industry:M labour:skilled workforce:skilled household:R saving",
        "20 saving asset final:M composite:M import:M:W partner:W",
        "30 industry:G intermediate:M composite:M product:M industry:M capital household:H",
        "30 household:H final:G composite:G product:G industry:G",
        "4 composite:M product_tax:GOV government:GOV household:R final:M composite:M",
        "3 composite:M margin:G composite:G product:G industry:G capital household:R final:M",
        "3 final:M composite:M",
        f"{stocks} saving inventory final:M composite:M product:M industry:M capital saving",
        "-5 industry:M intermediate:G composite:G import:G:W partner:W saving",
        "15 saving asset final:G composite:G import:G:W partner:W saving",
        "5 industry:M capital saving",
    )


def random_inputs(national, seed):
    draw, regions = np.random.default_rng(seed), list("ABCD")
    names = national.to_frame().groupby("row_kind")["row"].unique()
    kinds = {"industry": "industry", "household": "household", "wages": "workforce"}
    kinds |= {"wages_abroad": "partner", "public_consumption": "final", "investment": "asset"}
    keys = {
        f"{key}__{name}": draw.permutation([0, 1, 1, 1]) * draw.lognormal(0, 2, 4)
        for key, kind in kinds.items()
        if key == "industry" or draw.random() < 0.6
        for name in names.get(kind, [])
    }
    places = regions + list(names["partner"]) * (seed % 3 == 1)
    points = pd.DataFrame(draw.uniform(40, 50, (len(places), 2)), places, ["latitude", "longitude"])
    counts = pairs(draw.random((4, 4)) * (draw.random((4, 4)) < 0.5), regions)
    return {
        "keys": keys_of(regions, **keys),
        "attractiveness": attractiveness(distances(points), 3.5, 1) if seed % 3 else None,
        "commuting": counts if seed % 2 else None,
    }


@pytest.mark.parametrize("seed", range(12))
def test_totals_balance_and_signs_hold_whatever_the_keys(seed):
    options = {"labour": 2, "capital": 2, "factor_taxes": True, "awkward": seed > 3}
    generated = generate(regions=1, seed=seed, products=5, **options)
    national = generated if seed < 8 else awkward_sam([8, -8, -27, -29][seed - 8])
    with warnings.catch_warnings(action="ignore", category=CgeWarning):
        assert_sound(regionalise(national, **random_inputs(national, seed)), national)


def test_a_negative_input_that_outweighs_a_regions_demand_keeps_its_sign():
    national = sam_of(
        *ONE_GOOD,
        "20 industry:M capital household:H final:M composite:M product:M industry:M",
        "-5 industry:M intermediate:G composite:G product:G industry:G capital",
        "5 industry:M capital",
    )
    keys = keys_of(industry__G=(1, 0), industry__M=(1, 1), household=(99, 1))
    assert_sound(regionalise(national, keys), national)


@pytest.mark.parametrize("stocks", [-10, -12])
def test_final_demand_that_stocks_meet_stays_where_the_product_has_a_market(stocks, tmp_path):
    national = sam_of(
        *ONE_GOOD,
        "20 partner:W export:G:W product:G industry:G capital household:H saving",
        "25 saving asset final:G composite:G import:G:W partner:W",
        "5 partner:W saving",
        "10 industry:M labour workforce household:H final:M composite:M product:M industry:M",
        "30 industry:G intermediate:M composite:M product:M industry:M capital household:H",
        "30 household:H final:G composite:G product:G industry:G",
        f"{stocks} saving inventory final:M composite:M product:M industry:M capital household:H",
        f"{stocks} household:H saving",
    )
    with pytest.warns(CgeWarning, match="meets all final demand for 'M'"):
        sam = regionalise(national, keys_of(industry__G=(1, 0), industry__M=(1, 1)))
    assert_sound(sam, national)
    assert_allclose(sam.totals()["turnover"]["final", "M", ""], [10 - stocks])
    sam.write(file := tmp_path / "sam.csv")
    model = Model({"extends": "base", "data": {"sam": str(file)}})
    assert all(check.passed for check in model.check())


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (keys_of(industry=(1, -1)), {}, "'industry' is -1 in 'S'"),
        (keys_of(industry=(1, np.nan)), {}, "'industry' is nan in 'S'"),
        (keys_of(industry=(0, 0)), {}, "zero everywhere"),
        (keys_of(industry=(1, 1), housold=(1, 1)), {}, "Did you mean 'household'"),
        (keys_of(industry__X=(1, 1)), {}, "'X' is not a name that the key 'industry' takes"),
        (keys_of(household=(1, 1)), {}, "must include `industry`"),
        (keys_of(["N", "N"], industry=(1, 1)), {}, "twice for 'N'"),
        (keys_of(["N", "Total"], industry=(1, 1)), {}, "region 'Total'"),
        (keys_of(industry=(1, 1)), {"commuting": pairs([[1]], ["N"])}, "no row for 'S'"),
        (keys_of(industry=(1, 1)), {"consolidated": ["FED"]}, "'FED' is not a government"),
        (keys_of(industry=(1, 1)), {"local_products": ["X"]}, "'X' is not a product"),
    ],
)
def test_bad_keys_are_named(keys, options, message):
    with pytest.raises(DataError, match=message):
        regionalise(sam_of(*ONE_GOOD), keys, **options)


def test_unsuitable_sams_are_refused():
    keys = keys_of(industry=(1, 1))
    with pytest.raises(DataError, match=r"does not balance.*sam balance"):
        regionalise(sam_of(*ONE_GOOD, "1 capital household:H"), keys)
    with pytest.raises(DataError, match="already has regions"):
        regionalise(regionalise(sam_of(*ONE_GOOD), keys), keys)
    with pytest.raises(DataError, match="no row for 'M'"):
        regionalise(awkward_sam(0), keys_of(industry__G=(1, 1)))


def test_distances_are_great_circles():
    points = pd.DataFrame({"latitude": [0, 90], "longitude": [10, 77], "area": [9 * np.pi, None]})
    quarter = np.pi / 2 * 6371
    assert_allclose(distances(points), [[2, quarter], [quarter, quarter / 4]])


def test_only_the_distance_within_a_place_may_be_left_at_zero():
    with pytest.warns(CgeWarning, match="No distance is given within 'N', so"):
        found = attractiveness(pairs([[0, 16], [16, 9]]), 1.5, local_preference=np.log(3))
    assert_allclose(found, [[3 / 2, 1 / 4], [1 / 4, 3 / 3]])
    with pytest.raises(DataError, match="from 'N' to 'S' is zero"):
        attractiveness(pairs([[1, 0], [4, 1]]))


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (keys_of(industry=(1, 1), investment=(1, 2)), {}, "no flow for these keys.*'investment'"),
        (keys_of([*TWO, "All"], industry=(1, 2, 3)), {}, "'All' is the sum of the other"),
        (keys_of(industry=(1, 1)), {"commuting": pairs([[0, 1], [1, 0]])}, "nobody works where"),
    ],
)
def test_doubtful_keys_are_pointed_out(keys, options, message):
    with pytest.warns(CgeWarning, match=message):
        regionalise(sam_of(*ONE_GOOD), keys, **options)


def test_aggregated_attractiveness_reproduces_the_flows_between_places():
    places, tau = list("abc"), np.array([[5.0, 2, 1], [2, 4, 3], [1, 3, 8]])
    weights = pd.DataFrame([[30, 0], [10, 10], [0, 50]], places, TWO, float)
    people, between = weights.sum(axis=1).to_numpy(), tau.copy()
    for _ in range(200):
        between *= (people / between.sum(axis=1))[:, None]
        between *= people / between.sum(axis=0)
    share = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    pull = aggregate_attractiveness(pairs(tau, places), weights)
    sam = regionalise(sam_of(*ONE_GOOD), keys_of(industry=(40, 60)), attractiveness=pull)
    assert_allclose(flows(sam, "product", "composite"), share.T @ between @ share)
