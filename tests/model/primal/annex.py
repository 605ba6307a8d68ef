"""Equations 1 to 132 of Lemelin and Robichaud (2018), annex 1, in their printed primal form.

Each function yields an equation's number and its two sides. `v` is a solution, `o` the benchmark
from which the coefficients are calibrated here, `c` the free parameters and `k` the sets.
Misprints are read as the comments say.
"""

import numpy as np

from .axes import S, only, product, ratio, swap


def primal(members, prices, rho, total, over):
    """Beta and B of B (sum of beta x^rho)^(1/rho), and that function, for a CET or, at -rho, a CES.

    `members` is a list of benchmark volumes; `over` gives the index that each is summed over.
    """

    def add(parts):
        return sum(S(part, index) for part, index in zip(parts, over, strict=True))

    weights = [only(x, p * x ** (1 - rho)) for x, p in zip(members, prices, strict=True)]
    betas = [ratio(weight, add(weights)) for weight in weights]

    def mean(volumes):
        inner = add([only(beta, beta * x**rho) for beta, x in zip(betas, volumes, strict=True)])
        return only(inner, inner ** (1 / rho))

    B = ratio(total, mean(members))
    return betas, B, lambda *volumes: B * mean(volumes)


def gov(array):
    """The same array with its agent on the axis of governments, or back."""
    return swap(array, "ag agj")


def other(array):
    return swap(array, "z zj")


def margin(v, rates):
    """The cost of the margins on a unit of product i."""
    return S(swap(v.PCOMP, "i ij") * rates, "ij")


def received(v):
    return S(v.TR, "agj zj")


def paid(v, receivers=1):
    return gov(other(S(v.TR * receivers, "ag z")))


def rents(v):
    return S(v.R * v.KD, "j z")


def production(v, o, c, k):
    yield 1, v.VA, ratio(o.VA, o.XST) * v.XST
    yield 2, v.CI, ratio(o.CI, o.XST) * v.XST
    rho = (1 - c.sigma_VA) / c.sigma_VA
    (beta, _), _, ces = primal([o.LD, o.KD], [o.W, o.R], -rho, o.VA, ["", ""])
    yield 3, v.VA, ces(v.LD, v.KD)  # The outer exponent is -1/rho.
    demand = (beta / (1 - beta) * v.R / v.W) ** c.sigma_VA * v.KD
    yield 4, only(o.KD, v.LD), only(o.KD, demand)
    yield 5, v.DI, ratio(o.DI, o.CI) * v.CI


def incomes(v, o, c, k):
    index = S(v.PIXCON * k.SUPRA, "z") ** c.eta

    def wages(x):
        return S(other(x.W) * x.LS_NAV, "zj") - x.W * x.TCHO * x.LS + x.W_RDC * x.LS_RDC

    yield 6, v.YH, v.YHL + v.YHK + v.YHTR
    yield 7, v.YHL, ratio(o.YHL, S(o.YHL, "ag")) * wages(v)
    yield 8, v.YHK, o.YHK / rents(o) * rents(v)
    yield 9, v.YHTR, k.H * (received(v) + v.RP_RECU)
    yield 10, v.YDH, k.H * (v.YH - S(v.TDH, "agj") - paid(v, k.GVT))
    yield 11, v.CTH, k.H * (v.YDH - v.SH - paid(v, ~k.GVT) - v.RP_PAYE)
    sh1 = ratio(o.SH - o.sh0, o.YDH)
    yield 12, v.SH, index * v.sh0 + sh1 * v.YDH

    yield 13, v.YF, v.YFK + v.YFTR
    yield 14, v.YFK, o.YFK / rents(o) * rents(v)
    yield 15, v.YFTR, k.F * S(received(v) + v.RP_RECU, "z")
    yield 16, v.YDF, v.YF - S(v.TDF, "agj")
    yield 17, v.SF + v.CTF + k.F * S(paid(v) + v.RP_PAYE, "z"), v.YDF


