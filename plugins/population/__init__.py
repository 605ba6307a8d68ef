"""Population and labour force, as indices that grow at given regional rates.

A block that provides `pop_projected` or `pop_act_projected` sets that index for its regions.
"""

from cgeblocks import Array, Assumption, Limit, Records, Scope, Step, Variable, hookimpl

_ROUNDING = 1e-9


def _regions(m: Scope) -> Array:
    accounts = m.sam.accounts("industry|household|government|asset|composite[name, region]")
    return accounts.sum("name").parts("region").filled(1)


def _consumption(m: Scope) -> Array:
    spent = m.sam.flows("final|category[name, region]", "household[household, region]")
    return spent.sum_to("region")


def _mean(m: Scope, indices: Array) -> Array:
    return (indices * m.POP_O).sum() / m.POP_O.sum()


def _grown(index: str, rate: str) -> Step:
    def formula(m: Scope) -> Array:
        regional = m.previous[index].parts("region") * (1 + m[rate])
        averaged = regional
        if (slot := f"{index}_projected") in m:
            others = regional.outside(m[slot])
            # Partners' demand follows the total, and does not fall because people move away.
            regional, averaged = others + m[slot], others + m.baseline[slot]
        mean = _mean(m, averaged)
        return regional + mean.on(m.previous[index].outside(regional))

    return Step(index, formula)


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "n[region]", "Growth of population into each period", "rate", 0.0, _regions, minimum=-0.99
    )
    yield Assumption(
        "n_LS[region]",
        "Growth of the labour force into each period; by default, `n`",
        "rate",
        lambda m: m.n,
        minimum=-0.99,
    )
    yield Assumption(
        "POP_O[region]",
        "Weight of a region in total population; by default, its consumption",
        "volume",
        _consumption,
        _regions,
        minimum=0,
    )


@hookimpl
def variables() -> Records:
    for name, description in (("pop", "population"), ("pop_act", "the labour force")):
        yield Variable(
            f"{name}[region]",
            f"Index of {description}",
            "rate",
            lambda m: _regions(m).with_total("region").filled(1),
            fixed=True,
            positive=True,
        )


@hookimpl
def step() -> Records:
    return [_grown("pop", "n"), _grown("pop_act", "n_LS")]


@hookimpl
def reports() -> Records:
    def agreement(m: Scope) -> Array:
        gap = _mean(m, m.pop.parts("region")) / m.pop.total("region") - 1
        return Array.scalar(0) if "pop_projected" in m else _ROUNDING**2 - gap * gap

    yield Limit(
        "total population is not the mean of the regions' (shock n, or pop[SUPRA] too)", agreement
    )
