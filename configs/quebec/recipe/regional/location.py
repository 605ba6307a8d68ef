"""Value added by industry and region: the allocators, adjusted to what is known of regional GDP."""

from __future__ import annotations

import pandas as pd

from cgeblocks_plugins.sam_tools import cross_entropy

# From section 4 of the 2016 paper. A region's share of an industry's value added:
SHARE_OF_INDUSTRY = {
    ("05-MINES", "RANA-15"): 0.83,
    ("15-RAFFIN", "RANA-01"): 0.55,
    ("15-RAFFIN", "RANA-05"): 0.27,
    ("29-TRANSPORT", "RANA-01"): 0.46,
}
# An industry's share of a region's GDP:
SHARE_OF_REGION = {
    ("05-MINES", "RANA-15"): 0.28,
    ("19-METAL_PREM", "RANA-13"): 0.14,
    ("19-METAL_PREM", "RANA-14"): 0.11,
}
_MONTREAL_SHARE = 0.34
# Value added per job varies most where capital dominates, and least in public services.
_UNCERTAINTY = {"06-SER_PUB": 3.0, "32-PROPRIO": 0.0} | dict.fromkeys(
    ["28-DETAIL", "40-G_ENSEIGN", "41-G_SANTE", "42-G_AFED", "43-G_APROV", "44-G_AMUN"], 0.3
)


def value_added(
    provincial: pd.Series[float], allocators: pd.DataFrame, gdp_shares: pd.Series[float]
) -> pd.DataFrame:
    """Industries by regions. `gdp_shares` is indexed by lists of regions, separated by spaces."""
    prior = allocators.mul(provincial / allocators.sum(axis=1), axis=0)

    def cells(industry: str | slice, regions: list[str]) -> pd.DataFrame:
        chosen = prior * 0.0
        chosen.loc[industry, regions] = 1.0
        return chosen

    everything, known = slice(None), {}
    for regions, share in {**gdp_shares.to_dict(), "RANA-01": _MONTREAL_SHARE}.items():
        chosen = cells(everything, str(regions).split())
        known[f"GDP of {regions}"] = chosen, share * provincial.sum()
    for (industry, region), share in SHARE_OF_INDUSTRY.items():
        known[f"{region} in {industry}"] = cells(industry, [region]), share * provincial[industry]
    for (industry, region), share in SHARE_OF_REGION.items():
        excess = cells(industry, [region]) - share * cells(everything, [region])
        known[f"{industry} in {region}"] = excess, 0.0
    uncertainty = pd.DataFrame(dict.fromkeys(prior.columns, _UNCERTAINTY))
    fitted: pd.DataFrame = cross_entropy(
        prior, row_totals=provincial, subtotals=known, uncertainty=uncertainty
    )
    return fitted