def governments(v, o, c, k):
    index = S(v.PIXCON * k.SUPRA, "z") ** c.eta
    Z, upper = ~k.SUPRA, gov(k.GVTSUP) * k.SUPRA
    transfers_in = gov(k.GVT * (received(v) + v.RP_RECU))
    transfers_out = gov(k.GVT * (paid(v) + v.RP_PAYE))

    yield 18, Z * v.YG, Z * (v.YGK + v.TDHT + v.TIPT + v.TPRCTS + v.YGTR)
    yield 19, v.YGK, o.YGK / rents(o) * rents(v)
    yield 20, v.TDHT, S(v.TDH, "ag")
    yield 21, v.TIPT, S(v.TIP, "j")
    yield 22, v.TPRCTS, v.TICT + v.TIMT + v.TIXT
    yield 23, v.TICT, S(v.TIC, "i") + S(v.TIS, "j")
    yield 24, v.TIMT, S(v.TIM, "i")
    yield 25, v.TIXT, S(v.TIX, "i")
    yield 26, Z * v.YGTR, Z * transfers_in
    yield 27, v.TDH, index * v.ttdh0 + v.ttdh1 * v.YH
    yield 28, v.TIP, v.ttip * v.PP * v.XST
    final = v.ttic_DF * (v.PCOMP + margin(v, c.tmrg_DF)) * v.DF
    yield 29, v.TIC, final + v.ttic_DIT * (v.PCOMP + margin(v, c.tmrg_DIT)) * v.DIT
    yield 30, v.TIS, v.ttis * v.PP * v.XST
    yield 31, v.TIM, S(v.ttim * v.PWM * v.e * v.IM, "ag")
    yield 32, v.TIX, S(v.ttix * (v.PE + margin(v, c.tmrg_X)) * v.EXD, "ag")
    yield 33, Z * (v.SG + transfers_out + v.G), Z * v.YG
    yield 34, upper * v.YG, upper * (v.TDFT + v.YGTR + S(Z * v.SG, "z"))
    yield 35, v.TDFT, S(v.TDF, "ag")
    yield 36, v.TDF, index * v.ttdf0 + v.ttdf1 * v.YFK
    yield 37, upper * v.YGTR, upper * transfers_in
    yield 38, upper * (v.SG + transfers_out), upper * v.YG


def foreigners(v, o, c, k):
    income = S(received(v) + v.RP_RECU, "z")
    spending = S(v.PE_FOB * v.EXD, "i z") + S(paid(v) + v.RP_PAYE, "z")
    yield 39, k.RDM * v.YROW, k.RDM * (v.e * S(v.PWM * (v.IM + v.REX), "i z") + income)
    yield 40, k.RDC * v.YROW, k.RDC * (v.e * S(v.PWM * v.IM, "i z") + income)
    # The sums of 41 and 42 run over regions too.
    yield 41, k.RDM * (v.SROW + spending + S(v.PE_FOBR * v.REX, "i z")), k.RDM * v.YROW
    yield 42, k.RDC * (v.SROW + spending + v.W_RDC * v.LD_RDC), k.RDC * v.YROW
    yield 43, v.SROW, -v.CAB
    growth = S(k.SUPRA * v.GDP_BP, "z") / S(k.SUPRA * o.GDP_BP, "z")
    yield 132, v.CAB, o.CAB * (1 - c.a_CAB + c.a_CAB * growth)


def transfers(v, o, c, k):
    index = S(v.PIXCON * k.SUPRA, "z") ** c.eta

    def payer(array):
        return gov(other(array))

    gifts = ~k.GVT * gov(k.H)
    yield 44, gifts * v.TR, gifts * ratio(o.TR, payer(o.YDH)) * payer(v.YDH)
    yield 45, gov(S(k.GVT * gov(k.H) * v.TR, "zj")), index * v.tr0 + v.tr1 * v.YH
    yield 46, gov(k.F) * v.TR, ratio(o.TR, gov(o.YDF)) * gov(v.YDF)
    yield 47, gov(k.GVT) * v.TR, gov(k.GVT) * index * o.TR * v.pop
    yield 48, gov(k.ROW) * v.TR, gov(k.ROW) * index * o.TR * v.pop
    yield 49, k.H * v.RP_PAYE, ratio(o.RP_PAYE, o.CTH) * v.CTH
    yield 50, k.F * v.RP_PAYE, ratio(o.RP_PAYE, o.YDF) * v.YDF
    yield 51, k.GVT * v.RP_PAYE, k.GVT * index * o.RP_PAYE * v.pop
    yield 52, k.ROW * v.RP_PAYE, k.ROW * o.RP_PAYE
    yield 53, v.RP_RECU, o.RP_RECU / S(o.RP_RECU, "ag z") * S(v.RP_PAYE, "ag z")


def budget_shares(o, volumes, over="i"):
    return ratio(o.PDF * volumes, S(o.PDF * volumes, over))


