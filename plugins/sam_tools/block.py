"""What the block does when a model loads its data."""

from __future__ import annotations

from typing import Any

from cgeblocks import ConfigError, Data

from .conversion import convert, read_roles
from .reading import read_sam
from .reshaping import aggregate, read_mapping
from .reshaping.parameters import aggregate_layers


def converted(data: Data, cell_range: str) -> Data:
    """The data with its SAM read by the table of roles."""
    if "sam" not in data.files:
        raise ConfigError('[data] has roles but no SAM. Add sam = "FILE".')
    reading: dict[str, Any] = {**data.read_options["sam"], "cell_range": cell_range or None}
    found = read_sam(data.files["sam"], **reading)
    sam, notes = convert(found, read_roles(data.files["roles"], **data.read_options["roles"]))
    return data.replace(sam=sam, notes=(*found.notes, *notes))


def aggregated(data: Data) -> Data:
    """The data with its SAM and its parameters merged by the mapping table."""
    mapping = read_mapping(data.files["aggregation"], **data.read_options["aggregation"])
    if data.sam is None:
        raise ConfigError('[data] has an aggregation but no SAM. Add sam = "FILE".')
    parameters = aggregate_layers(data.parameters or {}, data.sam, mapping)
    return data.replace(sam=aggregate(data.sam, mapping), parameters=parameters)
