"""Investment by industry, roads, and the accumulation of capital."""

from cgeblocks import Option, Records, hookimpl

from . import benchmark, investment, roads


@hookimpl
def options() -> Records:
    yield Option(
        "public_industries", "Industries whose investment is given, and grows with population", []
    )
    yield Option(
        "interest",
        "`IR` is the average net return and `Phi` scales investment to saving, or `IR` alone does",
        "average_return",
        choices=["average_return", "clearing"],
    )


@hookimpl
def parts() -> list[object]:
    return [benchmark, investment, roads]
