"""What life is like in a region, as migrants, workers and builders see it."""

from cgeblocks import Array, Definition, Headline, Records, Scope, hookimpl


def _per_head(name: str, description: str, amount: str) -> Definition:
    def real(m: Scope) -> Array:
        money = m[amount].sum_to("region").with_total("region").within(m.POPULATION)
        return money.within(m.PIXCON) / m.PIXCON / m.POPULATION

    return Definition(f"{name}[region]", f"Real {description} per head", "volume", real)


def _unemployment(m: Scope) -> Array:
    force = m.LS.sum("labour").with_total("region")
    return m.CHO.on(m.LS).sum("labour").with_total("region") / force


@hookimpl
def equations() -> Records:
    yield _per_head("YD_HEAD", "disposable income", "YDH")
    yield _per_head("YL_HEAD", "labour income", "YHL")
    yield _per_head("CT_HEAD", "consumption", "CTH")
    yield Definition(
        "TCHO_ALL[region]", "Unemployment rate of all kinds of labour", "rate", _unemployment
    )


@hookimpl
def reports() -> Records:
    yield Headline("CT_HEAD", "Consumption per head")
