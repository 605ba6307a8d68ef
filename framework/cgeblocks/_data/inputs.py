"""The data that a model is calibrated on, as blocks may read and transform it."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import attrs
import pandas as pd

from .sam import Sam


@attrs.frozen(eq=False)
class Data:
    """The files of `[data]`, and what has been read from them. `replace` makes a changed copy.

    `parameters` maps an assumption's name to tables that apply in order. Each has a `value`
    column, and label columns named after dimensions or, where those are unknown, `index1`,
    `index2`... A table's `attrs["source"]` names its origin in messages. `notes` tell the user of
    any rearrangement. `read_options` holds each file's `sheet`, `decimal` and `encoding`, if given.
    """

    files: Mapping[str, Path]
    sam: Sam | None = None
    parameters: Mapping[str, list[pd.DataFrame]] | None = None
    notes: tuple[str, ...] = ()
    read_options: Mapping[str, Mapping[str, str]] = attrs.field(factory=dict, kw_only=True)

    def replace(
        self,
        *,
        sam: Sam | None = None,
        parameters: Mapping[str, list[pd.DataFrame]] | None = None,
        notes: tuple[str, ...] = (),
    ) -> Data:
        """A copy with another SAM or other parameters, and with further notes."""
        return Data(
            self.files,
            self.sam if sam is None else sam,
            self.parameters if parameters is None else parameters,
            self.notes + notes,
            read_options=self.read_options,
        )
