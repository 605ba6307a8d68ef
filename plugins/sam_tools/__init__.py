"""Read any national SAM by a table of roles, and aggregate a model's data as it loads.

The package also holds the functions behind `cgeblocks sam`. They load on first use, so that the
command line starts at once.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cgeblocks import ConfigError, hookimpl

if TYPE_CHECKING:
    from cgeblocks import Data, Options, Records

    from .balancing import cross_entropy as cross_entropy
    from .balancing import fill_suppressed as fill_suppressed
    from .balancing import gras as gras
    from .balancing import ras as ras
    from .conversion import convert as convert
    from .conversion import guess_roles as guess_roles
    from .reading import SamFile as SamFile
    from .reading import read_sam as read_sam
    from .regional import aggregate_attractiveness as aggregate_attractiveness
    from .regional import attractiveness as attractiveness
    from .regional import distances as distances
    from .regional import regionalise as regionalise
    from .reshaping import aggregate as aggregate
    from .reshaping import aggregate_parameters as aggregate_parameters
    from .reshaping import split as split
    from .reshaping import split_parameters as split_parameters
    from .supply_use import from_supply_use as from_supply_use
    from .writing import write_sam as write_sam

_PUBLIC = {
    ".balancing": "cross_entropy fill_suppressed gras ras",
    ".conversion": "convert guess_roles",
    ".reading": "SamFile read_sam",
    ".regional": "aggregate_attractiveness attractiveness distances regionalise",
    ".reshaping": "aggregate aggregate_parameters split split_parameters",
    ".supply_use": "from_supply_use",
    ".writing": "write_sam",
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names.split()}


@hookimpl
def options() -> Records:
    from cgeblocks import Option

    yield Option("range", "Cells of a square SAM with its labels, such as A4:AJ39, if needed", "")


@hookimpl
def read_data(data: Data, options: Options) -> Data | None:
    if "roles" not in data.files:
        if options["range"]:
            raise ConfigError('sam_tools: `range` needs a table of roles. Add roles = "FILE".')
        return None
    from .block import converted

    return converted(data, options["range"])


@hookimpl
def prepare_data(data: Data) -> Data | None:
    if "aggregation" not in data.files:
        return None
    from .block import aggregated

    return aggregated(data)


if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name not in _HOME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOME[name], __name__), name)
        return value
