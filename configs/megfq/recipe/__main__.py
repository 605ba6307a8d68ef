"""python -m cgeblocks_configs.megfq.recipe SOURCES [--out DIR]"""

from pathlib import Path

import click

from cgeblocks import CgeError, DataError, Sam

from .industries import industry_accounts
from .institutions import close, institution_accounts
from .ledger import Ledger
from .markets import balanced_markets
from .products import product_accounts
from .sources import CATEGORIES, Sources
from .totals import regions

_TOLERANCE = 1e-11


def _estimate(sources: Sources) -> Sam:
    book, known = Ledger(), regions(sources)
    markets = balanced_markets(sources, known)
    spent = {z: product_accounts(book, z, region, markets) for z, region in known.items()}
    # Households share wages from both regions, so all industries come first.
    for z, region in known.items():
        industry_accounts(book, z, region, spent[z], sources)
    for z in known:
        institution_accounts(book, z, spent[z], sources)
    close(book)
    sam = book.sam()
    totals = sam.totals()
    gaps = (totals["receipts"] - totals["spending"]).abs() / totals["turnover"]
    if gaps.max() > _TOLERANCE:
        raise DataError(
            f"The estimate leaves {gaps.idxmax()} unbalanced. Check the recipe's tables."
        )
    return sam


@click.command()
@click.argument("sources", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path(__file__).parents[1] / "data",
    help="Where to write; by default, over the shipped data.",
)
def main(sources: Path, out: Path) -> None:
    """Estimate the SAM of Quebec and the rest of Canada from the folder of SOURCES."""
    try:
        sam = _estimate(Sources(sources))
        out.mkdir(parents=True, exist_ok=True)
        sam.write(out / "estimated-sam.csv")
        elasticities = CATEGORIES["sigma_Y"].rename("value")
        elasticities.to_csv(out / "income-elasticities.csv", lineterminator="\n")
    except (CgeError, OSError) as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"Wrote an estimated SAM of {len(sam)} cells and its elasticities to {out}")


if __name__ == "__main__":
    main()
