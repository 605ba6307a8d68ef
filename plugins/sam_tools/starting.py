"""The files of a new model, for `cgeblocks init`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from cgeblocks import Sam

MODEL, ROLES = "model.toml", "roles.csv"


def model_text(
    folder: Path,
    file: Path,
    reading: Mapping[str, str | None],
    roles: pd.DataFrame | None,
    sam: Sam | None,
) -> str:
    """The TOML file. `sam` is in the model's layout, or None if it could not be converted yet."""
    options = {key: reading[key] for key in ("sheet", "decimal", "encoding") if reading[key]}
    path = _path_from(folder, file)
    source = "{ " + ", ".join(_pair(*item) for item in {"file": path, **options}.items()) + " }"
    lines = [
        "# Check with `cgeblocks check model.toml`; solve with `cgeblocks run model.toml`.",
        'extends = "base"',
        _pair("description", f"A static model calibrated on {file.name}"),
        "",
        "[data]",
        f"sam = {source}" if options else _pair("sam", path),
    ]
    if roles is not None:
        lines += [
            f"{_pair('roles', ROLES)}  # read on every run, so edits take effect",
            "",
            "[blocks.sam_tools]",
            *([_pair("range", reading["cell_range"])] if reading["cell_range"] else []),
        ]
    cells = None if sam is None else sam.to_frame()

    def has(payer: str, *receivers: str) -> bool:
        return cells is not None and bool(
            ((cells["col_kind"] == payer) & cells["row_kind"].isin(receivers)).any()
        )

    below = roles is not None or has("composite", "margin", "product_tax")
    lines += [
        "",
        "[blocks.trade_armington]",
        _pair("wedges", "below" if below else "above"),
        _pair("exports", "by_industry" if has("export", "industry") else "by_product"),
        "",
        "[blocks.labour_commuting]",
        'market = "full_employment"  # or "wage_curve"',
        "",
        "[blocks.capital]",
        'mobility = "fixed"  # "mobile" needs each industry to have a main product of its own',
        "",
        "# A SAM holds no elasticities. Until you set them, they have the blocks' defaults.",
        "[parameters]",
        "# sigma_M = 2.0",
    ]
    if numeraire := _numeraire(cells, roles):
        lines += ["", "[closure]", _pair("numeraire", numeraire)]
    if has("import", "import_tax"):
        lines += ["", "[[scenarios.half_tariffs.shocks]]", 'target = "ttim"', "multiply = 0.5"]
    elif cells is None or has("import", "partner"):
        lines += ["", "[[scenarios.dearer_imports.shocks]]", 'target = "PWM"', "multiply = 1.1"]
    return "\n".join(lines) + "\n"


def _numeraire(cells: pd.DataFrame | None, roles: pd.DataFrame | None) -> str:
    """Nothing where there is one partner, since its exchange rate is the default."""
    if cells is not None:
        paid = cells[cells["col_kind"] == "partner"].groupby("col")["value"].sum()
        partners = list(paid.sort_values(ascending=False).index)
        if not partners:
            return "PIXCON"
    else:
        partners = [] if roles is None else list(roles["name"][roles["role"] == "partner"].unique())
    return f"e[{partners[0]}]" if len(partners) > 1 else ""


def _pair(key: str, value: Any) -> str:
    return tomli_w.dumps({key: value}).strip()


def _path_from(folder: Path, file: Path) -> str:
    """A relative path if the SAM is near the model, so that the two can be moved together."""
    folder, file = folder.resolve(), file.resolve()
    near = file.is_relative_to(folder.parent)
    return (Path(os.path.relpath(file, folder)) if near else file).as_posix()
