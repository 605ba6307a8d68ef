"""From supply and use tables, and the payments among institutions, to a model's SAM."""

from __future__ import annotations

import re
from collections import defaultdict
from os import PathLike
from typing import Any

import attrs
import numpy as np
import pandas as pd

from cgeblocks import DataError, Sam, read_table, suggest

from .conversion import convert
from .conversion.labels import role_from_labels
from .conversion.roles import AGENTS, FACTORS, POOLED, TAXES, parse_role
from .conversion.rounding import remove_rounding, require_balance
from .layout import amount, named, some
from .reading import SamFile

_TOTAL = re.compile(r"(sub|sous)?\W?tota(l|ls|ux)\b.*|.*\btotal")
_TRADE = re.compile(r"\b(re-?)?(im|ex)port", re.IGNORECASE)
_SUPPLY_ROLES = ("partner", "margin", "product_tax", "import_tax", "export_tax", "tax")
_FINAL_ROLES = (*AGENTS, "saving", "inventory")
_PRIMARY_ROLES = (*FACTORS, *TAXES)
# Published tables differ by more than their last digit, and a saving collects all their errors.
_SLACK = 1e-3
_DEFAULT_NAMES = {"household": "HH", "firm": "FIRM", "government": "GOV", "partner": "ROW"}

Key = tuple[str, str]


