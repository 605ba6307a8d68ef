"""Which cells are given and which are solved for."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property

import attrs
import numpy as np

from .._algebra.array import Array
from .._algebra.cells import Mask
from .._config.schema import Config, Selection, SwapSpec
from .._errors import CgeWarning, ConfigError, ModelError, listing
from .._records import Definition, Formula, Swap
from .blocks import blamed
from .registry import UNIT
from .scope import Scope
from .selection import select, select_one, symbol_name
from .structure import Structure

Cell = tuple[str, int]


def unit_record(config: Config) -> Definition:
    """`UNIT`: the price that `[closure] unit` names, or else the numeraire, over its benchmark."""
    selection = config.unit or config.numeraire

    def formula(m: Scope) -> Array:
        if selection is None:
            return Array.scalar(1.0)
        name = selection.address.split("[")[0].strip()
        index = m[name] / m.base[name]
        chosen = np.arange(len(index)) == select_one(selection, name, index._cells)
        return index._keep(chosen).sum()

    return Definition(
        UNIT,
        "Price level in which fixed amounts of money are counted",
        "price",
        formula,
        benchmark=lambda m: Array.scalar(1.0),
    )


@attrs.frozen(eq=False)
class Closure:
    """`given` marks each symbol's exogenous cells, the numeraire among them."""

    structure: Structure
    given: Mapping[str, Mask]
    numeraire: Cell | None
    unit: Cell | None

    @classmethod
    def of(cls, config: Config, structure: Structure, benchmark: Scope) -> Closure:
        closure = cls(structure, structure.given, None, None)
        for swap in structure.registry.every(Swap):
            closure = closure._with_option(swap, benchmark)
        closure = closure.swapped(config.swaps)
        if config.numeraire is None:
            return closure
        name, position = numeraire = _price(config.numeraire, structure)
        cell = structure.cells[name].describe(name, position)
        if closure.given[name][position]:
            raise config.numeraire.error(
                f"{cell} is already fixed by the closure, so it cannot set the price level too. "
                "Choose a price that is solved for."
            )
        redundant = sum(len(each.cells) for each in structure.equations if each.redundant)
        if redundant != 1:
            raise ModelError(
                f"the model is not square: the numeraire {cell} takes the place of one redundant "
                f"equation, but the enabled blocks declare {redundant}."
            )
        given = closure.given[name] | (np.arange(len(structure.cells[name])) == position)
        unit = _price(config.unit or config.numeraire, structure)
        closure = cls(structure, {**closure.given, name: given}, numeraire, unit)
        warn_of_units(config, closure, [swap.fix for swap in config.swaps])
        return closure

    @cached_property
    def key(self) -> tuple[tuple[str, bytes], ...]:
        return tuple((name, mask.tobytes()) for name, mask in self.given.items() if mask.any())

    def swapped(self, swaps: Iterable[SwapSpec]) -> Closure:
        closure = self
        for swap in swaps:
            fix, free = closure.select(swap.fix), closure.select(swap.free)
            if (free[1] & closure.is_numeraire(free[0])).any():
                raise swap.free.error("the numeraire cannot be freed. Choose another numeraire.")
            closure = closure._swap(fix, free, f"{swap.fix.source.name}: {swap.fix.key[:-4]}")
        return closure

    def is_numeraire(self, name: str) -> Mask:
        """Which of a symbol's cells is the numeraire, if any is."""
        mask = np.zeros(len(self.given[name]), dtype=bool)
        if self.numeraire is not None and self.numeraire[0] == name:
            mask[self.numeraire[1]] = True
        return mask

    def select(self, selection: Selection) -> tuple[str, Mask]:
        name = symbol_name(selection, self.structure.symbols)
        return name, select(selection, name, self.structure.cells[name])

    def describe(self, name: str, mask: Mask) -> str:
        cells = self.structure.cells[name]
        shown = [cells.describe(name, position) for position in np.flatnonzero(mask)[:4]]
        more = int(mask.sum()) - len(shown)
        return listing(shown) + (f" and {more} more" if more else "")

    def _with_option(self, swap: Swap, benchmark: Scope) -> Closure:
        def chosen(name: str, formula: Formula | None) -> tuple[str, Mask]:
            cells = self.structure.cells[name]
            if formula is None:
                return name, np.ones(len(cells), dtype=bool)
            return name, cells.meets(formula(benchmark)._cells)

        place = f"an option of [blocks.{self.structure.registry.owner(swap)}]"
        with blamed(place):
            fix, free = chosen(swap.fix, swap.fix_cells), chosen(swap.free, swap.free_cells)
        return self._swap(fix, free, place)

    def _swap(self, fix: tuple[str, Mask], free: tuple[str, Mask], place: str) -> Closure:
        given = dict(self.given)
        if fix[0] in self.structure.comparisons:
            raise ConfigError(f"{place}: {fix[0]} is measured after the solve. Fix another symbol.")
        for (name, mask), becomes in ((fix, True), (free, False)):
            if (already := mask & (given[name] == becomes)).any():
                verb, state = ("fix", "fixed") if becomes else ("free", "solved for")
                raise ConfigError(
                    f"{place}: cannot {verb} {self.describe(name, already)}: it is already "
                    f"{state}. Narrow the swap, or remove it."
                )
            given[name] = np.where(mask, becomes, given[name])
        if fix[1].sum() != free[1].sum():
            raise ConfigError(
                f"{place}: the closure is not square: it fixes {fix[1].sum()} cells of {fix[0]} "
                f"({self.describe(*fix)}) and frees {free[1].sum()} of {free[0]} "
                f"({self.describe(*free)}). Free as many cells as you fix."
            )
        return attrs.evolve(self, given=given)


def warn_of_units(config: Config, closure: Closure, held: Iterable[Selection]) -> None:
    """A user who holds an amount of money may not know of a unit that their file inherits."""
    numeraire, unit = closure.numeraire, closure.unit
    if (
        numeraire is None
        or unit in (None, numeraire)
        or not (config.unit and config.unit.source.shipped)
    ):
        return
    for selection in held:
        name = symbol_name(selection, closure.structure.symbols)
        if closure.structure.is_nominal(name) and not selection.source.shipped:
            warnings.warn(
                f"{selection.source.name}: {name} is held in units of {config.unit.address}, the "
                f"inherited [closure] unit, and moves with it. Write unit = false to hold it "
                f'against the numeraire, or unit = "{config.unit.address}" to confirm.',
                CgeWarning,
                stacklevel=2,
            )


def _price(selection: Selection, structure: Structure) -> Cell:
    name = symbol_name(selection, structure.symbols)
    if not structure.is_nominal(name) or name == UNIT:
        raise selection.error(
            f"{name} is not counted in the model's own money, so it cannot set the price level. "
            "Choose an exchange rate, a price index or a wage."
        )
    return name, select_one(selection, name, structure.cells[name])
