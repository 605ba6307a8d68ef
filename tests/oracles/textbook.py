"""Hosoe, Gasawa and Hashimoto's standard model in its primal form, apart from the framework."""

import numpy as np
import pandas as pd
from scipy.optimize import root

FIXED_ACCOUNTS = ["IDT", "TRF", "HOH", "GOV", "INV", "EXT"]


def solve_textbook(path, sigma, psi, numeraire, **factors):
    """Every variable, once each of tauz, taum, taud, Sf, FF, pWe and pWm is times its factor."""
    sam = pd.read_csv(path, index_col=0, comment="#").fillna(0).astype(float)
    inputs = [name for name in sam if sam.loc["HOH", name]]
    goods = [name for name in sam if name not in inputs + FIXED_ACCOUNTS]
    F0, X0 = sam.loc[inputs, goods].to_numpy(), sam.loc[goods, goods].to_numpy()
    Tz0, Tm0, M0 = sam.loc[["IDT", "TRF", "EXT"], goods].to_numpy()
    Xp0, Xg0, Xv0, E0 = sam.loc[goods, ["HOH", "GOV", "INV", "EXT"]].to_numpy().T
    Y0 = F0.sum(0)
    Z0 = Y0 + X0.sum(0)
    D0 = Z0 + Tz0 - E0
    Q0 = D0 + M0 + Tm0
    income0, Td0 = F0.sum(), sam.loc["GOV", "HOH"]

    eta, phi = (sigma - 1) / sigma, (psi + 1) / psi
    beta = F0 / Y0
    b = Y0 / (F0**beta).prod(0)
    imported, home = (1 + Tm0 / M0) * M0 ** (1 - eta), D0 ** (1 - eta)
    deltam, deltad = imported / (imported + home), home / (imported + home)
    gamma = Q0 / (deltam * M0**eta + deltad * D0**eta) ** (1 / eta)
    xie = E0 ** (1 - phi) / (E0 ** (1 - phi) + D0 ** (1 - phi))
    theta = Z0 / (xie * E0**phi + (1 - xie) * D0**phi) ** (1 / phi)
    ssp = sam.loc["INV", "HOH"] / income0
    ssg = sam.loc["INV", "GOV"] / (Td0 + Tz0.sum() + Tm0.sum())
    alpha = Xp0 / Xp0.sum()

    given = {"tauz": Tz0 / Z0, "taum": Tm0 / M0, "taud": Td0 / income0, "FF": F0.sum(1)}
    given |= {"Sf": sam.loc["INV", "EXT"], "pWe": 1.0, "pWm": 1.0}
    for name, factor in factors.items():
        given[name] = given[name] * np.asarray(factor)
    tauz, taum, taud, FF, Sf, pWe, pWm = given.values()

    def economy(logs):
        n = len(goods)
        scale, pd_, pq, pf, (epsilon,) = np.split(np.exp(logs), [n, 2 * n, 3 * n, -1])
        Z = scale * Z0
        Y, X = Y0 / Z0 * Z, X0 / Z0 * Z
        py = (pf[:, None] ** beta / beta**beta).prod(0) / b
        F = beta * py * Y / pf[:, None]
        pz = (py * Y + pq @ X) / Z
        pe, pm = epsilon * pWe * np.ones(n), epsilon * pWm * np.ones(n)
        E = (theta**phi * xie * (1 + tauz) * pz / pe) ** (1 / (1 - phi)) * Z
        D = (theta**phi * (1 - xie) * (1 + tauz) * pz / pd_) ** (1 / (1 - phi)) * Z
        Q = D / (gamma**eta * deltad * pq / pd_) ** (1 / (1 - eta))
        M = (gamma**eta * deltam * pq / ((1 + taum) * pm)) ** (1 / (1 - eta)) * Q
        Td, Sp, Tz, Tm = taud * pf @ FF, ssp * pf @ FF, tauz * pz * Z, taum * pm * M
        revenue = Td + Tz.sum() + Tm.sum()
        Sg = ssg * revenue
        Xp = alpha * (pf @ FF - Sp - Td) / pq
        Xg = Xg0 / Xg0.sum() * (revenue - Sg) / pq
        Xv = Xv0 / Xv0.sum() * (Sp + Sg + epsilon * Sf) / pq
        gaps = [
            theta * (xie * E**phi + (1 - xie) * D**phi) ** (1 / phi) / Z,
            gamma * (deltam * M**eta + deltad * D**eta) ** (1 / eta) / Q,
            (Xp + Xg + Xv + X.sum(1)) / Q,
            F.sum(1) / FF,
            [pf[inputs.index(numeraire)]],
        ]
        by_good = dict(Y=Y, Z=Z, Xp=Xp, Xg=Xg, Xv=Xv, E=E, M=M, Q=Q, D=D, Tz=Tz, Tm=Tm)  # noqa: C408
        by_good |= {"py": py, "pz": pz, "pq": pq, "pe": pe, "pm": pm, "pd": pd_}
        found = {(name, goods[at], ""): v[at] for name, v in by_good.items() for at in range(n)}
        found |= {("pf", name, ""): price for name, price in zip(inputs, pf, strict=True)}
        for name, rows, matrix in (("F", inputs, F), ("X", goods, X)):
            found |= {(name, rows[r], goods[c]): v for (r, c), v in np.ndenumerate(matrix)}
        scalars = {"epsilon": epsilon, "Sp": Sp, "Sg": Sg, "Td": Td, "UU": (Xp**alpha).prod()}
        found |= {(name, "", ""): value for name, value in scalars.items()}
        return np.concatenate(gaps) - 1, found

    start = np.zeros(3 * len(goods) + len(inputs) + 1)
    gaps, found = economy(root(lambda logs: economy(logs)[0], start, tol=1e-14).x)
    assert np.abs(gaps).max() < 1e-12
    return found
