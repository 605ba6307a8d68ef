"""Partners' demand for exports and re-exports."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Options,
    Payment,
    Records,
    Scope,
    Sum,
    Term,
    Variable,
    hookimpl,
)

from .accounts import EXPORT, PARTNER, REEXPORT
from .margins import margin_cost, margin_records

DIMS = "product, partner, region"


def _supply(m: Scope) -> Array:
    return m.EX.sum_to("product", "partner", "region")


def _world_demand(m: Scope, volume: str, world_price: str, price: str, elasticity: str) -> Array:
    relative = (m.e * m[world_price] / m[price]).within(m[elasticity])
    return m[f"{volume}_O"] * m.pop.total("region") * relative ** m[elasticity]


def _sales(m: Scope) -> Array:
    return m.PE_FOB * m.EXD + m.PE_FOBR * m.REX


def _reexport_cost(m: Scope) -> Array:
    return m.e * m.PWM * m.REX


@hookimpl
def calibration(options: Options) -> Records:
    yield Assumption(
        f"sigma_XD[{DIMS}]",
        "Price elasticity of the demand for exports",
        "rate",
        2.0,
        lambda m: m.EXD.within(options["export_demand"].pick(m.partners, "partner", "finite")),
        minimum=0,
    )
    yield Assumption(
        f"sigma_REX[{DIMS}]",
        "Price elasticity of the demand for re-exports",
        "rate",
        2.0,
        lambda m: m.REX,
        minimum=0,
    )
    yield from margin_records("tmrg_X", DIMS, "exports", EXPORT, lambda m: m.EXD)
    yield from margin_records("tmrg_XR", DIMS, "re-exports", REEXPORT, lambda m: m.REX)


@hookimpl
def variables() -> Records:
    yield Variable(f"PE[{DIMS}]", "Basic price of exports", "price", lambda m: m.EXD.filled(1))
    yield Variable(
        f"PWX[{DIMS}]",
        "World price of exports, in the partner's currency",
        "price",
        lambda m: m.PE_FOB,
        fixed=True,
        nominal=False,
    )
    yield Variable(
        f"PWXR[{DIMS}]",
        "World price of re-exports, in the partner's currency",
        "price",
        lambda m: m.PE_FOBR,
        fixed=True,
        nominal=False,
    )
    yield Variable(
        f"EXD_O[{DIMS}]",
        "Scale of the demand for exports",
        "volume",
        lambda m: m.EXD.within(m.sigma_XD),
        fixed=True,
    )
    yield Variable(
        f"REX_O[{DIMS}]",
        "Scale of the demand for re-exports",
        "volume",
        lambda m: m.REX,
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        f"EXD[{DIMS}]",
        "Exports",
        "volume",
        lambda m: (
            _world_demand(m, "EXD", "PWX", "PE_FOB", "sigma_XD") + _supply(m).outside(m.sigma_XD)
        ),
        benchmark=_supply,
        paper="71",
    )
    yield Equation(
        "export_market",
        "The supply of exports meets demand",
        "PE",
        lambda m: (_supply(m).within(m.sigma_XD), m.EXD.within(m.sigma_XD)),
        paper="108",
    )
    yield Equation(
        "export_price",
        "A small country sells at the world price",
        "PE",
        lambda m: (m.PE_FOB.outside(m.sigma_XD), (m.e * m.PWX).outside(m.sigma_XD)),
    )
    yield Sum(f"ttix_all[{DIMS}]", "Rate of all export taxes", "rate", cells=lambda m: m.EXD)
    yield Definition(
        f"PE_NET[{DIMS}]",
        "Price of exports, with margins and before taxes",
        "price",
        lambda m: m.PE + margin_cost(m, "tmrg_X"),
    )
    yield Definition(
        f"PE_FOB[{DIMS}]",
        "Price of exports at the border",
        "price",
        lambda m: m.PE_NET * (1 + m.ttix_all),
        paper="85",
    )
    yield Definition(
        f"REX[{DIMS}]",
        "Re-exports",
        "volume",
        lambda m: _world_demand(m, "REX", "PWXR", "PE_FOBR", "sigma_REX"),
        benchmark=lambda m: m.sam.flows(PARTNER, REEXPORT),
        paper="72",
    )
    yield Definition(
        f"PE_FOBR[{DIMS}]",
        "Price of re-exports at the border",
        "price",
        lambda m: (m.e * m.PWM).within(m.REX) + margin_cost(m, "tmrg_XR"),
        paper="86",
    )
    yield Term("YROW", _reexport_cost)
    yield Term("ROW_PAID", _sales)
    yield Term("TRADE_BALANCE", lambda m: _sales(m) - _reexport_cost(m))
    yield Payment(EXPORT, PARTNER, lambda m: m.PE_FOB * m.EXD)
    yield Payment(REEXPORT, PARTNER, lambda m: m.PE_FOBR * m.REX)
    yield Payment(PARTNER, REEXPORT, _reexport_cost)
