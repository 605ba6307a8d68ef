"""Results on disk: `manifest.json`, and one Parquet file per symbol in the folder that it names.

The manifest is replaced last and in one step, so a reader finds the old results or the new ones.
"""

from __future__ import annotations

import json
import os
import re
import secrets
import shutil
from concurrent.futures import ThreadPoolExecutor
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet

from .._algebra.cells import Cells
from .._errors import DataError
from .manifest import FORMAT_VERSION
from .results import Results, Sheet

MANIFEST = "manifest.json"
_VALUES = re.compile(r"values-[0-9a-f]{12}")


def check_destination(folder: Path) -> None:
    """Refuse, before a long run, a place where results could not be saved."""
    if (folder / MANIFEST).exists():
        _read_manifest(folder)
    nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise DataError(f"{nearest} is not a folder that can be written. Choose another place.")


def save(results: Results, folder: Path) -> Path:
    check_destination(folder)
    values = folder / f"values-{secrets.token_hex(6)}"
    # Numbered, because symbols may differ by case alone and many file systems ignore case.
    files = {name: f"{number:03}-{name}.parquet" for number, name in enumerate(results)}
    manifest = {**results.manifest, "values": values.name, "files": files}
    try:
        values.mkdir(parents=True)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda name: _write(results._sheet(name), values / files[name]), files))
        with (values / MANIFEST).open("w", encoding="utf-8") as stream:
            json.dump(manifest, stream, indent=1, ensure_ascii=False)
            stream.flush()
            os.fsync(stream.fileno())
    except BaseException as error:
        shutil.rmtree(values, ignore_errors=True)
        if isinstance(error, OSError):
            raise DataError(f"cannot save in {folder}: {error}. Choose another place.") from None
        raise
    replaced = _read_manifest(folder)["values"] if (folder / MANIFEST).exists() else ""
    (values / MANIFEST).replace(folder / MANIFEST)
    if _VALUES.fullmatch(replaced):
        shutil.rmtree(folder / replaced, ignore_errors=True)
    return folder


def load_results(folder: str | PathLike[str]) -> Results:
    """Open saved results. Each symbol is read when it is first used."""
    home = Path(folder).absolute()
    manifest = _read_manifest(home)
    values, files = home / manifest.pop("values"), manifest.pop("files")
    return Results(manifest, lambda name: _read(values / files[name], manifest["symbols"][name]))


def _read_manifest(folder: Path) -> dict[str, Any]:
    file = folder / MANIFEST
    if not file.is_file():
        raise DataError(f"{folder} holds no results: it has no {MANIFEST}. Check the path.")
    try:
        manifest = json.loads(file.read_text(encoding="utf-8-sig"))
        stored = int(manifest["format_version"])
        if stored <= FORMAT_VERSION:
            _ = manifest["values"], manifest["files"], manifest["symbols"], manifest["scenarios"]
    except (ValueError, KeyError, TypeError):
        raise DataError(
            f"{file} is damaged, or is not from cgeblocks. Use another folder, or remove it."
        ) from None
    if stored > FORMAT_VERSION:
        raise DataError(f"{folder} has results format {stored}. Upgrade cgeblocks to open it.")
    return dict(manifest)


def _write(sheet: Sheet, file: Path) -> None:
    dims = sheet.cells.named_dims()
    columns = {dim: pyarrow.array(sheet.cells.column(dim), pyarrow.string()) for dim in dims}
    columns["benchmark"] = sheet.benchmark
    columns |= {f"{name}/{period}": values for (name, period), values in sheet.runs.items()}
    pyarrow.parquet.write_table(
        pyarrow.table(columns), file, use_dictionary=list(dims), write_statistics=False
    )


def _read(file: Path, symbol: dict[str, Any]) -> Sheet:
    try:
        table = pyarrow.parquet.ParquetFile(file).read()
    except (OSError, pyarrow.ArrowException):
        raise DataError(
            f"{file} is missing or damaged. If the results were saved again, load them again."
        ) from None
    columns = {name: table[name].to_numpy() for name in table.column_names}
    cells = Cells.from_columns({dim: columns.pop(dim) for dim in symbol["dims"]}, len(table))
    benchmark = np.asarray(columns.pop("benchmark"))
    keys = [name.rpartition("/") for name in columns]
    return Sheet(cells, benchmark, {(n, int(p)): columns[f"{n}/{p}"] for n, _, p in keys})
