"""The table that gives each account of a user's SAM its role and its name in the model."""

from __future__ import annotations

from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cgeblocks import DataError, read_table, suggest

from ..layout import some
from ..reading import SamFile

FACTORS = ("labour", "capital")
AGENTS = ("household", "firm", "government", "partner")
TAXES = (
    *("tax", "production_tax", "product_tax", "import_tax", "export_tax", "income_tax"),
    *("payroll_tax", "capital_tax"),
)
ROLES = (
    *("industry", "product", "sector", "export", "margin"),
    *(*FACTORS, *AGENTS, "property", "saving", "inventory", *TAXES),
)
POOLED = ("property", "saving", "inventory")
_SYNONYMS = {
    "activity": "industry",
    "commodity": "product",
    "labor": "labour",
    "land": "capital",
    "investment": "saving",
}


class Account(NamedTuple):
    role: str
    name: str = ""
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.role} {self.name}".strip()


def read_roles(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    """A roles file, with the columns account, role and, if it has one, name."""
    table = read_table(path, having=("account", "role"), **options)
    roles = table.labels(["account", "role", *(["name"] if "name" in table.columns else [])])
    roles.attrs["source"] = table.source
    return roles


def parse_role(written: str, place: str) -> str:
    """A role in its usual spelling; blank stays blank."""
    role = "_".join(written.casefold().replace("-", " ").split())
    role = _SYNONYMS.get(role, role)
    if role and role not in ROLES:
        raise DataError(f"{place}: {written!r} is no role. {suggest(role, ROLES)}")
    return role


def assign_roles(sam: SamFile, roles: pd.DataFrame) -> dict[int, Account]:
    """The role and the name of each account that has any cell."""
    source = roles.attrs.get("source", "The table of roles")
    if not {"account", "role"} <= set(roles.columns):
        raise DataError(f"{source} must have the columns account and role.")
    number = {name.casefold(): at for at, name in enumerate(sam.names)}
    if len(number) < len(sam.names):
        raise DataError(f"{sam.source}: two accounts have the same joined label. Rename one.")
    # A spreadsheet saves the code 01 as 1.
    number = {name.lstrip("0"): at for name, at in number.items() if name.isdigit()} | number
    given: dict[int, Account] = {}
    spelling: dict[tuple[str, str], str] = {}
    table = roles.reindex(columns=["account", "role", "name"]).astype(object).fillna("").astype(str)
    for account, written, name in table.itertuples(index=False):
        if (at := number.get(account.strip().casefold())) is None:
            hint = suggest(account, sam.names)
            raise DataError(f"{source}: {sam.source} has no account {account!r}. {hint}")
        if at in given:
            raise DataError(f"{source} lists {account!r} twice. Keep one row.")
        role = parse_role(written, f"{source}, account {account!r}")
        name = "" if role in POOLED else name.strip() or sam.names[at]
        given[at] = Account(role, spelling.setdefault((role, name.casefold()), name))
    used = np.union1d(sam.row, sam.column).tolist()
    if undecided := [sam.names[at] for at in used if at not in given or not given[at].role]:
        raise DataError(
            f"{source}: these accounts need a role: {some(undecided, 40)}. "
            f"Choose from {', '.join(ROLES)}."
        )
    accounts = {at: given[at] for at in used}
    agents = [each.name for each in set(accounts.values()) if each.role in AGENTS]
    if shared := sorted({name for name in agents if agents.count(name) > 1}):
        raise DataError(f"{source}: {some(shared)} names agents of two roles. Rename one.")
    return accounts
