"""Every record of the enabled blocks, by name."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar, get_args

from .._errors import ModelError, suggest
from .._records import (
    Declaration,
    Equation,
    Headline,
    Record,
    Step,
    Sum,
    Swap,
    Term,
    Variable,
)
from .blocks import Block
from .catalogue import home_of

UNIT = "UNIT"
"""The core's one symbol: the price level in which fixed amounts of money are counted."""

R = TypeVar("R")


class Registry:
    def __init__(self, blocks: Iterable[Block], core: Iterable[Record]) -> None:
        self.blocks = list(blocks)
        self._records: list[Record] = list(core)
        self._owner = {id(record): "core" for record in self._records}
        for block in self.blocks:
            for record in block.records():
                if not isinstance(record, get_args(Record)):
                    raise ModelError(f"the block {block.name} returned {record!r}, not a record")
                self._records.append(record)
                self._owner[id(record)] = block.name
        self.symbols = self._by_name(self.every(Declaration), "symbol")
        self.equations = self._by_name(self.every(Equation), "equation")
        self.steps = self._by_name(self.every(Step), "step of")
        self.terms: dict[str, list[Term]] = {sum_.name: [] for sum_ in self.every(Sum)}
        self._link()

    def every(self, kind: type[R]) -> list[R]:
        return [record for record in self._records if isinstance(record, kind)]

    def owner(self, record: object) -> str:
        return self._owner[id(record)]

    def place(self, record: object, what: str) -> str:
        return f"{what} (block {self.owner(record)})"

    def missing(self, name: str) -> str:
        """Why a name is unknown: the block that would declare it, or the nearest names."""
        if home := home_of(name, self.blocks):
            return f"no enabled block declares {name}. Add {home}."
        return f"no enabled block declares {name}. {suggest(name, self.symbols)}"

    def _by_name(self, records: list[R], what: str) -> dict[str, R]:
        found: dict[str, R] = {}
        for record in records:
            name = record.name  # type: ignore[attr-defined]
            if name in found:
                raise ModelError(
                    f"the {what} {name} is registered twice, by the blocks "
                    f"{self.owner(found[name])} and {self.owner(record)}. Disable one."
                )
            found[name] = record
        return dict(sorted(found.items()))

    def _link(self) -> None:
        for term in self.every(Term):
            if term.name in self.terms:
                self.terms[term.name].append(term)
            elif not term.optional:
                self._require(term.name, term, "a term")
                raise ModelError(f"{self.place(term, 'a term')}: {term.name} is not a Sum")
        for equation in self.equations.values():
            what = f"the equation {equation.name}"
            self._require(equation.pairs_with, equation, what)
            if not isinstance(self.symbols[equation.pairs_with], Variable):
                raise ModelError(
                    f"{self.place(equation, what)}: {equation.pairs_with} is not a Variable"
                )
        for step in self.steps.values():
            self._require(step.name, step, "a step")
        for headline in self.every(Headline):
            self._require(headline.name, headline, "a headline")
        for swap in self.every(Swap):
            self._require(swap.fix, swap, "a closure option")
            self._require(swap.free, swap, "a closure option")

    def _require(self, name: str, record: object, what: str) -> None:
        if name not in self.symbols:
            raise ModelError(f"{self.place(record, what)}: {self.missing(name)}")