def demand(v, o, c, k):
    marginal = budget_shares(o, c.sigma_Y * o.C)
    minimum = (o.C + marginal * o.CTH / (o.PDF * c.frisch)) * v.pop
    spare = v.CTH - S(v.PDF * minimum, "i")
    yield 54, v.PDF * v.C, v.PDF * minimum + marginal * spare
    yield 55, v.PDF * v.INV, budget_shares(o, o.INV) * v.IT_A
    yield 56, v.INVT, S(v.INV, "a")
    yield 57, v.PDF * v.CG, budget_shares(o, o.CG) * v.G
    yield 58, v.PDF * v.CF, budget_shares(o, o.CF, "i z") * v.CTF  # CTF has no region.
    yield 59, v.DF, S(v.C, "ag") + S(v.CG, "agj") + S(v.CF, "ag") + v.INVT + v.VSTK_IN
    yield 60, v.DIT, S(v.DI, "j")
    margins = c.tmrg_DF * v.DF + c.tmrg_DIT * v.DIT + S(c.tmrg_X * v.EXD, "ag") + c.tmrg_XR * v.REX
    yield 61, v.MRGN, swap(S(margins, "i"), "i ij")


def supply(v, o, c, k):
    sigma = c.sigma_XT
    (beta,), B, cet = primal([o.XS], [o.P], (1 + sigma) / sigma, o.XST, ["i"])
    yield 62, v.XST, cet(v.XS)
    yield 63, v.XS, only(o.XS, v.XST / B ** (1 + sigma) * (v.P / (beta * v.PT)) ** sigma)
    yield 64, v.XSI, S(v.XS, "j")

    sigma = c.sigma_X
    (beta, home), _, cet = primal(
        [o.EX, o.DS], [o.PE, o.PL], (1 + sigma) / sigma, o.XSI, ["ag", ""]
    )
    yield 65, v.XSI, cet(v.EX, v.DS)
    for number, partner in ((66, k.RDM), (67, k.RDC)):
        both = partner * o.EX * o.DS
        yield number, only(both, v.EX), only(both, (home / beta * v.PE / v.PL) ** sigma * v.DS)
    world, canada = (
        [S(x * partner, "ag") for x in (beta, v.PE, v.EX)] for partner in (k.RDM, k.RDC)
    )
    abroad = (o.DS == 0) * world[0] * canada[0]
    supplied = (world[0] / canada[0] * canada[1] / world[1]) ** sigma * world[2]
    yield 68, only(abroad, canada[2]), only(abroad, supplied)

    sigma = c.sigma_XQ
    (beta,), B, cet = primal([o.OPQ], [o.PPQ], (1 + sigma) / sigma, o.DS, ["zj"])
    yield 69, v.DS, cet(v.OPQ)
    yield 70, v.OPQ, only(o.OPQ, v.DS / B ** (1 + sigma) * (v.PPQ / (beta * v.PL)) ** sigma)

    pop = S(k.SUPRA * v.pop, "z")
    yield 71, v.EXD, o.EXD * pop * (v.e * v.PWX / v.PE_FOB) ** c.sigma_XD
    yield 72, v.REX, o.REX * pop * (S(k.RDM * v.e, "ag") * v.PWXR / v.PE_FOBR) ** c.sigma_REX


def imports(v, o, c, k):
    sigma = c.sigma_M
    (beta, home), _, ces = primal([o.IM, o.DD], [o.PM, o.PD], (sigma - 1) / sigma, o.Q, ["ag", ""])
    yield 73, v.Q, ces(v.IM, v.DD)
    for number, partner in ((74, k.RDM), (75, k.RDC)):
        both = partner * o.IM * o.DD
        yield number, only(both, v.IM), only(both, (beta / home * v.PD / v.PM) ** sigma * v.DD)
    # Without local supply, the same condition holds between the two partners.
    scaled = only(o.IM * (o.DD == 0), v.IM * (v.PM / beta) ** sigma)
    yield 75, scaled, only(scaled, S(scaled, "ag") / S(scaled > 0, "ag"))

    sigma = c.sigma_MQ
    (beta,), B, ces = primal([other(o.DPQ)], [other(o.PPQ)], (sigma - 1) / sigma, o.DD, ["zj"])
    yield 76, v.DD, ces(other(v.DPQ))  # The outer exponent is -1/rho.
    demanded = B ** (sigma - 1) * v.DD * (beta * v.PD / other(v.PPQ)) ** sigma
    yield 77, other(v.DPQ), only(beta, demanded)


