"""Saved results open whole, survive an interrupted save, and refuse to be misread."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import invented

import cgeblocks
from cgeblocks import DataError, load_results


def everything(folder):
    results = load_results(folder)
    return results.manifest, results._outlines(), {n: results[n].to_dict() for n in results}


def rewrite(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_format_1_opens_whole_and_as_the_manual_describes_it(saved):
    results, manifest = load_results(saved), json.loads((saved / "manifest.json").read_bytes())
    assert (len(results), results.scenarios) == (13, ["baseline", "cheap", "ruin"])
    assert not results.complete
    for name, file in manifest["files"].items():
        table = pd.read_parquet(saved / manifest["values"] / file)
        dims = manifest["symbols"][name]["dims"]
        expected = {
            (scenario, period, *row[dims]): row.get(f"{scenario}/{period}", row["benchmark"])
            for scenario, period in results.solves.index
            for _, row in table.iterrows()
        }
        assert results[name].to_dict() == expected
    assert len(results.solves) == 8
    np.testing.assert_allclose(results.change("PWM")["cheap", 3], -10)
    np.testing.assert_allclose(results.difference("PWM")["cheap", 2], -0.1)
    assert len(json.loads(results._outlines())["features"]) == 3


def test_xarray_holds_every_cell_and_nothing_else(saved):
    results = load_results(saved)
    dataset = results.to_xarray()
    for name in results:
        assert dataset[name].to_series().dropna().to_dict() == results[name].to_dict()
    assert dataset["W"].sel(region="SUPRA").isnull().all()
    assert dataset["IT"].sel(scenario="ruin", period=3).isnull()
    assert (dataset.attrs["complete"], dataset["W"].attrs["kind"]) == (0, "price")
    assert list(results.to_xarray("W")) == ["W"]


def test_a_run_records_its_inputs_and_reloads_exactly(tmp_path):
    files = {"parameters.sigma_M": "value\n2.5\n", "scenarios.s.shocks[1]": "value\n0.9\n"}
    elasticity, shock = paths = [tmp_path / "elasticity.csv", tmp_path / "shock.csv"]
    for path, text in zip(paths, files.values(), strict=True):
        path.write_bytes(text.encode())
    scenarios = {"s": {"shocks": [{"target": "PWM", "multiply": str(shock)}]}}
    config = invented(periods=1, parameters={"sigma_M": str(elasticity)}, scenarios=scenarios)
    results = cgeblocks.run(config, out=tmp_path / "out")
    loaded = load_results(tmp_path / "out")
    assert loaded.manifest == results.manifest
    for name in ("XST", "TR", "IT", "sigma_M", "REX"):
        pd.testing.assert_series_equal(loaded[name], results[name], check_exact=True)
    hashes = {key: each["sha256"] for key, each in loaded.manifest["data"].items()}
    assert hashes == {key: hashlib.sha256(text.encode()).hexdigest() for key, text in files.items()}
    assert loaded.manifest["numeraire"] == "e[X1]"
    assert loaded.manifest["versions"]["numpy"] == np.__version__


# Forks a save for each of its steps on the disk, and stops it there. Prints what then opens.
_INTERRUPTED = """
import json, os, shutil, signal, sys, threading
from cgeblocks import DataError, load_results

source, target, start, how = sys.argv[1:]
new = load_results(source)
new.manifest["symbols"] = {name: new.manifest["symbols"][name] for name in ("IT", "PWM")}
new.save(source)
new.manifest["name"] = "new"
expected = {name: new[name].to_list() for name in new}

def stop_at(step):
    left = [step]
    def hook(event, arguments):
        if event in ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"):
            left[0] -= 1
            if left[0] == 0:
                signal.pthread_kill(threading.main_thread().ident, getattr(signal, how))
    sys.addaudithook(hook)
    return left

signal.signal(signal.SIGINT, signal.default_int_handler)
for step in range(1, 200):
    shutil.rmtree(target, ignore_errors=True)
    if start == "over":
        shutil.copytree(source, target)
    if not (child := os.fork()):
        try:
            left = stop_at(step)
            new.save(target)
            os._exit(int(left[0] <= 0))
        finally:
            os._exit(1)
    finished = not os.waitpid(child, 0)[1]
    try:
        found = load_results(target)
    except DataError:
        print("none")
    else:
        assert {name: found[name].to_list() for name in found} == expected
        assert found._outlines() == new._outlines()
        print(found.manifest["name"])
    if finished:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")
