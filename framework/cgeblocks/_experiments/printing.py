"""Experiments as tables in the terminal: the last period of each variable and scenario."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import click
import numpy as np
import pandas as pd

from .._algebra.array import TOTAL
from .._cli.terminal import print_table
from .._report.views import formatted
from .comparison import Comparison
from .decomposition import Decomposition
from .measures import DIFFERENCE, PERCENT, POINTS
from .sensitivity import Sensitivity

_MOST_ROWS = 25
_MOST_FAILURES = 5
_WIDEST_VALUE = 60
_UNITS = {PERCENT: "% change", DIFFERENCE: "difference", POINTS: "percentage points"}


def print_comparison(comparison: Comparison) -> None:
    _print_notes(_attributed({a: b.manifest["notes"] for a, b in comparison.variants.items()}))
    changes, labels = comparison.changes, list(comparison.manifest["variants"])
    # A label such as "wage curve, no commuting" takes a line for each axis.
    headings = {label: label.replace(", ", ",\n") for label in labels}
    if len(differences := comparison.differences):
        print_table(differences.map(_shortened).rename(columns=headings), "What differs")
    for title, rows in _sections(changes, comparison.manifest):
        frame = rows.pivot(index="cell", columns="variant", values="change").reindex(columns=labels)
        flips = rows.groupby("cell")["sign_flips"].any()
        interest = flips + (frame.max(axis=1) - frame.min(axis=1)).rank(pct=True)
        frame = _numbers(frame).rename(columns=headings)
        frame[""] = flips.map({True: "sign flips", False: ""})
        _print(frame, title, interest, "disagree")
    if not len(changes):
        return
    flipped = changes[changes["sign_flips"]].drop_duplicates(
        ["variable", "scenario", "period", "cell"]
    )
    if not len(flipped):
        click.echo("No sign flips between the variants, in any period.")
    for text in comparison.manifest["caveats"]:
        click.echo(f"But {text}")
    for (name, scenario), rows in flipped.groupby(["variable", "scenario"], sort=False):
        cells = rows.groupby("cell")["period"].agg(_spans)
        dated = changes["period"].nunique() > 1
        places = [f"{cell} ({when})" if dated else str(cell) for cell, when in cells.items()]
        more = f" and {len(places) - 8} more" if len(places) > 8 else ""
        where = f": {'; '.join(places[:8])}{more}" if any(cells.index) else places[0]
        click.echo(f"The sign of {name} flips in {scenario}{where}.")
    click.echo()


def print_decomposition(decomposition: Decomposition) -> None:
    _print_notes(decomposition.manifest["notes"])
    names = list(decomposition.manifest["parts"])
    for title, rows in _sections(decomposition.parts, decomposition.manifest):
        parts = rows.pivot(index="cell", columns="part", values="change")[names]
        total = rows.groupby("cell")["total"].first().rename("all together")
        _print(_numbers(pd.concat([parts, total], axis=1)), title, total.abs(), "change")


def print_sensitivity(sensitivity: Sensitivity) -> None:
    manifest = sensitivity.manifest
    _print_notes(sensitivity.central.manifest["notes"])
    low, high = (f"{50 * (1 + side * manifest['level']):g}%" for side in (-1, 1))
    for title, rows in _sections(sensitivity.summary, manifest) if manifest["complete"] else []:
        rows = rows.set_index("cell")
        frame = _numbers(rows[["central", "mean", "low", "high"]])
        frame = frame.rename(columns={"low": low, "high": high})
        # Rounded down, so that 100% means every draw.
        kept = np.floor(100 * rows["same_sign"] + 1e-9)
        frame["same sign"] = ["" if pd.isna(share) else f"{share:.0f}%" for share in kept]
        frame["matters most"] = [
            f"{name} ({rows[f'share:{name}'][str(cell)]:.0%})" if name else ""
            for cell, name in rows["most_important"].items()
        ]
        _print(frame, title, rows["high"] - rows["low"], "vary")
    click.echo(f"Draws: {manifest['draws']} ({manifest['method']}). Failed: {manifest['failed']}.")
    for each in manifest["failures"][:_MOST_FAILURES]:
        values = ", ".join(f"{name} {value:.4g}" for name, value in each["parameters"].items())
        click.echo(f"  draw {each['draw']} ({values}): {each['error']}")
    if manifest["failed"] > _MOST_FAILURES:
        click.echo("  The others are in experiment.json and draws.parquet.")


def _sections(table: pd.DataFrame, manifest: dict[str, Any]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The last period that every variant reached, or else the last of each."""
    dated = (table["period"] != 1).any()
    for (name, scenario), rows in table.groupby(["variable", "scenario"], sort=False):
        periods = {rows["period"].max()}
        if "variant" in rows:
            solved = [set(each) for _, each in rows.groupby("variant")["period"]]
            shared = set.intersection(*solved)
            periods = {max(shared)} if shared else set(map(max, solved))
        unit = f"{_UNITS[rows['unit'].iloc[0]]} from"
        for period in sorted(periods):
            when = f" in {period}" if dated else ""
            title = f"{manifest['titles'][name]} ({name}), {scenario}: {unit} the baseline{when}"
            yield title, rows[rows["period"] == period]


def _numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """With enough decimals for three digits of the largest."""
    largest = np.nan_to_num(frame.abs().to_numpy(dtype=float)).max(initial=0)
    decimals = int(np.clip(2 - np.floor(np.log10(largest or 1)), 2, 6))
    return frame.map(
        lambda value: "" if pd.isna(value) else formatted(value, f"{{:+.{decimals}f}}")
    )


def _print(frame: pd.DataFrame, title: str, interest: pd.Series[float], verb: str) -> None:
    """A long table keeps its total and its rows of most interest."""
    is_total = frame.index.str.endswith(TOTAL)
    if len(frame) > _MOST_ROWS:
        title += f" (the {_MOST_ROWS} of {len(frame)} rows that {verb} most)"
        ranks = interest.reindex(frame.index).mask(frame.index == TOTAL, np.inf)
        kept = frame.index.isin(ranks.fillna(0).nlargest(_MOST_ROWS).index)
        frame, is_total = frame[kept], is_total[kept]
    print_table(pd.concat([frame[~is_total], frame[is_total]]).rename_axis(None), title)


def _attributed(notes: Mapping[str, list[str]]) -> Iterator[str]:
    """A note that only some variants have comes after their names."""
    for note in (note for each in notes.values() for note in each):
        owners = [label for label in notes if note in notes[label]]
        yield note if len(owners) == len(notes) else f"{'; '.join(owners)}: {note}"


def _print_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        click.echo(f"Note: {note}", err=True)


def _shortened(text: str) -> str:
    """Values differ at their end more often than at their start."""
    return text if len(text) <= _WIDEST_VALUE else f"...{text[3 - _WIDEST_VALUE :]}"


def _spans(periods: Iterable[int]) -> str:
    """2012, 2013, 2014 and 2020 as "2012-2014, 2020"."""
    every = sorted(periods)
    starts = [each for each in every if each - 1 not in every]
    ends = [each for each in every if each + 1 not in every]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))
