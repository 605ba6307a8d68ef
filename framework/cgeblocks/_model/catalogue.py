"""What blocks can declare, under any of their options and without any data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .._errors import CgeError, ModelError
from .._records import Declaration, Record
from .blocks import Block, installed, load_installed

Setting = str


def installed_block(name: str) -> Block:
    """An installed block with its default options."""
    return Block(name, *load_installed(name), None)


def variants(block: Block) -> Iterator[tuple[Setting, list[Record]]]:
    """The block's records as it is set, with no setting, and then with each other choice."""
    yield "", block.records()
    for option in block.declared:
        for choice in [True, False] if isinstance(option.default, bool) else option.choices:
            try:
                records = block.with_option(option, choice).records()
            except CgeError:
                # A choice may need a further option; what it declares is then unknown.
                continue
            shown = str(choice).lower() if isinstance(choice, bool) else f'"{choice}"'
            yield f"{option.name} = {shown}", records


def home_of(name: str, enabled: Iterable[Block]) -> str | None:
    """What a TOML file must hold for a symbol to be declared, if any installed block can."""
    blocks = {block.name: block for block in enabled}
    for block_name in [*blocks, *sorted(set(installed()) - set(blocks))]:
        try:
            for setting, records in variants(blocks.get(block_name) or installed_block(block_name)):
                if any(isinstance(each, Declaration) and each.name == name for each in records):
                    return f"[blocks.{block_name}] {setting}".strip()
        except ModelError:
            # A broken plugin that is not enabled must not stop a model.
            continue
    return None
