"""Spreadsheets as rows of cells. A cell that holds an error says so, and is never empty."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree import ElementTree

import python_calamine
import xlrd

from filiera.core.errors import InputError
from filiera.reading import binary_workbooks, limits
from filiera_schemas.study.table import Table

Sheets = Iterator[tuple[str, list[list[Any]]]]
Choose = Callable[[list[str]], list[str]]

_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>/]*>\s*<(?:\w+:)?([vfi])')
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]*)<")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_ERROR = re.compile(rb'\bt="e"')
_HIDING = re.compile(rb' office:string-value=""| calcext:value-type="error"')
_UNCOMPUTED = "a formula with no stored value"


def zipped_sheets(data: bytes, table: Table, choose: Choose) -> Sheets:
    """Excel's workbooks since 2007, and OpenDocument."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        data = _showing_errors(archive)
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in choose(book.sheet_names):
        where = f"{table.label}, sheet {name}"
        faults = _survey(archive, name, where) if "xl/workbook.xml" in archive.namelist() else {}
        if binary_workbooks.WORKBOOK in archive.namelist():
            faults = binary_workbooks.errors_in(archive, name)
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        limits.cells(last_row + 1, last_column + 1, where)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (row, column), fault in faults.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        yield name, rows


def old_sheets(data: bytes, choose: Choose) -> Sheets:
    """Excel 97 to 2003. calamine rejects Eurostat's exports in this form."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for name in choose(book.sheet_names()):
        rows = book.sheet_by_name(name).get_rows()
        yield name, [[_old_value(cell) for cell in row] for row in rows]


def _old_value(cell: Any) -> Any:
    return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value


def _survey(archive: zipfile.ZipFile, name: str, where: str) -> dict[tuple[int, int], str]:
    """Check a sheet's extent, and find its cells without a value, by row and column from 0.

    calamine lays the whole extent out in memory, and gives such cells as empty ones.
    """
    xml = archive.read(_member(archive, name))
    faults, formulas, held, last_row, last_column = {}, {}, 0, 0, b""
    for cell in _CELL.finditer(xml):
        letters, row = cell[1], int(cell[2])
        held, last_row = held + 1, max(last_row, row)
        if (len(letters), letters) > (len(last_column), last_column):
            last_column = letters
        if _ERROR.search(cell[0]):
            faults[row, letters] = _stored(xml, cell) or "an error"
        elif cell[3] == b"f" and b't="str"' not in cell[0]:
            formulas[row, letters] = _stored(xml, cell)
    corner = f"{where}, which reaches cell {last_column.decode()}{last_row},"
    limits.cells(last_row, _column_number(last_column), corner, held=held)
    # Programs that cannot compute store 0 for every formula, and ask Excel to compute on opening.
    asked = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    never_computed = asked and set(formulas.values()) == {"0"}
    faults |= {at: _UNCOMPUTED for at, value in formulas.items() if never_computed or not value}
    return {
        (row - 1, _column_number(letters) - 1): (
            fault if fault == "#N/A" else f"{fault} in cell {letters.decode()}{row}"
        )
        for (row, letters), fault in faults.items()
    }


def _stored(xml: bytes, cell: re.Match[bytes]) -> str:
    end = _CELL_END.search(xml, cell.start())
    value = _VALUE.search(xml, cell.start(), end.end() if end else len(xml))
    return value[1].decode().strip() if value else ""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))


def _member(archive: zipfile.ZipFile, name: str) -> str:
    """The file in the archive that holds a sheet."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in (sheet for sheet in sheets if sheet.get("name") == name):
        for target in (targets[link] for key, link in sheet.items() if key.endswith("}id")):
            path = "xl/" + target.removeprefix("/").removeprefix("xl/")
            return {member.lower(): member for member in archive.namelist()}[path.lower()]
    raise InputError(f'The workbook does not say where its sheet "{name}" is.\nSave it again.')


def _showing_errors(archive: zipfile.ZipFile) -> bytes:
    """OpenDocument stores an error as an empty value, beside the text that is shown."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for member in archive.namelist():
            mended.writestr(member, _HIDING.sub(b"", archive.read(member)))
    return copy.getvalue()
