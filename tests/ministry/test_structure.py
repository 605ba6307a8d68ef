"""Taxes by buyer, categories and regional capital, against simpler models and primal problems."""

import types

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from support import assert_sound, last

import cgeblocks
from cgeblocks import ConfigError, DataError, Payment, Sam, Term, Variable, hookimpl
from cgeblocks_plugins.generated_economy import generate

PLAIN = {"regions": 2, "partners": 1, "products": 5, "households": 3, "capital": 2}
FULL = PLAIN | {"categories": 3, "buyer_taxes": True, "regional_capital": True}
PAYERS = {"category": "household"} | {k: k for k in ("government", "firm", "asset", "inventory")}
SHOCKS = [
    {"target": "ttic_BY", "where": {"government": ["G1"], "product": ["P02"]}, "multiply": 6},
    {"target": "tax_scale", "where": {"tax": ["product_tax"]}, "multiply": 1.2},
    {"target": "PWM", "where": {"product": ["P01"]}, "multiply": 1.4},
    {"target": "TFP", "where": {"region": ["R01"]}, "multiply": 1.1},
]
SIGMA = 0.4


def generated(base, economy, *, blocks=None, **tables):
    return {"extends": base, "blocks": {"generated_economy": economy} | (blocks or {})} | tables


def on_sam(cells, folder, base, **tables):
    Sam(cells).write(folder / "sam.csv")
    return cgeblocks.Model({"extends": base, "data": {"sam": str(folder / "sam.csv")}} | tables)


def assert_same(found, expected, *names):
    for name in names:
        pd.testing.assert_series_equal(last(found, name), last(expected, name), rtol=1e-8)


@pytest.fixture(scope="module")
def model():
    parameters = {"sigma_CAT": SIGMA, "sigma_Y": {"C01": 0.5, "C02": 1.4}}
    economy = FULL | {"absent_households": 1}
    return cgeblocks.Model(generated("megfq-blocks", economy, parameters=parameters))


@pytest.fixture(scope="module")
def results(model):
    return model.solve(SHOCKS)


def spending_and_taxes(cells):
    """By product, buyer and region; the taxes by government first."""
    bought = cells[cells.row_kind == "final"]
    buyers = bought.col_kind.map(PAYERS)
    keys = ["product", "buyer", "region"]
    spending = bought.groupby([bought.row, buyers, bought.row_region]).value.sum()
    taxes = cells[cells.row_kind == "buyer_tax"].set_index(
        ["row", "col", "row_detail", "col_region"]
    )
    return spending.rename_axis(keys), taxes.value.rename_axis(["government", *keys])


@pytest.mark.parametrize("scenario", ["baseline", "shock"])
def test_each_buyer_pays_its_own_rate_on_the_price_with_margins(model, results, scenario):
    sam = (
        generate(**FULL, absent_households=1)
        if scenario == "baseline"
        else model.sam(results, scenario)
    )
    cells = sam.to_frame()
    spending, taxes = spending_and_taxes(cells)
    assert set(taxes.index.unique("buyer")) == set(PAYERS.values())
    # Buyers share the value before tax as they share what they pay without their own taxes.
    costs = cells[(cells.col_kind == "final") & cells.row_kind.isin(["composite", "margin"])]
    net = costs.groupby(["col", "col_region"]).value.sum().rename_axis(["product", "region"])
    common = spending - taxes.groupby(["product", "buyer", "region"]).sum()
    base = common / common.groupby(["product", "region"]).transform("sum") * net
    scale = 1.2 if scenario == "shock" else 1
    rates = scale * last(results, "ttic_BY", scenario)
    for (government, product, buyer, region), paid in taxes.items():
        expected = paid / base.reorder_levels(spending.index.names)[product, buyer, region]
        assert rates[government, product, buyer, region] == pytest.approx(expected, rel=1e-9)
    paid = last(results, "PDF_BY", scenario) * last(results, "DF_BY", scenario)
    np.testing.assert_allclose(paid.reindex(spending.index), spending, rtol=1e-9)


def test_one_rate_for_all_buyers_is_the_common_tax():
    shock = {"where": {"government": ["G1"], "product": ["P01", "P03"]}, "add": 0.15}
    with_block = generated("base", PLAIN, blocks={"buyer_taxes": {}})
    found = cgeblocks.Model(with_block).solve([shock | {"target": "ttic_BY"}])
    expected = cgeblocks.Model(generated("base", PLAIN)).solve([shock | {"target": "ttic_DF"}])
    assert abs(last(expected, "EV_SHARE")).min() > 1e-3
    names = "XST C CG CF INV IT_STK TIC YG PIXCON PIXGVT PIT_A GDP_FD EV"
    assert_same(found, expected, *names.split())


