"""The market for capital. With a block that provides `KD_NEXT`, the stock accumulates."""

from cgeblocks import Array, Definition, Equation, Records, Scope, Step, Variable, hookimpl


def _capital_in_use(*, fixed: bool) -> Variable:
    # Without a block that knows the stocks, one unit of capital earns 1.
    return Variable(
        "KD[capital, industry, region]",
        "Capital in use",
        "volume",
        lambda m: m.KD_O if "KD_O" in m else m.RKD,
        fixed=fixed,
    )


def _next_stock(m: Scope) -> Array:
    return m.previous["KD_NEXT" if "KD_NEXT" in m else "KD"]


class Fixed:
    @hookimpl
    def variables(self) -> Records:
        yield _capital_in_use(fixed=True)

    @hookimpl
    def equations(self) -> Records:
        yield Definition(
            "KS[capital, region]",
            "Stock of capital",
            "volume",
            lambda m: m.KD.sum("industry"),
            paper="104",
        )

    @hookimpl
    def step(self) -> Records:
        yield Step("KD", _next_stock, stock=True, paper="109a")


class Mobile:
    """One market for each cell of `dims`. Rental rates keep their benchmark ratios within it."""

    def __init__(self, *dims: str) -> None:
        self.dims = dims

    @hookimpl
    def variables(self) -> Records:
        signature = f"[{', '.join(self.dims)}]"
        yield _capital_in_use(fixed=False)
        yield Variable(
            f"KS{signature}",
            "Stock of capital",
            "volume",
            lambda m: m.KD.sum_to(*self.dims),
            fixed=True,
        )
        yield Variable(
            f"RK{signature}", "Rental rate of mobile capital", "price", lambda m: m.KS.filled(1)
        )

    @hookimpl
    def equations(self) -> Records:
        yield Equation(
            "capital_mobility",
            "Capital moves until rental rates are in line",
            "KD",
            lambda m: (m.R, m.base.R * m.RK),
        )
        yield Equation(
            "capital_market",
            "All capital is used",
            "RK",
            lambda m: (m.KS, m.KD.sum_to(*self.dims)),
            paper="104",
        )

    @hookimpl
    def step(self) -> Records:
        yield Step("KS", lambda m: _next_stock(m).sum_to(*self.dims), stock=True, paper="109a")
