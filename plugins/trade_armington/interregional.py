"""Trade between regions: the lower CET of sellers meets the lower CES of buyers."""

from cgeblocks import Array, Assumption, Definition, Nest, Payment, Records, Scope, hookimpl

from .accounts import INTERREGIONAL


def _sold(m: Scope) -> Array:
    return m.DS.sum_to("product", "region").rename(region="origin")


def _seller_price(m: Scope) -> Array:
    return m.PL.rename(region="origin")


def _seller_elasticity(m: Scope) -> Array:
    return m.sigma_XQ.rename(region="origin")


def _bought(m: Scope) -> Array:
    return m.DD.rename(region="destination")


def _buyer_elasticity(m: Scope) -> Array:
    return m.sigma_MQ.rename(region="destination")


class Interregional:
    """`price` names what buyers pay for domestic products before any margin or tax."""

    def __init__(self, price: str) -> None:
        self.price = price

    def buyer_price(self, m: Scope) -> Array:
        return m[self.price].rename(region="destination")

    def clearing_price(self, m: Scope) -> Array:
        """Supply (70) equals demand (77), solved for the price. Benchmark prices are 1."""
        supply, demand = _seller_elasticity(m), _buyer_elasticity(m)
        pull = (_bought(m) / _bought(m.base)).log() + demand * self.buyer_price(m).log()
        push = (_sold(m) / _sold(m.base)).log() - supply * _seller_price(m).log()
        flows = m.base.OPQ
        return ((pull.on(flows) - push) / (supply.on(flows) + demand)).exp()

    @hookimpl
    def calibration(self) -> Records:
        yield Assumption(
            "sigma_XQ[product, region]",
            "Elasticity of transformation between regions",
            "rate",
            4.0,
            lambda m: m.PL,
            minimum=0,
        )
        yield Assumption(
            "sigma_MQ[product, region]",
            "Elasticity of substitution between regions",
            "rate",
            4.0,
            lambda m: m.DD,
            minimum=0.01,
        )

    @hookimpl
    def equations(self) -> Records:
        sales = Nest(_sold, _seller_price, _seller_elasticity, {"OPQ": "PPQ"}, transformation=True)
        purchases = Nest(_bought, self.buyer_price, _buyer_elasticity, {"DPQ": "PPQ"})
        yield Definition(
            "PL[product, region]",
            "Price of sales on the domestic market",
            "price",
            lambda m: sales.unit_price(m).rename(origin="region"),
            benchmark=lambda m: m.DS.sum_to("product", "region").filled(1),
            paper="69, 84",
        )
        yield Definition(
            "OPQ[product, origin, destination]",
            "Supply to a region",
            "volume",
            sales.member("OPQ"),
            benchmark=lambda m: m.sam.flows(*INTERREGIONAL),
            paper="70",
        )
        yield Definition(
            f"{self.price}[product, region]",
            "Basic price of purchases from all regions",
            "price",
            lambda m: purchases.unit_price(m).rename(destination="region"),
            benchmark=lambda m: m.DD.filled(1),
            paper="76, 87",
        )
        yield Definition(
            "DPQ[product, origin, destination]",
            "Demand from a region",
            "volume",
            purchases.member("DPQ"),
            benchmark=lambda m: m.OPQ,
            paper="77",
        )
        yield Definition(
            "PPQ[product, origin, destination]",
            "Price of a flow between regions",
            "price",
            self.clearing_price,
            benchmark=lambda m: m.OPQ.filled(1),
            paper="107",
        )
        yield Payment(*INTERREGIONAL, lambda m: m.PPQ * m.DPQ)
