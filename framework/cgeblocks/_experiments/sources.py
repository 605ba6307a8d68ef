"""Digests of the code itself, since a block that is being written keeps its version number."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from .._model.blocks import installed

# Editing these parts of the core changes no number.
_PRESENTATION = ("_cli", "_report")


def code_on_disk(blocks: Iterable[str]) -> list[str]:
    """What a new process would run."""
    return [_digest(module) for module in _modules(blocks)]


def code_in_use(blocks: Iterable[str]) -> list[str]:
    """What this process first saw, which it goes on running when the files are edited."""
    return [_first_digest(module) for module in _modules(blocks)]


def _modules(blocks: Iterable[str]) -> list[str]:
    entries = (entry for name in sorted(blocks) for entry in installed().get(name, []))
    return ["cgeblocks", *(entry.module for entry in entries)]


def _digest(module: str) -> str:
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return ""
    if spec is None or spec.origin is None or not Path(spec.origin).is_file():
        return ""
    origin, digest = Path(spec.origin), hashlib.sha256()
    files = origin.parent.rglob("*.py") if spec.submodule_search_locations else [origin]
    for name in sorted(file.relative_to(origin.parent).as_posix() for file in files):
        if not name.startswith(_PRESENTATION):
            digest.update((origin.parent / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


_first_digest = cache(_digest)
