"""`cgeblocks report`."""

from __future__ import annotations

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--figures",
    type=click.Path(path_type=Path, file_okay=False),
    help="A folder in which to save each figure too, as SVG and PNG.",
)
def report(folder: Path, figures: Path | None) -> None:
    """Write DIR/report.html, one page that works offline.

    DIR is a folder that run, compare or sensitivity wrote.
    """
    from ...report import save_figures, write_report

    click.echo(f"The report is {write_report(folder)}")
    if figures is not None:
        click.echo(f"{len(save_figures(folder, figures))} files of figures are in {figures}")
