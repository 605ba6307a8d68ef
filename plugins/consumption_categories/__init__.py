"""The second stage of consumption, as in MEGFQ (section 3.6): from categories to products.

Households choose among categories of spending (`households.demand = "categories"`). Each category
is a CES bundle of products, the same for all the households of a region.
"""

from cgeblocks import (
    Array,
    Assumption,
    ConfigError,
    DataError,
    Definition,
    Nest,
    Payment,
    Records,
    Scope,
    Term,
    hookimpl,
)

PURCHASES = ("final[product, region]", "category[category, region]")


def _price(m: Scope) -> Array:
    return m.PDF + m.PDF_ADD.select(buyer="household")


BUNDLE = Nest("CCATT", "PCAT", "sigma_CAT", {"CPROD": _price})


def _price_at_benchmark(m: Scope) -> Array:
    if not len(purchases := m.sam.flows(*PURCHASES)):
        raise DataError(
            f"{m.sam.source} has no account of the kind `category` that buys products, which "
            "consumption_categories needs. Have households pay such accounts, or disable the block."
        )
    return purchases.sum("product").filled(1)


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_CAT[category, region]",
        "Elasticity of substitution between the products of a category",
        "rate",
        1.0,
        lambda m: m.PCAT,
        minimum=0,
    )


def _all_households(m: Scope) -> Array:
    if "CCAT" not in m:
        raise ConfigError(
            'consumption_categories needs demand = "categories" in [blocks.households].'
        )
    return m.CCAT.sum("household")


@hookimpl
def equations() -> Records:
    yield Definition(
        "PCAT[category, region]",
        "Price of a category of consumption",
        "price",
        BUNDLE.unit_price,
        benchmark=_price_at_benchmark,
    )
    yield Definition(
        "CCATT[category, region]",
        "All households' consumption of a category",
        "volume",
        _all_households,
    )
    yield Definition(
        "CPROD[product, category, region]",
        "Demand for a product within a category",
        "volume",
        BUNDLE.member("CPROD"),
        benchmark=lambda m: m.sam.flows(*PURCHASES) / _price(m),
    )
    yield Term("DF_BY", lambda m: m.CPROD.expand(buyer="household"))
    yield Payment(*PURCHASES, lambda m: _price(m) * m.CPROD)