@pytest.mark.parametrize(
    ("start", "how", "before"),
    [("over", "SIGKILL", "invented"), ("over", "SIGINT", "invented"), ("fresh", "SIGKILL", "none")],
)
def test_an_interrupted_save_leaves_the_old_results_or_the_new(saved, tmp_path, start, how, before):
    command = [sys.executable, "-c", _INTERRUPTED, saved, tmp_path / "target", start, how]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    states = done.stdout.split()
    assert list(dict.fromkeys(states)) == [before, "new"]
    assert states.count(before) > 5


def test_a_full_disk_is_an_error_that_loses_nothing(saved, monkeypatch):
    before, files = everything(saved), set(saved.iterdir())

    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    with pytest.raises(DataError, match="No space left"):
        load_results(saved).save(saved)
    assert (everything(saved), set(saved.iterdir())) == (before, files)


def test_saving_again_removes_only_what_is_ours_and_stale(saved):
    before = everything(saved)
    abandoned, under_way = saved / ("values-" + "a" * 12), saved / ("values-" + "b" * 12)
    for folder in (abandoned, under_way, saved / "values-mine"):
        folder.mkdir()
    for folder in (abandoned, saved / "values-mine"):
        os.utime(folder, (0, 0))
    (saved / "report.html").write_text('<meta name="generator" content="cgeblocks">')
    load_results(saved).save(saved)
    current = json.loads((saved / "manifest.json").read_bytes())["values"]
    kept = {"manifest.json", current, under_way.name, "values-mine"}
    assert {each.name for each in saved.iterdir()} == kept
    assert everything(saved) == before
    (saved / "report.html").write_text("my own page")
    load_results(saved).save(saved)
    assert (saved / "report.html").read_text() == "my own page"


@pytest.mark.parametrize("damage", ["bit", "cut", "gone", "another"])
def test_a_damaged_file_is_named_and_the_others_still_open(saved, damage):
    (file,), (other,) = saved.glob("*/*-TOT.parquet"), saved.glob("*/*-CT_REAL.parquet")
    content = bytearray(file.read_bytes())
    content[len(content) // 8] ^= 1
    file.write_bytes({"cut": content[:50], "another": other.read_bytes()}.get(damage, content))
    if damage == "gone":
        file.unlink()
    results = load_results(saved)
    with pytest.raises(DataError, match=f"{file.name} is missing or damaged"):
        results["TOT"]
    assert len(results["CT_REAL"]) == 8 * 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.update(format_version=2, scenarios=None), "format 2. Upgrade"),
        (lambda m: m.pop("format_version"), "not from cgeblocks"),
        (lambda m: m.pop("periods"), "is damaged"),
        (lambda m: m.update(values=3), "is damaged"),
        (lambda m: m["files"].pop("W"), "is damaged"),
        (lambda m: m["symbols"]["W"].pop("dims"), "is damaged"),
        (lambda m: m["scenarios"]["ruin"].update(complete=True), "is damaged"),
    ],
)
@pytest.mark.parametrize("command", ["show", "export", "report"])
def test_a_wrong_manifest_is_a_clear_error(saved, cli, change, message, command):
    rewrite(saved, change)
    assert message in cli(command, saved, status=1)


def test_a_folder_without_results_says_where_they_are(saved, cli):
    assert f"There are results in {saved}" in cli("show", saved.parent, status=1)
    assert "is not a folder" in cli("show", saved / "manifest.json", status=1)
    (saved / "manifest.json").write_text('{"format_version": 1, "na')
    assert "is damaged" in cli("show", saved, status=1)
    (saved / "manifest.json").unlink()
    assert "A save was interrupted" in cli("show", saved, status=1)


def test_newer_results_are_never_overwritten(saved, cli):
    rewrite(saved, lambda manifest: manifest.update(format_version=2))
    assert "Upgrade" in cli("run", "invented", "--out", saved, status=1)
