"""A calibrated model in words: its blocks and closure, or one of its symbols."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import fill

import numpy as np

from .._algebra.graph import input_keys
from .._errors import ConfigError, ModelError, listing, suggest
from .._model.history import History, Solution
from .._model.registry import UNIT
from .._model.scope import Scope
from .._records import Assumption, Definition, Endogenous, Equation, Parameter, Sum, Variable
from .._run.calibrated import Calibrated
from .._run.manifest import describe_symbols
from .blocks import setting
from .writing import Writer, text_of

_WIDTH = 100
_LEGEND = (
    "X@0 is X at the benchmark, and X@-1 one period ago. A term counts only where it has cells."
)


def overview(model: Calibrated) -> Iterator[str]:
    config, closure = model.config, model.closure
    yield f"{config.name}: {config.description}".removesuffix(": ")
    first, last = config.periods[0], config.periods[-1]
    yield _field("Periods", "static" if first == last else f"{first} to {last}")
    yield _field("Scenarios", ", ".join(config.scenarios))
    if closure.numeraire is not None:
        name, position = closure.numeraire
        yield _field("Numeraire", model.structure.cells[name].describe(name, position))
    yield "\nBlocks"
    for block in model.registry.blocks:
        yield _field(f"  {block.name}", block.description, 26)
        if options := [setting(name, value) for name, value in block.options.items()]:
            yield _field("", "; ".join(options), 26)
    symbols = {name: each for name, each in describe_symbols(closure).items() if each["cells"]}
    for title, role in (("Fixed", "fixed"), ("Partly fixed", "partly fixed")):
        yield f"\n{title}"
        for name in (name for name, each in symbols.items() if each["role"] == role):
            cells = closure.describe(name, closure.given[name]) if role != "fixed" else ""
            text = f"{symbols[name]['description']}: {cells}".removesuffix(": ")
            yield _field(f"  {name}", text, 26)
    assumed = {each.name for each in model.registry.every(Assumption)}
    solved = [name for name, each in symbols.items() if each["role"] == "solved"]
    given = [name for name, each in symbols.items() if each["role"] == "parameter"]
    for title, names in (
        ("Free: solved for", solved),
        ("Free parameters, which [parameters] sets", [name for name in given if name in assumed]),
        ("Calibrated parameters", [name for name in given if name not in assumed]),
    ):
        yield f"\n{title}"
        yield _field("", " ".join(names), 2)


def about(model: Calibrated, name: str) -> Iterator[str]:
    """A symbol, or else an equation."""
    registry = model.registry
    m = Writer(Solution(model.structure, History(model.benchmark)))
    if name in registry.symbols:
        lines = list(_symbol(model, name, m))
    elif name in registry.equations:
        lines = list(_equation(model, registry.equations[name], m))
    else:
        hint = suggest(name, [*registry.symbols, *registry.equations])
        raise ConfigError(f"{model.config.name} has no symbol or equation {name!r}. {hint}")
    yield from lines
    if any(" = " in line for line in lines):
        yield f"\n{_LEGEND}"


def _symbol(model: Calibrated, name: str, m: Scope) -> Iterator[str]:
    structure, registry = model.structure, model.registry
    record, cells = registry.symbols[name], structure.cells[name]
    dims, values = cells.named_dims(), model.benchmark[name]
    yield f"{name}[{', '.join(dims)}]".removesuffix("[]") + f": {record.description}"
    yield _field("Kind", record.kind)
    yield _field("From", structure.place(record))
    yield _field("Role", _role(model, name))
    for dim in dims:
        yield _field(dim, listing(cells.used(dim), most=8))
    if len(values):
        low, high = (f"{each:.6g}" for each in (values.min(), values.max()))
        span = low if low == high else f"{low} to {high}"
        yield _field("Benchmark", span + (f", in {len(values):,} cells" if len(values) > 1 else ""))
    if isinstance(record, Definition) and name != UNIT:
        yield _field("Equation", f"{name} = {text_of(record.formula(m))}")
    elif isinstance(record, Sum):
        terms = [term for term in registry.terms[name] if len(term.formula(m))]
        for number, term in enumerate(terms):
            text = text_of(term.formula(m).sum_to(*record.dims))
            label, sign = ("", "+") if number else ("Equation", f"{name} =")
            yield _field(label, f"{sign} {text}   ({registry.owner(term)})")
    elif isinstance(record, Parameter):
        yield _field("Calibration", _calibration(record, m))
    elif isinstance(record, Variable):
        for equation in (registry.equations[each.name] for each in structure.equations):
            if equation.pairs_with == name:
                yield from _equation(model, equation, m)
    if name in structure.steps and len(model.config.periods) > 1:
        where = "" if model.closure.given[name].all() else ", where it is fixed"
        yield _field("Each period", f"{name} = {text_of(registry.steps[name].formula(m))}{where}")
    if readers := _readers(model, name):
        yield _field("Read by", " ".join(readers))


def _equation(model: Calibrated, equation: Equation, m: Scope) -> Iterator[str]:
    place = model.structure.place(equation)
    yield _field("Equation", f"{equation.name} ({place}): {equation.description}")
    yield _field("", " = ".join(map(text_of, equation.sides(m))))


def _calibration(record: Parameter, m: Scope) -> str:
    try:
        return f"{record.name} = {text_of(record.formula(m.base))}"
    except ModelError:
        return "read from the SAM"


def _role(model: Calibrated, name: str) -> str:
    record, given = model.registry.symbols[name], model.closure.given[name]
    if not len(given):
        return "has no cell with this SAM and these options"
    if not given.all():
        fixed = f", but fixed in {model.closure.describe(name, given)}" if np.any(given) else ""
        return f"solved for{fixed}"
    if isinstance(record, Endogenous):
        return "fixed; a shock may change it"
    return "a free parameter" if isinstance(record, Assumption) else "a calibrated parameter"


def _readers(model: Calibrated, name: str) -> list[str]:
    structure = model.structure
    graphs = [
        (key, [node]) for key, node in (structure.definitions | structure.comparisons).items()
    ]
    graphs += [(key, [rule.node]) for key, rule in structure.steps.items()]
    graphs += [(each.name, [each.left, each.right]) for each in structure.equations]
    reading = {key for key, nodes in graphs if any(ref.name == name for ref in input_keys(nodes))}
    return sorted(reading - {name})


def _field(label: str, text: str, indent: int = 14) -> str:
    first = label.ljust(indent - 1) + " "
    return fill(
        text or "none",
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
