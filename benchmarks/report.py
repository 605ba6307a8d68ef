"""What the report adds to `cgeblocks run quebec`."""

import subprocess
import sys
import tempfile

from measuring import Line, show

import cgeblocks

# In a new process, with what a run has already imported, so that Matplotlib's import is counted.
_TIMED = """
import sys, time, cgeblocks
results = cgeblocks.load_results(sys.argv[1])
began = time.perf_counter()
from pathlib import Path
from cgeblocks._report.page import write_page
from cgeblocks._report.sections import results_page
write_page(results_page(results), Path(sys.argv[1]))
print(time.perf_counter() - began)
"""


def measure() -> list[Line]:
    with tempfile.TemporaryDirectory() as folder:
        cgeblocks.run("quebec", out=folder)
        seconds = float(subprocess.check_output([sys.executable, "-c", _TIMED, folder]))
    return [("The report of `quebec`", "about 2 s", f"{seconds:.1f} s")]


if __name__ == "__main__":
    show(measure())
