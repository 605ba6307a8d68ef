"""Taxes and subsidies on production, factors, products and trade."""

from operator import itemgetter

import attrs

from cgeblocks import (
    Array,
    Formula,
    Payment,
    Records,
    Scope,
    Sum,
    Term,
    Variable,
    hookimpl,
)

from .rates import GOVERNMENT, calibrated_rate, scaled

INDUSTRY = "industry[industry, region]"


@attrs.frozen
class Levy:
    """A rate on a base. `adds_to` is the sum through which it enters a price."""

    rate: str
    dims: str
    description: str
    account: str
    payer: str
    base: Formula
    adds_to: str
    revenue: str

    def effective(self, m: Scope) -> Array:
        tax = self.account.split("[")[0]
        return m[self.rate] if tax == "output_subsidy" else scaled(m, self.rate, tax)

    def paid(self, m: Scope) -> Array:
        return self.effective(m) * self.base(m)


def _cost(m: Scope) -> Array:
    return m.PP * m.XST


def _above(price: str, volume: str) -> Formula:
    """The base of a tax on buyers: nothing where product taxes are below the Armington nest."""
    return lambda m: (m[price] * m[volume]).outside(m.Q if "Q_NET" in m else m.Q.select(product=[]))


LEVIES = (
    Levy(
        "ttip",
        "industry",
        "production",
        "production_tax[government, region]",
        INDUSTRY,
        _cost,
        "ttip_all",
        "TIP",
    ),
    Levy(
        "ttis",
        "industry",
        "output (a subsidy is negative)",
        "output_subsidy[government, region]",
        INDUSTRY,
        _cost,
        "ttip_all",
        "TIS",
    ),
    Levy(
        "ttiw",
        "labour, industry",
        "wages",
        "payroll_tax[government, labour, region]",
        INDUSTRY,
        lambda m: m.W * m.LD,
        "ttiw_all",
        "TIW",
    ),
    Levy(
        "ttik",
        "capital, industry",
        "rents",
        "capital_tax[government, capital, region]",
        INDUSTRY,
        lambda m: m.R * m.KD,
        "ttik_all",
        "TIK",
    ),
    Levy(
        "ttim",
        "product, partner",
        "imports",
        "import_tax[government, region]",
        "import[product, partner, region]",
        lambda m: m.e * m.PWM * m.IM,
        "ttim_all",
        "TIM",
    ),
    Levy(
        "ttix",
        "product, partner",
        "exports",
        "export_tax[government, region]",
        "export[product, partner, region]",
        lambda m: m.PE_NET * m.EXD,
        "ttix_all",
        "TIX",
    ),
    Levy(
        "ttic_DF",
        "product",
        "final demand",
        "product_tax[government, region]",
        "final[product, region]",
        _above("PDF_NET", "DF"),
        "ttic_DF_all",
        "TIC",
    ),
    Levy(
        "ttic_DIT",
        "product",
        "intermediate demand",
        "product_tax[government, region]",
        "intermediate[product, region]",
        _above("PDI_NET", "DIT"),
        "ttic_DIT_all",
        "TIC",
    ),
    Levy(
        "ttic",
        "product",
        "absorption, below the Armington nest",
        "product_tax[government, region]",
        "composite[product, region]",
        lambda m: m.Q_NET if "Q_NET" in m else m.Q.select(product=[]),
        "ttic_all",
        "TIC",
    ),
)


def _records(levy: Levy) -> Records:
    def benchmark(m: Scope) -> Array:
        base = levy.base(m)
        return calibrated_rate(m, m.sam.flows(levy.account, levy.payer).within(base), base)

    def collected(m: Scope) -> Array:
        fields = levy.account.split("[")[1].removesuffix("]")
        return levy.paid(m).sum_to(*fields.split(", "))

    yield Variable(
        f"{levy.rate}[government, {levy.dims}, region]",
        f"Rate of tax on {levy.description}",
        "rate",
        benchmark,
        fixed=True,
    )
    yield Term(levy.adds_to, levy.effective, optional=True)
    yield Term(levy.revenue, levy.paid)
    yield Payment(levy.account, levy.payer, levy.paid)
    yield Payment(GOVERNMENT, levy.account, collected)


def _total(name: str, description: str, paper: str, *parts: str) -> Records:
    yield Sum(
        f"{name}[government, region]",
        description,
        "value",
        cells=lambda m: m.governments,
        paper=paper,
    )
    for part in parts:
        yield Term(name, itemgetter(part))


@hookimpl
def equations() -> Records:
    for levy in LEVIES:
        yield from _records(levy)
    for name, dims, description, paper in (
        ("TIP", "industry", "Taxes on production", "28"),
        ("TIS", "industry", "Taxes less subsidies on output", "30"),
        ("TIW", "labour, industry", "Payroll taxes", ""),
        ("TIK", "capital, industry", "Taxes on the use of capital", ""),
        ("TIC", "product", "Taxes on a product", "29"),
        ("TIM", "product", "Import duties", "31"),
        ("TIX", "product", "Export taxes", "32"),
    ):
        yield Sum(f"{name}[government, {dims}, region]", description, "value", paper=paper)
    yield from _total("TIPT", "Revenue from taxes on production", "21", "TIP")
    yield from _total("TIWT", "Revenue from payroll taxes", "", "TIW")
    yield from _total("TIKT", "Revenue from taxes on capital", "", "TIK")
    yield from _total("TICT", "Revenue from product taxes, less subsidies", "23", "TIC", "TIS")
    yield from _total("TIMT", "Revenue from import duties", "24", "TIM")
    yield from _total("TIXT", "Revenue from export taxes", "25", "TIX")
    yield from _total("TPRCTS", "Revenue from all taxes on products", "22", "TICT", "TIMT", "TIXT")
    yield from _total(
        "TPRODN", "Revenue from other taxes on industries", "", "TIPT", "TIWT", "TIKT"
    )
    yield Term("YG", lambda m: m.TPRCTS + m.TPRODN)
