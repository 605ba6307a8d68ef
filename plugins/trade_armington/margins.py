"""A margin is a fixed quantity of a service per unit of a flow."""

from cgeblocks import Array, Formula, Parameter, Payment, Records, Scope, Term

from .accounts import MARGIN


def _service_prices(m: Scope) -> Array:
    return m.PCOMP.rename(product="margin")


def margin_cost(m: Scope, rate: str) -> Array:
    """What the margins on one unit cost."""
    return (m[rate] * _service_prices(m)).sum("margin")


def margin_records(rate: str, dims: str, on: str, payer: str, volume: Formula) -> Records:
    """The rate of margin on a flow, the demand that it makes, and its cell of the SAM."""
    yield Parameter(
        f"{rate}[margin, {dims}]",
        f"Margin per unit of {on}",
        "rate",
        lambda m: m.sam.flows(MARGIN, payer) / _service_prices(m) / volume(m),
    )
    yield Term("MRGN", lambda m: (m[rate] * volume(m)).sum("product").rename(margin="product"))
    yield Payment(MARGIN, payer, lambda m: m[rate] * _service_prices(m) * volume(m))
