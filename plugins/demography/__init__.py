"""People by age, sex and region, who drive population and labour supply (CANDIDE-R 5-8.2)."""

from cgeblocks import Option, Records, hookimpl

from . import cohorts, conditions, indices, rates


@hookimpl
def options() -> Records:
    for name, rate in (("population", "n"), ("labour_force", "n_LS")):
        yield Option(
            name,
            f"In the baseline it is what the cohorts give, or is brought to the growth `{rate}`",
            "projected",
            choices=["projected", "given"],
        )


@hookimpl
def parts() -> list[object]:
    return [rates, cohorts, indices, conditions]
