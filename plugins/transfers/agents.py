"""From amounts by agent to the accounts of each kind of agent."""

from cgeblocks import Array, Formula, Records, Scope, Term

AGENT = "household|firm|government|partner"
_RECEIPTS = {"household": "YHTR", "firm": "YFTR", "government": "YGTR", "partner": "YROW"}
_PAYMENTS = {"household": "H_PAID", "firm": "F_PAID", "government": "G_PAID", "partner": "ROW_PAID"}


def of_kind(m: Scope, amounts: Array, dim: str, *kinds: str) -> Array:
    """The cells whose label in a dimension is an agent of some kinds."""
    names = [name for kind in kinds if f"{kind}s" in m for name in m[f"{kind}s"].labels(kind)]
    return amounts.select(**{dim: names})


def _terms(sums: dict[str, str], amounts: Formula) -> Records:
    def term(kind: str) -> Formula:
        return lambda m: of_kind(m, amounts(m), "agent", kind).rename(agent=kind)

    return [Term(name, term(kind), optional=True) for kind, name in sums.items()]


def received(amounts: Formula) -> Records:
    """Add amounts by agent and region to the agents' incomes."""
    return _terms(_RECEIPTS, amounts)


def paid(amounts: Formula) -> Records:
    """Add amounts by agent and region to the agents' payments."""
    return _terms(_PAYMENTS, amounts)
