"""A run that fails or is interrupted keeps what is sound, and never looks complete."""

import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner
from support import CHEAPER_IMPORTS, invented

import cgeblocks
from cgeblocks._cli import main

MODEL = """
extends = "invented"

[[scenarios.ruin.shocks]]
target = "CMIN"
multiply = { 3 = 6 }

[[scenarios.mild.shocks]]
target = "PWM"
multiply = 0.95
"""


def test_a_failure_in_period_3_keeps_two_periods_and_the_other_scenarios(tmp_path):
    (tmp_path / "model.toml").write_text(MODEL)
    run = CliRunner().invoke(main, ["run", f"{tmp_path}/model.toml", "--out", f"{tmp_path}/out"])
    assert run.exit_code == 1
    assert "scenario ruin, period 3" in run.output
    assert "Traceback" not in run.output
    results = cgeblocks.load_results(tmp_path / "out")
    solved = results["GDP_BP"].index.to_frame(index=False).groupby("scenario")["period"].max()
    assert solved.to_dict() == {"baseline": 5, "mild": 5, "ruin": 2}
    assert not results.complete
    assert [each["complete"] for each in results.manifest["scenarios"].values()] == [
        True,
        False,
        True,
    ]


def test_a_model_still_gives_the_same_numbers_after_an_interruption():
    config = invented(scenarios={"cheap": {"shocks": CHEAPER_IMPORTS}})

    def interrupt(scenario, period):
        raise KeyboardInterrupt

    model = cgeblocks.Model(config)
    with pytest.raises(KeyboardInterrupt):
        model.run(progress=interrupt)
    assert model.run()["XST"].equals(cgeblocks.run(config)["XST"])


HERALD = """
from cgeblocks import hookimpl

@hookimpl
def reports():
    print("loaded", flush=True)
    return []
"""


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_stopping_a_run_leaves_the_earlier_results_whole(tmp_path, stop):
    earlier = cgeblocks.run(invented(), out=tmp_path / "out")
    (tmp_path / "herald.py").write_text(HERALD)
    long_run = 'extends = "invented"\ntime.periods = [1, 900]\nplugins.herald = "herald.py"'
    # Most of the time is then spent inside IPOPT, which has its own idea of Ctrl-C.
    long_run += "\nsolver.warm_start = false"
    (tmp_path / "model.toml").write_text(long_run)
    command = [sys.executable, "-m", "cgeblocks", "run", "model.toml", "--out", "out"]
    with subprocess.Popen(
        [*command, "--allow-code"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A job in the background inherits a deaf ear.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert process.stdout.readline() == "loaded\n"
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1.5)
        process.send_signal(getattr(signal, stop))
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode != 0
    assert cgeblocks.load_results(tmp_path / "out")["XST"].equals(earlier["XST"])