def test_two_cobb_douglas_stages_are_one(tmp_path):
    cells = generate(**PLAIN, categories=3).to_frame()
    upper, lower = (cells[cells[side] == "category"] for side in ("row_kind", "col_kind"))
    lower = lower.assign(
        share=lower.value / lower.groupby(["col", "col_region"]).value.transform("sum")
    )
    lower = lower[["row", "col", "col_region", "share"]].set_axis(
        ["product", "row", "row_region", "share"], axis=1
    )
    direct = upper.merge(lower)
    direct = direct.assign(
        row_kind="final", row=direct["product"], value=direct.value * direct.share
    )
    flat = pd.concat(
        [cells[(cells.row_kind != "category") & (cells.col_kind != "category")], direct]
    )
    no_minimum = {"frisch": -1.0}
    expected = on_sam(flat, tmp_path, "base", parameters=no_minimum).solve(SHOCKS[1:])
    blocks = {"consumption_categories": {}, "households": {"demand": "categories"}}
    found = on_sam(cells, tmp_path, "base", parameters=no_minimum, blocks=blocks).solve(SHOCKS[1:])
    assert_same(found, expected, "XST", "C", "PIXCON", "EV", "CV")


def test_a_household_maximises_its_nested_utility_and_ev_is_the_money_that_matches_it(results):
    household, region = "H2", "R01"
    cells = generate(**FULL, absent_households=1).to_frame()
    cells = cells[cells.col_region == region]
    budget = cells[(cells.row_kind == "category") & (cells.col == household)].set_index("row").value
    bridge = cells[cells.col_kind == "category"].set_index(["col", "row"]).value
    shares = (bridge / bridge.groupby("col").transform("sum")).to_numpy()
    category = budget.index.get_indexer(bridge.index.get_level_values("col"))
    before = shares * budget.to_numpy()[category]
    marginal = budget.to_numpy() * [0.5, 1.4, 1.0]
    marginal /= marginal.sum()
    minimum = budget.to_numpy() - marginal * budget.sum() / 1.5
    power = 1 - 1 / SIGMA

    def utility(logs):
        """Of each purchase, in logarithms of its benchmark."""
        bundles = budget.to_numpy() * np.bincount(category, shares * np.exp(power * logs)) ** (
            1 / power
        )
        return marginal @ np.log(np.maximum(bundles - minimum, 1e-9))

    def solved(objective, constraint):
        found = minimize(
            objective,
            np.zeros(len(shares)),
            method="SLSQP",
            constraints={"type": "eq", "fun": constraint},
            options={"ftol": 1e-14, "maxiter": 500},
        )
        assert found.success
        return found.x

    def own(name, scenario="shock"):
        return last(results, name, scenario).xs(("household", region), level=("buyer", "region"))

    growth = (own("PDF_BY") / own("PDF_BY", "baseline"))[bridge.index.get_level_values("row")]
    assert growth.max() / growth.min() > 1.1
    income = last(results, "CTH")[household, region]
    best = solved(
        lambda x: -utility(x), lambda x: before * growth.to_numpy() @ np.exp(x) / income - 1
    )
    by_product = pd.Series(before * np.exp(best), bridge.index).groupby("row").sum()
    consumed = last(results, "C").xs((household, region), level=("household", "region"))
    np.testing.assert_allclose(consumed * own("PDF_BY", "baseline"), by_product, rtol=1e-5)
    cheapest = solved(
        lambda x: before @ np.exp(x) / budget.sum(), lambda x: utility(x) - utility(best)
    )
    expected = before @ np.exp(cheapest) - budget.sum()
    assert last(results, "EV")[household, region] == pytest.approx(expected, rel=1e-7)


def test_regional_rents_go_to_the_owners_of_that_region(tmp_path):
    cells = generate(**PLAIN | {"firms": 2, "capital": 1}, regional_capital=True).to_frame()
    # Each firm trades its claim on one region for the other's, and saves the difference.
    owned = (cells.row_kind == "firm") & (cells.col_kind == "capital")
    held = cells[owned].groupby("row").value.sum()
    cells.loc[owned, "row"] = cells.col_region.map({"R01": "F1", "R02": "F2"})
    gained = cells[owned].groupby("row").value.sum() - held
    saved = (cells.row_kind == "saving") & (cells.col_kind == "firm")
    cells.loc[saved, "value"] += cells.col.map(gained)
    model = on_sam(cells, tmp_path, "base", blocks={"capital": {"income": "regional"}})
    results = model.solve(SHOCKS[3:])

    def growth(amounts):
        return (amounts("shock") / amounts("baseline")).to_numpy()

    rents = growth(
        lambda s: (last(results, "R", s) * last(results, "KD", s)).groupby("region").sum()
    )
    assert abs(rents[0] - rents[1]) > 0.01
    np.testing.assert_allclose(growth(lambda s: last(results, "YFK", s)), rents, rtol=1e-10)


