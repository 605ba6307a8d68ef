"""The exam that the built-in blocks sit, for any block."""

from __future__ import annotations

import ast
import inspect
import tempfile
from collections.abc import Iterator, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np

from ._config.merging import ConfigLike
from ._hooks import PROJECT
from ._model.blocks import Block
from ._records import Declaration, Equation
from ._run.check import cross_check
from ._run.model import Model
from ._run.storage import load_results

__all__ = ["examine"]


def examine(
    name: str,
    config: ConfigLike = "invented",
    overrides: Mapping[str, Any] | None = None,
    *,
    plugin: object | None = None,
) -> Model:
    """Enable a block in a small model, and raise AssertionError with whatever it fails.

    The block is the installed one of that name, or `plugin`. It must describe itself and its
    records, and import only the public API and no other block. The model must pass `Model.check`,
    agree with IPOPT alone, and solve its scenarios to results that are saved and read back whole.
    A model that cannot be built or solved raises its usual error. Returns the model.
    """
    given = None if plugin is None else {name: plugin}
    model = Model(config, {f"blocks.{name}": {}, **(overrides or {})}, blocks=given)
    block = next(each for each in model._calibrated.registry.blocks if each.name == name)
    checks = [*model.check(), cross_check(model._calibrated)]
    faults = [
        *_undescribed(block),
        *_forbidden_imports(block),
        *(f"{c.name}: off by {c.value:.1e} ({c.detail})" for c in checks if not c.passed),
        *_lost_in_storage(model, name),
    ]
    if faults:
        raise AssertionError(f"the block {name} fails its exam:\n- " + "\n- ".join(faults))
    return model


def _undescribed(block: Block) -> Iterator[str]:
    if not block.description:
        yield "it has no docstring"
    named = [each for each in block.records() if isinstance(each, Declaration | Equation)]
    for record in (*block.declared, *named):
        if not record.description.strip():
            yield f"{record.name} has no description"


def _forbidden_imports(block: Block) -> Iterator[str]:
    module = block._plugin
    if not inspect.ismodule(module) or module.__file__ is None:
        return
    file = Path(module.__file__)
    others = {entry.module for entry in entry_points(group=PROJECT)} - {module.__name__}
    for source in sorted(file.parent.rglob("*.py")) if file.stem == "__init__" else [file]:
        for imported in _imports(source):
            parts = imported.split(".")
            if parts[0] == PROJECT and any(part.startswith("_") for part in parts):
                yield f"{source.name} imports {imported}, which is not public"
            elif any(f"{imported}.".startswith(f"{other}.") for other in others):
                yield f"{source.name} imports {imported}; read another block's symbols by name"


def _imports(source: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _lost_in_storage(model: Model, name: str) -> Iterator[str]:
    results = model.run()
    with tempfile.TemporaryDirectory() as folder:
        stored = load_results(results.save(Path(folder, "results")))
        for symbol, described in results.manifest["symbols"].items():
            if described["block"] == name and not np.array_equal(stored[symbol], results[symbol]):
                yield f"{symbol} is not read back as it was saved"
