"""`cgeblocks export`."""

from __future__ import annotations

from pathlib import Path

import click

from ..._errors import ConfigError


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("names", metavar="[VARIABLE]...", nargs=-1)
@click.option(
    "--out",
    type=click.Path(path_type=Path, dir_okay=False),
    help="A .xlsx or .csv file. [default: DIR/results.xlsx]",
)
@click.option("--all", "everything", is_flag=True, help="Every variable and parameter.")
@click.option("--scenario", "scenarios", multiple=True, help="Only this scenario.")
@click.option(
    "--decimal",
    type=click.Choice([".", ","]),
    default=".",
    help="A CSV file's decimal mark. With a comma, semicolons separate the fields.",
)
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def export(
    folder: Path,
    names: tuple[str, ...],
    out: Path | None,
    everything: bool,
    scenarios: tuple[str, ...],
    decimal: str,
    force: bool,
) -> None:
    """Write saved results as an Excel workbook or a CSV file.

    Without VARIABLE or --all, it writes the variables that the report shows.
    """
    from ..._report.csv_file import write_csv
    from ..._report.files import replacing
    from ..._report.views import chosen_scenarios, gaps, reported_symbols
    from ..._report.workbook import write_workbook
    from ..._run.storage import load_results

    results, file = load_results(folder), out or folder / "results.xlsx"
    if file.suffix.lower() not in (".csv", ".xlsx"):
        raise ConfigError(f"--out {file}: end the name with .xlsx or .csv.")
    if file.exists() and not force:
        raise ConfigError(f"{file} exists. Choose another name, or replace it with --force.")
    if everything and names:
        raise ConfigError("name variables or use --all, but not both.")
    symbols = list(dict.fromkeys(names or (() if everything else reported_symbols(results))))
    symbols = symbols or list(results)
    chosen = chosen_scenarios(results, scenarios)
    for name in names:
        results._sheet(name)
    with replacing(file) as pending:
        if file.suffix.lower() == ".csv":
            write_csv(results, symbols, chosen, pending, decimal)
        else:
            write_workbook(results, symbols, chosen, pending)
    for sentence in gaps(results).values():
        click.echo(f"Warning: {sentence}", err=True)
    click.echo(f"Wrote {len(symbols)} of {len(results)} symbols to {file}")
