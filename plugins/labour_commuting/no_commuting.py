"""A SAM in which everyone works where they live.

Wages go to the households of the region of work, who pass the commuters' part on as transfers.
Every household keeps its spending.
"""

import pandas as pd

from cgeblocks import Data, DataError, Sam, hookimpl

from .supply import ABROAD, COMMUTING, EARNINGS


@hookimpl
def prepare_data(data: Data) -> Data | None:
    if (sam := data.sam) is None:
        return None
    flows, abroad = sam.flows(*COMMUTING), sam.flows(*ABROAD)
    jobs = flows.sum("origin")
    at_home = jobs.derive("origin", "destination")
    commuters = flows.outside(at_home)
    if not len(commuters) and not len(abroad):
        return None
    shares = sam.flows(*EARNINGS).share("household")
    payers = shares.rename(household="payer", region="destination")
    if len(unhoused := jobs.outside(payers)):
        raise DataError(
            f"{sam.source}: commuting cannot be off: no household earns "
            f"{unhoused.describe('labour')} in its own region."
            ' Use commuting = "fixed".'
        )
    passed_on = (commuters * shares.rename(region="origin") * payers).sum("labour")
    cells = sam.to_frame()
    rearranged = [
        cells[(cells["row_kind"] != "workforce") & (cells["col_kind"] != "workforce")],
        sam.cells(*COMMUTING, at_home),
        sam.cells(*EARNINGS, shares * jobs.rename(destination="region")),
        sam.cells("household[household, origin]", "household[payer, destination]", passed_on),
        sam.cells(EARNINGS[0], ABROAD[1], (abroad * shares).sum("labour")),
    ]
    note = "Commuting is off: wages earned outside the region of residence became transfers."
    return data.replace(sam=Sam(pd.concat(rearranged), source=sam.source), notes=(note,))
