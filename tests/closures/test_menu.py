"""Every entry of the closure menu passes the check, and holds what it says that it holds."""

import random

import numpy as np
import pytest
from support import CHEAPER_IMPORTS, assert_sound, gap, invented, last

import cgeblocks
from cgeblocks._config.merging import shipped_names


def still(results, name):
    assert np.max(gap(results, name)) < 1e-9


def moves(results, name):
    assert np.max(gap(results, name)) > 1e-5


def wage_curve(r):
    wage, rate = (last(r, n) / r.benchmark(n) for n in ("W_REAL", "TCHO"))
    np.testing.assert_allclose(wage, rate**-0.1, rtol=1e-9)
    moves(r, "TCHO")


def full_employment(r):
    outside = 0 if r["LD_RDC"].empty else last(r, "LD_RDC").sum()
    jobs = last(r, "LD").sum() + outside
    assert jobs == pytest.approx(last(r, "LS").sum(), rel=1e-9)
    moves(r, "W_REAL")


def fixed_real_wage(r):
    still(r, "W_REAL")
    moves(r, "TCHO")


def province_wide(r):
    full_employment(r)
    assert np.ptp(last(r, "W")) < 1e-10
    moves(r, "EMPLOYMENT")


def commuting_off(r):
    assert all(origin == destination for origin, destination in r.benchmark("LS_NAV").index)
    assert r["LS_RDC"].empty


def rents_in_line(*levels):
    def holds(r):
        growth = last(r, "R") / r.benchmark("R")
        groups = growth.groupby(list(levels)) if levels else growth.groupby(lambda _: 0)
        assert (groups.max() - groups.min()).max() < 1e-9
        first = r["KD"].loc["shock", 1]
        assert np.abs(first / r.benchmark("KD") - 1).max() > 1e-4
        assert first.sum() == pytest.approx(r.benchmark("KD").sum(), rel=1e-9)

    return holds


def capital_fixed(r):
    np.testing.assert_allclose(r["KD"].loc["shock", 1], r.benchmark("KD"))
    moves(r, "R")


def investment_driven(r):
    still(r, "GFCF_REAL")
    assert abs(last(r, "sh1_shift") - last(r, "sh1_shift", "baseline")) > 1e-5


def balance_held(by, cell):
    def holds(r):
        in_units = last(r, "SGT")["G1"] / last(r, "UNIT")
        assert in_units == pytest.approx(r.benchmark("SGT")["G1"], rel=1e-8)
        assert abs(last(r, by)[cell] - last(r, by, "baseline")[cell]) > 1e-6

    return holds


def account_fixed(r):
    np.testing.assert_allclose(last(r, "CAB") / last(r, "UNIT"), r.benchmark("CAB"), rtol=1e-9)


def account_follows_gdp(r):
    shares = last(r, "CAB") / last(r, "GDP_BP")["SUPRA"]
    np.testing.assert_allclose(shares, r.benchmark("CAB") / r.benchmark("GDP_BP")["SUPRA"])


def exchange_rate_fixed(r):
    np.testing.assert_allclose(last(r, "e") / last(r, "UNIT"), 1.0, rtol=1e-9)
    moves(r, "CAB")


def one_peg(r):
    assert last(r, "e")["X2"] == pytest.approx(last(r, "e")["X1"], rel=1e-9)
    assert gap(r, "CAB")["X2"] > 1e-5


def small_country(r):
    np.testing.assert_allclose(last(r, "PE_FOB") / last(r, "e"), last(r, "PWX"), rtol=1e-9)
    moves(r, "EXD")


def finite_demand(r):
    price = last(r, "e") * last(r, "PWX") / last(r, "PE_FOB")
    demand = r.benchmark("EXD") * last(r, "pop")["SUPRA"] * price**2
    np.testing.assert_allclose(last(r, "EXD"), demand, rtol=1e-9)


def numeraire(name, cell):
    def holds(r):
        assert last(r, name)[cell] == pytest.approx(1.0, abs=1e-10)

    return holds


def balance(means):
    return {"blocks.government.balance.G1": means}


