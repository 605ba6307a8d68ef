"""An experiment's folder: `experiment.json`, its tables, and the runs that are finished.

Each file appears in one step and `experiment.json` comes last, so whatever is there is whole.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import pandas as pd
import pyarrow

from .._data.files import replacing
from .._errors import CgeError, DataError
from .._run.results import Results
from .._run.storage import (
    EXPERIMENT,
    MANIFEST,
    REPORT,
    check_destination,
    has_shape,
    is_report,
    load_results,
)

FORMAT_VERSION = 1
TABLES = {
    "comparison": ("changes",),
    "decomposition": ("parts",),
    "sensitivity": ("summary", "draws", "samples"),
}
_SHAPES = {
    "comparison": {
        "variants": {"*": {"folder": str | None, "error": str | None}},
        "differences": {"*": dict},
        "caveats": [str],
    },
    "decomposition": {"scenario": str, "parts": dict},
    "sensitivity": {"name": str, "central": str, "draws": int, "failed": int},
}
_RUN = re.compile(r"[0-9a-f]{24}\.parquet")


@attrs.frozen
class Store:
    """Without a folder it keeps nothing, and finds nothing."""

    folder: Path | None
    kind: str

    @classmethod
    def at(cls, out: str | PathLike[str] | None, kind: str, inputs: Iterable[Path]) -> Store:
        """Refuses, before a long batch, a folder that could not take it."""
        if out is None:
            return cls(None, kind)
        folder = Path(out)
        check_destination(folder / "runs")
        if (folder / MANIFEST).exists():
            raise DataError(f"{folder} holds the results of a run. Choose another folder.")
        if (folder / EXPERIMENT).exists() and (held := read_manifest(folder)["kind"]) != kind:
            raise DataError(f"{folder} holds a {held}. Choose another folder.")
        outputs = {(folder / f"{name}.parquet").resolve() for name in TABLES[kind]}
        for file in outputs.intersection(inputs):
            raise DataError(f"{file} is an input, and would be overwritten. Choose another folder.")
        return cls(folder, kind)

    def find_run(self, key: str) -> pd.DataFrame | None:
        if self.folder is None:
            return None
        try:
            return read_frame(self.folder / "runs" / f"{key}.parquet")
        except DataError:
            return None

    def keep_run(self, key: str, frame: pd.DataFrame) -> None:
        if self.folder is not None:
            _write_frame(frame, self.folder / "runs" / f"{key}.parquet")

    def find_results(self, place: str, key: str) -> Results | None:
        if self.folder is None:
            return None
        try:
            results = load_results(self.folder / place)
            if results.manifest.get("experiment", {}).get("key") != key:
                return None
            for name in results:
                # A damaged file shows when it is read; the run is then made again.
                results._read(name)
        except CgeError:
            return None
        return results

    def keep_results(self, place: str, key: str, results: Results) -> Results:
        """Gives them back from the disk, so that a large batch need not fit in memory."""
        results.manifest["experiment"]["key"] = key
        if self.folder is None:
            return results
        _retire(self.folder)
        return load_results(results.save(self.folder / place))

    def finish(
        self, record: dict[str, Any], tables: Mapping[str, pd.DataFrame], runs: Collection[str] = ()
    ) -> dict[str, Any]:
        """Write the experiment, and remove the runs of earlier ones. Gives its manifest."""
        manifest = {"format_version": FORMAT_VERSION, "kind": self.kind, **record}
        if self.folder is None:
            return manifest
        _retire(self.folder)
        for name in TABLES[self.kind]:
            _write_frame(tables[name], self.folder / f"{name}.parquet")
        text = json.dumps(manifest, indent=1, ensure_ascii=False, allow_nan=False)
        with replacing(self.folder / EXPERIMENT) as pending:
            pending.write_text(text, encoding="utf-8")
        for file in (self.folder / "runs").glob("*.parquet"):
            if _RUN.fullmatch(file.name) and file.stem not in runs:
                file.unlink()
        return manifest


def file_name(label: str) -> str:
    """A name that any file system takes, whether or not it tells capitals apart."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"\w+(?:\.\w+)*", plain.lower()))[:80].strip(".")


def _retire(folder: Path) -> None:
    """An earlier experiment's record and report would pass for those of the new runs."""
    (folder / EXPERIMENT).unlink(missing_ok=True)
    if is_report(folder / REPORT):
        (folder / REPORT).unlink()


def read_manifest(folder: Path) -> dict[str, Any]:
    file = folder / EXPERIMENT
    if not file.is_file():
        raise DataError(
            f"{folder} has no {EXPERIMENT}. Check the path; if the batch was interrupted, run it "
            "again to finish it."
        )
    try:
        manifest = json.loads(file.read_text(encoding="utf-8-sig"))
        stored = int(manifest["format_version"])
        known = stored > FORMAT_VERSION or has_shape(manifest, _SHAPES[manifest["kind"]])
    except (ValueError, KeyError, TypeError):
        known = False
    if not known:
        raise DataError(
            f"{file} is damaged, or is not from cgeblocks. Use another folder, or remove it."
        )
    if stored > FORMAT_VERSION:
        raise DataError(f"{folder} has experiment format {stored}. Upgrade cgeblocks to open it.")
    return dict(manifest)


def read_frame(file: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(file, page_checksum_verification=True)
    except (OSError, ValueError, pyarrow.ArrowException):
        raise DataError(f"{file} is missing or damaged. Run the experiment again.") from None


def _write_frame(frame: pd.DataFrame, file: Path) -> None:
    with replacing(file) as pending:
        frame.to_parquet(pending, index=False, write_page_checksum=True)