def read_institutions(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    table = read_table(path, having=("row", "col", "value"), **options)
    table.require_distinct(["row", "col"])
    return named(table, ["row", "col"]).assign(value=table.numbers("value"))


def from_supply_use(
    supply: pd.DataFrame,
    use: pd.DataFrame,
    institutions: pd.DataFrame | None = None,
    roles: pd.DataFrame | None = None,
) -> tuple[Sam, list[str]]:
    """A national SAM in the model's layout, and a sentence for each assumption that was made.

    Products are the rows of both tables, and industries the columns of both. `supply` also has
    columns of imports, margins and taxes; `use` has columns of final demand and rows of value
    added. `institutions` (row, col, value) pays out factor income, taxes and transfers. `roles`
    (account, role, name) settles the labels whose role cannot be guessed; `PEC*` stands for all
    that start so.
    """
    titles = supply.attrs.get("titles", {}) | use.attrs.get("titles", {})
    labels = [str(label) for table in (supply, use) for axis in table.axes for label in axis]
    books = _Books(_expanded(roles, labels), titles)
    supply, use = (books.without_totals(table) for table in (supply, use))
    products = _shared(supply.index, use.index, "product", "rows")
    industries = _shared(supply.columns, use.columns, "industry", "columns")
    for label in list(industries):
        if (books.given.get(label, ("",))[0] or role_from_labels((label,), "")) == "partner":
            del industries[label]
    _refuse_sums(supply, products, industries)
    for shared in (products, industries):
        shared.update({label: books.renamed(label, key) for label, key in shared.items()})
    rows = [
        products.get(label.casefold()) or books.account(label, _PRIMARY_ROLES, "row of use")
        for label in use.index
    ]
    users = [
        industries.get(label.casefold()) or books.account(label, _FINAL_ROLES, "column of use")
        for label in use.columns
    ]
    sources = [
        industries.get(label.casefold()) or books.account(label, _SUPPLY_ROLES, "column of supply")
        for label in supply.columns
    ]
    # A product that is only exported or only a margin may have no row of use.
    made = [books.renamed(label, ("product", label)) for label in supply.index]
    transfers = _transfers(books, institutions)
    books.require_decided()

    for (row, column), value in _cells(supply):
        if sources[column][0] == "margin" and value < 0:
            books.add(made[row], sources[column], -value)
        else:
            books.add(sources[column], made[row], value)
    for (row, column), value in _cells(use):
        if users[column][0] == "partner" and rows[row][0] == "product" and value < 0:
            books.add(users[column], rows[row], -value)
        else:
            books.add(rows[row], users[column], value)
    for to, by, value in transfers:
        books.add(to, by, value)
    _close_accounts(books)
    sam = books.as_file()
    require_balance(sam, _SLACK)
    sam, rounded = remove_rounding(sam)
    table = pd.DataFrame([*sam.accounts], columns=["role", "name"]).assign(account=sam.names)
    converted, notes = convert(sam, table)
    guesses = [f"Taken for {role}: {some(found, 8)}." for role, found in books.guessed.items()]
    return converted, [*guesses, *books.notes, *rounded, *notes]


@attrs.define
class _Books:
    """The SAM as it is put together. An account is a role and a name."""

    roles: pd.DataFrame | None
    titles: dict[str, str]
    cells: dict[tuple[Key, Key], float] = attrs.Factory(lambda: defaultdict(float))
    given: dict[str, Key] = attrs.Factory(dict)
    seen: dict[str, Key] = attrs.Factory(dict)
    guessed: dict[str, dict[str, None]] = attrs.Factory(dict)
    undecided: list[str] = attrs.Factory(list)
    notes: list[str] = attrs.Factory(list)

    def __attrs_post_init__(self) -> None:
        if self.roles is not None:
            table = self.roles.reindex(columns=["account", "role", "name"]).astype(object)
            for label, role, name in table.fillna("").astype(str).itertuples(index=False):
                is_total = role.casefold() == "total"
                role = "total" if is_total else parse_role(role, f"The roles, {label!r}")
                self.given[label.casefold()] = (role, name)

    def without_totals(self, table: pd.DataFrame) -> pd.DataFrame:
        def is_total(label: str) -> bool:
            role = self.given.get(label.casefold(), ("", ""))[0]
            if role == "total":
                self.seen[label.casefold()] = (role, "")
            words = (label.casefold(), self.titles.get(label, "").casefold())
            return role == "total" or (not role and any(map(_TOTAL.fullmatch, words)))

        table = table.rename(index=str, columns=str)
        if not (table.index.is_unique and table.columns.is_unique) or table.isna().any(axis=None):
            raise DataError("Supply and use tables need distinct labels and a number in each cell.")
        rows, columns = ([label for label in axis if is_total(label)] for axis in table.axes)
        return table.drop(index=rows, columns=columns)

    def account(self, label: str, allowed: tuple[str, ...], where: str) -> Key:
        role, name = self.given.get(label.casefold(), ("", ""))
        title = self.titles.get(label, "")
        if not role:
            role = role_from_labels((label,), title)
            role = "partner" if role not in TAXES and _TRADE.search(f"{label} {title}") else role
            self.guessed.setdefault(role, {})[label] = None
        if role not in allowed:
            self.undecided.append(f"{label!r} ({where}{title and ': '}{title})")
        self.seen[label.casefold()] = key = (role, "" if role in POOLED else name or label)
        if not name and role in _DEFAULT_NAMES and where != "institutions":
            self.seen[label.casefold()] = key = (role, _DEFAULT_NAMES[role])
        return key

    def renamed(self, label: str, key: Key) -> Key:
        """A product or an industry, under the name that the roles give it, if any."""
        role, name = self.given.get(label.casefold(), ("", ""))
        if role != key[0]:
            return key
        self.seen[label.casefold()] = (role, name or key[1])
        return self.seen[label.casefold()]

    def require_decided(self) -> None:
        if unknown := sorted(self.given.keys() - self.seen.keys()):
            label = unknown[0]
            raise DataError(
                f"The roles name {label!r}, which the tables do not have in that role. "
                f"{suggest(label, self.seen)}"
            )
        if self.undecided:
            raise DataError(
                f"These labels need a role: {some(self.undecided, 40)}. Spell products and "
                "industries alike in both tables, and list the others in a roles table (account, "
                f"role, name). A column of supply may be {', '.join(_SUPPLY_ROLES)}; a column of "
                f"use {', '.join(_FINAL_ROLES)}; a row of use labour, capital or a tax; any, total."
            )

    def add(self, to: Key, by: Key, value: float) -> None:
        self.cells[to, by] += value

    def accounts(self, *roles: str) -> list[Key]:
        return [
            key for key in dict.fromkeys(k for pair in self.cells for k in pair) if key[0] in roles
        ]

    def unspent(self, account: Key) -> float:
        return sum(v * ((to == account) - (by == account)) for (to, by), v in self.cells.items())

    def as_file(self) -> SamFile:
        pairs = [pair for pair, value in self.cells.items() if value]
        number = {key: at for at, key in enumerate(dict.fromkeys(k for p in pairs for k in p))}
        row, column = (np.array([number[pair[side]] for pair in pairs]) for side in (0, 1))
        # Sums of rounded figures are cleared of binary noise, so that their rounding shows.
        values = np.array([float(f"{self.cells[pair]:.13g}") for pair in pairs])
        accounts = pd.MultiIndex.from_tuples(list(number))
        return SamFile("The SAM of these tables", "long", accounts, row, column, values)


def _expanded(roles: pd.DataFrame | None, labels: list[str]) -> pd.DataFrame | None:
    """The roles, with a row for each label that a `*` stands for. The longest match comes last."""
    if roles is None or "account" not in roles:
        return roles
    folded = list(dict.fromkeys(label.casefold() for label in labels))

    def meant(account: str) -> list[str]:
        if account in folded or not account.endswith("*"):
            return [account]
        return [label for label in folded if label.startswith(account[:-1])] or [account]

    accounts = roles["account"].astype(str).str.casefold()
    if (again := accounts.duplicated()).any():
        raise DataError(f"The roles list {roles['account'][again].iloc[0]!r} twice. Keep one row.")
    table = roles.assign(account=accounts.map(meant), exact=~accounts.str.endswith("*"))
    table = table.assign(length=accounts.str.len()).sort_values(["exact", "length"])
    return table.explode("account")


def _refuse_sums(supply: pd.DataFrame, *shared: dict[str, Key]) -> None:
    """A total under a code looks like any product or industry, and would count twice."""
    products, industries = (
        [label.casefold() in each for label in axis]
        for each, axis in zip(shared, supply.axes, strict=True)
    )
    make = supply.loc[products, industries]
    for table in (make, make.T):
        gaps = (2 * table - table.sum()).abs().sum(axis=1)
        if len(table) > 2 and len(sums := table.index[gaps < _SLACK * table.abs().sum(axis=1)]):
            raise DataError(
                f"The supply of {sums[0]!r} is the sum of the others. Give it the role total."
            )


def _shared(ours: pd.Index[str], theirs: pd.Index[str], role: str, axis: str) -> dict[str, Key]:
    folded = set(theirs.str.casefold())
    shared = {label.casefold(): (role, label) for label in ours if label.casefold() in folded}
    if not shared:
        raise DataError(
            f"The supply and use tables have no {axis} in common. Both must have products as rows "
            "and industries as columns, under the same labels."
        )
    return shared


def _cells(table: pd.DataFrame) -> list[tuple[tuple[int, int], float]]:
    values = table.to_numpy(dtype=float)
    return [((row, column), values[row, column]) for row, column in np.argwhere(values).tolist()]


def _transfers(books: _Books, institutions: pd.DataFrame | None) -> list[tuple[Key, Key, float]]:
    if institutions is None:
        return []
    if not {"row", "col", "value"} <= set(institutions.columns):
        raise DataError("The table of institutions must have the columns row, col and value.")

    def account(label: str) -> Key:
        named = [key for key in books.seen.values() if key[1].casefold() == label.casefold()]
        if label.casefold() in books.seen or len(set(named)) == 1:
            return books.seen.get(label.casefold()) or named[0]
        key = books.account(label, (*_PRIMARY_ROLES, *_FINAL_ROLES, "property"), "institutions")
        # "Households" here is the account that "Household consumption" was in the use table.
        usual = (key[0], _DEFAULT_NAMES.get(key[0], ""))
        if label.casefold() not in books.given and usual in books.seen.values():
            books.seen[label.casefold()] = key = usual
        return key

    table = institutions[["row", "col", "value"]]
    return [(account(to), account(by), value) for to, by, value in table.itertuples(index=False)]


def _close_accounts(books: _Books) -> None:
    """Pay out the income that the tables leave unspent, and let each agent save the rest."""

    def only(role: str, payer: Key) -> Key:
        found = books.accounts(role) or [(role, _DEFAULT_NAMES[role])]
        if len(found) > 1:
            raise DataError(
                f"{payer[1]} has {amount(books.unspent(payer))} to pay out, and there are several "
                f"accounts of the role {role}. Say which gets it in the table of institutions."
            )
        return found[0]

    scale = max(map(abs, books.cells.values()))
    for payer in books.accounts(*FACTORS, *TAXES):
        has_paid = any(by == payer for _, by in books.cells)
        unspent = books.unspent(payer)
        if abs(unspent) <= (_SLACK * _income(books, payer) if has_paid else 1e-12 * scale):
            continue
        role = "government" if payer[0] in TAXES else "household"
        role = "firm" if payer[0] == "capital" and books.accounts("firm") else role
        receiver = only(role, payer)
        books.add(receiver, payer, unspent)
        if payer[0] in FACTORS or has_paid:
            books.notes.append(
                f"What is left of {payer[1]} ({amount(unspent)}) goes to {receiver[1]}."
            )
    saving = ("saving", "")
    for agent in books.accounts(*AGENTS, "inventory"):
        if (saving, agent) in books.cells or (agent, saving) in books.cells:
            continue
        unspent = books.unspent(agent)
        if agent[0] == "inventory":
            books.add(agent, saving, -unspent)
        else:
            books.add(saving, agent, unspent)
            books.notes.append(f"{agent[1]} saves what it does not spend: {amount(unspent)}.")


def _income(books: _Books, account: Key) -> float:
    return abs(sum(value for (to, _), value in books.cells.items() if to == account))
