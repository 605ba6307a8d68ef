"""A map of the regions, beside bars in the same colours that serve as its key."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle

from .atlas import Frame, Region, close_ups, project
from .charts import INK, MUTED, ROW, WIDTH, canvas, draw_bars, panel, with_tip

_OVERVIEW = (118.0, 190.0)
_WIDE_OVERVIEW = (WIDTH - 4, 190.0)
_CLOSE_UP_HEIGHT = 195.0
_NO_VALUE = "#c3c7ce"
_SCALE = LinearSegmentedColormap.from_list(
    "change", ["#a63f05", "#f0a15f", "#f0ede6", "#80b5d9", "#1b5a9c"]
)


@attrs.frozen
class Entry:
    """One region's number."""

    label: str
    name: str
    value: float
    text: str


def choropleth(
    title: str,
    subtitle: str,
    geojson: str,
    entries: Sequence[Entry],
    listed: Sequence[Entry],
    reach: float,
) -> Figure:
    """`listed` get a bar and a number on the map. `reach` is the value of the darkest colour."""
    regions, (whole, *others) = _atlas(geojson)
    beside = whole.size[0] == _OVERVIEW[0]
    key_height = ROW * len(listed)
    first_row = max(whole.size[1], key_height) if beside else whole.size[1]
    maps_height = first_row + 6 + (_CLOSE_UP_HEIGHT + 8) * bool(others)
    figure = canvas(title, subtitle, maps_height + (0 if beside else key_height + 6))
    colours = {entry.label: _SCALE(0.5 + entry.value / (2 * reach or 1)) for entry in entries}
    # Counted among all, so that a region has the same number on every map.
    order = sorted(colours)
    numbers = {entry.label: order.index(entry.label) + 1 for entry in listed}
    tips = {entry.label: f"{entry.name}: {entry.text}" for entry in entries}
    places = [(2.0, (first_row - whole.size[1]) / 2), (2.0, first_row + 8)]
    places += [(WIDTH - 2 - frame.size[0], first_row + 8) for frame in others[1:]]
    drawn: list[tuple[Axes, Frame]] = []
    for frame, place in zip([whole, *others], places, strict=False):
        axes = panel(figure, *place, *frame.size)
        _draw_regions(axes, frame, regions, colours, tips)
        for label, number in numbers.items():
            if label in regions and frame is _clearest([whole, *others], regions[label]):
                dark = np.mean(colours[label][:3]) < 0.5
                ink = "white" if dark else INK
                x, y = regions[label].spot
                text = axes.text(x, y, str(number), size=7.5, ha="center", va="center", color=ink)
                if len(drawn) < len(others) and frame.shows(regions[label]):
                    # The box of a later close-up may pass behind it.
                    text.set_bbox({"fc": colours[label], "lw": 0, "boxstyle": "round,pad=0.05"})
        if drawn:
            _outline(axes, frame, clip_on=False)
            # Marked on the closest earlier map that holds it.
            holders = [each for each, outer in drawn if outer.holds(frame.centre)]
            _outline((holders or [drawn[0][0]])[-1], frame)
        drawn.append((axes, frame))
    left = _OVERVIEW[0] + 8 if beside else 2
    draw_bars(
        figure,
        (left, 0 if beside else maps_height),
        WIDTH - 2 - left,
        [f"{numbers[entry.label]} {entry.name}" for entry in listed],
        np.array([entry.value for entry in listed]),
        [entry.text for entry in listed],
        [colours[entry.label] for entry in listed],
        len(listed) < len(entries),
    )
    return figure


@lru_cache(maxsize=2)
def _atlas(geojson: str) -> tuple[dict[str, Region], list[Frame]]:
    regions = project(geojson)
    labelled = [region for label, region in regions.items() if label]
    points = np.vstack([ring for region in labelled for ring in region.rings])
    width, height = np.ptp(points, axis=0)
    whole = Frame.around(points, _OVERVIEW if width < 1.1 * height else _WIDE_OVERVIEW)
    snug = min(whole.size[1], height * whole.scale + 8)
    whole = attrs.evolve(whole, size=np.array([whole.size[0], snug]))
    return regions, [whole, *close_ups(labelled, whole, WIDTH - 4, _CLOSE_UP_HEIGHT)]


def _draw_regions(
    axes: Axes,
    frame: Frame,
    regions: Mapping[str, Region],
    colours: Mapping[str, Any],
    tips: Mapping[str, str],
) -> None:
    # The largest first, so that one drawn without a hole does not hide a city inside it.
    for label in sorted(regions, key=lambda each: (bool(each), -regions[each].radius)):
        if (path := frame.path(regions[label])) is None:
            continue
        colour = colours.get(label, _NO_VALUE)
        # The fill covers its own stroke, and so hides the limits between a region's parts.
        axes.add_artist(PathPatch(path, fc="none", ec=MUTED, lw=1.1, joinstyle="round"))
        fill = PathPatch(path, fc=colour, ec=colour, lw=0.35, joinstyle="round")
        axes.add_artist(fill)
        with_tip(fill, tips.get(label, "no value"))
    axes.set(xlim=frame.corners[:, 0], ylim=frame.corners[:, 1])
    axes.set_axis_off()


def _clearest(frames: list[Frame], region: Region) -> Frame:
    """The closest map that holds a region, where it gets its number."""
    return max(frames, key=lambda frame: frame.scale * frame.holds(region.spot))


def _outline(axes: Axes, frame: Frame, clip_on: bool = True) -> None:
    low, high = frame.corners
    axes.add_artist(
        Rectangle(tuple(low), *(high - low), fc="none", ec=INK, lw=0.6, clip_on=clip_on)
    )
