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
# Any byte is some sign in Windows-1252, so other code pages show only in the words that they make.
_ACCENTED = "[À-ÖØ-öø-ÿ]"
_LETTER = r"[^\W\d_]"
_GARBLED = re.compile(
    "|".join(
        [
            # Cyrillic, Greek, Hebrew, Arabic, Asian scripts: words of nothing but accents.
            f"{_ACCENTED}{{3}}|[¡-ÿ]{{4}}",
            f"(?<!{_LETTER})(?![ÀàÉéÈèÎ](?!{_LETTER})){_ACCENTED}+(?!{_LETTER})",
            # Mac, DOS and Central Europe: a sign in the place of a letter.
            f"{_LETTER}[€„†‡‰“”•™¡-©¬®¯±³¶¹¼-¿×÷\u02c6\u02dc\u2039\u203a][a-z]",
            "[a-z][¨¦ƒŠŽŒŸ¤\u201a\u00b8]|£[aeiouó]|Ž[b-df-hj-np-tv-z]",
            # Czech, Turkish, Hungarian: letters that Western languages do not put there.
            "[ìù][a-z]|[ýþðÝÞÐ]|õ(?!e)",
        ]
    )
)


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
        at = getattr(error, "start", 0)
        if declared:
            raise _undecodable(content, at, source, f"this is not {declared} text") from None
        text = _windows_1252(content, at, source)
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


def _windows_1252(content: bytes, at: int, source: str) -> str:
    """The text of bytes that stop being UTF-8 at `at`, unless they look like another encoding."""
    for line in content.splitlines():
        if not line.isascii() and "Ã" in line.decode("latin-1") and _is_utf8(line):
            raise _undecodable(content, at, source, "this is not UTF-8, though other lines are")
    try:
        text = content.decode("cp1252")
    except UnicodeDecodeError as error:
        problem = "this is neither UTF-8 nor Windows-1252 text"
        raise _undecodable(content, error.start, source, problem) from None
    # The pattern is slow on millions of digits, so it sees only the accents and their neighbours.
    for accent in re.finditer("[^\0-\x7f]+", text):
        start = max(accent.start() - 1, 0)
        if _GARBLED.search(text[start : accent.end() + 1]):
            word = re.split(r"[,;\t\r\n]", text[max(start - 20, 0) : accent.start()])[-1]
            word += re.split(r"[,;\t\r\n]", text[accent.start() : accent.start() + 20])[0]
            problem = f"this is not UTF-8, and in Windows-1252 it would read {word!r}"
            raise _undecodable(content, accent.start(), source, problem)
    return text


def _undecodable(content: bytes, at: int, source: str, problem: str) -> DataError:
    line = content.count(b"\n", 0, at) + 1
    return DataError(
        f"{source}, line {line}: {problem}. Save it as UTF-8, or give a table's `encoding`, such "
        "as cp1251 or mac-roman: --encoding on the command line, "
        '{ file = "...", encoding = "..." } in TOML.'
    )


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeError:
        return False
    return True
