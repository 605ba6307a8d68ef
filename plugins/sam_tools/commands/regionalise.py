"""`cgeblocks sam regionalise`."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import click

from .options import FILE, out_option, reading_options


@click.command()
@click.argument("file", type=FILE)
@out_option
@click.option("--keys", type=FILE, required=True, help="Columns key, name, and one per region.")
@click.option("--commuting", type=FILE, help="Workers by residence (rows) and work (columns).")
@click.option("--distances", type=FILE, help="From origins (rows) to destinations (columns).")
@click.option("--coordinates", type=FILE, help="Columns region, latitude, longitude and area.")
@click.option("--elasticity", type=float, help="Trade falls as distance^(1 - this). [default: 2.5]")
@click.option("--local-preference", type=float, help="Log of the pull of one's own region.")
@click.option("--local", metavar="PRODUCT", multiple=True, help="Trade only its net balance.")
@click.option(
    "--unconsolidated", metavar="GOVERNMENT", multiple=True, help="Give it regional accounts only."
)
@reading_options
def regionalise(
    file: Path,
    out: Path,
    force: bool,
    keys: Path,
    commuting: Path | None,
    distances: Path | None,
    coordinates: Path | None,
    elasticity: float | None,
    local_preference: float | None,
    local: tuple[str, ...],
    unconsolidated: tuple[str, ...],
    sheet: str | None,
    cell_range: str | None,
    decimal: str | None,
    encoding: str | None,
) -> None:
    """Share a national SAM, in the model's layout, among regions.

    With distances or coordinates, trade follows the gravity model. Without, each region first
    serves itself and trades only its balance.
    """
    from cgeblocks import ConfigError, read_table

    from .. import regional
    from ..layout import amount
    from ..reading import read_sam
    from ..regional import tables
    from ..regional.keys import require_known
    from ..writing import check_new_output, write_sam

    options = {"elasticity": elasticity, "local_preference": local_preference}
    gravity = {name: value for name, value in options.items() if value is not None}
    if distances and coordinates:
        raise ConfigError("Give --distances or --coordinates, not both.")
    if gravity and not (distances or coordinates):
        raise ConfigError("--elasticity and --local-preference need --distances or --coordinates.")
    check_new_output(out, [file, keys, commuting, distances, coordinates], force)
    national = read_sam(
        file, sheet=sheet, cell_range=cell_range, decimal=decimal, encoding=encoding
    ).to_sam()
    read = partial(read_table, decimal=decimal, encoding=encoding)
    place = tables.Spelling(partners := tables.names_of(national, "partner"))
    shares = tables.read_keys(read(keys, having=["key"]), national, place)

    apart = None
    if coordinates:
        apart = tables.read_coordinates(read(coordinates, having=["latitude"]), place)
    elif distances:
        apart = tables.read_distances(read(distances), place, partners)
    workers = tables.read_commuting(read(commuting), place) if commuting else None
    governments = tables.names_of(national, "government")
    regional_only = {*map(tables.Spelling(governments), unconsolidated)}
    require_known(regional_only, governments, "a government of the SAM")
    sam = regional.regionalise(
        national,
        shares,
        attractiveness=None if apart is None else regional.attractiveness(apart, **gravity),
        commuting=workers,
        local_products=[*map(tables.Spelling(tables.names_of(national, "composite")), local)],
        consolidated=governments - regional_only,
    )
    write_sam(sam, out)
    click.echo(tables.summary(sam).to_string(float_format=amount))
    click.echo(f"\nWrote {out}")
