"""Resuming, and running in other processes."""

import json
import os
import pickle
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import EntryPoint

import attrs
import pandas as pd
import pytest

from cgeblocks import CgeError, ConfigError, experiments
from cgeblocks._config.schema import load_config
from cgeblocks._experiments.cluster import _run
from cgeblocks._experiments.recipe import Recipe, forget_model
from cgeblocks._experiments.runs import whole_run
from cgeblocks._model.blocks import installed

sensitivity = partial(experiments.sensitivity, allow_code=True)
compare = partial(experiments.compare, allow_code=True)
SPREAD = {"multiply": {"distribution": "uniform", "low": 0.5, "high": 1.5}}
DRAWS = {"sensitivity": {"draws": 6, "parameters": {"a": SPREAD}}}
GRID = "[grid]\nblocks.toy.sign = [1.0, -1.0, 2.0]\n"


def fingerprint(file, overrides=None):
    return Recipe.of(load_config(file, overrides), True).fingerprint


def test_an_interrupted_batch_repeats_no_finished_run(toy, spy):
    run = partial(sensitivity, toy(**DRAWS), jobs=1)
    # The first calibration is the central one, so three draws finish.
    (spy.folder / "interrupt-at-5").touch()
    with pytest.raises(KeyboardInterrupt):
        run(spy.overrides, out="out")
    spy.forget()
    resumed = run(spy.overrides, out="out")
    assert spy.counts("calibrations") == {os.getpid(): 1 + 3}
    pd.testing.assert_frame_equal(resumed.summary, run().summary)
    longer = run(spy.overrides | {"sensitivity.draws": 8}, out="out")
    assert longer.manifest["reused"] == 1 + 6


def test_an_interrupted_comparison_resumes(toy, spy):
    run = partial(compare, toy(text=GRID), spy.overrides, out="out", jobs=1)
    (spy.folder / "interrupt-at-3").touch()
    with pytest.raises(KeyboardInterrupt):
        run()
    with pytest.raises(CgeError, match="run it again"):
        experiments.load_experiment("out")
    spy.forget()
    assert run().side_by_side().iloc[0].tolist() == pytest.approx([21, 100 / 1.21 - 100, 46.41])
    assert spy.counts("loads") == {os.getpid(): 1}


def test_a_damaged_run_is_made_again(toy, tmp_path):
    run = partial(sensitivity, toy(**DRAWS), out="out", jobs=1)
    first = run()
    one, other, *_ = (tmp_path / "out/runs").iterdir()
    one.write_bytes(one.read_bytes()[:100])
    other.write_bytes(other.read_bytes().replace(b"more", b"less", 1))
    next((tmp_path / "out/central").glob("values-*/*-Y.parquet")).write_bytes(b"")
    again = run()
    assert again.manifest["reused"] == 4
    pd.testing.assert_frame_equal(again.summary, first.summary)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("sam.csv", "30", "40"),
        ("a.csv", "3", "4"),
        ("shock.csv", "1.1", "1.2"),
        ("toy.py", "m.Z * m.W", "m.W * m.Z"),
        ("model.toml", "[plugins]", "[parameters]\nb = 2\n[plugins]"),
    ],
)
def test_every_input_is_in_the_fingerprint(toy, name, old, new):
    shocks = [{"target": "X", "multiply": "shock.csv"}]
    file = toy(parameters={"a": "a.csv"}, scenarios={"more": {"shocks": shocks}})
    file.with_name("a.csv").write_text("sector,value\nA,3\n")
    file.with_name("shock.csv").write_text("value\n1.1\n")
    before = fingerprint(file)
    assert fingerprint(file) == before
    file.with_name(name).write_text(file.with_name(name).read_text().replace(old, new))
    assert fingerprint(file) != before


@pytest.mark.parametrize(
    ("run", "count"),
    [(compare, 2), (sensitivity, 3), (partial(experiments.decompose, allow_code=True), 3)],
)
def test_nothing_is_reused_once_the_data_changes(toy, run, count):
    shocks = [{"target": "X", "multiply": 1.1}, {"target": "Z", "multiply": 2}]
    plan = {"draws": 2, "parameters": {"a": SPREAD}}
    tables = {"sensitivity": plan, "scenarios": {"more": {"shocks": shocks}}}
    file = toy(text="[grid]\nparameters.c = [1, 2]", **tables)
    assert [run(file, out="out", jobs=1).manifest["reused"] for _ in range(2)] == [0, count]
    file.with_name("sam.csv").write_text(file.with_name("sam.csv").read_text().replace("30", "40"))
    assert run(file, out="out", jobs=1).manifest["reused"] == 0


def test_editing_an_installed_block_changes_the_fingerprint(toy, monkeypatch):
    file = toy(plugins={"toy": False}, blocks={"toy": {}})
    block = file.with_name("toy.py").rename(file.with_name("toy_being_written.py"))
    monkeypatch.syspath_prepend(file.parent)
    monkeypatch.setitem(installed(), "toy", [EntryPoint("toy", block.stem, "cgeblocks")])
    before = fingerprint(file)
    assert fingerprint(file) == before
    block.write_text(block.read_text().replace("m.Z * m.W", "m.Z"))
    assert fingerprint(file) != before


