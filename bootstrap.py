"""Sets up a virtual environment, installs cgeblocks in it, and runs the model or the tests.

    python bootstrap.py run [CONFIG ...]     `cgeblocks run`, on quebec by default
    python bootstrap.py test [ARGUMENT ...]  pytest

The environment is `.venv` beside this file, or the folder that CGEBLOCKS_VENV names.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def installed(extras: str) -> str:
    """The environment's Python, once the project is installed there with these extras."""
    home = Path(os.environ.get("CGEBLOCKS_VENV", ROOT / ".venv")).resolve()
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = home / f"installed{extras}"
    if not (python.exists() and stamp.exists() and stamp.read_text() == recipe):
        print(f"Installing cgeblocks in {home}", flush=True)
        venv.create(home, with_pip=True, symlinks=os.name != "nt")
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT):
            sys.exit("The installation failed; pip's message is above.")
        stamp.write_text(recipe)
    return str(python)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file also runs on older versions
        sys.exit("cgeblocks needs Python 3.11 or later.")
    job, arguments = sys.argv[1:2], sys.argv[2:]
    if job == ["run"]:
        config = [] if arguments and not arguments[0].startswith("-") else ["quebec"]
        return subprocess.call([installed(""), "-m", "cgeblocks", "run", *config, *arguments])
    if job == ["test"]:
        pytest = [installed("[test]"), "-m", "pytest", "-n", "auto", "--maxprocesses=4"]
        # The workers already fill the cores.
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        command = [*pytest, "--dist=loadfile", *arguments]
        return subprocess.call(command, cwd=ROOT, env=os.environ | threads)
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(main())
