"""An invented economy of any size, for tests, benchmarks and trying a closure without data."""

from __future__ import annotations

from typing import Any

import attrs

from cgeblocks import ConfigError, Data, Option, Options, Records, Sam, hookimpl, suggest

from ._design import Design
from ._economy import Economy, demography
from ._refinements import refined

__all__ = ["generate"]


def generate(**options: Any) -> Sam:
    """A balanced SAM. The keywords are the block's options; the same ones give the same SAM."""
    known = list(attrs.fields_dict(Design))
    for name in options:
        if name not in known:
            raise ConfigError(f"generated_economy has no option {name!r}. {suggest(name, known)}")
    design = Design(**options)
    return refined(Economy(design).sam(), design)


@hookimpl
def options() -> Records:
    for field in attrs.fields(Design):
        about = field.metadata
        yield Option(field.name, about["description"], field.default, choices=about["choices"])


@hookimpl
def read_data(data: Data, options: Options) -> Data:
    if "sam" in data.files:
        raise ConfigError(
            f"generated_economy invents its SAM, so it would ignore {data.files['sam']}. "
            "Remove either the block or [data] sam."
        )
    return data.replace(sam=generate(**options))


@hookimpl
def prepare_data(data: Data, options: Options) -> Data:
    """Put the invented rates under those of `[data] parameters`, which is read by now."""
    parameters = dict(data.parameters or {})
    for name, table in demography(Design(**options)).items():
        parameters[name] = [table, *parameters.get(name, [])]
    return data.replace(parameters=parameters)
