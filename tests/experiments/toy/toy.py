"""Y = k X^(sign a) Z W in each sector, where X is 2 at the benchmark and k is calibrated."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Headline,
    Limit,
    Option,
    Parameter,
    Variable,
    hookimpl,
)


def sales(m):
    return m.sam.flows("sector[sector]", "buyer")


@hookimpl
def options():
    yield Option("sign", "Whether X raises output", 1.0)


@hookimpl
def equations(options):
    def response(m):
        return m.X ** (options["sign"] * m.a)

    yield Assumption("a[sector]", "Elasticity", "rate", 2.0, sales, minimum=0)
    yield Assumption("b", "First slope", "rate", 1.0)
    yield Assumption("c", "Second slope", "rate", 0.0)
    yield Assumption("ceiling", "The most that X can be", "rate", 10.0)
    yield Parameter("k[sector]", "Scale", "rate", lambda m: sales(m) / response(m))
    yield Variable("X", "First input", "volume", lambda m: Array.scalar(2), fixed=True)
    yield Variable("Z", "Second input", "volume", lambda m: Array.scalar(1), fixed=True)
    yield Variable("W", "Third input", "volume", lambda m: Array.scalar(1), fixed=True)
    yield Variable("Y[sector]", "Output", "volume", sales)
    yield Equation("output", "", "Y", lambda m: (m.Y, m.k * response(m) * m.Z * m.W))
    # With X 10% higher, these rise by b + 3c and by bc percent.
    yield Definition("LINE", "Linear", "rate", lambda m: 20 + (m.X - 2) * (m.b + 3 * m.c))
    yield Definition("CROSS", "Bilinear", "rate", lambda m: 20 + (m.X - 2) * m.b * m.c)
    yield Definition("GAIN", "Gain", "volume", lambda m: (m.Y - m.baseline.Y).sum(), positive=False)
    yield Definition("IDLE", "A fraction", "rate", lambda m: m.X / 20)
    yield Definition("DEFICIT", "Balance", "rate", lambda m: m.X - 4)
    yield Definition(
        "SLACK", "Rounding", "volume", lambda m: 1e-13 * m.b * (m.X - 1), positive=False
    )
    yield Limit("X is too high", lambda m: m.ceiling - m.X, fatal=True)
    yield Headline("Y", "Output")
