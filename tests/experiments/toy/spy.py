"""Notes each load and calibration in a folder, and can stall or stop a process at one of them."""

import os
import time
from pathlib import Path

from cgeblocks import Array, Option, Parameter, hookimpl


def note(folder, event):
    file = Path(folder, f"{event}-{os.getpid()}")
    with file.open("a") as stream:
        stream.write(".")
    return file.stat().st_size


@hookimpl
def options():
    yield Option("folder", "Where to take notes", "")


@hookimpl
def read_data(data, options):
    note(options["folder"], "loads")


@hookimpl
def calibration(options):
    folder = Path(options["folder"])

    def formula(m):
        count = note(folder, "calibrations")
        if (folder / f"interrupt-at-{count}").exists():
            raise KeyboardInterrupt
        if (folder / f"die-at-{count}").exists():
            os._exit(1)
        while (folder / f"stall-at-{count}").exists():
            (folder / f"stalled-{os.getpid()}").touch()
            time.sleep(0.05)
        return Array.scalar(1)

    yield Parameter("spy", "", "rate", formula)
