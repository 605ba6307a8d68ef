"""The regional tutorial, followed step by step."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import cgeblocks
from cgeblocks._cli import main

PAGE = Path(__file__).parents[2] / "docs" / "tutorial-regions.md"
BLOCK = re.compile(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def words(text):
    return [line.split() for line in text.splitlines()]


def test_its_commands_run_and_print_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = []
    for file, language, text in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if language == "sh":
            for line in text.splitlines():
                done = CliRunner().invoke(main, shlex.split(line)[1:])
                assert done.exit_code == 0, done.output
                printed = words(done.output)
        elif language == "text":
            assert [line for line in words(text) if line not in printed] == []
        else:
            with Path(file).open("a", encoding="utf-8") as stream:
                stream.write(text)

    results = cgeblocks.load_results("results")
    flows, wage = (results[name].droplevel(["period", "labour"]) for name in ("LS_NAV", "W"))
    before, after = flows["baseline", "Suburb"], flows["rail", "Suburb"]
    assert flows["baseline"].sum() == pytest.approx(500)
    # Annex 6's logit: the least chosen place has a utility of 1, and wages count as their root.
    attraction = 1 + np.log(before / before.min()) + 0.3 * (before.index == "City")
    odds = np.exp(attraction * np.sqrt(wage["rail"][before.index]))
    assert after.to_numpy() == pytest.approx((before.sum() * odds / odds.sum()).to_numpy())
