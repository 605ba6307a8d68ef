import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from cgeblocks._cli import main


@pytest.fixture
def saved(tmp_path):
    """A copy of the stored results: `cheap` cuts PWM by a tenth from period 2, `ruin` fails in 3.

    The original is never written again: later versions must still open it.
    """
    return shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "saved")


@pytest.fixture
def cli():
    def invoke(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return invoke
