"""A first guess at each account's role: from its label, then from whom it pays and is paid by."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..reading import SamFile
from .labels import is_indirect, role_from_labels
from .roles import AGENTS, FACTORS, TAXES

Mask = NDArray[np.bool_]
Shares = NDArray[np.float64]

_GOODS = ("product", "sector")
_PRODUCERS = ("industry", "sector")
_ALL = 1 - 1e-9
_TAX_BY_PAYER = {
    "production_tax": ("industry",),
    "product_tax": ("product",),
    "export_tax": ("export",),
    "income_tax": ("household", "firm"),
}


class _Pattern:
    """The share of each account's payments that goes to, or comes from, some others."""

    def __init__(self, sam: SamFile, roles: list[str]) -> None:
        self.roles = np.array(roles, dtype=object)
        apart = sam.row != sam.column
        self.row, self.column = sam.row[apart], sam.column[apart]
        self.size = np.abs(sam.values[apart])

    def of(self, *roles: str) -> Mask:
        return np.array([role in roles for role in self.roles])

    def pays(self, *roles: str, among: Mask | None = None) -> Shares:
        return self._share(self.column, (self.of(*roles) if among is None else among)[self.row])

    def gets(self, *roles: str, among: Mask | None = None) -> Shares:
        return self._share(self.row, (self.of(*roles) if among is None else among)[self.column])

    def _share(self, own: NDArray[np.intp], counted: Mask) -> Shares:
        part, whole = (np.bincount(own, self.size * on, len(self.roles)) for on in (counted, 1))
        return np.asarray(part / np.maximum(whole, 1e-300))


def guess_roles(sam: SamFile) -> pd.DataFrame:
    """For each account: its role, its name in the model, what the guess rests on, and its title.

    The role is blank where neither the label nor the flows settle it.
    """
    keys = [key if isinstance(key, tuple) else (key,) for key in sam.accounts]
    titles = sam.descriptions or ("",) * len(keys)
    flows = _Pattern(sam, [role_from_labels(*each) for each in zip(keys, titles, strict=True)])
    flows.roles[_belied(flows)] = ""
    by_label = flows.roles.copy()
    while found := next((each for each in _deductions(flows) if each[1].any()), None):
        flows.roles[found[1]] = found[0]
    names = _names(sam, keys, flows)
    indirect = np.array([is_indirect(*each) for each in zip(keys, titles, strict=True)])
    _refine(flows, names, indirect)
    basis = np.where(flows.roles == by_label, "label", "flows")
    return pd.DataFrame(
        {
            "account": sam.names,
            "role": flows.roles.astype(str),
            "name": names,
            "guessed_from": np.where(flows.roles == "", "", basis),
            "description": list(titles),
        }
    )


def _belied(flows: _Pattern) -> Mask:
    """Producers whose label is an agent's or a factor's, such as an industry called GOV."""
    hires = flows.pays(*FACTORS) > 0
    has_income = flows.gets(*FACTORS, *TAXES) + flows.pays("saving", "household") > 0
    producers = hires & ~has_income & ~flows.of("partner", "industry")
    unearned = flows.of(*FACTORS) & (flows.gets("saving", "household") > 0.5)
    # A tax on a factor often bears that factor's name.
    levied = flows.of(*FACTORS) & (flows.pays("government") > _ALL)
    return np.asarray(producers | unearned | levied)


