"""Tools that lead from a user's own SAM to a model's, as commands, functions and a block.

Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .reading import SamFile as SamFile
    from .reading import read_sam as read_sam
    from .writing import write_sam as write_sam

_PUBLIC = {
    ".reading": "SamFile read_sam",
    ".writing": "write_sam",
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name not in _HOME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOME[name], __name__), name)
        return value
