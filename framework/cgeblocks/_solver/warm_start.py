"""A quasi-Newton method: one set of LU factors, reused for as long as Anderson mixing converges."""

from __future__ import annotations

import numpy as np

from .._algebra.graph import Vector
from . import ipopt
from .linear import Factors, SingularError
from .lowering import Functions

TOLERANCE = 2e-12
_NEARLY = 1e-7
_MEMORY = 40
_MOST_FACTORISATIONS = 4
_LONGEST_STEP = 1.5
_MOST_GROWTH = 10


class WarmStart:
    def __init__(self, functions: Functions, factors: Factors) -> None:
        self._functions = functions
        self._first = self._factors = factors
        self.iterations = 0
        self.factorisations = 0

    def reset(self) -> None:
        """Go back to the first factors, so that a run does not depend on those before it."""
        self._factors = self._first

    def __call__(self, x: Vector, p: Vector) -> tuple[Vector, bool]:
        """The best point found, and whether it solves the system."""
        before = self._factors
        for remaining in range(_MOST_FACTORISATIONS, -1, -1):
            best, size = self._accelerate(x, p)
            if TOLERANCE < size < _NEARLY:
                # A few more steps cost far less than new factors.
                best, size = self._accelerate(best, p)
            # Rounding may keep the residual above our aim, where flows have grown a great deal.
            if size <= ipopt.TOLERANCE:
                return best, True
            stuck = best is x and self._factors is not before
            x = best
            if stuck or not remaining or not np.isfinite(size):
                break
            try:
                self.factorisations += 1
                self._factors = Factors(self._functions.jacobian(x, p))
            except SingularError:
                break
        self._factors = before
        return x, False

    def _accelerate(self, x: Vector, p: Vector) -> tuple[Vector, float]:
        moves, changes = np.empty((2, _MEMORY, len(x)))
        gram = np.empty((_MEMORY, _MEMORY))
        residual = self._functions.residual(x, p)
        best, least = x, _largest(residual)
        if least <= TOLERANCE or not np.isfinite(least):
            return best, least
        step = -self._factors.solve(residual)
        shortest, since_best = float(np.linalg.norm(step)), 0
        for count in range(_MEMORY):
            self.iterations += 1
            move = step
            if count:
                weights = np.linalg.lstsq(gram[:count, :count], changes[:count] @ step, rcond=1e-14)
                move = step - weights[0] @ moves[:count]
            move = move * min(1.0, _LONGEST_STEP / max(_largest(move), _LONGEST_STEP))
            bound = _MOST_GROWTH * max(least, 1.0)
            for shrink in 3.0 ** -np.arange(8):
                size = _largest(residual := self._functions.residual(x + shrink * move, p))
                if size < bound:
                    break
            move = shrink * move
            x = x + move
            if size <= TOLERANCE:
                return x, size
            if not np.isfinite(size):
                break
            new_step = -self._factors.solve(residual)
            length = float(np.linalg.norm(new_step))
            since_best += 1
            if length < shortest:
                best, least, shortest, since_best = x, size, length, 0
            change = float(np.linalg.norm(new_step - step))
            if since_best > 4 or not 0 < change < np.inf:
                break
            changes[count] = (new_step - step) / change
            moves[count] = move / change + changes[count]
            gram[count, : count + 1] = gram[: count + 1, count] = (
                changes[: count + 1] @ changes[count]
            )
            step = new_step
        return best, least


def _largest(vector: Vector) -> float:
    return float(np.abs(vector).max())
