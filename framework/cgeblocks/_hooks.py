# mypy: disable-error-code="empty-body"
"""The hooks that a block may implement. Each takes the block's own `options`, if it wants them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from ._data.inputs import Data
    from ._records import Options, Records

PROJECT = "cgeblocks"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def options() -> Records:
    """The `Option`s of the block's table in the TOML file."""


@hookspec
def parts(options: Options) -> Iterable[object]:
    """Further modules or objects whose hooks belong to this block: its files and its variants."""


@hookspec
def calibration(options: Options) -> Records:
    """`Assumption`s and `Parameter`s."""


@hookspec
def variables(options: Options) -> Records:
    """`Variable`s, and the `Swap`s that the options ask for."""


@hookspec
def equations(options: Options) -> Records:
    """`Definition`s, `Equation`s, `Sum`s, `Term`s and `Payment`s."""


@hookspec
def step(options: Options) -> Records:
    """`Step`s, which lead from one period to the next."""


@hookspec
def reports(options: Options) -> Records:
    """`Identity`, `Limit` and `Headline` records, and `Definition`s that only describe a result."""


@hookspec
def read_data(data: Data, options: Options) -> Data | None:
    """Read `[data]` files of another layout: return `data` with its SAM or parameters filled in."""


@hookspec
def prepare_data(data: Data, options: Options) -> Data | None:
    """Transform the data once it is read. Blocks take turns in the order of their names."""
