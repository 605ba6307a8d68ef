"""The SAM of PEP-1-1 and PEP-1-t: an account is a group and a name, in any letter case."""

from __future__ import annotations

from cgeblocks import DataError, Grid, Sam

from ._matrix import Account, Cell, File, Label, Route, read_matrix, routed

_LABELS = ["row_group", "row", "col_group", "col"]
_GOVERNMENT, _PARTNER = Account("government", "gvt"), Account("partner", "row")
_SAVING = Account("saving")
_NAMED = {
    ("ag", "gvt"): _GOVERNMENT,
    ("ag", "row"): _PARTNER,
    ("ag", "td"): Account("income_tax", "gvt"),
    ("ag", "tm"): Account("import_tax", "gvt"),
    ("ag", "ti"): Account("product_tax", "gvt"),
    ("oth", "inv"): _SAVING,
    ("oth", "vstk"): Account("inventory"),
}
_GROUPS = {"l": "labour", "k": "capital", "j": "industry", "i": "composite"}
_AGENTS = {"household", "firm", "government", "partner"}
_TAXES = {"income_tax", "import_tax", "product_tax", "payroll_tax", "capital_tax"}
# The payments that need no account in between: the kinds that each kind pays.
_DIRECT = {
    "industry": {"labour", "capital", "payroll_tax", "capital_tax"},
    "composite": {"product_tax"},
    "export": {"industry"},
    "capital": _AGENTS,
    "household": _AGENTS | {"income_tax", "saving"},
    "firm": _AGENTS | {"income_tax", "saving"},
    "government": _AGENTS - {"government"} | {"saving"},
    "partner": _AGENTS - {"partner"} | {"export", "saving"},
    "saving": {"inventory"},
} | {tax: {"government"} for tax in _TAXES}


def has_header(grids: list[Grid], name: str) -> bool:
    """Whether a column of a long table could have this name."""
    return any(
        text.lower() == name
        for grid in grids
        for text in grid.labels(range(min(grid.shape[0], 50)), range(grid.shape[1])).ravel()
    )


def read_pep(file: File, notes: list[str]) -> Sam:
    grids = file.grids()
    is_long = has_header(grids, "row_group") or has_header(grids, "value")
    cells = _long(file) if is_long else read_matrix(grids, 2, "gvt", notes).cells()
    cells = [cell._replace(row=_lower(cell.row), column=_lower(cell.column)) for cell in cells]
    labels = {label for cell in cells for label in (cell.row, cell.column)}
    consumers = {cell.column for cell in cells if cell.row[0] == "i"}

    def account(label: Label, place: str) -> Account:
        group, name = label
        if label in _NAMED:
            return _NAMED[label]
        if name and group in _GROUPS:
            return Account(_GROUPS[group], name)
        if name and group == "x":
            return Account("export", name, _PARTNER.name)
        if not name or group != "ag":
            raise DataError(
                f"{place}: PEP's layout has no account {_shown(label)}. The groups are L, K, AG, "
                "J, I and X, each with a name, and OTH with INV or VSTK."
            )
        if ("l", name) in labels and ("k", name) in labels:
            raise DataError(f"{place}: {name!r} is both labour and capital. Rename one of them.")
        if ("l", name) in labels:
            return Account("payroll_tax", _GOVERNMENT.name, name)
        if ("k", name) in labels:
            return Account("capital_tax", _GOVERNMENT.name, name)
        return Account("household" if label in consumers else "firm", name)

    payments = []
    for cell in cells:
        to, by = account(cell.row, cell.place), account(cell.column, cell.place)
        between = _between(to, by)
        if between is None:
            raise DataError(
                f"{cell.place}: the PEP models have no payment to {_shown(cell.row)} ({to.kind}) "
                f"by {_shown(cell.column)} ({by.kind}). Check both labels, or move the amount."
            )
        payments.append(([to, *between, by], cell.value))
    return Sam(routed(payments, str(file.path)), str(file.path))


def _between(to: Account, by: Account) -> Route | None:
    """The accounts that PEP's SAM leaves implicit between a receiver and a payer."""
    match to.kind, by.kind:
        case "household", "labour":
            return [Account("workforce", by.name)]
        case "industry", "composite":
            return [Account("product", by.name)]
        case "partner" | "import_tax", "composite":
            return [Account("import", by.name, _PARTNER.name)]
        case "composite", "industry":
            return [Account("intermediate", to.name)]
        case "composite", "composite" | "export":
            return [Account("margin", to.name)]
        case "composite", "household" | "government" | "inventory":
            return [Account("final", to.name)]
        case "composite", "saving":
            return [Account("final", to.name), Account("asset")]
        case "government", "industry":
            return [Account("production_tax", to.name)]
        case "government", "export":
            return [Account("export_tax", to.name)]
    return [] if to.kind in _DIRECT.get(by.kind, ()) else None


def _long(file: File) -> list[Cell]:
    table = file.table(having=[*_LABELS, "value"])
    cells: dict[Label, Cell] = {}
    rows = zip(table.labels(_LABELS).to_numpy(), table.numbers("value"), strict=True)
    for at, (labels, value) in enumerate(rows):
        key = _lower(tuple(labels))
        if key in cells:
            raise DataError(f"{table.place(at)} repeats {cells[key].place}. Keep one of them.")
        cells[key] = Cell(key[:2], key[2:], float(value), table.place(at))
    return [cell for cell in cells.values() if cell.value]


def _lower(label: Label) -> Label:
    return tuple(part.lower() for part in label)


def _shown(label: Label) -> str:
    return repr(" ".join(label).upper())