def prices(v, o, c, k):
    yield 78, only(o.XST, v.PP), ratio(v.PVA * v.VA + v.PCI * v.CI, v.XST)
    yield 79, v.PT, (1 + S(v.ttip + v.ttis, "agj")) * v.PP
    yield 80, only(o.CI, v.PCI), ratio(S(v.PDI * v.DI, "i"), v.CI)
    yield 81, only(o.VA, v.PVA), ratio(v.W * v.LD + v.R * v.KD, v.VA)
    single = o.XS * (S(o.XS > 0, "i") == 1)
    yield 82, only(single, v.P), only(single, v.PT)
    yield 83, only(o.XSI, v.P), ratio(S(v.PE * v.EX, "ag") + v.PL * v.DS, v.XSI)
    single = o.OPQ * (S(o.OPQ > 0, "zj") == 1)
    yield 84, only(single, v.PPQ), only(single, v.PL)
    # The rates of 85 and 91 are summed over governments.
    taxed = (v.PE + margin(v, c.tmrg_X)) * (1 + S(v.ttix, "agj"))
    yield 85, only(o.EXD, v.PE_FOB), only(o.EXD, taxed)
    landed = S(k.RDM * v.e * v.PWM, "ag") + margin(v, c.tmrg_XR)
    yield 86, only(o.REX, v.PE_FOBR), only(o.REX, landed)
    single = other(o.DPQ * (S(o.DPQ > 0, "z") == 1))
    yield 87, only(single, other(v.PPQ)), only(single, v.PD)  # The price that z pays.
    yield 88, only(o.IM, v.PM), only(o.IM, (1 + S(v.ttim, "agj")) * v.e * v.PWM)
    yield 89, only(o.Q, v.PCOMP), ratio(S(v.PM * v.IM, "ag") + v.PD * v.DD, v.Q)  # PD, not PL.
    taxed = (1 + S(v.ttic_DIT, "agj")) * (v.PCOMP + margin(v, c.tmrg_DIT))
    yield 90, only(o.DIT, v.PDI), only(o.DIT, taxed)
    taxed = (1 + S(v.ttic_DF, "agj")) * (v.PCOMP + margin(v, c.tmrg_DF))
    yield 91, only(o.DF, v.PDF), only(o.DF, taxed)

    now, then = (only(x.VA, x.PVA + S(x.TIP, "agj") / x.VA) for x in (v, o))
    for first, where, over in ((0, ~k.SUPRA, ""), (1, k.SUPRA, " z")):
        laspeyres, paasche = (
            S(now * x.VA, "j" + over) / S(then * x.VA, "j" + over) for x in (o, v)
        )
        # The square root is missing in print.
        yield 92 + first, only(where, v.PIXGDP), only(where, np.sqrt(laspeyres * paasche))
        cost = S(v.PDF * o.C, "i ag" + over) / S(o.PDF * o.C, "i ag" + over)
        yield 94 + first, only(where, v.PIXCON), only(where, cost)
    index = product((v.PDF / o.PDF) ** budget_shares(o, o.CG), "i")
    yield 96, only(o.G, v.PIXGVT), only(o.G, index)


def labour(v, o, c, k):
    Z = ~k.SUPRA
    yield 98, Z * v.CHO + S(v.LD, "j"), other(S(v.LS_NAV, "z"))
    yield 99, Z * v.TCHO, ratio(Z * v.CHO, v.LS)
    tcho0 = o.W / o.PIXCON / c.TCHO_O**c.tcho1
    yield 100, only(Z, v.W / v.PIXCON), only(Z, tcho0 * v.TCHO**c.tcho1)

    def appeal(x):
        return ((1 - x.TCHO) * x.W) ** c.sigma_NAV

    stay = S(o.LS_NAV * k.HOME, "zj")
    odds, odds_RDC = (only(flow, np.log(flow / stay)) for flow in (o.LS_NAV, o.LS_RDC))
    least = np.minimum(odds.min(axis=-1, keepdims=True), odds_RDC)  # A6.30
    beta_home = (1 - least) / appeal(o)  # A6.32
    beta = (odds + beta_home * appeal(o)) / other(appeal(o))  # A6.16
    beta_RDC = (odds_RDC + beta_home * appeal(o)) / o.W_RDC**c.sigma_NAV  # A6.24
    weight = only(o.LS_NAV, np.exp(beta * other(appeal(v))))
    weight_RDC = only(o.LS_RDC, np.exp(beta_RDC * v.W_RDC**c.sigma_NAV))
    yield 101, v.LS_NAV, v.LS * ratio(weight, weight_RDC + S(weight, "zj"))
    yield 102, v.LS_RDC, v.LS * ratio(weight_RDC, weight_RDC + S(weight, "zj"))
    yield 103, S(v.LS_RDC, "z"), v.LD_RDC


