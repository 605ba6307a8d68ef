"""The tutorial, followed step by step."""

import doctest
import re
import shlex
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from oracles.reference import assert_agree
from oracles.textbook import solve_textbook

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"
BLOCK = re.compile(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def test_its_commands_run_and_print_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (script,) = entry_points(group="console_scripts", name="cgeblocks")
    session = {}
    for file, language, text in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if language == "sh":
            for line in text.splitlines():
                done = CliRunner().invoke(script.load(), shlex.split(line)[1:])
                assert done.exit_code == 0, done.output
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, session, PAGE.name, None, 0)
            failed, tried = doctest.DocTestRunner().run(example, clear_globs=False)
            assert tried and not failed
            session = example.globs
        else:
            Path(file).write_text(text, encoding="utf-8")

    for scenario, shock in (("free_trade", {"taum": 0}), ("dear_food", {"pWm": [1.25, 1]})):
        expected = solve_textbook("island.csv", np.array([3, 1.5]), 2, "LAB", **shock)
        imports = session["results"]["IM"][scenario].droplevel(["period", "partner"])
        assert_agree(imports, {good: expected["M", good, ""] for good in ("FOOD", "TOOLS")})
