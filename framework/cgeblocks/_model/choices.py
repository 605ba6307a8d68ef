"""An option that takes one value, or one per label."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from .._algebra.array import Array
from .._errors import ConfigError, suggest


@attrs.frozen
class Choices:
    """What a block receives for an `Option` that is `by_label`."""

    _default: Any
    _by_label: Mapping[str, Any]
    _error: Callable[[str], ConfigError] | None = None

    def __contains__(self, choice: Any) -> bool:
        """Whether some label may have this choice."""
        return bool(choice == self._default or choice in self._by_label.values())

    def pick(self, among: Array, dim: str, *choices: Any) -> Array:
        """The cells whose label has one of some choices. `among` must have every valid label."""
        labels = among.labels(dim)
        for label in self._by_label:
            if label not in labels and self._error is not None:
                raise self._error(f"there is no {dim} {label!r}. {suggest(label, labels)}")
        chosen = [label for label in labels if self._by_label.get(label, self._default) in choices]
        return among.select(**{dim: chosen})

    def to_dict(self) -> dict[str, Any]:
        return {"default": self._default, **self._by_label}
