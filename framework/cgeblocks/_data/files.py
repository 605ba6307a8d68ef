"""Files that appear whole, or not at all."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._errors import DataError


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `file` when the block ends well."""
    pending = file.with_name(f".{file.name}.{secrets.token_hex(4)}.pending")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        pending.touch()
        yield pending
        pending.replace(file)
    except OSError as error:
        raise DataError(
            f"cannot write {file}: {error.strerror or error}. Close any program that has it open, "
            "or choose another place."
        ) from None
    finally:
        with suppress(OSError):
            pending.unlink()
