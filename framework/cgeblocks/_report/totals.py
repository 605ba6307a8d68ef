"""What the label `SUPRA` is in a symbol: the total of the other labels, or one more account."""

from __future__ import annotations

from .._algebra.cells import ACCOUNT
from .._model.benchmark import add_terms
from .._model.structure import Structure
from .._records import Definition, Sum


def supra_of(model: Structure, name: str) -> dict[str, str]:
    """Its meaning in each dimension that has it."""
    record, cells = model.symbols[name], model.cells[name]
    found = {dim: meaning for dim in cells.dims if (meaning := cells.supra(dim))}
    # A benchmark that was read from the SAM does not show how the cells are related.
    if found and isinstance(record, Definition | Sum) and record.benchmark is not None:
        if isinstance(record, Sum):
            defined = add_terms(model.registry, record, model._tracer, model._benchmark)
        else:
            defined = record.formula(model._tracer)
        for dim, meaning in found.items():
            found[dim] = defined._cells.marks.get(dim, ACCOUNT) if meaning == ACCOUNT else meaning
    return found
