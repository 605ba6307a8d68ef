"""Results on disk: `manifest.json`, and one Parquet file per symbol in the folder that it names.

The manifest is replaced last and in one step, so a reader finds the old results or the new ones.
It holds each file's checksum, so a damaged file gives an error and never another number.
"""

from __future__ import annotations

import json
import os
import re
import secrets
import shutil
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet

from .._algebra.cells import Cells
from .._errors import DataError, listing
from .results import Results, Sheet

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
EXPERIMENT = "experiment.json"
REPORT = "report.html"
REPORT_MARK = '<meta name="generator" content="cgeblocks">'

_OUTLINES = "outlines.geojson"
_VALUES = re.compile(r"values-[0-9a-f]{12}")
_ABANDONED_SECONDS = 3600
# What readers rely on. A list gives the shape of its items, and "*" that of a table's values.
_SHAPE = {
    "name": str,
    "description": str,
    "periods": [int],
    "scenarios": {
        "*": {
            "description": str,
            "complete": bool,
            "error": str | None,
            "warnings": [str],
            "shocks": [dict],
            "swap": [dict],
            "solves": [{"period": int, "residual": float | int}],
        }
    },
    "numeraire": str | None,
    "headlines": {"*": str},
    "assumptions": [str],
    "report": {"headlines": dict, "names": dict},
    "notes": [str],
    "config": dict,
    "blocks": {"*": {"version": str, "options": dict}},
    "data": {"*": {"file": str, "sha256": str}},
    "versions": {"*": str},
    "symbols": {
        "*": {
            "description": str,
            "kind": str,
            "role": str,
            "dims": [str],
            "supra": {"*": str},
            "cells": int,
        }
    },
    "values": str,
    "files": {"*": str},
    "crc32": {"*": int},
}


def check_destination(folder: Path) -> None:
    """Refuse, before a long run, a place where results could not be saved."""
    if (folder / MANIFEST).exists():
        _read_manifest(folder)
    if (folder / EXPERIMENT).exists():
        raise DataError(f"{folder} holds an experiment. Choose another place.")
    nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise DataError(f"{nearest} is not a folder that can be written. Choose another place.")


def is_report(file: Path) -> bool:
    """Whether a file is one of our reports, and so may be replaced."""
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return REPORT_MARK.encode() in stream.read(1000)


def save(results: Results, folder: Path) -> Path:
    check_destination(folder)
    values = folder / f"values-{secrets.token_hex(6)}"
    pending = values / "manifest.pending"
    try:
        values.mkdir(parents=True)
        manifest = results.manifest | _write_values(results, values)
        with pending.open("w", encoding="utf-8") as stream:
            json.dump(manifest, stream, indent=1, ensure_ascii=False)
            stream.flush()
            os.fsync(stream.fileno())
        replaced = _read_manifest(folder)["values"] if (folder / MANIFEST).exists() else ""
        if is_report(folder / REPORT):
            # It would pass for a report on the new results.
            (folder / REPORT).unlink()
    except BaseException as error:
        shutil.rmtree(values, ignore_errors=True)
        if isinstance(error, OSError):
            raise DataError(f"cannot save in {folder}: {error}. Choose another place.") from None
        raise
    pending.replace(folder / MANIFEST)
    _remove_unused(folder, values.name, replaced)
    return folder


def load_results(folder: str | PathLike[str]) -> Results:
    """Open saved results. Each symbol is read when it is first used."""
    home = Path(folder).absolute()
    manifest = _read_manifest(home)
    values, files, sums = (
        home / manifest.pop("values"),
        manifest.pop("files"),
        manifest.pop("crc32"),
    )

    def content(file: str) -> bytes:
        with suppress(OSError):
            found: bytes = (values / file).read_bytes()
            if zlib.crc32(found) == sums.get(file):
                return found
        raise DataError(
            f"{values / file} is missing or damaged. If the results were saved again, load them "
            "again; otherwise restore the folder, or run the model again."
        )

    return Results(
        manifest,
        lambda name: _decode(content(files[name])),
        cache(lambda: content(_OUTLINES).decode() if _OUTLINES in sums else ""),
    )