def test_it_is_sound_over_time_with_a_strangers_tax_per_unit():
    def paid(m):
        return (m.duty * m.DF).expand(government="G1")

    @hookimpl
    def equations():
        yield Variable("duty[product, region]", "", "price", lambda m: m.DF.filled(0), fixed=True)
        yield Term("PDF", lambda m: m.duty)
        yield Term("TIC", paid)
        tax = "product_tax[government, region]"
        yield Payment(tax, "final[product, region]", paid)
        yield Payment("government[government, region]", tax, lambda m: paid(m).sum("product"))

    config = generated(
        "megfq-blocks", FULL, blocks={"dynamics": {}, "duty": {}}, time={"periods": [1, 3]}
    )
    model = cgeblocks.Model(config, blocks={"duty": types.SimpleNamespace(equations=equations)})
    assert_sound(model)
    results = model.solve([{"target": "duty", "where": {"product": ["P01"]}, "set": 0.2}])
    assert (last(results, "DF_BY") < last(results, "DF_BY", "baseline"))["P01", "household"].all()
    np.testing.assert_allclose(last(results, "GDP_FD"), last(results, "GDP_IB"), rtol=1e-9)


@pytest.mark.parametrize(
    ("economy", "blocks", "message"),
    [
        ({"categories": 2}, {"consumption_categories": {}}, 'needs demand = "categories"'),
        ({"categories": 2}, {"households": {"demand": "categories"}}, "blocks.consumption_categ"),
        ({}, {"consumption_categories": {}, "households": {"demand": "categories"}}, "no account"),
        ({"buyer_taxes": True}, {}, "no enabled block takes the payment to buyer_tax"),
        ({"regional_capital": True}, {}, 'income = "regional"'),
        ({}, {"capital": {"income": "regional"}}, 'income = "pooled"'),
    ],
)
def test_blocks_that_do_not_fit_the_sam_are_named(economy, blocks, message):
    with pytest.raises(cgeblocks.CgeError, match=message):
        cgeblocks.Model(generated("base", PLAIN | economy, blocks=blocks))


@pytest.mark.parametrize(
    ("firms", "detail", "message"),
    [(1, "households", "not 'households'.*household"), (0, "firm", "leaves nothing")],
)
def test_a_tax_on_an_unknown_or_absent_buyer_is_refused(tmp_path, firms, detail, message):
    cells = generate(**FULL, firms=firms).to_frame()
    details = ["row_detail", "col_detail"]
    cells[details] = cells[details].replace("household", detail)
    with pytest.raises(DataError, match=message):
        on_sam(cells, tmp_path, "megfq-blocks")


@pytest.mark.parametrize("regions", [1, 3])
def test_the_generator_splits_accounts_and_keeps_the_totals(regions):
    economy = PLAIN | {"regions": regions}
    plain = generate(**economy).totals().receipts
    split = generate(**FULL | economy | {"categories": 8, "absent_households": 1}).totals()
    np.testing.assert_allclose(split.receipts, split.spending, rtol=1e-12, atol=1e-9)
    for kind in ("industry", "final", "government"):
        pd.testing.assert_series_equal(split.receipts[kind], plain[kind], rtol=1e-12)
    assert len(split.loc["category"]) == 8 * regions
    assert len(split.loc["household"]) == 3 * regions - 1
    assert len(split.loc["capital"]) == 2 * regions


@pytest.mark.parametrize(
    "options", [{"absent_households": 2}, {"buyer_taxes": True, "detail": "simple"}]
)
def test_the_generator_refuses_what_it_cannot_split(options):
    with pytest.raises(ConfigError, match=next(iter(options))):
        generate(**options)


@pytest.mark.parametrize(
    "options",
    [{"regions": 100_000}, {"categories": 10**9}, {"households": 20_000, "labour": 20_000}],
)
def test_the_generator_refuses_an_absurd_size_with_the_memory_that_it_needs(options):
    with pytest.raises(ConfigError, match=r"need about [\d,]+ GB"):
        generate(**options)
