"""Each behavioural equation, worked out again from the economy's own variables."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

REGIONS = ["R01", "R02", "R03"]
# Period 3 looks back beyond the first period, and period 10 does not.
periods = pytest.mark.parametrize("t", [3, 10])


def real_per_head(at, name, t):
    """The log of an income's index, by region and in all."""

    def level(period):
        money = at(name, period).groupby("region").sum()[REGIONS]
        money["SUPRA"] = money.sum()
        return money / at("PIXCON", period) / at("POPULATION", period)

    return np.log(level(t) / level(0))


def mean_income(at, t, weights):
    lagged = (weight * real_per_head(at, "YDH", t - lag) for lag, weight in enumerate(weights))
    return sum(lagged) / sum(weights)


def test_migration_defaults_are_the_papers_slopes_at_the_documented_means(people):
    slopes = np.array([0.0002814, -0.000551, -0.0000783, 0.0000382])
    means = np.array([2.3, 2.9, 6.0, 3.5])
    rate = 0.00001985 * 320 + slopes @ means
    expected = {
        "pull_income": slopes[0] * means[0] / rate,
        "push_income": slopes[1] * means[1] / rate,
        "pull_unemployment": slopes[2] * 100 / rate,
        "push_unemployment": slopes[3] * 100 / rate,
        "immigration_income": (0.000784 + 0.000523 + 0.000261) * 1.4 / 0.005,
        "immigration_unemployment": -0.00959 / 8**2 * 100 / 0.005,
    }
    for name, value in expected.items():
        assert_allclose(people.benchmark(name), float(f"{value:.2g}"), err_msg=name)


@periods
def test_flows_are_pushed_and_pulled_by_seven_years_of_income(at, t):
    income = mean_income(at, t, [7, 6, 5, 4, 3, 2, 1])
    income = income - income["SUPRA"]
    jobless = at("TCHO", t) - at("TCHO", 0)
    size = pd.Series([900, 300, 50], REGIONS) / 1250
    rates = at("MOVE_RATE", t)
    assert len(rates) == 6
    for (origin, destination), rate in rates.items():
        push = -0.32 * income[origin] + 0.75 * jobless[origin]
        pull = 0.13 * income[destination] - 1.5 * jobless[destination]
        assert rate == pytest.approx(0.025 * size[destination] * np.exp(push + pull), rel=1e-10)


@periods
def test_immigrants_look_back_three_years(at, t):
    appeal = 0.44 * mean_income(at, t, [3, 2, 1]) - 3 * (at("TCHO", t) - at("TCHO", 0))
    expected = 0.006 * at("POPULATION", t) * np.exp(appeal)
    assert_allclose(at("IMMIGRANTS", t)[REGIONS], expected[REGIONS], rtol=1e-10)


@periods
def test_participation_follows_jobs_and_five_years_of_earnings(at, t):
    def adults(period, region):
        people = at("PEOPLE_GROUP", period).xs(region, level="region").unstack("sex").iloc[3:]
        return people, people * at("activity", 0).xs(region, level="region").unstack().iloc[3:]

    earnings = sum(real_per_head(at, "YHL", t - lag) for lag in range(5)) / 5
    for region in REGIONS:
        people, active = adults(t, region)
        first = adults(0, region)[1].sum().sum() / adults(0, region)[0].sum().sum()
        index = at("LABOUR_FORCE", t - 1)[region] / adults(t - 1, region)[1].sum().sum()
        jobs = first * (index * (1 - at("TCHO", t - 1)[region]) - (1 - at("TCHO", 0)[region]))
        groups = {
            "women_25plus": ("female", slice("25", None), 0.8202, 0.05),
            "women_15to24": ("female", slice(None, "25"), 0.41, 0.05),
            "men_15to24": ("male", slice(None, "25"), 0.41, 0.05),
            "men_25to54": ("male", slice("25", "55"), 0, 0),
            "men_55plus": ("male", slice("55", None), 0.41, 0.05),
        }
        force = 0
        for group, (sex, ages, to_jobs, to_earnings) in groups.items():
            count = people.loc[ages, sex].sum()
            rate = active.loc[ages, sex].sum() / count + to_jobs * jobs
            rate += to_earnings * earnings[region]
            assert at("PART", t)[group, region] == pytest.approx(rate, rel=1e-9)
            force += rate * count
        growth = force / adults(0, region)[1].sum().sum()
        assert at("LS", t)[region] == pytest.approx(at("LS", 0)[region] * growth, rel=1e-9)


