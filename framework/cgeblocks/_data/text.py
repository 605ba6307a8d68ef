"""Text files, in the encodings that editors and spreadsheets save."""

from __future__ import annotations

import codecs
import re
from os import PathLike
from pathlib import Path

from .._errors import DataError

MEGABYTE = 2**20
LARGEST_TEXT = 16 * MEGABYTE

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages turn into: a run of accents, or a rare sign in the place of a letter.
_GARBLED = re.compile(r"[À-ÿ¡-¿]{4}|[a-z][¨¦\u201aƒŽ¤\u00b8]")


def read_text(
    path: str | PathLike[str], *, encoding: str | None = None, largest: int = LARGEST_TEXT
) -> str:
    """A file's text, with `\\n` line ends: UTF-8, UTF-16, or else Windows-1252."""
    return decode(read_bytes(path, largest), str(path), encoding)


def read_bytes(path: str | PathLike[str], largest: int) -> bytes:
    """A file's content, unless it has more than `largest` bytes."""
    file = Path(path)
    try:
        if file.is_dir():
            raise DataError(f"{file} is a folder. Name a file.")
        if not file.is_file():
            raise DataError(f"{file} does not exist. Check the path.")
        if (size := file.stat().st_size) > largest:
            raise DataError(
                f"{file} is too large: {size / MEGABYTE:,.0f} MB, where the limit is "
                f"{largest / MEGABYTE:,.0f} MB. Check that it is the right file."
            )
        return file.read_bytes()
    except OSError as error:
        raise DataError(
            f"{file} cannot be read: {error.strerror}. Close any program that has it open."
        ) from None


def decode(content: bytes, source: str, encoding: str | None = None) -> str:
    """Bytes as text. A byte-order mark has the last word, then `encoding`."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    declared = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(declared or "utf-8")
    except LookupError:
        raise DataError(
            f'{source}: there is no encoding {encoding!r}. Try "utf-8", "cp1252" or "mac-roman".'
        ) from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        text = "" if declared else _windows_1252(content)
        if not text:
            raise DataError(
                f"{source}, line {line}: this is not {declared or 'UTF-8 or Windows-1252'} text. "
                "Save it as UTF-8, or give its `encoding`."
            ) from None
    if "\0" in text:
        raise DataError(f"{source} is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unmarked_utf16(content: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _windows_1252(content: bytes) -> str:
    """The text, or nothing if the bytes cannot be Windows-1252 or look like another encoding."""
    for line in content.splitlines():
        if not line.isascii() and "Ã" in line.decode("latin-1") and _is_utf8(line):
            return ""
    try:
        text = content.decode("cp1252")
    except UnicodeError:
        return ""
    return "" if _GARBLED.search(text) else text


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeError:
        return False
    return True
