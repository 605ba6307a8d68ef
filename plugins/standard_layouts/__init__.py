"""Read the data of the PEP standard models and of Hosoe's textbook model as their users keep it."""

from __future__ import annotations

from cgeblocks import ConfigError, Data, Option, Options, Records, hookimpl

from ._hosoe import read_hosoe
from ._matrix import File
from ._pep import read_pep
from ._pep_parameters import read_pep_parameters


@hookimpl
def options() -> Records:
    yield Option("layout", "Layout of the files in [data]", "pep", choices=["pep", "hosoe"])
    yield Option(
        "labour",
        "Hosoe's layout: the factors that are labour; if empty, those whose name starts with LAB",
        [],
    )


@hookimpl
def read_data(data: Data, options: Options) -> Data:
    if "sam" not in data.files:
        raise ConfigError('standard_layouts has no SAM to read. Add sam = "FILE" under [data].')
    notes: list[str] = []
    parameters = None
    if options["layout"] == "hosoe":
        sam = read_hosoe(_file(data, "sam"), options["labour"], notes)
    elif options["labour"]:
        raise ConfigError("standard_layouts: PEP's group L names the labour. Remove `labour`.")
    else:
        sam = read_pep(_file(data, "sam"), notes)
        if "parameters" in data.files:
            parameters = read_pep_parameters(_file(data, "parameters"), sam, notes)
    return data.replace(sam=sam, parameters=parameters, notes=tuple(notes))


def _file(data: Data, key: str) -> File:
    return File(data.files[key], data.read_options.get(key, {}))
