"""`cgeblocks new-plugin`: a package to start a block from."""

from __future__ import annotations

import keyword
import re
from importlib.metadata import entry_points
from pathlib import Path
from string import Template

import click

_FILES = {
    "pyproject.toml": "pyproject.toml",
    "README.md": "README.md",
    "model.toml": "model.toml",
    "block.py": "src/cgeblocks_${name}/__init__.py",
    "test.py": "tests/test_${name}.py",
}


@click.command("new-plugin")
@click.argument("name")
@click.option("--out", type=click.Path(path_type=Path), help="Where to write. [default: NAME]")
def new_plugin(name: str, out: Path | None) -> None:
    """Write an installable package with a working block and its test."""
    block, folder = name.replace("-", "_"), out or Path(name)
    if not re.fullmatch(r"[a-z]([a-z0-9_]*[a-z0-9])?", block) or keyword.iskeyword(block):
        raise click.ClickException(
            f"{name!r} cannot name a block. Use lower-case letters, digits and underscores, "
            "as in water_use."
        )
    if block in {"plugins", "configs", *entry_points(group="cgeblocks").names}:
        raise click.ClickException(f"the name {block} is taken. Choose another.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise click.ClickException(f"{folder} is not an empty folder. Choose another with --out.")
    fields = {"name": block, "package": f"cgeblocks-{block.replace('_', '-')}"}
    for template, target in _FILES.items():
        text = (Path(__file__).parent / "template" / f"{template}.txt").read_text(encoding="utf-8")
        file = folder / Template(target).substitute(fields)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(Template(text).substitute(fields), encoding="utf-8")
    click.echo(
        f'Wrote {folder}. Next:\n  cd "{folder}"\n  pip install -e ".[test]"\n  pytest\n'
        "  cgeblocks run model.toml"
    )
