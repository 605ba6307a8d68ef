"""Third-party packages, installed apart from the repository."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import cgeblocks
from cgeblocks._cli import main

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "carbon_tax"


def python(site, folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(site)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def succeed(site, folder, *arguments):
    run = python(site, folder, *arguments)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def install(package, site):
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    succeed(site, package, "-m", "pip", "install", *offline, "--target", site, ".")
    return site


def test_a_new_plugin_installs_and_passes_its_own_tests(tmp_path):
    package = tmp_path / "water"
    assert CliRunner().invoke(main, ["new-plugin", "water-use", "--out", package]).exit_code == 0
    site = install(package, tmp_path / "site")
    assert "2 passed" in succeed(site, package, "-m", "pytest")
    again = CliRunner().invoke(main, ["new-plugin", "water-use", "--out", package])
    assert "not an empty folder" in again.output


@pytest.mark.parametrize("name", ["../up", "2go", "class", "Été", "production"])
def test_a_name_that_cannot_serve_is_refused(tmp_path, name):
    run = CliRunner().invoke(main, ["new-plugin", name, "--out", tmp_path / "new"])
    assert run.exit_code == 1
    assert not (tmp_path / "new").exists()


def test_a_broken_plugin_is_named_and_stops_no_other_model(tmp_path):
    (tmp_path / "cracked.py").write_text("raise RuntimeError('no licence')")
    (record := tmp_path / "cracked-1.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: cracked\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[cgeblocks]\ncracked = cracked\n")
    listed = succeed(tmp_path, tmp_path, "-m", "cgeblocks", "plugins")
    assert re.search(r"cracked: BROKEN: .*no licence", listed) and "\ntransfers (" in listed
    succeed(tmp_path, tmp_path, "-m", "cgeblocks", "check", "stdcge")
    run = python(
        tmp_path, tmp_path, "-m", "cgeblocks", "check", "stdcge", "--set=blocks.cracked={}"
    )
    assert run.returncode == 1
    assert "the block cracked" in run.stderr and "Traceback" not in run.stderr


@pytest.fixture(scope="module")
def carbon(tmp_path_factory):
    folder = tmp_path_factory.mktemp("carbon")
    package = shutil.copytree(EXAMPLE, folder / "carbon_tax")
    site = install(package, folder / "site")
    shorter = ["--set", "time.periods=[2011, 2016]"]
    zero = ["--set", 'scenarios.zero.shocks=[{ target = "carbon_price", set = 0 }]']
    succeed(site, package, "-m", "cgeblocks", "run", "quebec-carbon.toml", *shorter, *zero)
    exam = (
        "from cgeblocks.testing import *; examine('carbon_tax', overrides={'parameters.carbon': 1})"
    )
    succeed(site, package, "-c", exam)
    return cgeblocks.load_results(package / "results" / "quebec-carbon")


def test_a_carbon_tax_cuts_emissions_and_keeps_walras_law(carbon):
    change = carbon.change("EMISSIONS").loc["tax", :, "SUPRA"]
    assert np.abs(change.loc[:2014]).max() < 1e-9
    assert (change.loc[2015:] < -0.5).all()
    assert carbon.solves["walras"].max() < 1e-10


def test_buyers_pay_the_carbon_price_on_top_of_the_usual_price(carbon):
    net, rate, paid = (
        carbon[name].loc["tax", 2015, "23-PET_RAFF"] for name in ("PDF_NET", "ttic_DF_all", "PDF")
    )
    np.testing.assert_allclose(paid - (1 + rate) * net, 50 * 0.002, rtol=1e-9)


def test_a_cap_is_met_by_the_carbon_price(carbon):
    assert carbon.change("EMISSIONS")["cap", 2016, "SUPRA"] == pytest.approx(-5, abs=1e-8)
    assert carbon["carbon_price"]["cap", 2016, "PROV"] > 0


def test_at_a_zero_rate_nothing_moves(carbon):
    plain = cgeblocks.run("quebec-small", {"time.periods": [2011, 2016]}, scenarios=[])
    for name in ("XST", "PDF", "YG", "C"):
        np.testing.assert_allclose(carbon[name]["zero"], plain[name]["baseline"], rtol=1e-10)


def test_the_tutorial_shows_the_examples_own_code():
    source = "".join(file.read_text() for file in EXAMPLE.iterdir() if file.is_file())
    tutorial = (ROOT / "docs" / "tutorial-plugin.md").read_text(encoding="utf-8")
    excerpts = re.findall(r"```(?:python|toml)\n(.*?)```", tutorial, flags=re.DOTALL)
    assert len(excerpts) > 4
    assert [excerpt for excerpt in excerpts if excerpt not in source] == []
