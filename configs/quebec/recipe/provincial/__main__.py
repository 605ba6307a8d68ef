"""python -m cgeblocks_configs.quebec.recipe.provincial SHARED_DATA_DIR [--out DIR]"""

from pathlib import Path

import click

from cgeblocks import CgeError

from .estimate import estimate


@click.command()
@click.argument("sources", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path(__file__).parents[2] / "data",
    help="The folder to write to. By default, that of the shipped data.",
)
def main(sources: Path, out: Path) -> None:
    """Estimate Quebec's provincial SAM for 2011 from the folder of SOURCES."""
    try:
        found = estimate(sources)
        found.write(out)
    except (CgeError, OSError) as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"Wrote a SAM of {len(found.sam)} cells, its parameters and mixed income to {out}")


if __name__ == "__main__":
    main()
