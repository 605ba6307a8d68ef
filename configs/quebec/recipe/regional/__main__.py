"""python -m cgeblocks_configs.quebec.recipe.regional --out DIR [--sources DIR]"""

from __future__ import annotations

from pathlib import Path

import click

from cgeblocks import CgeError

from .build import DATA, write_data
from .keys import write_keys

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.option("--out", required=True, type=click.Path(file_okay=False, path_type=Path))
@click.option("--sources", type=_FOLDER, help="Public source files, to estimate the keys again.")
@click.option("--data", type=_FOLDER, default=DATA, help="Provincial SAM and keys, if not ours.")
def main(out: Path, sources: Path | None, data: Path) -> None:
    """Write Quebec's multiregional SAMs and regional parameters."""
    try:
        if sources is not None:
            write_keys(sources, out / "regional")
        write_data(data, (data if sources is None else out) / "regional", out)
    except (CgeError, OSError) as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
