"""The results of a run: every symbol, in every scenario and period."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
import pandas as pd

from .._algebra.cells import Cells
from .._algebra.graph import Vector
from .._config.schema import BASELINE
from .._errors import ConfigError, suggest

if TYPE_CHECKING:
    import xarray

Run = tuple[str, int]


class UnknownSymbolError(ConfigError, KeyError):
    """Also a KeyError, as a mapping's must be."""

    __str__ = ConfigError.__str__


@attrs.frozen(eq=False)
class Sheet:
    """One symbol's numbers. A scenario and period that `runs` lacks has the benchmark's."""

    cells: Cells
    benchmark: Vector
    runs: Mapping[Run, Vector]

    def at(self, run: Run) -> Vector:
        return self.runs.get(run, self.benchmark)


class Results(Mapping[str, "pd.Series[float]"]):
    """`results["XST"]` is a Series by scenario, period and the symbol's own dimensions.

    `manifest` records how the results were made: configuration, data, versions and residuals.
    """

    def __init__(
        self,
        manifest: dict[str, Any],
        sheet: Callable[[str], Sheet],
        outlines: Callable[[], str] = str,
    ) -> None:
        self.manifest = manifest
        # The map's GeoJSON, or "". It travels with the numbers, so a report needs no other file.
        self._outlines = outlines
        self._read = sheet
        self._sheets: dict[str, Sheet] = {}

    @property
    def scenarios(self) -> list[str]:
        return list(self.manifest["scenarios"])

    @property
    def periods(self) -> list[int]:
        return list(self.manifest["periods"])

    @property
    def complete(self) -> bool:
        """Whether every period of every scenario was solved."""
        return all(scenario["complete"] for scenario in self.manifest["scenarios"].values())

    @property
    def warnings(self) -> list[str]:
        return [text for each in self.manifest["scenarios"].values() for text in each["warnings"]]

    @property
    def symbols(self) -> pd.DataFrame:
        """Each symbol's description, kind, role, dimensions, block, and meaning of `SUPRA`."""
        return pd.DataFrame.from_dict(self.manifest["symbols"], orient="index").rename_axis(
            "symbol"
        )

    @property
    def solves(self) -> pd.DataFrame:
        """The solver's residuals and effort, by scenario and period."""
        rows = [
            {"scenario": name, **solve}
            for name, scenario in self.manifest["scenarios"].items()
            for solve in scenario["solves"]
        ]
        return pd.DataFrame(rows).set_index(["scenario", "period"])

    def __getitem__(self, name: str) -> pd.Series[float]:
        sheet = self._sheet(name)
        runs = self._runs()
        return _series(name, sheet.cells, runs, [sheet.at(run) for run in runs])

    def benchmark(self, name: str) -> pd.Series[float]:
        """A symbol's calibrated values, which replicate the SAM."""
        sheet = self._sheet(name)
        dims = sheet.cells.named_dims()
        columns = [pd.Index(sheet.cells.column(dim), name=dim) for dim in dims]
        index = pd.MultiIndex.from_arrays(columns) if len(dims) > 1 else next(iter(columns), None)
        return pd.Series(sheet.benchmark.copy(), index=index, name=name)

    def change(self, name: str) -> pd.Series[float]:
        """Percentage change from the baseline in the same period; NaN where the baseline is 0."""
        return self._against_baseline(name, percentage)

    def difference(self, name: str) -> pd.Series[float]:
        """Each scenario less the baseline in the same period, in the symbol's own unit."""
        return self._against_baseline(name, np.subtract)

    def to_xarray(self, *names: str) -> xarray.Dataset:
        """Some symbols, or all, as dense arrays; NaN where no cell or no solution exists."""
        try:
            import xarray
        except ImportError:
            raise ConfigError("xarray is not installed. Install cgeblocks[xarray].") from None

        sheets = {name: self._sheet(name) for name in names or self}
        found: dict[str, set[str]] = {}
        for sheet in sheets.values():
            for dim in sheet.cells.named_dims():
                found.setdefault(dim, set()).update(sheet.cells.used(dim))
        axes: dict[str, pd.Index[Any]] = {"scenario": pd.Index(self.scenarios)}
        axes["period"] = pd.Index(self.periods)
        axes |= {dim: pd.Index(sorted(labels)) for dim, labels in found.items()}
        arrays = {}
        for name, sheet in sheets.items():
            dims = ("scenario", "period", *sheet.cells.named_dims())
            dense = np.full([len(axes[dim]) for dim in dims], np.nan)
            places = [axes[dim].get_indexer(pd.Index(sheet.cells.column(dim))) for dim in dims[2:]]
            for run in self._runs():
                at: Any = [self.scenarios.index(run[0])], [self.periods.index(run[1])]
                dense[(*at, *places)] = sheet.at(run)
            about = {key: self.manifest["symbols"][name][key] for key in ("description", "kind")}
            arrays[name] = (dims, dense, about)
        return xarray.Dataset(
            arrays,
            coords={dim: labels.to_list() for dim, labels in axes.items()},
            # A whole number, because NetCDF has no booleans.
            attrs={"name": self.manifest["name"], "complete": int(self.complete)},
        )

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write to a folder. Earlier results there are replaced in one step; other files stay."""
        from .storage import save

        return save(self, Path(folder))

    def __contains__(self, name: object) -> bool:
        return name in self.manifest["symbols"]

    def __iter__(self) -> Iterator[str]:
        yield from self.manifest["symbols"]

    def __len__(self) -> int:
        return len(self.manifest["symbols"])

    def __repr__(self) -> str:
        state = "" if self.complete else "incomplete "
        return f"<{state}Results of {self.manifest['name']}: {', '.join(self.scenarios)}>"

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def _runs(self) -> list[Run]:
        scenarios = self.manifest["scenarios"].items()
        return [(name, solve["period"]) for name, each in scenarios for solve in each["solves"]]

    def _against_baseline(
        self, name: str, compare: Callable[[Vector, Vector], Vector]
    ) -> pd.Series[float]:
        sheet = self._sheet(name)
        runs = [run for run in self._runs() if run[0] != BASELINE]
        gaps = [compare(sheet.at(run), sheet.at((BASELINE, run[1]))) for run in runs]
        return _series(name, sheet.cells, runs, gaps)

    def _sheet(self, name: str) -> Sheet:
        if name not in self:
            raise UnknownSymbolError(f"the results have no symbol {name!r}. {suggest(name, self)}")
        if name not in self._sheets:
            self._sheets[name] = self._read(name)
        return self._sheets[name]


def percentage(value: Vector, base: Vector) -> Vector:
    return 100 * (value - base) / np.where(base == 0, np.nan, base)


def _series(name: str, cells: Cells, runs: list[Run], values: list[Vector]) -> pd.Series[float]:
    """Sorted by every level, so that pandas slices it without a warning."""
    order = sorted(range(len(runs)), key=runs.__getitem__)
    levels: list[Any] = []
    codes: list[Any] = []
    for field in (0, 1):
        code, level = pd.factorize(pd.Index([runs[each][field] for each in order]), sort=True)
        levels.append(level)
        codes.append(np.repeat(code, len(cells)))
    dims = cells.named_dims()
    for dim in dims:
        code, level = pd.factorize(pd.Index(cells.column(dim)), sort=True)
        levels.append(level)
        codes.append(np.tile(code, len(runs)))
    index = pd.MultiIndex(
        levels, codes, names=["scenario", "period", *dims], verify_integrity=False
    )
    numbers = np.concatenate([np.zeros(0), *(values[each] for each in order)])
    return pd.Series(numbers, index=index, name=name)
