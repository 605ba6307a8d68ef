"""From the files of `[data]` to a balanced SAM and tables of parameters."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import attrs
import pandas as pd

from .._config.schema import Config
from .._errors import ConfigError, DataError, listing, suggest
from .._model.blocks import Block
from .._model.layers import read_values
from .inputs import Data
from .sam import Sam, describe_account

BALANCE_TOLERANCE = 1e-9


class _WatchedFiles(Mapping[str, Path]):
    """Remembers which files were asked for, so that a misspelt key is noticed."""

    def __init__(self, paths: dict[str, Path]) -> None:
        self._paths = paths
        self.read: set[str] = set()

    def __getitem__(self, key: str) -> Path:
        self.read.add(key)
        return self._paths[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def load_data(config: Config, blocks: list[Block]) -> Data:
    files = _WatchedFiles({key: file.path for key, file in config.files.items()})
    data = Data(files, read_options={key: file.options for key, file in config.files.items()})
    for block in blocks:
        data = block.transform("read_data", data)
    if data.sam is None and "sam" in files:
        data = data.replace(sam=Sam.read(files["sam"], **data.read_options["sam"]))
    data = data.replace(parameters=_parameters(config, data, files))
    for block in blocks:
        data = block.transform("prepare_data", data)
    for key in sorted(set(files) - files.read - {"sam"}):
        hint = suggest(key, {"sam", "parameters", *files.read})
        raise config.files[key].source.error(f"data.{key}", f"no block reads it. {hint}")
    if data.sam is None:
        raise ConfigError(f'{config.merged.source().name} has no SAM. Add [data] sam = "FILE".')
    if len(worst := imbalances(data.sam).loc[lambda gaps: gaps["relative"] > BALANCE_TOLERANCE]):
        accounts = listing(
            f"{describe_account(account)} receives {receipts:.12g} and spends {spending:.12g}"
            for account, receipts, spending in worst[["receipts", "spending"]].itertuples()
        )
        raise DataError(
            f"{data.sam.source} does not balance: {accounts}. Mend it, or run `cgeblocks sam "
            "balance`."
        )
    return attrs.evolve(data, files=dict(files))


def imbalances(sam: Sam) -> pd.DataFrame:
    """Each account's totals and its `relative` gap, the largest first."""
    totals = sam.totals()
    totals["relative"] = (totals["receipts"] - totals["spending"]).abs() / totals["turnover"]
    return totals.sort_values("relative", ascending=False)


def file_hashes(paths: Mapping[str, Path]) -> dict[str, dict[str, str]]:
    hashes = {}
    for key, path in paths.items():
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        hashes[key] = {"file": path.name, "sha256": digest}
    return hashes


def _parameters(config: Config, data: Data, files: _WatchedFiles) -> dict[str, list[pd.DataFrame]]:
    """What a block has read, then every file of `[data] parameters` that it left alone."""
    tables = {name: list(layers) for name, layers in (data.parameters or {}).items()}
    for key, file in config.files.items():
        if key.split(".")[0] != "parameters":
            continue
        if data.parameters is not None and key in files.read:
            for table in (table for layers in tables.values() for table in layers):
                table.attrs.setdefault("shipped", file.source.shipped)
            continue
        files.read.add(key)
        frame = read_values(file)
        if "parameter" not in frame:
            raise DataError(f"{file.path} has no column 'parameter'. Name each row's parameter.")
        for name, rows in frame.groupby("parameter", sort=False):
            rows.attrs = dict(frame.attrs)
            tables.setdefault(str(name), []).append(rows.drop(columns="parameter"))
    return tables
