"""What every solution must satisfy besides the equations that were solved."""

from __future__ import annotations

import attrs
import numpy as np

from .._algebra.graph import Program
from .._errors import SolveError
from .._model.closure import Closure
from .._model.history import History, Values
from .._model.replication import Gauge
from .._model.structure import Ref, Structure

TOLERANCE = 1e-8


@attrs.frozen
class Verdict:
    """The relative residuals of the redundant equation and of the identities, and any warning."""

    walras: float
    identities: float
    warnings: list[str]


class Verifier:
    def __init__(self, structure: Structure, benchmark: Values) -> None:
        self._structure = structure
        self._positive = {
            name: values > 0 for name, values in benchmark.items() if structure.is_positive(name)
        }
        self._walras = Gauge([each for each in structure.equations if each.redundant])
        self._identities = Gauge(structure.identities)
        self._limits = Program([node for _, _, node in structure.limits])

    def __call__(self, history: History, closure: Closure) -> Verdict:
        self._check_values(history, closure)
        warnings = []
        for (limit, cells, _), slack in zip(
            self._structure.limits, self._limits(history), strict=True
        ):
            if len(breached := np.flatnonzero(~(slack >= 0))):
                worst = cells.describe("", breached[np.argmin(slack[breached])])
                others = f" and {len(breached) - 1} more" if len(breached) > 1 else ""
                text = f"{limit.description}{f' at {worst}{others}' if worst else ''}"
                if limit.fatal:
                    raise SolveError(f"the solution is not valid: {text}. {limit.remedy}")
                warnings.append(text)
        worst_gaps = []
        for gauge, problem in (
            (self._walras, "Walras' law fails, so some payment has no counterpart"),
            (self._identities, "an accounting identity fails"),
        ):
            gap, text = next(iter(gauge.gaps(history)), (0.0, ""))
            if gap > TOLERANCE:
                raise SolveError(
                    f"{problem}: {text}. Check that shocked shares still add up to 1, and that "
                    "what each block takes from one account it gives to another."
                )
            worst_gaps.append(gap)
        return Verdict(worst_gaps[0], worst_gaps[1], warnings)

    def _check_values(self, history: History, closure: Closure) -> None:
        problems = []
        for name, record in self._structure.symbols.items():
            values = history[Ref(name)]
            if self._structure.given[name].all() and closure.given[name].all():
                continue
            wrong = ~np.isfinite(values)
            if name in self._positive:
                wrong |= (values < 0) & self._positive[name]
            if len(at := np.flatnonzero(wrong)):
                cell = self._structure.cells[name].describe(name, at[0])
                text = f"{cell} ({record.description.lower()}) is {values[at[0]]:.4g}"
                problems.append((not np.isfinite(values[at[0]]), text))
        if problems:
            # A negative number is the cause; one that is not finite is usually its effect.
            shown = "; ".join(text for _, text in sorted(problems)[:4])
            raise SolveError(
                f"the solution is not valid: {shown}. Try a smaller shock, or another closure."
            )
