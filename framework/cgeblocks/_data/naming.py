"""What a model is called, in titles and in the names of its folders of results."""

from __future__ import annotations

from os import PathLike
from pathlib import Path


def model_name(config: str | PathLike[str]) -> str:
    """The file's name; or its folder's for `model.toml`, which many models are called."""
    file = Path(config)
    name = file.name.removesuffix(".toml")
    return (file.resolve().parent.name or name) if name.casefold() == "model" else name
