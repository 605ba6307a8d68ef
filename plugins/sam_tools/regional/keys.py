"""The user's regional keys and region-by-region tables, checked."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from cgeblocks import TOTAL, CgeWarning, DataError, suggest

from ..balancing.entropy import Vector
from ..layout import some

# The kind of account that each key may name.
NAMED_KIND = {
    "industry": "industry",
    "household": "household",
    "wages": "workforce",
    "wages_abroad": "partner",
    "public_consumption": "final",
    "investment": "asset",
}
_NOTICEABLE = 0.005


class Keys:
    """Each key as shares of the regions. A blank name stands for all that have no key of theirs."""

    def __init__(self, table: pd.DataFrame, names: Mapping[str, Collection[str]]) -> None:
        table = _long(table)
        text = table.reindex(columns=["key", "name", "region"]).astype(object).fillna("")
        rows = text.astype(str).assign(value=pd.to_numeric(table["value"], errors="coerce"))
        for key, name, region, value in rows.itertuples(index=False):
            _check(key, name, region, value, names)
        if len(repeated := rows[rows.duplicated(["key", "name", "region"])]):
            key, name, region, _ = repeated.iloc[0]
            raise DataError(f"{_title(key, name)} is given twice for {region!r}. Keep one value.")
        self.regions: list[str] = list(rows.loc[rows["key"] == "industry", "region"].unique())
        if not self.regions:
            raise DataError("The keys must include `industry`, which says where output is made.")
        require_known(rows["region"], self.regions, "a region of the `industry` key")
        self._shares: dict[tuple[str, str], Vector] = {}
        self._used: set[tuple[str, str]] = set()
        self._rows = rows["region"].value_counts()
        for (key, name), group in rows.groupby(["key", "name"]):
            values = group.set_index("region")["value"].reindex(self.regions, fill_value=0.0)
            if values.sum() == 0:
                raise DataError(f"{_title(key, name)} is zero everywhere. Give it some region.")
            self._shares[str(key), str(name)] = normalised(values.to_numpy(dtype=float))

    def find(self, key: str, name: str) -> Vector | None:
        found = (key, name) if (key, name) in self._shares else (key, "")
        self._used |= {found, (key, "")}
        return self._shares.get(found)

    def get(self, key: str, name: str, default: Vector) -> Vector:
        found = self.find(key, name)
        return default if found is None else found

    def warn_if_missed(self, key: str, name: str, shares: Vector, cause: str) -> None:
        gaps = np.abs(shares - (wanted := self.get(key, name, shares)))
        if gaps[worst := int(gaps.argmax())] > _NOTICEABLE:
            warnings.warn(
                f"{_title(key, name)} gives {self.regions[worst]!r} {wanted[worst]:.1%}, but it "
                f"gets {shares[worst]:.1%}: {cause}.",
                CgeWarning,
                stacklevel=2,
            )

    def warn_if_doubtful(self) -> None:
        """Once the SAM is shared: keys that did nothing, and regions that may be none."""
        doubts = []
        if idle := [key for key in self._shares if key not in self._used]:
            keys = some(" of ".join(map(repr, filter(None, key))) for key in idle)
            doubts.append(f"The SAM has no flow for these keys to share: {keys}.")
        shares = np.array(list(self._shares.values()))
        for region, column in zip(self.regions, shares.T, strict=True):
            if len(self.regions) > 2 and (np.abs(column - 0.5) < _NOTICEABLE).all():
                doubts.append(
                    f"In every key, {region!r} is the sum of the other regions. If it is their "
                    "total, delete it."
                )
            if self._rows[region] == 1 < len(shares):
                doubts.append(f"Only one row of the keys names {region!r}. Check its spelling.")
        for doubt in doubts:
            warnings.warn(doubt, CgeWarning, stacklevel=3)


def _long(table: pd.DataFrame) -> pd.DataFrame:
    labels = [column for column in ("key", "name") if column in table]
    if "key" in labels and not {"region", "value"} & {*table.columns}:
        return table.melt(labels, var_name="region")
    if not {"key", "region", "value"} <= {*table.columns}:
        raise DataError(
            "The keys need the columns key and name, and then either region and value, or one "
            "column for each region."
        )
    return table


def _title(key: object, name: object) -> str:
    return f"The key {key!r}" + (f" of {name!r}" if name else "")


def _check(
    key: str, name: str, region: str, value: float, names: Mapping[str, Collection[str]]
) -> None:
    require_known([key], NAMED_KIND, "a key")
    if name:
        require_known([name], names.get(NAMED_KIND[key], ()), f"a name that the key {key!r} takes")
    if region.casefold() in ("", TOTAL.casefold(), "total"):
        raise DataError(
            f"{_title(key, name)} has a row for region {region!r}. Name a region, or delete the "
            "row: totals come from the SAM."
        )
    if not 0 <= value < np.inf:
        raise DataError(f"{_title(key, name)} is {value} in {region!r}. Give a number, 0 or more.")


def require_known(labels: Collection[str], known: Collection[str], what: str) -> None:
    for label in labels:
        if label not in known:
            raise DataError(f"{label!r} is not {what}. {suggest(label, known)}")


def normalised(values: Vector) -> Vector:
    return values / float(values.sum())


def square(table: pd.DataFrame, places: list[str], what: str) -> Vector:
    """A table's values in the order of `places`, which must be its rows and its columns."""
    for side, labels in (("row", table.index), ("column", table.columns)):
        if not labels.is_unique:
            raise DataError(f"{what}: {labels[labels.duplicated()][0]!r} is repeated. Keep one.")
        require_known(labels, places, f"a known place ({what.lower()})")
        if missing := [place for place in places if place not in labels]:
            raise DataError(f"{what}: there is no {side} for {missing[0]!r}. Add it.")
    ordered = table.reindex(index=places, columns=places)
    values = np.asarray(ordered.apply(pd.to_numeric, errors="coerce"), dtype=float)
    if len(bad := np.argwhere(~(np.isfinite(values) & (values >= 0)))):
        origin, destination = (places[position] for position in bad[0])
        raise DataError(f"{what}: from {origin!r} to {destination!r} needs a number, 0 or more.")
    return values
