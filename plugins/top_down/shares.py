"""Each region's part of an industry. Nothing here acts back on the national model."""

from cgeblocks import (
    TOTAL,
    Array,
    Assumption,
    ConfigError,
    DataError,
    Definition,
    Limit,
    Options,
    Parameter,
    Records,
    Scope,
    hookimpl,
)

DIMS = "industry, region"
# Published shares are rounded.
_ROUNDING = 0.005


def _cells(m: Scope, options: Options) -> Array:
    regions = options["regions"]
    if len(own := m.XST.labels("region")) > 1:
        raise ConfigError(
            f"top_down shares out the results of one region, but this SAM has {len(own)}. "
            "Remove the block, or merge the regions with `cgeblocks sam aggregate`."
        )
    named = [each for each in regions if isinstance(each, str) and each.strip() not in ("", TOTAL)]
    if not regions or len(set(named)) < len(regions):
        raise ConfigError(
            f"blocks.top_down.regions is {regions!r}. List each region once, in quotes; "
            f"{TOTAL} is the name of their total."
        )
    return m.XST.sum("region") * Array.ones(region=regions)


def _benchmark_shares(m: Scope) -> Array:
    totals = m.regional_weight.sum("region")
    if len(nowhere := totals.outside(totals.nonzero())):
        raise DataError(
            f"{nowhere.describe('regional_weight')} is zero in every region. Under [parameters], "
            "give each industry's regional output or employment, in any unit."
        )
    return m.regional_weight / totals


def _of_kind(m: Scope, options: Options, kind: str) -> Array:
    chosen: Array = options["shares"].pick(m.base.share_O, "industry", kind)
    return chosen


def _investment(m: Scope) -> Array:
    return m.IND.sum_to("industry") if "IND" in m else m.XST.sum("region").select(industry=[])


def _adjusting(m: Scope, options: Options) -> Array:
    cells = _of_kind(m, options, "capacity")
    if len(cells):
        investing = m.IND.sum_to("industry").where(lambda values: values > 0)
        if len(idle := cells.sum("region").outside(investing)):
            raise ConfigError(
                f"blocks.top_down.shares: {idle.describe('industry')} does not invest, so it has "
                'no capacity to adjust to. Make its shares "fixed" or "path".'
            )
    return cells


def _capacity(m: Scope, options: Options) -> Array:
    years = options["capacity_years"]
    built = sum((m.lag(1 + lag).IND_TD for lag in range(years)), Array.scalar(0))
    return (m.utilisation * built).share("region")


def _shares(m: Scope, options: Options) -> Array:
    """Equation 3 around the benchmark, which sets its constant; the shares still add up to 1."""
    adjusted = (
        _of_kind(m, options, "capacity")
        + m.share_inertia * (m.previous.SHARE_TD - m.base.SHARE_TD)
        + m.share_capacity * (m.CAPACITY_TD - m.base.CAPACITY_TD)
    )
    return _of_kind(m, options, "fixed") + m.share_path.share("region") + adjusted


@hookimpl
def calibration(options: Options) -> Records:
    yield Assumption(
        f"regional_weight[{DIMS}]",
        "Size of an industry in a region at the benchmark, in any unit",
        "rate",
        0.0,
        lambda m: _cells(m, options),
        minimum=0,
    )
    yield Parameter(f"share_O[{DIMS}]", "Share at the benchmark", "rate", _benchmark_shares)
    yield Assumption(
        f"share_path[{DIMS}]",
        "Given share of an industry's output",
        "rate",
        lambda m: _of_kind(m, options, "path"),
        minimum=0,
    )
    yield Assumption(
        f"share_investment[{DIMS}]",
        "Given share of an industry's investment",
        "rate",
        lambda m: m.share_O.within(_investment(m)),
        minimum=0,
    )
    yield Assumption(
        f"utilisation[{DIMS}]",
        "Rate of use of capacity",
        "rate",
        1.0,
        lambda m: _adjusting(m, options),
        minimum=0,
    )
    for name, description, default in (
        ("share_inertia", "Response of a share to last year's", 0.7061),
        ("share_capacity", "Response of a share to that of capacity in use", 0.1619),
    ):
        yield Assumption(
            f"{name}[industry]",
            description,
            "rate",
            default,
            lambda m: m.utilisation.sum("region"),
            minimum=0,
            maximum=1,
        )


@hookimpl
def reports(options: Options) -> Records:
    yield Definition(
        f"IND_TD[{DIMS}]",
        "Investment, by region",
        "volume",
        lambda m: (_investment(m) * m.share_investment.share("region")).with_total("region"),
        positive=False,
        paper="5-1.2",
    )
    yield Definition(
        f"CAPACITY_TD[{DIMS}]",
        "A region's share of the capacity in use",
        "rate",
        lambda m: _capacity(m, options),
    )
    yield Definition(
        f"SHARE_TD[{DIMS}]",
        "A region's share of an industry",
        "rate",
        lambda m: _shares(m, options),
        benchmark=lambda m: m.share_O.outside(m.share_path) + m.share_path.share("region"),
        paper="5-2.1",
    )
    yield Limit(
        "a regional share is negative",
        lambda m: m.SHARE_TD,
        fatal=True,
        remedy="Lower share_capacity, or bring share_investment nearer to the shares of output.",
    )
    yield from map(_adds_up, ("share_path", "share_investment"))


def _adds_up(name: str) -> Limit:
    def slack(m: Scope) -> Array:
        excess = m[name].sum("region") - 1
        return _ROUNDING - excess.maximum(-excess)

    return Limit(f"{name} does not add up to 1 over regions, and was scaled to 1", slack)
