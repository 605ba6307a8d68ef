"""A one-region model's results, shared out among regions (CANDIDE-R 4-1 and 5-2.1)."""

from cgeblocks import Option, Records, hookimpl

from . import results, shares


@hookimpl
def options() -> Records:
    yield Option("regions", "The regions among which results are shared", [])
    yield Option(
        "shares",
        "An industry's regional shares are fixed, follow `share_path`, or adjust to capacity",
        "fixed",
        choices=["fixed", "path", "capacity"],
        by_label=True,
    )
    yield Option("capacity_years", "Past years whose investment makes up capacity", 4, minimum=1)


@hookimpl
def parts() -> list[object]:
    return [shares, results]
