"""A page of sections, tables and figures, and its one HTML file."""

from __future__ import annotations

import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from importlib import resources
from pathlib import Path

import attrs
import jinja2
from matplotlib.figure import Figure

from .._data.files import replacing
from .._errors import DataError
from .._run.storage import REPORT, REPORT_MARK, is_report
from .charts import TIP, style

_LONGEST_NAME = 100
_METADATA = ("Creator", "Date", "Format", "Type")


@attrs.frozen
class Chart:
    """`name` has the parts of the figure's name; `summary` is for readers who cannot see it."""

    name: Sequence[str]
    summary: str
    draw: Callable[[], Figure]


@attrs.frozen
class Table:
    """The first `labels` columns hold words, and the others numbers. `marked` rows stand out."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    folded: bool = False
    marked: frozenset[int] = frozenset()


@attrs.define
class Section:
    title: str
    intro: str = ""
    tables: list[Table] = attrs.Factory(list)
    charts: list[Chart] = attrs.Factory(list)
    notes: list[str] = attrs.Factory(list)


@attrs.frozen
class Page:
    title: str
    description: str
    alerts: list[str]
    sections: list[Section]


def named_figures(page: Page) -> Iterator[tuple[str, Figure]]:
    """Each figure under a name that is safe for a file, and distinct even without case."""
    taken: set[str] = set()
    for chart in (chart for section in page.sections for chart in section.charts):
        parts = (re.sub(r"\W+", "_", part).strip("_") for part in chart.name)
        name = stem = "-".join(filter(None, parts))[:_LONGEST_NAME]
        while name.casefold() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}_"
        taken.add(name.casefold())
        with style():
            figure = chart.draw()
        yield name, figure


def write_page(page: Page, folder: Path) -> Path:
    file = folder / REPORT
    if file.exists() and not is_report(file):
        raise DataError(f"{file} exists, and is not from cgeblocks. Move it or rename it.")
    source = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    text = environment.from_string(source).render(page=page, mark=REPORT_MARK, svg=_svg)
    with replacing(file) as pending:
        pending.write_text(text, encoding="utf-8")
    return file


def _svg(chart: Chart, prefix: str) -> str:
    """The figure as an element of the page, with its tips, and ids that no other figure has."""
    with style():
        figure, stream = chart.draw(), io.StringIO()
        # Asking an axis for its children would build ticks that are never drawn.
        parts = [part for axes in figure.axes for part in (*axes.patches, *axes.lines)]
        tips = [part for part in parts if part.get_gid() == TIP]
        for number, part in enumerate(tips):
            part.set_gid(f"{TIP}{number}")
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(_METADATA))

    def tag(match: re.Match[str]) -> str:
        if tip := re.fullmatch(rf'<g id="{TIP}(\d+)">', match[0]):
            return f"<g><title>{html.escape(str(tips[int(tip[1])].get_label()))}</title>"
        text = re.sub(r'(?<= id=")|(?<=href="#)|(?<=url\(#)', prefix, match[0])
        if text.startswith("<path"):
            return re.sub(r"\s+", " ", re.sub(r"(?<=\.\d\d)\d+", "", text))
        return text

    text = stream.getvalue()
    box = re.findall(r'viewBox="[^"]*"', text)[0]
    body = re.sub(r"<style.*?</style>", "", text[text.index("<defs>") :], count=1)
    # Users' text has no "<" left in it, so this touches only Matplotlib's own tags.
    body = re.sub(r"<[^>]+>", tag, body)
    return f'<svg {box} role="img" aria-label="{html.escape(chart.summary)}">{body}'
