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
    """Write saved results, or an experiment's tables, as an Excel workbook or a CSV file.

    Without VARIABLE or --all, it writes the variables that the report shows.
    """
    from ..._run.storage import EXPERIMENT

    file = out or folder / "results.xlsx"
    if file.suffix.lower() not in (".csv", ".xlsx"):
        raise ConfigError(f"--out {file}: end the name with .xlsx or .csv.")
    if file.exists() and not force:
        raise ConfigError(f"{file} exists. Choose another name, or replace it with --force.")
    if everything and names:
        raise ConfigError("name variables or use --all, but not both.")
    if not (folder / EXPERIMENT).is_file():
        _results(folder, file, decimal, names, everything, scenarios)
    elif names or scenarios:
        raise ConfigError(
            f"{folder} is an experiment, exported whole. Name no variable or scenario."
        )
    else:
        _experiment(folder, file, decimal)


def _results(
    folder: Path,
    file: Path,
    decimal: str,
    names: tuple[str, ...],
    everything: bool,
    scenarios: tuple[str, ...],
) -> None:
    from ..._data.files import replacing
    from ..._report.csv_file import write_csv
    from ..._report.views import chosen_scenarios, gaps, reported_symbols
    from ..._report.workbook import write_workbook
    from ..._run.storage import load_results

    results = load_results(folder)
    chosen = chosen_scenarios(results, scenarios)
    # A misspelt name shows before anything is written.
    for name in names:
        results._sheet(name)
    symbols = list(dict.fromkeys(names or (results if everything else reported_symbols(results))))
    if not symbols:
        raise ConfigError("the report shows no variable. Name some, or use --all.")
    with replacing(file) as pending:
        if file.suffix.lower() == ".csv":
            write_csv(results, symbols, chosen, pending, decimal)
        else:
            write_workbook(results, symbols, chosen, pending)
    for sentence in gaps(results).values():
        click.echo(f"Warning: {sentence}", err=True)
    click.echo(f"Wrote {len(symbols)} of {len(results)} symbols to {file}")


def _experiment(folder: Path, file: Path, decimal: str) -> None:
    from ..._data.files import replacing
    from ..._report import experiment_export
    from ...experiments import load_experiment

    experiment = load_experiment(folder)
    with replacing(file) as pending:
        if file.suffix.lower() == ".csv":
            experiment_export.write_experiment_csv(experiment, pending, decimal)
        else:
            experiment_export.write_experiment_workbook(experiment, pending)
    if warning := experiment_export.warning_of(experiment):
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {file}")
