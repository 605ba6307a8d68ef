"""The HTML report of a run or an experiment, and its figures."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure

from ._data.files import replacing
from ._report.charts import style
from ._report.experiments import experiment_page
from ._report.page import Page, named_figures, write_page
from ._report.sections import results_page
from ._run.results import Results
from ._run.storage import EXPERIMENT, load_results

__all__ = ["figures", "save_figures", "write_report"]

_PNG_DPI = 300


def write_report(folder: str | PathLike[str]) -> Path:
    """Write `report.html` in a folder of results, a comparison or a sensitivity analysis."""
    return write_page(_page(folder), Path(folder))


def figures(source: Results | str | PathLike[str]) -> dict[str, Figure]:
    """The report's figures by name, from results or from a folder."""
    return dict(named_figures(_page(source)))


def save_figures(source: Results | str | PathLike[str], out: str | PathLike[str]) -> list[Path]:
    """Write each of the report's figures in the folder `out`, as SVG and as PNG."""
    files = []
    for name, figure in named_figures(_page(source)):
        for kind in ("svg", "png"):
            files.append(Path(out, f"{name}.{kind}"))
            with style(), replacing(files[-1]) as pending:
                figure.savefig(pending, format=kind, dpi=_PNG_DPI)
    return files


def _page(source: Results | str | PathLike[str]) -> Page:
    if isinstance(source, Results):
        return results_page(source)
    if Path(source, EXPERIMENT).is_file():
        return experiment_page(Path(source))
    return results_page(load_results(source))
