"""The cells of Excel and OpenDocument workbooks.

Calamine reads the values. It shows an error such as #REF!, or a formula that was never computed,
as an empty cell, which a SAM would take for zero: those cells are looked for separately.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import python_calamine as calamine

from .._errors import DataError, suggest
from .text import MEGABYTE

MOST_CELLS, MOST_ROWS = 40_000_000, 6_000_000
LARGEST_UNPACKED = 1024 * MEGABYTE
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Rows = list[list[Any]]
Faults = Iterator[tuple[int, int, str]]

_UNCOMPUTED = "#formula that was never computed: open the workbook and save it"
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_SUSPECT = re.compile(rb"t=[\"']e[\"']|<(?:\w+:)?f[ >]")


def read_sheets(content: bytes, source: str, sheet: str | None) -> dict[str, Rows]:
    """The named sheet, or else every visible one."""
    try:
        archive = ZipFile(io.BytesIO(content)) if content.startswith(ZIP) else None
        if archive and sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            raise DataError(f"{source} is too large once unpacked. Save the table on its own.")
        is_ods = archive is not None and "content.xml" in archive.namelist()
        book = calamine.load_workbook(io.BytesIO(content))
        sheets = {}
        for name in _chosen(book, source, sheet):
            if archive is None:
                faults = list(_xls_faults(content, name, source))
            elif is_ods:
                faults = list(_ods_faults(archive, name))
            else:
                faults = list(_xlsx_faults(archive, name, source))
            found = book.get_sheet_by_name(name)
            if found.end:
                require_modest(found.end[0] + 1, found.end[1] + 1, f"{source}, sheet {name!r}")
            sheets[name] = rows = found.to_python(skip_empty_area=False)
            for row, column, text in faults:
                _put(rows, row, column, text)
        return sheets
    except calamine.PasswordError:
        raise DataError(f"{source} has a password. Save a copy without one.") from None
    except (
        calamine.CalamineError,
        BadZipFile,
        ElementTree.ParseError,
        KeyError,
    ) as error:
        # Calamine has a limit of its own on a sheet's size, which it may report as a wrong format.
        raise DataError(
            f"{source} is damaged, is no workbook, or is too large ({error}). Delete stray cells "
            "far from the table, and save it again as xlsx or CSV."
        ) from None


def require_modest(height: int, width: int, source: str) -> None:
    if height > MOST_ROWS:
        raise DataError(
            f"{source} is too large: {height:,} rows, where the limit is {MOST_ROWS:,}. Check that "
            "it is the right file, and leave out the rows whose value is zero."
        )
    if height * width > MOST_CELLS:
        raise DataError(
            f"{source} is too large: {height:,} rows by {width:,} columns, where the limit is "
            f"{MOST_CELLS:,} cells. Delete stray cells far from the table, or list only the "
            "cells that are not zero, one a row."
        )


def _chosen(book: calamine.CalamineWorkbook, source: str, sheet: str | None) -> list[str]:
    sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    if sheet is None:
        return [each.name for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible]
    names = [each.name for each in sheets]
    alike = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    if not alike:
        raise DataError(f"{source} has no sheet {sheet!r}. {suggest(sheet, names)}")
    return [sheet] if sheet in alike else alike[:1]


def _put(rows: Rows, row: int, column: int, text: str) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    if rows[row][column] == "":
        rows[row][column] = text


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))
    return int(reference[len(letters) :]) - 1, column - 1


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), default)


def _xlsx_faults(archive: ZipFile, sheet: str, source: str) -> Faults:
    if "xl/workbook.xml" not in archive.namelist():
        raise DataError(f"{source} is in a format that cannot be checked. Save it as xlsx.")
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    link = {each.get("name"): _attribute(each, "id") for each in sheets}[sheet]
    target = {each.get("Id"): each.get("Target", "") for each in links}[link]
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    # Calamine allocates the whole rectangle, so its size is checked before any value is read.
    if extent := re.search(rb'dimension ref="[A-Z]+\d+:([A-Z]+\d+)"', xml[:4000]):
        row, column = _position(extent[1].decode())
        if (row + 1) * (column + 1) > MOST_CELLS:
            filled = [_position(at.decode()) for at in re.findall(rb'r="([A-Z]+\d+)"[^>/]*>', xml)]
            height, width = (max(axis) + 1 for axis in zip((0, 0), *filled, strict=True))
            require_modest(height, width, f"{source}, sheet {sheet!r}")
    if not _SUSPECT.search(xml):
        return
    for attributes, inside in _CELL.findall(xml):
        if not (_SUSPECT.search(attributes) or _SUSPECT.search(inside)):
            continue
        reference = re.search(rb"\br=[\"']([A-Z]+\d+)", attributes)
        value = re.search(rb"<(?:\w+:)?v>([^<]+)<", inside)
        if re.search(rb"t=[\"']e[\"']", attributes):
            text = value[1].decode() if value else "#ERROR"
        elif value is None and not re.search(rb"t=[\"'](str|inlineStr)", attributes):
            text = _UNCOMPUTED
        else:
            continue
        if reference is None:
            raise DataError(f"{source}, sheet {sheet!r} has a cell with {text}. Correct it.")
        yield *_position(reference[1].decode()), text


def _xls_faults(content: bytes, sheet: str, source: str) -> Faults:
    import xlrd  # type: ignore[import-untyped, unused-ignore]

    try:
        book = xlrd.open_workbook(file_contents=content, on_demand=True, logfile=io.StringIO())
        cells = book.sheet_by_name(sheet)
    except Exception as error:  # xlrd raises whatever a damaged record happens to cause
        raise DataError(f"{source} is damaged ({error}). Save it again as xlsx or CSV.") from None
    for row in range(cells.nrows):
        for column, kind in enumerate(cells.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code[cells.cell_value(row, column)]


def _ods_faults(archive: ZipFile, sheet: str) -> Faults:
    xml = archive.read("content.xml")
    if b"formula=" not in xml and b'"error"' not in xml:
        return
    tables = ElementTree.fromstring(xml).iterfind(".//{*}table")
    row = 0
    for line in {_attribute(each, "name"): each for each in tables}[sheet].iterfind(
        ".//{*}table-row"
    ):
        column = 0
        for cell in line:
            shown = "".join(cell.itertext())
            kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
            if "error" in kinds or (_attribute(cell, "formula") and shown.startswith("#")):
                yield row, column, shown or "#ERROR"
            elif _attribute(cell, "formula") and not kinds and not len(cell):
                yield row, column, _UNCOMPUTED
            column += int(_attribute(cell, "number-columns-repeated", "1"))
        row += int(_attribute(line, "number-rows-repeated", "1"))
