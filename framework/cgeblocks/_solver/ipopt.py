"""IPOPT on the square system, with nothing to optimise."""

from __future__ import annotations

import casadi
import numpy as np

from .._algebra.graph import Vector
from .lowering import Buffered, Functions

TOLERANCE = 1e-10
_MOST_ITERATIONS = 30


class Ipopt:
    def __init__(self, functions: Functions) -> None:
        self._functions = functions
        x, p, size = functions.x, functions.p, functions.size
        multipliers = [casadi.MX.sym("lam_f"), casadi.MX.sym("lam_g", size)]
        options = {
            "jac_g": casadi.Function("jac_g", [x, p], [functions.g, functions.jac_g]),
            "hess_lag": casadi.Function("hess_lag", [x, p, *multipliers], [casadi.MX(size, size)]),
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "print_time": False,
            "show_eval_warnings": False,
            "ipopt": {
                "print_level": 0,
                "sb": "yes",
                "option_file_name": "",
                "tol": TOLERANCE,
                "constr_viol_tol": TOLERANCE,
                "acceptable_iter": 0,
                "max_iter": _MOST_ITERATIONS,
                "nlp_scaling_method": "none",
                # Estimating multipliers would cost a factorisation, and they are all zero.
                "constr_mult_init_max": 0.0,
            },
        }
        problem = {"x": x, "p": p, "f": casadi.MX(0.0), "g": functions.g}
        self._solve = Buffered(casadi.nlpsol("equilibrium", "ipopt", problem, options))
        self._bounds = np.full(size, -np.inf), np.full(size, np.inf), np.zeros(size), np.zeros(size)
        self.iterations = 0
        self.status = ""

    def __call__(self, x: Vector, p: Vector) -> tuple[Vector, bool]:
        """Where IPOPT stops, and whether that solves the system."""
        found = self._solve(0, x, p, *self._bounds)
        stats = self._solve.stats()
        self.status = stats["return_status"]
        if self.status in ("NonIpopt_Exception_Thrown", "User_Requested_Stop"):
            # CasADi turns Ctrl-C into a status.
            raise KeyboardInterrupt
        self.iterations += max(stats.get("iter_count", 0), 0)
        residual = np.abs(self._functions.residual(found, p)).max()
        return found, bool(stats["success"] and residual <= TOLERANCE)
