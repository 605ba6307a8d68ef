"""`cgeblocks show`, and the manual's commands for the tables of the 2016 paper."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import cgeblocks
from cgeblocks import load_results
from cgeblocks._cli.terminal import print_table

MANUAL = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")


def rows(output):
    """The numbers of each row, by its labels."""
    found = {}
    for line in output.splitlines():
        if match := re.fullmatch(r"(.*?)((?:\s+[-+]?\d+\.\d+)+)\s*", line):
            found[tuple(match[1].split())] = [float(each) for each in match[2].split()]
    return found


def test_changes_are_the_default_and_an_unsolved_period_is_blank(saved, cli):
    output = cli("show", saved, "PWM", "--where", "product=P01", "--where", "region=R01,R03")
    cells = [("P01", partner, region) for partner in ("X1", "X2") for region in ("R01", "R03")]
    assert rows(output) == {cell: [-10.0] for cell in cells}
    assert "Incomplete: ruin has no solution after period 2." in output


def test_a_negative_or_zero_baseline_gives_a_difference(saved, cli):
    assert "difference from the baseline" in cli("show", saved, "CAB")
    output = cli("show", saved, "EV_SHARE", "--scenario", "cheap", "--digits", 6)
    expected = 100 * load_results(saved)["EV_SHARE"]["cheap", 3, "H2", "R01"]
    assert "percentage points" in output
    assert rows(output)["H2", "R01"] == pytest.approx([expected], abs=1e-6)


def test_a_total_counts_each_region_once(saved, cli):
    level = load_results(saved)["VA_REAL"]["cheap", 3].drop("SUPRA", level="region")
    options = ["show", saved, "VA_REAL", "--as", "level", "--scenario", "cheap", "--period", 3]
    whole = rows(cli(*options, "--total", "region", "--total", "industry"))
    assert whole[()] == pytest.approx([level.sum()], abs=0.01)
    some = rows(cli(*options, "--total", "region", "--where", "region=R01,R02"))
    assert some["J01",] == pytest.approx([level["J01"][["R01", "R02"]].sum()], abs=0.01)
    share = rows(cli(*options, "--share", "region", "--where", "region=R01"))
    assert share["J01", "R01"] == pytest.approx([level["J01", "R01"] / level["J01"].sum()], 1e-4)


def test_a_cut_table_says_so(saved, cli):
    output = cli("show", saved, "PWM", "--rows", 3)
    assert "the first 3 of 22 rows" in output
    assert len(rows(output)) == 3
    assert "Terms of trade" in cli("show", saved)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pwm", "Did you mean 'PWM'"),
        ("PWM --scenario chaep", "Did you mean 'cheap'"),
        ("PWM --period 9", "Choose from 1 to 3"),
        ("PWM --where regoin=R01", "Did you mean 'region'"),
        ("PWM --where region=R1", "Did you mean 'R01'"),
        ("PWM --where R01", "DIMENSION=LABEL"),
        ("W --total region", "prices do not add up"),
        ("W --share region", "Only volumes and values"),
        ("W TOT --where region=SUPRA", "W has no cell"),
        ("W --as change --scenario baseline", "Use --as level"),
    ],
)
def test_a_mistake_gets_a_remedy(saved, cli, arguments, message):
    assert message in cli("show", saved, *arguments.split(), status=1)


def test_what_rounds_to_zero_has_no_sign(capsys):
    print_table(pd.DataFrame({"x": [-1e-9, 0.004, -0.006]}, index=list("abc")), "", "{:+.2f}")
    assert capsys.readouterr().out.split()[-6:] == ["a", "0.00", "b", "0.00", "c", "-0.01"]


@pytest.fixture(scope="module")
def quebec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quebec")
    overrides = {"time.periods": [2011, 2015]}
    cgeblocks.run("quebec-small", overrides, scenarios=["oil", "metals"], out=folder)
    return folder


@pytest.fixture
def table(quebec, cli):
    def show(number):
        commands = re.search(rf"^# Table {number}:.*\n((?:cgeblocks .*\n)+)", MANUAL, re.MULTILINE)
        lines = commands[1].splitlines()
        return rows("".join(cli("show", quebec, *shlex.split(line)[3:]) for line in lines))

    return show


def test_the_papers_tables_of_shocks(table):
    oil, metals = table(1), table(7)
    for found, product, printed in [
        (oil, "07-COMBUST", [-10.2, -6.0, -6.7, -50.7]),
        (oil, "23-PET_RAFF", [2.2, -1.8, -8.5, -39.9]),
        (metals, "08-MIN_METAL", [-3.7, -19.3, -23.2, -31.2]),
        (metals, "27-METAL_PREM", [-3.7, -19.3, -23.2, -31.2]),
    ]:
        path = [found[str(year), product, "RDM", "RANA-15"][0] for year in range(2012, 2016)]
        assert path == printed


def test_the_papers_tables_of_the_benchmark(table):
    found = table(2) | table(8)
    for product, industry, printed in [
        ("07-COMBUST", "15-RAFFIN", [13246, 106, 0.992, 0.024]),
        ("23-PET_RAFF", "15-RAFFIN", [10377, 4975, 0.676, 0.960]),
        ("08-MIN_METAL", "05-MINES", [3140, 129, 0.960, 0.789]),
        ("27-METAL_PREM", "19-METAL_PREM", [13430, 762, 0.946, 0.924]),
    ]:
        assert found[product,][:2] == pytest.approx(printed[:2], abs=0.5)
        shares = [found[product,][2], *found[industry, product]]
        assert shares == pytest.approx(printed[2:], abs=0.001)


@pytest.mark.parametrize(
    ("number", "markets"),
    [
        (3, [("PE", "EXD"), ("PL", "DS"), ("P", "XSI")]),
        (4, [("PM", "IM"), ("PD", "DD"), ("PCOMP", "Q")]),
    ],
)
def test_the_papers_tables_of_prices_and_volumes(table, quebec, number, markets):
    results, expected = load_results(quebec), {}
    for price, volume in markets:
        keys = [dim for dim in results[volume].index.names[2:] if dim != "region"]

        def index(scenario, price=price, volume=volume, keys=keys):
            amounts = results[volume][scenario, 2015]
            real = (results.benchmark(price) * amounts).groupby(keys).sum()
            value = (results[price][scenario, 2015] * amounts).groupby(keys).sum()
            return pd.DataFrame({"price": value / real, "volume": real})

        changes = 100 * (index("oil") / index("baseline") - 1)
        for cell, each in changes.loc[["07-COMBUST", "23-PET_RAFF"]].iterrows():
            expected.setdefault(cell if len(keys) > 1 else (cell,), []).extend(each)
    assert len(expected) == 6
    assert table(number) == {cell: pytest.approx(row, abs=0.005) for cell, row in expected.items()}


def test_the_papers_tables_of_aggregates_and_regions(table):
    years, regions = table(5), table(6)
    assert list(years) == [(str(year),) for year in range(2011, 2016)]
    for row in years.values():
        for nominal, real, deflator in (row[:3], row[3:6], row[6:]):
            assert real + deflator + real * deflator / 100 == pytest.approx(nominal, abs=0.02)
    gdp, _, _, contribution = regions.pop(("SUPRA",))
    assert gdp == contribution == years["2015",][1] > 0
    assert len(regions) == 4
    assert sum(row[3] for row in regions.values()) == pytest.approx(gdp, abs=0.025)


def test_unemployment_is_shown_in_points(quebec, cli):
    rates = load_results(quebec)["TCHO"].xs(2015, level="period")
    output = cli("show", quebec, "TCHO", "--scenario", "metals")
    expected = sorted(100 * (rates["metals"] - rates["baseline"]))
    assert "percentage points" in output
    assert sorted(row[0] for row in rows(output).values()) == pytest.approx(expected, abs=0.005)
    assert "change from the baseline, %" in cli("show", quebec, "TOT")
