"""Real investment, and who accounts for the change in real GDP."""

from cgeblocks import Array, Definition, Records, Scope, hookimpl


def _contributions(m: Scope) -> Array:
    """Each industry's part of the change in real GDP from the baseline; they add up exactly.

    A Fisher volume index is a ratio of two sums at the same weights: the benchmark's unit values
    plus the current ones, deflated (Van IJzeren, 1952). So real GDP splits by industry.
    """

    def part(at: Scope) -> Array:
        then = m.base.VA_BP.on(m.VA) / m.base.VA
        weight = then + at.VA_BP.on(m.VA) / at.VA / at.PIXGDP.total("region")
        return weight * (at.VA - m.base.VA) / (weight * m.base.VA).sum()

    base, before = (at.GDP_BP_REAL.total("region") for at in (m.base, m.baseline))
    return (part(m) - part(m.baseline)) * base / before


@hookimpl
def reports() -> Records:
    yield Definition(
        "INV_REAL[region]",
        "Fixed investment at benchmark prices",
        "volume",
        lambda m: (m.IT_A / m.PIT_A).sum("asset").with_total("region"),
        positive=False,
    )
    yield Definition(
        "GDP_CONTRIB[industry, region]",
        "Part of the relative change in total real GDP",
        "rate",
        lambda m: _contributions(m).with_total("region"),
    )
    yield Definition(
        "GDP_CONTRIB_REGION[region]",
        "A region's part of that change",
        "rate",
        lambda m: m.GDP_CONTRIB.sum("industry"),
    )
    yield Definition(
        "VA_REAL[industry, region]",
        "Value added at benchmark basic prices",
        "volume",
        lambda m: (m.base.VA_BP * m.VA / m.base.VA).with_total("region"),
        positive=False,
    )