# Each entry is an overlay's name, or the keys to set where the overlay has Quebec's labels.
MENU = {
    "labour": {
        "wage-curve": (None, wage_curve),
        "full-employment": (None, full_employment),
        "fixed-real-wage": (None, fixed_real_wage),
        "province-wide-labour": (None, province_wide),
    },
    "commuting": {
        "commuting-on": (None, lambda r: moves(r, "LS_NAV" if "beta_NAV" in r else "LD")),
        "commuting-fixed": (None, lambda r: still(r, "LS_NAV")),
        "commuting-off": (None, commuting_off),
    },
    "capital": {
        "capital-fixed": (None, capital_fixed),
        "capital-regional": (None, rents_in_line("region")),
        "capital-mobile": (None, rents_in_line()),
    },
    "saving": {
        "saving-driven": (None, lambda r: (still(r, "sh1"), moves(r, "GFCF_REAL"))),
        "investment-driven": (None, investment_driven),
    },
    "government": {
        "balance-free": (None, lambda r: moves(r, "SGT")),
        "balance-by-lump-sum": (None, balance_held("TLS", "G1")),
        "balance-by-income-tax": (
            balance("income_tax"),
            balance_held("tax_scale", ("income_tax", "G1")),
        ),
        "balance-by-product-tax": (
            balance("product_tax"),
            balance_held("tax_scale", ("product_tax", "G1")),
        ),
        "balance-by-spending": (balance("spending"), balance_held("G_scale", "G1")),
    },
    "partners": {
        "current-account-fixed": (None, account_fixed),
        "current-account-gdp-share": (None, account_follows_gdp),
        "fixed-exchange-rate": (None, exchange_rate_fixed),
        "one peg": ({"blocks.trade_armington.current_account.X2": "free"}, one_peg),
    },
    "exports": {
        "finite-export-demand": (None, finite_demand),
        "small-country": (None, small_country),
    },
    "numeraire": {
        "numeraire-exchange-rate": ({"closure.numeraire": "e[X2]"}, numeraire("e", "X2")),
        "numeraire-cpi": (None, numeraire("PIXCON", "SUPRA")),
        "numeraire-gdp-deflator": (None, numeraire("PIXGDP", "SUPRA")),
        "numeraire-wage": ({"closure.numeraire": "W[R01]"}, numeraire("W", "R01")),
    },
}
ENTRIES = {name: entry for group in MENU.values() for name, entry in group.items()}
_chance = random.Random(2011)
COMBINATIONS = [[_chance.choice(list(group)) for group in MENU.values()] for _ in range(8)]


def model_with(names):
    overlays = [f"closures/{name}" for name in names if ENTRIES[name][0] is None]
    keys = {key: value for name in names for key, value in (ENTRIES[name][0] or {}).items()}
    return cgeblocks.Model(invented(*overlays), keys)


@pytest.mark.parametrize("names", [[name] for name in ENTRIES] + COMBINATIONS, ids="+".join)
def test_a_closure_is_sound_and_holds_its_promise(names):
    model = model_with(names)
    assert_sound(model)
    results = model.solve(CHEAPER_IMPORTS)
    for name in names:
        ENTRIES[name][1](results)


def test_changing_the_numeraire_moves_no_volume():
    parameters = {"parameters.eta": 0.5}
    first, *others = (
        cgeblocks.Model(invented(), parameters | numeraire).solve(CHEAPER_IMPORTS)
        for numeraire in (
            {},
            {"closure.numeraire": "PIXCON", "closure.numeraire_value": 100},
            {"closure.numeraire": "W[R02]", "closure.numeraire_value": 0.01},
        )
    )
    volumes = first.symbols.query("kind == 'volume'").index
    for other in others:
        for name in volumes:
            np.testing.assert_allclose(other[name], first[name], rtol=1e-8, atol=1e-9, err_msg=name)


def test_every_overlay_is_in_the_menu():
    shipped = {name[9:] for name in shipped_names() if name.startswith("closures/")}
    assert shipped - set(ENTRIES) == {"fixed-outside-wage"}
