"""Fixed investment. Each asset is a Cobb-Douglas bundle of products.

A block that provides `IND` decides the demand for assets. Without one, value shares are fixed.
"""

from cgeblocks import (
    Array,
    Definition,
    Equation,
    Options,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Sum,
    Swap,
    Term,
    Variable,
    hookimpl,
)

ASSET = "asset[asset, region]"
PURCHASES = ("final[product, region]", ASSET)


def _price(m: Scope) -> Array:
    return m.PDF + m.PDF_ADD.select(buyer="asset")


def _static(m: Scope, amounts: Array) -> Array:
    return amounts.select(asset=[]) if "IND" in m else amounts


def _investor(kind: str) -> Records:
    """With fixed shares, the SAM's investing industries keep their part of each asset."""
    account, share = f"{kind}[industry, region]", f"lambda_{kind}"

    def spending(m: Scope) -> Array:
        return _static(m, m[share] * m.IT_A)

    yield Parameter(
        f"{share}[asset, industry, region]",
        f"Benchmark share of an asset bought as {kind}",
        "rate",
        lambda m: m.sam.flows(ASSET, account) / m.IT_A,
    )
    yield Payment(ASSET, account, spending)
    yield Payment(account, "saving", lambda m: spending(m).sum("asset"))


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "gamma_INV[product, asset, region]",
        "Share of a product in an asset",
        "rate",
        lambda m: m.sam.flows(*PURCHASES) / m.IT_A,
    )
    yield Parameter(
        "lambda_saving[asset, region]",
        "Benchmark share of an asset bought by no known industry",
        "rate",
        lambda m: m.sam.flows(ASSET, "saving") / m.IT_A,
    )
    yield from _investor("investment")
    yield from _investor("infrastructure")


@hookimpl
def variables(options: Options) -> Records:
    yield Variable(
        "Phi",
        "Scale of investment that saving allows",
        "rate",
        lambda m: Array.scalar(1),
        positive=True,
    )
    if options["closure"] == "investment_driven":
        yield Swap(fix="GFCF_REAL", free="sh1_shift")


@hookimpl
def equations() -> Records:
    yield Sum("IT", "Total saving", "value", paper="105")
    yield Sum(
        "IT_A[asset, region]",
        "Spending on an asset",
        "value",
        benchmark=lambda m: m.sam.flows(*PURCHASES).sum("product"),
        paper="118",
    )
    yield Term("IT_A", lambda m: _static(m, m.Phi * m.UNIT * m.base.IT_A))
    yield Definition(
        "INV[product, asset, region]",
        "Demand for a product to make an asset",
        "volume",
        lambda m: m.gamma_INV * m.IT_A / _price(m),
        positive=False,
        paper="55",
    )
    yield Definition(
        "INVT[product, region]",
        "Demand for a product for investment",
        "volume",
        lambda m: m.INV.sum("asset"),
        positive=False,
        paper="56",
    )
    yield Definition(
        "PIT_A[asset, region]",
        "Price of an asset",
        "price",
        lambda m: (m.gamma_INV * (_price(m) / _price(m.base)).log()).sum("product").exp(),
        paper="112",
    )
    yield Definition(
        "GFCF", "Gross fixed capital formation", "value", lambda m: m.IT_A.sum(), positive=True
    )
    yield Definition(
        "PIXINV",
        "Price index of investment",
        "price",
        lambda m: (m.base.IT_A.share() * m.PIT_A.log()).sum().exp(),
    )
    yield Definition(
        "GFCF_REAL", "Real gross fixed capital formation", "volume", lambda m: m.GFCF / m.PIXINV
    )
    yield Equation(
        "saving_investment",
        "Saving pays for fixed investment and inventories",
        "Phi",
        lambda m: (m.IT, m.GFCF + m.IT_STK.sum()),
        paper="106",
        redundant=True,
    )
    yield Term("DF_BY", lambda m: m.INVT.expand(buyer="asset"))
    yield Payment(*PURCHASES, lambda m: _price(m) * m.INV)
    yield Payment(ASSET, "saving", lambda m: _static(m, m.lambda_saving * m.IT_A))


@hookimpl
def step() -> Records:
    yield Step.following("GFCF_REAL", "pop")