def equilibrium(v, o, c, k):
    yield 97, v.Q + v.VSTK_OUT + v.MUSA, v.DF + v.DIT + v.MRGN
    yield 104, v.KS, S(v.KD, "j")
    savers = gov(np.where(k.GVTSUP, k.SUPRA, ~k.SUPRA))
    saving = S(v.SH, "ag z") + S(v.SF + v.SROW, "ag") + S(savers * v.SG, "agj z")
    # Section 2 and annex 4 pay depreciation straight to saving; the printed sum leaves it out.
    yield 105, v.IT, saving + c.depreciation / rents(o) * rents(v)
    stocks = S(v.PDF * v.VSTK_IN - v.PCOMP * (v.VSTK_OUT + v.MUSA), "i z")
    yield 106, v.IT_PRI, v.IT - v.IT_PUB - stocks
    yield 107, v.OPQ, v.DPQ
    yield 108, v.EX, v.EXD


def dynamics(v, o, c, k):
    last = v.previous
    yield 109, v.KD, last.KD * (1 - c.delta) + last.IND
    yield 109, v.KD_R, last.KD_R * (1 - c.delta_R) + last.IND_R
    yield 110, v.IT_PUB, S(k.PUB * v.PIT_A * (v.DINV + v.DINV_R), "a j z")
    yield 111, v.IT_PRI, S(~k.PUB * v.PIT_A * v.DINV, "a j z")

    def bundle(x):
        share = budget_shares(o, o.INV)
        return product(np.where(share, (x.PDF / share) ** share, 1.0), "i")

    A_K = bundle(o) / o.PIT_A
    yield 112, v.PIT_A, bundle(v) / A_K
    gamma = ratio(o.DINV, o.IND)
    yield 113, only(o.IND, v.PK), S(gamma * v.PIT_A, "a")
    phi = ~k.PUB * ratio(o.IND, o.Phi * (o.R / o.U) ** c.sigma_INV * o.KD)
    yield 114, ~k.PUB * v.IND, v.Phi * phi * (v.R / v.U) ** c.sigma_INV * v.KD
    yield 115, v.IR, S((v.R - c.delta * v.PK) * v.KD, "j z") / S(v.PK * v.KD, "j z")
    yield 116, only(o.KD, v.U), only(o.KD, v.PK * (c.delta + v.IR))
    yield 117, v.DINV, gamma * v.IND
    yield 118, v.IT_A, v.PIT_A * S(v.DINV, "j") + v.PIT_A * S(k.PUB * v.DINV_R, "j")


def aggregates(v, o, c, k):
    Z = ~k.SUPRA
    on_production, on_products = S(v.TIPT, "agj"), S(v.TPRCTS, "agj")
    yield 119, Z * v.GDP_BP, S(v.PVA * v.VA, "j") + on_production
    yield 121, Z * v.GDP_MP, Z * v.GDP_BP + on_products
    yield 123, Z * v.GDP_IB, S(v.W * v.LD + v.R * v.KD, "j") + on_production + on_products
    final = v.PDF * v.DF - v.PCOMP * (v.VSTK_OUT + v.MUSA)
    sold = S(v.PE_FOB * v.EXD, "ag") + v.PE_FOBR * v.REX + S(v.PPQ * v.OPQ, "zj")
    bought = S(v.e * v.PWM * (v.IM + k.RDM * v.REX), "ag") + other(S(v.PPQ * v.DPQ, "z"))
    yield 125, Z * v.GDP_FD, S(final + sold - bought, "i")
    # The left sides of 120, 122, 124, 126 and 128 are totals.
    for number, gdp in ((120, v.GDP_BP), (122, v.GDP_MP), (124, v.GDP_IB), (126, v.GDP_FD)):
        yield number, S(k.SUPRA * gdp, "z"), S(Z * gdp, "z")
    yield 127, Z * v.CTH_REAL, v.CTH / v.PIXCON
    yield 128, k.SUPRA * v.CTH_REAL, k.SUPRA * S(v.CTH, "z") / v.PIXCON
    yield 129, v.G_REAL, v.G / v.PIXGVT
    yield 130, v.GDP_BP_REAL, v.GDP_BP / v.PIXGDP
    yield 131, v.GDP_MP_REAL, v.GDP_MP / v.PIXCON


SECTIONS = [
    *(production, incomes, governments, foreigners, transfers, demand, supply, imports),
    *(prices, labour, equilibrium, dynamics, aggregates),
]