def test_a_file_edited_during_a_batch_does_not_reach_its_runs(toy):
    file = toy(scenarios={"more": {"shocks": [{"target": "Z", "multiply": "shock.csv"}]}})
    file.with_name("shock.csv").write_text("value\n1.5\n")
    recipe = Recipe.of(load_config(file), True)
    whole_run(recipe, ["more"])
    file.with_name("shock.csv").write_text("value\n3\n")
    assert whole_run(recipe, ["more"]).change("Y").tolist() == pytest.approx([50, 50])
    forget_model()


def test_a_table_from_python_is_fingerprinted_whole(toy):
    first = pd.Series(1.0, index=pd.Index(map(str, range(500)), name="sector"))
    second = first.mask(first.index == "250", 1 + 1e-15)
    tables = first, first.copy(), second
    one, same, other = (fingerprint(toy(), {"parameters.a": each}) for each in tables)
    assert one == same != other


def test_local_processes_load_once_and_a_death_loses_nothing(toy, spy):
    run = partial(sensitivity, toy(**DRAWS), spy.overrides, out="out")
    (spy.folder / "die-at-3").touch()
    with pytest.raises(CgeError, match="a worker process died"):
        run(jobs=2)
    loads = spy.counts("loads")
    assert os.getpid() not in loads
    assert set(loads.values()) == {1}
    spy.forget()
    resumed = run(jobs=1)
    assert resumed.manifest["reused"] >= 1
    pd.testing.assert_frame_equal(resumed.samples, run(jobs=1, out=None).samples)


def until(condition, seconds=180):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, "waited too long"
        time.sleep(0.05)
    return found


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address and two worker processes, all on the loopback interface."""
    pytest.importorskip("distributed")
    home, processes = tmp_path / "cluster", []
    home.mkdir()
    file = home / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", str(file)]

    def start(module, *words):
        command = [sys.executable, "-m", f"distributed.cli.{module}", *shared, *words]
        variables = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)}
        processes.append(subprocess.Popen(command, cwd=home, env=variables))

    try:
        start("dask_scheduler", "--port", "0")
        for _ in range(2):
            start("dask_worker", "--no-nanny", "--nthreads", "1")
        until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.filterwarnings("ignore:.*has no worker yet")
def test_a_cluster_that_loses_a_worker_equals_the_serial_run(cluster, spy, tmp_path, economy):
    address, (victim, survivor) = cluster
    table = tmp_path / "sigma.csv"
    config = economy(
        time=False,
        parameters={"sigma_X": str(table)},
        scenarios={"cheap": {"shocks": [{"target": "PWM", "multiply": 0.8}]}},
        sensitivity={"draws": 8, "parameters": {"sigma_M": SPREAD, "sigma_VA": SPREAD}},
    )
    table.write_text("value\n1.3\n")
    serial = sensitivity(config, spy.overrides, jobs=1)
    spy.forget()
    # Each worker stalls in its second draw, having returned its first.
    stall = spy.folder / "stall-at-3"
    stall.touch()
    with ThreadPoolExecutor(1) as pool:
        batch = pool.submit(sensitivity, config, spy.overrides, scheduler=address)
        try:
            until(lambda: len(spy.counts("stalled")) == 2 or batch.done())
            victim.kill()
        finally:
            stall.unlink()
        found = batch.result(timeout=180)
    assert spy.counts("loads") == {victim.pid: 1, survivor.pid: 1}
    assert spy.counts("calibrations")[victim.pid] == 3
    assert found.manifest["failed"] == 0
    for name in ("samples", "summary"):
        pd.testing.assert_frame_equal(getattr(found, name), getattr(serial, name), rtol=1e-9)
    pd.testing.assert_series_equal(found.central["XST"], serial.central["XST"], rtol=1e-11)


def test_a_worker_needs_none_of_the_files_but_the_same_code(toy):
    file = toy(parameters={"a": {"file": "a.csv"}})
    file.with_name("a.csv").write_text("sector,value\nA,3\n")
    recipe = pickle.loads(pickle.dumps(Recipe.of(load_config(file), True)))
    shutil.rmtree(file.parent)
    call = pickle.dumps((whole_run, (["more"],)))
    assert pickle.loads(_run(recipe, call)).change("Y").tolist() == pytest.approx([33.1, 21])
    forget_model()
    with pytest.raises(CgeError, match="another version"):
        _run(attrs.evolve(recipe, code=["other"]), call)


def test_a_scheduler_that_is_not_there_is_named(toy):
    dask = pytest.importorskip("dask")
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ConfigError, match="no Dask scheduler answers"):
            sensitivity(toy(**DRAWS), scheduler=address)
    with pytest.raises(ConfigError, match="as tcp://HOST:PORT"):
        sensitivity(toy(**DRAWS), scheduler="tcp://127.0.0.1:port")
