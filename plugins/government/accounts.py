"""Revenue and saving. A government with a supraregional account consolidates the others in it."""

from cgeblocks import (
    TOTAL,
    Array,
    ConfigError,
    Definition,
    Options,
    Parameter,
    Payment,
    Records,
    Scope,
    Sum,
    Swap,
    Term,
    Variable,
    hookimpl,
)

from .rates import GOVERNMENT, TAXES

SAVING = ("saving", GOVERNMENT)
CONSOLIDATION = ("government[government]", GOVERNMENT)
REVENUES = dict(zip(TAXES, ("TDHT", "TDFT", "TIC", "TIP", "TIM", "TIX", "TIW", "TIK"), strict=True))


def _consolidated(m: Scope) -> Array:
    """The regional accounts whose balance goes to a supraregional one."""
    return m.governments.parts("region").within(m.governments.select(region=TOTAL))


def _saving_at_benchmark(m: Scope) -> Array:
    passed_up = m.sam.flows(*CONSOLIDATION).on(_consolidated(m))
    return passed_up + m.sam.flows(*SAVING).on(m.governments.outside(passed_up))


def balanced_by(m: Scope, options: Options, *means: str) -> Array:
    """The governments that meet a fixed balance in one of some ways."""
    chosen: Array = options["balance"].pick(m.governments.sum("region"), "government", *means)
    return chosen.filled(1)


def _able_to_balance(m: Scope, options: Options, means: str) -> Array:
    chosen = balanced_by(m, options, means)
    if len(chosen) and means in REVENUES:
        for label in chosen.outside(m[REVENUES[means]].nonzero()).labels("government"):
            raise ConfigError(
                f"blocks.government.balance: {label} levies no {means}, so scaling it cannot hold "
                'the balance. Choose another means for it, such as "lump_sum" or "free".'
            )
    return chosen


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "governments[government, region]",
        "The governments' accounts",
        "rate",
        lambda m: m.sam.accounts(GOVERNMENT),
    )


@hookimpl
def variables(options: Options) -> Records:
    def swap(means: str, free: str, **labels: str) -> Swap:
        return Swap(
            "SGT",
            free,
            fix_cells=lambda m: _able_to_balance(m, options, means),
            free_cells=lambda m: balanced_by(m, options, means).expand(**labels),
        )

    yield Variable(
        "tax_scale[tax, government]",
        "Factor on all of a government's rates of one tax",
        "rate",
        lambda m: Array.ones(tax=TAXES) * m.governments.sum("region").filled(1),
        fixed=True,
    )
    yield from (swap(tax, "tax_scale", tax=tax) for tax in TAXES)
    yield swap("lump_sum", "TLS")
    yield swap("spending", "G_scale")


@hookimpl
def equations() -> Records:
    for name, description, paper in (
        ("YG", "Government revenue", "18, 34"),
        ("YGK", "Governments' capital income", "19"),
        ("YGTR", "Governments' transfer and property income", "26, 37"),
        ("G_PAID", "Governments' transfers and property payments", ""),
    ):
        yield Sum(
            f"{name}[government, region]",
            description,
            "value",
            cells=lambda m: m.governments,
            paper=paper,
        )
    yield Term("YG", lambda m: m.YGK + m.YGTR)
    yield Term("YG", lambda m: m.SG.within(_consolidated(m)).sum("region").expand(region=TOTAL))
    yield Definition(
        "SG[government, region]",
        "Balance of a government's account",
        "value",
        lambda m: m.YG - m.G_PAID - m.G,
        benchmark=_saving_at_benchmark,
        paper="33, 38",
    )
    yield Definition(
        "SGT[government]",
        "A government's overall balance",
        "value",
        lambda m: m.SG.outside(_consolidated(m)).sum("region"),
    )
    yield Definition(
        "YGT[government]",
        "A government's overall revenue",
        "value",
        lambda m: m.YG.sum("region") - m.SG.within(_consolidated(m)).sum("region"),
    )
    yield Term("IT", lambda m: m.SGT)
    yield Payment(*CONSOLIDATION, lambda m: m.SG.within(_consolidated(m)))
    yield Payment(*SAVING, lambda m: m.SG.outside(_consolidated(m)))