def _deductions(flows: _Pattern) -> Iterator[tuple[str, Mask]]:
    """Roles for accounts that have none, the surest rule first."""
    pays, gets, unknown = flows.pays, flows.gets, flows.of("")
    hires = (pays(*FACTORS) > 0) & (gets(*FACTORS) + pays("saving", "household") == 0)
    makers = (hires & unknown) | flows.of(*_PRODUCERS)
    sells_itself = gets(among=makers | flows.of(*AGENTS, "saving", "inventory")) > 0.5
    # One kind for all: a farm that sells mostly to its own household is still an industry.
    are_sectors = sells_itself[makers].mean() > 0.75 if makers.any() else False
    yield "sector" if are_sectors else "industry", unknown & hires
    yield "tax", unknown & (pays("government") > _ALL)
    yield "export", unknown & (gets("partner") > _ALL) & (pays("industry", *_GOODS) > 0.5)
    yield (
        "product",
        unknown
        & (pays("industry") > 0)
        & (gets(*FACTORS) + pays(*FACTORS) == 0)
        & (pays("saving", "household") == 0),
    )
    yield "government", unknown & (gets(*TAXES) > 0)
    yield "household", unknown & (gets("labour") > 0) & (pays(*_GOODS) > 0) & (gets(*_GOODS) == 0)
    yield "margin", unknown & (gets(*_GOODS, "export") > _ALL) & (pays(*_GOODS) > _ALL)
    imported = pays("partner", "margin", "product", "government", *TAXES) > _ALL
    yield "product", unknown & imported & (pays("partner") > 0) & (gets(*FACTORS, "product") < 0.5)
    invests = unknown & (pays(*_GOODS, "inventory", *TAXES) > _ALL)
    yield "inventory", invests & (gets("saving") > _ALL) & (pays(*_GOODS) @ flows.of("saving") > 0)
    yield (
        "saving",
        invests
        & (gets(*AGENTS, "saving") > 0.5)
        & (gets("labour", *_GOODS) == 0)
        & ((gets("capital") == 0) | (gets("household") > 0)),
    )
    yield (
        "partner",
        unknown
        & (gets(*_GOODS) > 0.5)
        & (pays(*_GOODS, "export") > 0.3)
        & (gets(*TAXES) + pays("government") < 0.5),
    )
    owns = unknown & (gets("capital") > 0.5)
    yield "firm", owns & (pays(*AGENTS, *TAXES, "saving", "property") > _ALL)
    yield "household", owns & (pays(*_GOODS) > 0.3)
    earned = unknown & (gets(*_PRODUCERS) > 0.8) & (pays(*AGENTS, *TAXES, "saving") > _ALL)
    yield "capital", earned & (pays("firm") > 0.2)
    # Between labour and capital that both go to households, the flows cannot tell.
    yield "labour", earned & (pays("firm") == 0) & (flows.pays("firm") @ flows.of("capital") > 0)


def _names(sam: SamFile, keys: list[tuple[str, ...]], flows: _Pattern) -> list[str]:
    """The innermost label, unless another account of that role has it too."""
    family = ["agent" if role in AGENTS else role for role in flows.roles]
    short = [next(filter(None, reversed(key))) for key in keys]
    count = Counter(zip(family, map(str.casefold, short), strict=True))
    names = [
        name if count[kind, name.casefold()] == 1 else full
        for kind, name, full in zip(family, short, sam.names, strict=True)
    ]
    products = {names[at] for at in np.flatnonzero(flows.of(*_GOODS))}
    for at in np.flatnonzero(flows.of("export")):
        if names[at] not in products:
            names[at] = names[_main_product(flows, int(at))]
    return names


def _main_product(flows: _Pattern, export: int) -> int:
    """The product that an export account pays most, or that its main supplier mostly makes."""
    paid = np.flatnonzero((flows.column == export) & flows.of("industry", *_GOODS)[flows.row])
    if not len(paid):
        return export
    supplier = flows.row[paid[flows.size[paid].argmax()]]
    made = np.flatnonzero((flows.row == supplier) & flows.of("product")[flows.column])
    if flows.roles[supplier] != "industry" or not len(made):
        return int(supplier)
    return int(flows.column[made[flows.size[made].argmax()]])


def _refine(flows: _Pattern, names: list[str], indirect: Mask) -> None:
    """Tell taxes apart by who pays them, and see which industries are their own product."""
    for factor, kind in zip(FACTORS, ("payroll_tax", "capital_tax"), strict=True):
        bases = {names[at] for at in np.flatnonzero(flows.of(factor))}
        namesake = np.array([name in bases for name in names])
        flows.roles[namesake & flows.of("tax") & (flows.gets(*_PRODUCERS) > _ALL)] = kind
    # An indirect tax that households pay is on what they buy, and not on their income.
    flows.roles[indirect & flows.of("tax") & (flows.gets(*AGENTS) > 0)] = "product_tax"
    for kind, payers in _TAX_BY_PAYER.items():
        flows.roles[flows.of("tax") & (flows.gets(*payers) > _ALL)] = kind
    if not flows.of("product").any():
        flows.roles[flows.of("industry")] = "sector"
