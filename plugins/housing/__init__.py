"""Household formation, and housing starts that feed investment (CANDIDE-R 5-8.3 and 5-1.1)."""

from cgeblocks import Option, Records, hookimpl

from . import formation, starts


@hookimpl
def options() -> Records:
    yield Option("assets", "The assets that are dwellings", [])
    yield Option("building_years", "Years over which a year's starts are completed", 2, minimum=1)


@hookimpl
def parts() -> list[object]:
    return [formation, starts]
