"""Technology, the demand for inputs, and the supply of several products by one industry."""

from cgeblocks import Option, Options, Records, hookimpl

from . import by_enterprise, by_factor, factors, output


@hookimpl
def options() -> Records:
    yield Option(
        "value_added",
        "Value added combines a labour and a capital composite, or kinds of enterprise",
        "by_factor",
        choices=["by_factor", "by_enterprise"],
    )
    yield Option(
        "enterprises",
        "With `by_enterprise`: each kind of enterprise's `[labour, capital]` labels",
        {},
    )


@hookimpl
def parts(options: Options) -> list[object]:
    nesting = {"by_factor": by_factor, "by_enterprise": by_enterprise}
    return [output, factors, nesting[options["value_added"]]]
