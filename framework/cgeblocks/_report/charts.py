"""Lines, bars and intervals, as Matplotlib figures of one width that still reads on a phone."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from .._algebra.graph import Vector

# Lengths are in points.
WIDTH = 330.0
ROW = 13.0
TEXT = 8.5
TIP = "tip"
GAIN, LOSS, INK, MUTED = "#2166ac", "#c4510a", "#1c2430", "#5b6675"
# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_DASHES = ["-", "--", "-.", ":"]
_MARKERS = "os^Dv"
_STYLE: Any = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": TEXT,
    "text.color": INK,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "cgeblocks",
    "axes.edgecolor": "#aab2bd",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": "#e4e8ed",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


@contextmanager
def style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # In an SVG, the reader's own fonts supply them.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


@lru_cache(maxsize=4096)
def width_of(text: str, size: float = TEXT, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def fitted(text: str, room: float, size: float = TEXT, weight: str = "normal") -> str:
    """One line, cut in the middle if it must be, because labels often differ only at the end."""
    text = shown = " ".join(text.split())
    keep = len(text)
    while keep > 2 and (width := width_of(shown, size, weight)) > room:
        keep = max(min(keep - 1, int(keep * room / width)), 2)
        shown = f"{text[: keep - keep // 3]}…{text[len(text) - keep // 3 :]}"
    return shown


def canvas(title: str, subtitle: str, height: float) -> Figure:
    """A figure with a heading, and `height` points under it."""
    height += _heading(1 + len(subtitle.split("\n")))
    figure = Figure(figsize=(WIDTH / 72, height / 72))
    heading = fitted(title, WIDTH - 4, 10, "bold")
    figure.text(2 / WIDTH, 1 - ROW / height, heading, size=10, weight="bold")
    for row, line in enumerate(subtitle.split("\n"), start=2):
        figure.text(2 / WIDTH, 1 - ROW * row / height, fitted(line, WIDTH - 4), color=MUTED)
    return figure


def _heading(lines: int) -> float:
    return ROW * lines + 9


def panel(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes placed from the left edge and from under the heading."""
    whole = 72 * figure.get_figheight()
    bottom = whole - _heading(len(figure.texts)) - top - height
    return figure.add_axes((left / WIDTH, bottom / whole, width / WIDTH, height / whole))


def with_tip(artist: Artist, text: str) -> None:
    """Text that the report shows when the pointer is on this part."""
    artist.set_gid(TIP)
    artist.set_label(text)


def lines(
    title: str,
    subtitle: str,
    periods: Sequence[int],
    paths: Mapping[str, Vector],
    band: tuple[str, Vector, Vector] | None = None,
    *,
    from_zero: bool = True,
) -> Figure:
    labels = [*paths, *(band[:1] if band else [])]
    figure = canvas(title, subtitle, 165 + _legend_height(labels))
    axes = panel(figure, 46, 4, WIDTH - 60, 140)
    handles: list[Any] = []
    for number, values in enumerate(paths.values()):
        colour, dash = _COLOURS[number % len(_COLOURS)], _DASHES[number % len(_DASHES)]
        handles += axes.plot(periods, values, dash, color=colour, linewidth=1.7)
        with_tip(handles[-1], labels[number])
    if band:
        handles.append(axes.fill_between(periods, *band[1:], color=_COLOURS[0], alpha=0.2, lw=0))
    if from_zero:
        axes.axhline(0, color=MUTED, linewidth=0.7, zorder=1.8)
    axes.set_xlim(periods[0], periods[-1])
    # Counted back from the last period, which the tables report.
    axes.set_xticks(periods[:: -((len(periods) + 5) // 7) or -1])
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    _legend(figure, handles, labels)
    return figure


def bars(
    title: str,
    subtitle: str,
    labels: Sequence[str],
    values: Vector,
    texts: Sequence[str],
    cut: bool,
) -> Figure:
    figure = canvas(title, subtitle, ROW * len(labels) + 6)
    colours = [GAIN if value > 0 else LOSS for value in values]
    draw_bars(figure, (2, 0), WIDTH - 4, labels, values, texts, colours, cut)
    return figure


def draw_bars(
    figure: Figure,
    corner: tuple[float, float],
    width: float,
    labels: Sequence[str],
    values: Vector,
    texts: Sequence[str],
    colours: Sequence[Any],
    cut: bool,
) -> None:
    """Labels, their numbers in a column, then the bars. `cut` marks rows left out at the middle."""
    axes = panel(figure, *corner, width, ROW * len(labels))
    numbers = max(map(width_of, texts)) + 8
    names = [fitted(label, 0.8 * width - numbers) for label in labels]
    start = max(map(width_of, names)) + numbers + 5
    low, high = min(values.min(), 0), max(values.max(), 0)
    scale = (width - start - 1) / (high - low or 1)
    zero = start - low * scale
    rows = np.arange(len(labels))
    drawn = axes.barh(rows, values * scale, 0.72, left=zero, color=colours, ec=MUTED, lw=0.3)
    for row, bar in enumerate(drawn):
        axes.text(0, row + 0.23, names[row])
        axes.text(start - 5, row + 0.23, texts[row], ha="right")
        with_tip(bar, f"{labels[row]}: {texts[row]}")
    axes.axvline(zero, color=MUTED, linewidth=0.7)
    if cut:
        axes.axhline(len(labels) / 2 - 0.5, color=MUTED, linewidth=0.7, linestyle=":")
    axes.set(xlim=(0, width), ylim=(len(labels) - 0.5, -0.5))
    axes.set_axis_off()


def dots(
    title: str,
    subtitle: str,
    labels: Sequence[str],
    points: Mapping[str, Vector],
    interval: tuple[str, Vector, Vector] | None = None,
) -> Figure:
    """A row for each label, with a mark for each series, and perhaps an interval."""
    keys = [*points, *(interval[:1] if interval else [])]
    height, rows = (ROW + 2) * len(labels), np.arange(len(labels))
    figure = canvas(title, subtitle, height + 22 + _legend_height(keys))
    names = [fitted(label, 140) for label in labels]
    left = max(map(width_of, names)) + 10
    axes = panel(figure, left, 0, WIDTH - left - 14, height)
    handles: list[Any] = []
    for number, values in enumerate(points.values()):
        colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
        handles += axes.plot(values, rows, marker, color=colour, ms=5, mfc="none", mew=1.3)
    if interval:
        handles.append(axes.hlines(rows, *interval[1:], color=_COLOURS[0], alpha=0.3, lw=6))
    axes.axvline(0, color=MUTED, linewidth=0.7)
    axes.set_yticks(rows, names, color=INK)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    _legend(figure, handles, keys)
    return figure


def _legend_columns(labels: Sequence[str]) -> int:
    return max(1, min(len(labels), int((WIDTH - 8) // (max(map(width_of, labels)) + 32))))


def _legend_height(labels: Sequence[str]) -> float:
    return ROW * -(-len(labels) // _legend_columns(labels)) + 4


def _legend(figure: Figure, handles: list[Any], labels: Sequence[str]) -> None:
    figure.legend(
        handles,
        [fitted(label, WIDTH - 40) for label in labels],
        loc="lower left",
        ncols=_legend_columns(labels),
        frameon=False,
        borderaxespad=0,
        columnspacing=1,
        handletextpad=0.5,
    )
