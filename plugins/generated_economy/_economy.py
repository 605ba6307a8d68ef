"""The shares and rates of an invented economy. The last axis of a regional array is the region."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cgeblocks import Sam

from ._design import Design, labels
from ._ledger import MEMO, Accounts, Ledger, Numbers

SOURCE = "the generated economy"
EXPORTS = 40_000.0

# The awkward products. The last product, which serves as a margin, is never one of them.
WHOLLY_IMPORTED, ONLY_EXPORTED, TINY_AND_PATCHY, NOT_IMPORTED = range(4)


def demography(design: Design) -> dict[str, pd.DataFrame]:
    """Unemployment, and the growth of population and of the labour force, by region."""
    random = np.random.default_rng([design.seed, 1])
    regions = labels("R", design.regions, 2, lone_blank=True)
    ranges = {"TCHO_O": (0.05, 0.11), "n": (0.005, 0.015), "n_LS": (0.003, 0.013)}
    tables = {}
    for name, (low, high) in ranges.items():
        table = pd.DataFrame({"region": regions, "value": random.uniform(low, high, len(regions))})
        tables[name] = table if design.regions > 1 else table[["value"]]
        tables[name].attrs["source"] = SOURCE
    return tables


def _shares(weights: ArrayLike, axis: int = 0) -> Numbers:
    """Weights scaled to add up to 1 along an axis, unless they are all zero."""
    values = np.asarray(weights, dtype=float)
    total = values.sum(axis, keepdims=True)
    return np.asarray(values / np.where(total == 0, 1.0, total))


class Economy:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.random = np.random.default_rng(design.seed)
        self.extra = float(design.full)
        """Multiplies the flows that only the full detail has."""
        self.book = book = Ledger()
        self.Z = Z = labels("R", design.regions, 2, lone_blank=True)
        self.J = labels("J", design.industries, 2)
        self.P = P = labels("P", design.product_count, 2)
        self.G = G = labels("G", design.governments)
        self.X = labels("X", design.partners)
        self.L = labels("L", design.labour, lone_blank=True)
        self.K = labels("K", design.capital, lone_blank=True)

        self.industry = book.open("industry", self.J, regions=Z)
        self.product, self.composite, self.margin, self.intermediate, self.final = (
            book.open(kind, P, regions=Z)
            for kind in ("product", "composite", "margin", "intermediate", "final")
        )
        self.labour = book.open("labour", self.L, regions=Z)
        self.capital = book.open("capital", self.K)
        self.household = book.open("household", labels("H", design.households), regions=Z)
        self.firm = book.open("firm", labels("F", design.firms))
        self.government = book.open("government", G, regions=Z)
        self.partner = book.open("partner", self.X)
        self.property, self.saving = book.open("property"), book.open("saving")
        self.value_added = book.open(MEMO, regions=Z)
        self.rents = book.open(MEMO, self.J, regions=Z)
        consolidated = G[:-1] or G
        self.supra = (
            book.open("government", consolidated)
            if len(Z) > 1
            else self.government[: len(consolidated), 0]
        )

        self.region_size = self.around(1.0, len(Z))
        if design.awkward and len(Z) > 1:
            self.region_size[-1] *= 1e-3
        self.region_size = _shares(self.region_size)
        self.product_size = self.around(1.0, len(P), 1)
        self.product_size[self.awkward(TINY_AND_PATCHY)] *= 1e-6
        self.government_size = _shares(self.around(1.0, len(G)))
        self.household_size = _shares(self.around(1.0, *self.household.shape)) * self.region_size

    def sam(self) -> Sam:
        made = self.supply()
        self.costs()
        self.sourcing(made)
        self.purchases(made)
        self.factor_incomes()
        self.households()
        self.firms()
        self.governments()
        self.partners()
        self.investment()
        return self.book.sam(SOURCE)

    def around(self, mean: float, *shape: int, spread: float = 0.5) -> Numbers:
        return mean * self.random.uniform(1 - spread, 1 + spread, shape)

    def some(self, *shape: int, axis: int = 0, chance: float = 1.0) -> NDArray[np.bool_]:
        """Which flows exist: at least one along the axis."""
        draws = self.random.random(shape)
        return np.asarray(
            (draws < chance * self.design.density) | (draws == draws.min(axis, keepdims=True))
        )

    def awkward(self, role: int) -> list[int]:
        """The product that plays an awkward role, if there is one."""
        return [role] if self.design.awkward and role < len(self.P) - 1 else []

    def basket(self, buyers: int) -> Numbers:
        """Budget shares by product, buyer and region. Everyone buys the last product."""
        shape = (len(self.P), buyers, len(self.Z))
        bought = self.some(*shape)
        bought[-1] = True
        weights = self.around(1.0, *shape, spread=0.8) * self.product_size[:, None] * bought
        if self.design.awkward:
            weights[:-1] *= np.where(self.random.random(weights[:-1].shape) < 0.1, 1e-4, 1.0)
        return _shares(weights)

    def tax(self, kind: str, details: list[str] | None = None) -> Accounts:
        """The accounts of a tax, which hand their receipts to their governments."""
        accounts = self.book.open(kind, self.G, details, self.Z)
        self.book.share(self.government if details is None else self.government[:, None], accounts)
        return accounts

    def levy(self, tax: Accounts, payers: Accounts, rate: ArrayLike, spread: float = 0.5) -> None:
        """Each government takes its part of a share of the payers' spending."""
        between = (1,) * (payers.ndim - 1)
        parts = self.around(1.0, len(self.G), *payers.shape, spread=spread)
        parts *= self.government_size.reshape(-1, *between, 1)
        self.book.share(tax.reshape(len(self.G), *between, -1), payers, parts * np.asarray(rate))

    def supply(self) -> NDArray[np.bool_]:
        """The make matrix. Returns whether each region makes each product."""
        industries, products, regions = len(self.J), len(self.P), len(self.Z)
        producible = np.delete(np.arange(products), self.awkward(WHOLLY_IMPORTED))
        pairs = np.arange(max(industries, len(producible)) if self.design.full else industries)
        make = np.zeros((industries, products, regions))
        if self.design.full:
            secondary = self.some(*make.shape, axis=1, chance=min(0.5, 3 / products))
            make = self.around(0.1, *make.shape) * secondary
        principal = self.around(1.0, len(pairs), regions)
        # Counting from the end gives the last industry the last product, which is never awkward.
        make[~(pairs % industries), producible[~(pairs % len(producible))]] = principal
        make[:, self.awkward(WHOLLY_IMPORTED)] = 0
        make[:, self.awkward(TINY_AND_PATCHY), 1::2] = 0
        self.book.share(self.industry[:, None], self.product, make)
        return np.asarray(make.any(axis=0))

    def costs(self) -> None:
        book, industry = self.book, self.industry
        inputs = self.around(0.48, *industry.shape, spread=0.25)
        capital_share = self.around(0.4, *industry.shape, spread=0.3)
        if self.design.awkward and len(self.J) > 1:
            # It adds little value, so that capital keeps its usual share of the whole economy.
            capital_share[-2], inputs[-2] = 0, 0.9
        book.share(self.intermediate[:, None], industry, inputs * self.basket(len(self.J)))
        self.levy(self.tax("production_tax"), industry, 0.02)
        self.levy(self.tax("output_subsidy"), industry, -0.005 * self.extra)

        for kind, factor, kinds, share in (
            ("payroll_tax", self.labour[:, None], self.L, 1 - capital_share),
            ("capital_tax", self.capital[:, None, None], self.K, capital_share),
        ):
            shape = (len(kinds), *industry.shape)
            paid = (1 - inputs) * share * _shares(self.around(1.0, *shape) * self.some(*shape))
            book.share(factor, industry, paid)
            book.measure(self.value_added, industry, paid.sum(0))
            if self.design.factor_taxes:
                rate = self.around(0.06, len(self.G), *shape)
                rate *= self.government_size[:, None, None, None]
                book.share(self.tax(kind, kinds)[:, :, None], industry, rate * paid)
        book.measure(self.rents, industry, (1 - inputs) * capital_share)

    def sourcing(self, made: NDArray[np.bool_]) -> None:
        """Where each region's composite comes from: regions, partners and stocks."""
        book, composite = self.book, self.composite
        products, regions = composite.shape
        sold = made.copy()
        sold[self.awkward(ONLY_EXPORTED)] = False
        home = np.eye(regions)
        shape = (products, regions, regions)
        others = self.around(1.0, *shape, spread=0.9) * self.some(*shape, axis=1) * (1 - home)
        others = _shares(others * (sold * self.region_size)[:, :, None], axis=1)
        # Buying elsewhere in proportion to the others' size keeps each region's trade near balance.
        elsewhere = 0.4 * (1 - self.region_size) * others
        reach = np.minimum(1.0, (others > 0).transpose(0, 2, 1) @ self.region_size * 2)
        origins = _shares(0.6 * home * sold[:, :, None] + elsewhere * reach[:, None], axis=1)
        imported = self.around(0.22, products, regions, spread=0.4)
        imported[self.awkward(NOT_IMPORTED)] = 0
        imported[~origins.any(axis=1)] = 1
        book.share(self.product[:, :, None], composite[:, None], origins * (1 - imported[:, None]))

        imports = book.open("import", self.P, self.X, self.Z)
        partners = self.around(1.0, *imports.shape) * self.some(*imports.shape, axis=1)
        book.share(imports, composite[:, None], imported[:, None] * _shares(partners, axis=1))
        book.share(self.partner[:, None], imports)
        self.levy(self.tax("import_tax"), imports, 0.04)
        for kind in ("withdrawal", "used_goods"):
            stock = book.open(kind, regions=self.Z)
            drawn = self.around(0.002, products, regions) * self.some(products, regions)
            book.share(stock, composite, drawn * self.extra)
            book.share(self.saving, stock)

    def purchases(self, made: NDArray[np.bool_]) -> None:
        """Exports, and the margins and taxes between basic prices and purchasers' prices."""
        book = self.book
        exports = book.open("export", self.P, self.X, self.Z)
        sold = self.some(*exports.shape)
        sold[self.awkward(ONLY_EXPORTED)] = True
        sold |= ~(sold & made[:, None]).any(axis=0)
        sales = self.around(1.0, *exports.shape) * sold * (made * self.product_size)[:, None]
        sales = _shares(sales) * self.region_size * EXPORTS / len(self.X)
        book.pay(exports, self.partner[:, None], sales, of=book.unit)
        book.share(self.product[:, None], exports)
        for account in (self.intermediate, self.final, self.margin):
            book.share(self.composite, account)
        if not self.design.full:
            return

        reexports = book.open("reexport", self.P, self.X[-1:], self.Z)[:, 0]
        passing = 0.03 * EXPORTS * self.region_size * self.basket(1)[:, 0]
        book.pay(reexports, self.partner[-1], passing, of=book.unit)
        book.share(self.partner[-1], reexports)
        margins = self.margin[-2:] if len(self.P) > NOT_IMPORTED + 2 else self.margin[-1:]
        for buyers, rate in (
            (self.intermediate, 0.03),
            (self.final, 0.08),
            (exports, 0.04),
            (reexports, 0.05),
        ):
            rates = self.around(rate / len(margins), len(margins), *buyers.shape)
            between = (1,) * (buyers.ndim - 1)
            rates *= self.some(*rates.shape, axis=1)
            book.share(margins.reshape(len(margins), *between, -1), buyers, rates)
        product_tax = self.tax("product_tax")
        self.levy(product_tax, self.intermediate, 0.01)
        self.levy(product_tax, self.final, 0.05)
        self.levy(self.tax("export_tax"), exports, 0.01)

    def factor_incomes(self) -> None:
        book, regions = self.book, len(self.Z)
        workforce = book.open("workforce", self.L, regions=self.Z)
        shape = (len(self.L), regions, regions)
        home = np.eye(regions)
        commutes = self.random.random(shape) < self.design.density
        commutes[:, 0, -1] = True
        commuters = self.around(0.15, *shape) * commutes * (1 - home) * self.region_size[:, None]
        book.share(workforce[:, :, None], self.labour[:, None], home + commuters * self.extra)
        abroad = self.around(0.01, *workforce.shape) * self.some(*workforce.shape, axis=1)
        book.pay(workforce, self.partner[0], abroad * self.extra, of=self.labour)
        earners = self.around(1.0, len(self.household), *workforce.shape, spread=0.3)
        book.share(self.household[:, None], workforce, earners * self.household_size[:, None])

        public = self.government_size[:, None] * self.region_size
        firms = np.ones(len(self.firm)) / max(len(self.firm), 1)
        kinds = len(self.K)
        for owners, share in (
            (self.household, (0.3 if self.design.full else 0.4) * self.household_size),
            (self.firm, 0.45 * firms),
            (self.government, 0.05 * public * self.extra),
            (self.saving, np.asarray(0.2 * self.extra)),
        ):
            shares = share[..., None] * self.around(1.0, *owners.shape, kinds, spread=0.2)
            book.share(owners[..., None], self.capital, shares)
        for owners, share in (
            (self.household, 0.6 * self.household_size),
            (self.firm, 0.15 * firms),
            (self.government, 0.05 * public),
            (self.supra, 0.05 * _shares(self.government_size[: len(self.supra)])),
            (self.partner, self.around(0.15 / len(self.X), len(self.X))),
        ):
            book.share(owners, self.property, share)

    def households(self) -> None:
        book, household, extra = self.book, self.household, self.extra
        tastes = self.around(1.0, len(self.P), *household.shape) * self.product_size[:, None]
        book.share(self.final[:, None], household, 0.72 * _shares(tastes))
        self.levy(self.tax("income_tax"), household, 0.17, spread=0.2)
        saved = self.around(0.06, *household.shape)
        if self.design.awkward:
            saved[0, : len(self.Z) if len(household) > 1 else 1] = 0
        book.share(self.saving, household, saved)
        self.levy(self.government, household, 0.02 * extra)
        book.share(self.property, household, self.around(0.015 * extra, *household.shape))
        for others in (self.firm, self.partner):
            gifts = self.around(0.005 * extra, len(others), *household.shape)
            book.share(others[:, None, None], household, gifts)
        relatives = np.roll(household, 1, axis=(0, 1))
        size = np.minimum(1.0, np.roll(self.household_size, 1, axis=(0, 1)) / self.household_size)
        book.share(relatives, household, 0.005 * extra * size * (relatives != household))

    def firms(self) -> None:
        book, firm, extra = self.book, self.firm, self.extra
        count, tiers = len(firm), len(self.supra)
        tax = book.open("income_tax", self.G[:tiers])
        book.share(self.supra, tax)
        book.share(tax[:, None], firm, self.around(0.15 / tiers, tiers, count))
        book.share(self.saving, firm, self.around(0.35, count, spread=0.2))
        dividends = (0.1 if self.design.full else 0.4) * self.household_size
        book.share(self.household[..., None], firm, dividends[..., None])
        book.share(self.property, firm, self.around(0.3 * extra, count))
        bought = 0.06 * extra * self.basket(count) * self.region_size
        book.share(self.final[:, None], firm[:, None], bought)
        for others in (self.supra, self.partner):
            book.share(others[:, None], firm, self.around(0.01 * extra, len(others), count))

    def governments(self) -> None:
        book, government, supra, extra = self.book, self.government, self.supra, self.extra
        size = self.government_size[:, None] * self.around(1.0, *government.shape, spread=0.1)
        bought = 0.22 * size * self.basket(len(self.G))
        book.pay(self.final[:, None], government, bought, of=self.value_added)
        benefits = 0.09 * extra * size * _shares(self.household_size)[:, None]
        book.pay(self.household[:, None], government, benefits, of=self.value_added)
        book.pay(self.property, government, 0.005 * extra * size, of=self.value_added)

        tiers = len(supra)
        grants = self.around(0.005 * extra / tiers, tiers, len(self.Z))
        for receivers in (self.household[0], self.property, self.partner[-1], *self.firm):
            book.pay(receivers, supra[:, None], grants, of=self.value_added)
        for local in government[tiers:]:
            book.pay(local, supra[:, None], grants, of=self.value_added)
        if len(self.Z) > 1:
            book.settle(supra[:, None], government[:tiers])
        book.settle(self.saving, supra)
        book.settle(self.saving, government[tiers:])

    def partners(self) -> None:
        book, partner = self.book, self.partner[:, None]
        for receivers in (self.household[-1], self.property, self.supra[0], *self.firm):
            rate = self.around(0.005 * self.extra / len(self.X), len(self.X), len(self.Z))
            book.pay(receivers, partner, rate, of=self.value_added)
        book.settle(self.saving, self.partner)

    def investment(self) -> None:
        book, saving = self.book, self.saving
        assets = book.open("asset", labels("A", self.design.assets, lone_blank=True), None, self.Z)
        book.share(self.final[:, None], assets, self.basket(len(assets)))
        investment = book.open("investment", self.J, regions=self.Z)
        book.pay(investment, saving, 0.52, of=self.rents)
        shape = (len(assets), *investment.shape)
        book.share(assets[:, None], investment, self.around(1.0, *shape) * self.some(*shape))

        roads = book.open("infrastructure", self.J[-1:], regions=self.Z)[0]
        book.pay(roads, saving, self.around(0.012 * self.extra, len(self.Z)), of=self.value_added)
        book.share(assets[-1], roads)
        inventory = book.open("inventory", regions=self.Z)
        stocked = self.around(0.006 * self.extra, len(self.Z))
        book.pay(inventory, saving, stocked, of=self.value_added)
        book.share(self.final, inventory, self.basket(1)[:, 0])
