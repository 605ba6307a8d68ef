"""What a formula sees."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from .._errors import ModelError

if TYPE_CHECKING:
    from .._algebra.array import Array
    from .._data.sam import Sam
    from .._records import Formula


class Scope(ABC):
    """Every block's symbols by name: `m.XST` or `m["XST"]`; `"XST" in m` asks whether one exists.

    In calibration each is its benchmark; in an equation, its value in the period being solved.
    """

    @abstractmethod
    def __getitem__(self, name: str) -> Array: ...

    @abstractmethod
    def __contains__(self, name: str) -> bool: ...

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    @property
    @abstractmethod
    def base(self) -> Scope:
        """The benchmark."""

    @abstractmethod
    def lag(self, periods: int) -> Scope:
        """An earlier period; before the first one, the benchmark."""

    @property
    def baseline(self) -> Scope:
        """This period's baseline, for a `Definition` that no equation reads, or a `Step`."""
        return self

    @property
    def previous(self) -> Scope:
        return self.lag(1)

    def _shown_as(self, array: Array, template: str, *parts: Formula) -> Array:
        """Lets `describe` show a standard function by its usual formula, and not as computed."""
        return array

    @property
    def sam(self) -> Sam:
        """The SAM, in calibration."""
        raise ModelError(
            "only calibration reads the SAM; put the flow in a Parameter and read that"
        )
