"""Everything that makes a model, in a form that can be fingerprinted and sent to a worker."""

from __future__ import annotations

import hashlib
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import attrs
import pandas as pd

from .._config.merging import Key, Merged, Source
from .._config.schema import Config, config_of
from .._errors import CgeError, CgeWarning
from .._model.blocks import load_blocks
from .._model.closure import unit_record
from .._model.registry import Registry
from .._run.model import Model
from .sources import code_in_use, code_on_disk

# These say which runs to make, and change none of them.
_PLANS = ("grid", "sensitivity")


@attrs.frozen(eq=False)
class Recipe:
    """`files` holds the content of each file, by the source that names it and the name used."""

    name: str
    merged: Merged
    allow_code: bool
    files: Mapping[tuple[Source, str], bytes]
    code: list[str]
    fingerprint: str

    @classmethod
    def of(cls, config: Config, allow_code: bool) -> Recipe:
        tables = {key: each for key, each in config.merged.tables.items() if key not in _PLANS}
        merged = attrs.evolve(config.merged, tables=tables)
        files = {}
        for source, text in _texts(merged):
            if (content := _content(source, text)) is not None:
                files[source, text] = content
        code = code_on_disk(config.blocks)
        fingerprint = digest(
            config.name,
            tables,
            [(key, each.shipped) for key, each in merged.sources.items() if key[:1] == ("data",)],
            [(name, value, source.shipped) for name, value, source in merged.parameters],
            [swap for swap, _ in merged.swaps],
            [(text, hashlib.sha256(content).hexdigest()) for (_, text), content in files.items()],
            code,
            code_in_use(config.blocks),
        )
        return cls(config.name, merged, allow_code, files, code, fingerprint)

    def config(self) -> Config:
        return config_of(self.merged, self.name)

    def registry(self) -> Registry:
        """The blocks and their symbols. It reads no data, so it finds a typing mistake at once."""
        config = self.config()
        return Registry(load_blocks(config, {}, self.allow_code), [unit_record(config)])

    def inputs(self) -> list[Path]:
        return [source.path(text) for source, text in self.files]

    def built(self) -> Built:
        """The model, which a process builds once for all the runs that it is given."""
        known = _BUILT.get(self.fingerprint)
        # A shock's file is read at each run, and may have been edited since the batch began.
        if known is None or not (known.copies or self._sees_its_files()):
            forget_model()
            _BUILT[self.fingerprint] = self._build()
        return _BUILT[self.fingerprint]

    def _sees_its_files(self) -> bool:
        return all(_content(*place) == content for place, content in self.files.items())

    def _build(self) -> Built:
        merged, copies = self.merged, None
        if not self._sees_its_files():
            copies = tempfile.TemporaryDirectory(prefix="cgeblocks-")
            merged = self._with_copies(Path(copies.name))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", CgeWarning)
            model = Model(config_of(merged, self.name), allow_code=self.allow_code)
        texts = [str(each.message) for each in caught if each.category is CgeWarning]
        return Built(model, texts, copies)

    def _with_copies(self, folder: Path) -> Merged:
        """For a worker that does not see the files, or sees other ones under their names."""
        copies: dict[Source, dict[str, Path]] = {}
        for number, ((source, text), content) in enumerate(self.files.items()):
            file = folder / str(number) / source.path(text).name
            file.parent.mkdir()
            file.write_bytes(content)
            copies.setdefault(source, {})[text] = file

        def moved(source: Source) -> Source:
            return _Copied(source.name, source.folder, source.shipped, copies.get(source, {}))

        merged = self.merged
        return attrs.evolve(
            merged,
            sources={key: moved(source) for key, source in merged.sources.items()},
            parameters=[(name, value, moved(source)) for name, value, source in merged.parameters],
        )

    def require_same_code(self) -> None:
        if code_in_use(self.merged.tables.get("blocks", {})) != self.code:
            raise WorkerError(
                "a worker has another version of cgeblocks or of a block than this machine. "
                "Install the same versions everywhere, and restart the workers."
            )


class WorkerError(CgeError):
    """A run could not be made, through no fault of its model."""


@attrs.frozen(eq=False)
class Built:
    """A model, the warnings that loading it gave, and the copies of files that it reads."""

    model: Model
    warnings: list[str]
    copies: tempfile.TemporaryDirectory[str] | None


_BUILT: dict[str, Built] = {}


def forget_model() -> None:
    while _BUILT:
        if copies := _BUILT.popitem()[1].copies:
            copies.cleanup()


@attrs.frozen
class _Copied(Source):
    copies: Mapping[str, Path] = attrs.field(factory=dict, eq=False)

    def path(self, text: str) -> Path:
        return self.copies.get(text) or super().path(text)


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(_spelt_out(parts)).encode()).hexdigest()[:24]


def _spelt_out(value: Any) -> Any:
    """Nested lists whose `repr` leaves nothing out, as that of a pandas object does."""
    if isinstance(value, pd.Series | pd.DataFrame):
        return value.to_csv()
    if isinstance(value, Mapping):
        return [(key, _spelt_out(each)) for key, each in value.items()]
    return [*map(_spelt_out, value)] if isinstance(value, list | tuple) else value


def leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    """The values in nested tables, each with its key."""
    if isinstance(value, Mapping):
        for name, each in value.items():
            yield from leaves(each, (*key, str(name)))
    else:
        yield key, value


def _texts(merged: Merged) -> Iterator[tuple[Source, str]]:
    """Every text of a configuration: any of them may name a file."""

    def within(value: Any) -> Iterator[str]:
        for _, leaf in leaves(value):
            if isinstance(leaf, list | tuple):
                yield from (text for each in leaf for text in within(each))
            elif isinstance(leaf, str | PathLike):
                yield str(leaf)

    for key, value in leaves(merged.tables):
        # A table that names a file is read as a whole, from the source of the table.
        for source in dict.fromkeys([merged.source(*key), merged.source(*key[:3])]):
            yield from ((source, text) for text in within(value))
    for _, value, source in merged.parameters:
        yield from ((source, text) for text in within(value))


def _content(source: Source, text: str) -> bytes | None:
    try:
        file = source.path(text)
        return file.read_bytes() if file.is_file() else None
    except (OSError, ValueError, RuntimeError):
        return None
