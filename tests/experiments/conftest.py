import shutil
from functools import partial
from pathlib import Path

import pytest
import tomli_w
from click.testing import CliRunner
from support import invented

from cgeblocks._cli import main

TOY = Path(__file__).parent / "toy"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """Writes a configuration that extends the toy model, away from the working folder."""
    home = shutil.copytree(TOY, tmp_path / "project", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)

    def write(name="study", text="", **tables):
        file = home / f"{name}.toml"
        file.write_text(tomli_w.dumps({"extends": "model.toml"} | tables) + text, encoding="utf-8")
        return file

    return write


@pytest.fixture
def economy():
    """The standard blocks on an invented economy of two regions and two industries."""
    return partial(invented, blocks={"generated_economy": {"regions": 2, "industries": 2}})


class Spy:
    def __init__(self, folder):
        self.folder = folder
        self.overrides = {"plugins.spy": str(TOY / "spy.py"), "blocks.spy.folder": str(folder)}

    def counts(self, event):
        """By process."""
        files = self.folder.glob(f"{event}-*")
        return {int(file.name.split("-")[1]): file.stat().st_size for file in files}

    def forget(self):
        for file in self.folder.iterdir():
            file.unlink()


@pytest.fixture
def spy(tmp_path):
    (tmp_path / "notes").mkdir()
    return Spy(tmp_path / "notes")


@pytest.fixture
def command():
    def invoke(*words):
        arguments = [*map(str, words), "--allow-code", "--jobs", "1"]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return invoke
