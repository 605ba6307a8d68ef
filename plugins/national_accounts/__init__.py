"""GDP three ways, price indices and real aggregates, by region and in total."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Formula,
    Headline,
    Identity,
    Records,
    Scope,
    hookimpl,
)


def _by_region(amounts: Array) -> Array:
    return amounts.sum_to("region").with_total("region")


def _taxes(m: Scope, name: str) -> Array:
    """What all governments collect in each region; nothing if no block levies taxes."""
    regions = m.XST.sum("industry").filled(0)
    return regions + m[name].sum("government").parts("region") if name in m else regions


def _value_added(m: Scope) -> Array:
    return m.PVA * m.VA + m.TIP.sum("government") if "TIP" in m else m.PVA * m.VA


def _factor_income(m: Scope) -> Array:
    return (m.W * m.LD).sum_to("region") + (m.R * m.KD).sum_to("region")


def _final_demand(m: Scope) -> Array:
    spending = m.PDF * m.DF + (m.PDF_ADD * m.DF_BY).sum("buyer")
    return (spending - m.PCOMP * m.QSTK).sum("product") + m.TRADE_BALANCE


def _fisher(m: Scope) -> Array:
    now, then = m.VA_BP.on(m.VA), m.base.VA_BP.on(m.VA)
    growth = m.VA / m.base.VA
    laspeyres = _by_region(now / growth) / _by_region(then)
    paasche = _by_region(now) / _by_region(then * growth)
    return (laspeyres * paasche) ** 0.5


def _consumer_prices(m: Scope) -> Array:
    basket = m.base.C.sum_to("product", "region")
    now, then = (each.PDF + each.PDF_ADD.select(buyer="household") for each in (m, m.base))
    return _by_region(now * basket) / _by_region(then * basket)


def _deflated(value: Formula, index: str) -> Formula:
    return lambda m: value(m).within(m[index]) / m[index]


@hookimpl
def calibration() -> Records:
    yield Assumption("eta", "Elasticity of indexed amounts to consumer prices", "rate", 1.0)


@hookimpl
def equations() -> Records:
    yield Definition(
        "PIXCON[region]",
        "Consumer price index",
        "price",
        _consumer_prices,
        benchmark=lambda m: _by_region(m.C).filled(1),
        paper="94, 95",
    )
    yield Definition(
        "VA_BP[industry, region]", "Value added at basic prices", "value", _value_added
    )
    yield Definition("PIXGDP[region]", "GDP deflator", "price", _fisher, paper="92, 93")
    # What is not indexed stays fixed in the unit of account, so that no volume depends on eta
    # through the numeraire.
    yield Definition(
        "INDEXATION",
        "Factor on indexed amounts",
        "price",
        lambda m: m.UNIT * (m.PIXCON.total("region") / m.UNIT) ** m.eta,
    )
    yield Definition(
        "GDP_BP[region]",
        "GDP at basic prices",
        "value",
        lambda m: _by_region(m.VA_BP),
        positive=True,
        paper="119, 120",
    )
    yield Definition(
        "GDP_MP[region]",
        "GDP at market prices",
        "value",
        lambda m: m.GDP_BP + _by_region(_taxes(m, "TPRCTS")),
        paper="121, 122",
    )
    yield Definition(
        "GDP_IB[region]",
        "GDP from incomes",
        "value",
        lambda m: _by_region(_factor_income(m) + _taxes(m, "TPRODN") + _taxes(m, "TPRCTS")),
        paper="123, 124",
    )
    yield Definition(
        "GDP_FD[region]",
        "GDP from final demand",
        "value",
        lambda m: _by_region(_final_demand(m)),
        paper="125, 126",
    )


@hookimpl
def reports() -> Records:
    yield Definition(
        "CTH_REAL[household, region]",
        "Real consumption budget",
        "volume",
        _deflated(lambda m: m.CTH.with_total("region"), "PIXCON"),
        paper="127, 128",
    )
    yield Definition(
        "GDP_BP_REAL[region]",
        "Real GDP at basic prices",
        "volume",
        _deflated(lambda m: m.GDP_BP, "PIXGDP"),
        paper="130",
    )
    yield Definition(
        "GDP_MP_REAL[region]",
        "Real GDP at market prices",
        "volume",
        _deflated(lambda m: m.GDP_MP, "PIXCON"),
        positive=False,
        paper="131",
    )
    yield Definition(
        "CT_REAL[region]",
        "Real consumption of all households",
        "volume",
        lambda m: m.CTH_REAL.sum("household"),
    )
    yield Definition(
        "EMPLOYMENT[region]", "Employment by place of work", "volume", lambda m: _by_region(m.LD)
    )
    yield Identity("GDP from incomes equals GDP at market prices", lambda m: (m.GDP_IB, m.GDP_MP))
    yield Identity("GDP from final demand equals it too", lambda m: (m.GDP_FD, m.GDP_MP))
    yield Headline("GDP_BP_REAL", "Real GDP")
    yield Headline("CT_REAL", "Consumption")
    yield Headline("EMPLOYMENT", "Employment")
