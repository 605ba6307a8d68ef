"""The square SAM of Hosoe, Gasawa and Hashimoto: one account for each good and its industry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from math import fsum

import numpy as np
import pandas as pd

from cgeblocks import ConfigError, DataError, Sam, suggest

from ._matrix import Account, File, Route, read_matrix, routed

_NAMED = {
    "hoh": Account("household", "HOH"),
    "gov": Account("government", "GOV"),
    "ext": Account("partner", "EXT"),
    "inv": Account("saving"),
    "idt": Account("production_tax", "GOV"),
    "trf": Account("import_tax", "GOV"),
}
# What is left of a difference of equal sums, relative to them, once decimals are binary numbers.
_ROUNDING = 1e-14


def read_hosoe(file: File, labour: Sequence[str], notes: list[str]) -> Sam:
    path = file.path
    matrix = read_matrix(file.grids(), 1, "HOH", notes)
    rows, columns = (np.array([name for (name,) in side]) for side in (matrix.rows, matrix.columns))
    spelling = {name.casefold(): name for name in [*columns.tolist(), *rows.tolist()]}

    def payers(receivers: Container[str]) -> set[str]:
        paid = matrix.values[[name.casefold() in receivers for name in rows]].any(axis=0)
        return {name.casefold() for name in columns[paid].tolist()}

    factors = payers({"hoh"})
    # A good also pays for inputs or imports, so a stray payment to HOH does not make it a factor.
    factors -= payers(factors)
    factors -= _NAMED.keys()
    workers = {str(name).casefold() for name in labour}
    for name in labour:
        if str(name).casefold() not in factors:
            raise ConfigError(
                f"standard_layouts: `labour` lists {name!r}, which is no factor of {path}. "
                f"{suggest(name, (spelling[factor] for factor in factors))}"
            )
    workers = workers or {factor for factor in factors if factor.startswith("lab")}
    if not workers:
        raise DataError(
            f"{path}: no factor's name starts with LAB. List those that are labour under "
            f"[blocks.standard_layouts], as in labour = {sorted(spelling[f] for f in factors)[:1]}."
        )

    def account(label: str) -> Account:
        key = label.casefold()
        kind = "labour" if key in workers else "capital" if key in factors else "good"
        return _NAMED.get(key, Account(kind, spelling[key]))

    payments: list[tuple[Route, float]] = []
    costs: dict[str, list[float]] = defaultdict(list)
    exports: dict[str, float] = {}
    # Goods' purchases of goods are nearly all of a large SAM, so they move as one block.
    down, across = ([account(name).kind == "good" for name in side] for side in (rows, columns))
    between_goods = np.outer(down, across)
    inputs = np.where(between_goods, matrix.values, 0.0)
    sellers, buyers = (np.array([account(name).name for name in side]) for side in (rows, columns))
    for good, sales in zip(sellers.tolist(), inputs.sum(axis=1), strict=True):
        payments.append(([Account("composite", good), Account("intermediate", good)], sales))
    for good, cost in zip(buyers.tolist(), inputs.sum(axis=0), strict=True):
        payments.append(([Account("industry", good), Account("product", good)], cost))
        costs[good].append(cost)
    for cell in matrix.cells(~between_goods):
        to, by = account(*cell.row), account(*cell.column)
        route = _route(to, by)
        if route is None:
            raise DataError(
                f"{cell.place}: Hosoe's model has no payment to {cell.row[0]!r} ({to.kind}) by "
                f"{cell.column[0]!r} ({by.kind}). Check both labels, or move the amount. Besides "
                "goods and factors, the accounts are HOH, GOV, INV, EXT, IDT and TRF."
            )
        payments.append((route, cell.value))
        if route[-1].kind == "product":
            costs[by.name].append(cell.value)
        elif route[0].kind == "product":
            exports[to.name] = cell.value
    for good in sorted(costs.keys() | exports.keys()):
        output, exported = fsum(costs[good]), exports.get(good, 0.0)
        if abs(output - exported) <= _ROUNDING * abs(output):
            continue
        if output < exported:
            raise DataError(
                f"{path}: exports of {good!r} ({exported:g}) exceed its output ({output:g}), and "
                "this model has no re-exports. Take the excess off its exports and its imports."
            )
        payments.append(([Account("product", good), Account("composite", good)], output - exported))
    seller, buyer = inputs.nonzero()
    uses = {"row_kind": "intermediate", "row": sellers[seller], "col_kind": "industry"}
    bulk = pd.DataFrame({**uses, "col": buyers[buyer], "value": inputs[seller, buyer]})
    return Sam(pd.concat([routed(payments, str(path)), bulk]), str(path))


def _route(to: Account, by: Account) -> Route | None:
    maker = [Account("industry", by.name), Account("product", by.name)]
    bought = Account("composite", to.name)
    match to.kind, by.kind:
        case "labour" | "capital" | "production_tax", "good":
            return [to, *maker]
        case "partner" | "import_tax", "good":
            return [to, Account("import", by.name, "EXT"), Account("composite", by.name)]
        case "good", "partner":
            return [Account("product", to.name), Account("export", to.name, by.name), by]
        case "good", "household" | "government":
            return [bought, Account("final", to.name), by]
        case "good", "saving":
            return [bought, Account("final", to.name), Account("asset"), by]
        case "household", "labour":
            return [to, Account("workforce", by.name), by]
        case "government", "household":
            return [to, Account("income_tax", to.name), by]
        case (
            ("household", "capital")
            | ("government", "production_tax" | "import_tax")
            | ("saving", "household" | "government" | "partner")
        ):
            return [to, by]
    return None