def _write_values(results: Results, values: Path) -> dict[str, Any]:
    """Write every file but the manifest, and return what the manifest says of them."""
    # Numbered, because symbols may differ by case alone and many file systems ignore case.
    files = {name: f"{number:03}-{name}.parquet" for number, name in enumerate(results)}

    def write(file: str, content: bytes) -> tuple[str, int]:
        (values / file).write_bytes(content)
        return file, zlib.crc32(content)

    with ThreadPoolExecutor(2) as pool:
        sums = dict(pool.map(lambda name: write(files[name], _encode(results._sheet(name))), files))
    if outlines := results._outlines():
        sums.update([write(_OUTLINES, outlines.encode())])
    return {"values": values.name, "files": files, "crc32": sums}


def _remove_unused(folder: Path, current: str, replaced: str) -> None:
    """The earlier values, and what killed saves left. A recent folder may be a save under way."""
    for each in folder.iterdir():
        if each.name != current and _VALUES.fullmatch(each.name):
            with suppress(OSError):
                if each.name == replaced or time.time() - each.stat().st_mtime > _ABANDONED_SECONDS:
                    shutil.rmtree(each)


def _read_manifest(folder: Path) -> dict[str, Any]:
    file = folder / MANIFEST
    if not file.is_file():
        raise DataError(_no_results(folder))
    try:
        manifest = json.loads(file.read_text(encoding="utf-8-sig"))
    except (ValueError, RecursionError):
        manifest = None
    stored = manifest.get("format_version") if isinstance(manifest, dict) else None
    if isinstance(stored, int) and stored > FORMAT_VERSION:
        raise DataError(f"{folder} has results format {stored}. Upgrade cgeblocks to open it.")
    if not (stored == FORMAT_VERSION and has_shape(manifest, _SHAPE) and _is_coherent(manifest)):
        raise DataError(
            f"{file} is damaged, or is not from cgeblocks. Use another folder, or remove it."
        )
    return dict(manifest)


def _no_results(folder: Path) -> str:
    if not folder.is_dir():
        return f"{folder} is not a folder. Name the folder that `cgeblocks run` wrote."
    inside = sorted(str(each.parent) for each in folder.glob(f"*/{MANIFEST}"))
    if (folder / EXPERIMENT).exists():
        inside = inside or sorted(str(each.parent) for each in folder.glob(f"*/*/{MANIFEST}"))
    remedy = f"There are results in {listing(inside)}." if inside else "Check the path."
    if any(_VALUES.fullmatch(each.name) for each in folder.iterdir()):
        remedy = "A save was interrupted. Run the model again."
    return f"{folder} holds no results: it has no {MANIFEST}. {remedy}"


def has_shape(value: Any, shape: Any) -> bool:
    if isinstance(shape, list):
        return isinstance(value, list) and all(has_shape(each, shape[0]) for each in value)
    if not isinstance(shape, dict):
        return isinstance(value, shape)
    if not isinstance(value, dict):
        return False
    if "*" in shape:
        return all(has_shape(each, shape["*"]) for each in value.values())
    return all(key in value and has_shape(value[key], part) for key, part in shape.items())


def _is_coherent(manifest: dict[str, Any]) -> bool:
    periods = manifest["periods"]
    for scenario in manifest["scenarios"].values():
        solved = [solve["period"] for solve in scenario["solves"]]
        if solved != (periods if scenario["complete"] else periods[: len(solved)]):
            return False
    return bool(periods) and manifest["files"].keys() == manifest["symbols"].keys()


def _encode(sheet: Sheet) -> bytes:
    dims = sheet.cells.named_dims()
    columns = {dim: pyarrow.array(sheet.cells.column(dim), pyarrow.string()) for dim in dims}
    columns["benchmark"] = sheet.benchmark
    columns |= {f"{name}/{period}": values for (name, period), values in sheet.runs.items()}
    sink = pyarrow.BufferOutputStream()
    pyarrow.parquet.write_table(
        pyarrow.table(columns), sink, use_dictionary=list(dims), write_statistics=False
    )
    return bytes(sink.getvalue().to_pybytes())


def _decode(content: bytes) -> Sheet:
    table = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content)).read(use_threads=False)
    columns = {name: table[name].to_numpy() for name in table.column_names}
    dims = table.column_names[: table.column_names.index("benchmark")]
    cells = Cells.from_columns({dim: columns.pop(dim) for dim in dims}, len(table))
    benchmark = np.asarray(columns.pop("benchmark"))
    keys = [name.rpartition("/") for name in columns]
    return Sheet(cells, benchmark, {(n, int(p)): columns[f"{n}/{p}"] for n, _, p in keys})
