"""The 2016 paper's factors: two kinds of labour and two of capital."""

from __future__ import annotations

import pandas as pd

from cgeblocks import Sam

_LABOUR = ("employees", "self_employed")
_CAPITAL = ("corporate", "unincorporated")


def with_mixed_income(sam: Sam, shares: pd.DataFrame) -> Sam:
    """`shares` has, by industry, the second kind's `labour_share` and `capital_share`.

    The self-employed commute as employees do, but not to other provinces.
    """
    cells = sam.to_frame()
    to, by, value = cells["row_kind"], cells["col_kind"], cells["value"]
    second = pd.Series(0.0, cells.index)
    for kind in ("labour", "capital"):
        second[to == kind] = cells["col"].map(shares[f"{kind}_share"])
    for kind in ("labour", "workforce"):
        received = (value * second)[to == kind].groupby(cells["row_region"]).sum()
        total = value[to == kind].groupby(cells["row_region"]).sum()
        second[by == kind] = cells["col_region"].map(received / total)

    # Unincorporated income goes first to households, then to depreciation, then to the others.
    left = (value * second)[to == "capital"].sum()
    for owners in (to == "household", to == "saving", ~to.isin(["household", "saving"])):
        paid = value[owners & (by == "capital")].sum()
        if paid > 0:
            second[owners & (by == "capital")] = min(left, paid) / paid
            left -= min(left, paid)

    parts = []
    for position, share in enumerate((1 - second, second)):
        names = dict.fromkeys(["labour", "workforce"], _LABOUR[position])
        names["capital"] = _CAPITAL[position]
        row, col = to.map(names).fillna(cells["row"]), by.map(names).fillna(cells["col"])
        parts.append(cells.assign(row=row, col=col, value=value * share))
    return Sam(pd.concat(parts, ignore_index=True))