@periods
def test_families_form_and_dissolve(at, t):
    def young(period):
        return at("PEOPLE", period).loc["20":"39"].groupby("region").sum()

    def other_changes(period):
        moved = at("IMMIGRANTS", period) - at("EMIGRANTS", period) + at("NET_INTERREGIONAL", period)
        return 0.28 * moved - 0.45 * at("DEATHS", period) - 0.015 * at("FAMILIES", period)

    newcomers = at("PEOPLE_NEXT", 0).groupby("region").sum() - at("POPULATION", 0)
    unions = (0.28 * newcomers - other_changes(0)) * young(t - 1) / young(0)
    families = (at("FAMILIES", t - 1) + unions + other_changes(t - 1))[REGIONS]
    assert_allclose(at("FAMILIES", t), families, rtol=1e-10)
    households = 0.98 * families + 0.15 * at("POPULATION", t)[REGIONS]
    assert_allclose(at("N_HOUSEHOLDS", t), households, rtol=1e-10)


@periods
def test_starts_adjust_the_stock_of_dwellings(at, t):
    households = at("N_HOUSEHOLDS", t)
    size = at("POPULATION", t) / at("POPULATION", 0) / (households / at("N_HOUSEHOLDS", 0))
    income = real_per_head(at, "YDH", t) + np.log(size)
    cost = np.log(at("PIT_A", t)["A1"] / at("PIT_A", 0)["A1"] / at("PIXCON", t))
    interest = np.sum(at("IR", t)) - np.sum(at("IR", 0))
    wanted = (households * np.exp(0.3 * income - 0.1 * cost - interest))[REGIONS]
    stock = at("DWELLINGS", t)
    assert_allclose(at("STARTS", t), 0.012 * stock * (wanted / stock) ** (0.1 / 0.012), rtol=1e-9)
    completed = sum(at("STARTS", t - lag) for lag in (1, 2, 3)) / 3
    kept = at("DWELLINGS", t - 1) * (1 - at("removal_rate", 0))
    assert_allclose(stock, kept + completed, rtol=1e-12)


@periods
def test_starts_feed_investment(at, t):
    dwellings = 0.5 * at("gamma_IND", 0)["A1"].reindex(at("IND", 0).index, fill_value=0)
    by_return = np.sum(at("Phi", t)) * at("phi", t) * (at("R", t) / at("U", t)) ** 2 * at("KD", t)
    by_starts = at("IND", 0).mul(at("STARTS", t) / at("STARTS", 0), level="region")
    assert dwellings.max() > 0.1
    assert_allclose(at("IND", t), (1 - dwellings) * by_return + dwellings * by_starts, rtol=1e-9)


@periods
def test_wages_follow_unemployment_productivity_and_the_nation_two_years_before(at, t):
    def real(period):
        return at("W", period) / at("PIXCON", period)["SUPRA"]

    jobs = at("LD", 0).unstack("region")
    output, workers = (at("VA", t) / at("VA", 0)).unstack() * jobs, at("LD", t).unstack()
    relative = (output / workers).div(output.sum(axis=1) / workers.sum(axis=1), axis=0)
    productivity = np.exp((np.log(relative) * jobs).sum() / jobs.sum())
    national = np.average(real(t - 2), weights=jobs.sum())
    expected = (at("TCHO", t) / at("TCHO", 0)) ** -0.1 * productivity**0.853 * national
    assert productivity["R03"] < 0.98
    assert_allclose(real(t), expected, rtol=1e-9)
