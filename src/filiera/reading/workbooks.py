"""Spreadsheets as rows of cells. A cell that holds an error says so, and is never empty.

calamine reads the values, but its Python interface gives an error such as #REF! as an empty cell,
which `missing: zero` would turn into a figure. So each format's errors are looked up beside it.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any
from xml.etree import ElementTree

import python_calamine
import xlrd
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from filiera.reading import binary_workbooks, limits
from filiera_schemas.study.table import Table

Sheets = Iterator[tuple[str, list[list[Any]]]]
Choose = Callable[[list[str]], list[str]]
Position = tuple[int, int]  # row and column, from 0

_XLSX, _XLSB, _ODS = "xl/workbook.xml", "xl/workbook.bin", "content.xml"  # each format's own member
_UNCOMPUTED = "a formula with no stored value"


def zipped_sheets(archive: zipfile.ZipFile, data: bytes, table: Table, choose: Choose) -> Sheets:
    """Excel's workbooks since 2007, and OpenDocument."""
    if _ODS in archive.namelist():
        data = _ods_with_visible_errors(archive)
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in choose(book.sheet_names):
        where, errors = f"{table.label}, sheet {name}", {}
        if _XLSX in archive.namelist():
            errors = _xlsx_errors(archive, name, where, pinned=bool(table.public))
        elif _XLSB in archive.namelist():
            link = binary_workbooks.sheet_links(archive.read(_XLSB))[name]
            errors = binary_workbooks.errors_in(archive.read(_sheet_member(archive, _XLSB, link)))
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        limits.cells(last_row + 1, last_column + 1, where)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (row, column), error in errors.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            cell = xl_rowcol_to_cell(row, column)
            # #N/A is left as it is, to be read as a figure that is not available.
            rows[row][column] = error if error == "#N/A" else f"{error} in cell {cell}"
        yield name, rows


def xls_sheets(data: bytes, choose: Choose) -> Sheets:
    """Excel 97 to 2003. calamine rejects Eurostat's exports in this form."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for name in choose(book.sheet_names()):
        rows = book.sheet_by_name(name).get_rows()
        yield name, [[_xls_value(cell) for cell in row] for row in rows]


def _xls_value(cell: Any) -> Any:
    return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value


def _xlsx_errors(
    archive: zipfile.ZipFile, name: str, where: str, pinned: bool
) -> dict[Position, str]:
    """A sheet's errors and uncomputed formulas. Its extent is checked on the way, before calamine
    lays all of it out in memory. The walk is slow, and a pinned file needs it only for errors."""
    workbook = archive.read(_XLSX)
    sheets = ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet")
    sheet = {sheet.get("name"): sheet for sheet in sheets}[name]
    (link,) = (value for key, value in sheet.items() if key.endswith("}id"))
    member = _sheet_member(archive, _XLSX, link)
    if pinned and b't="e"' not in archive.read(member):
        return {}
    errors, formulas, held, last_row, last_column = {}, {}, 0, 0, 0
    with archive.open(member) as file:
        for (row, column), kind, content in _xlsx_cells(file):
            held, last_row, last_column = held + 1, max(last_row, row), max(last_column, column)
            if kind == "e":
                errors[row, column] = content.get("v") or "an error"
            elif "f" in content and kind != "str":  # a formula's text may well be empty
                formulas[row, column] = content.get("v")
    corner = f"{where}, which reaches cell {xl_rowcol_to_cell(last_row, last_column)},"
    limits.cells(last_row + 1, last_column + 1, corner, held=held)
    # Programs that cannot compute store 0 for every formula, and ask Excel to compute on opening.
    never_computed = b'fullCalcOnLoad="1"' in workbook and set(formulas.values()) == {"0"}
    uncomputed = [at for at, value in formulas.items() if never_computed or not value]
    return errors | dict.fromkeys(uncomputed, _UNCOMPUTED)


def _xlsx_cells(sheet: IO[bytes]) -> Iterator[tuple[Position, str | None, dict[str, str]]]:
    """Each filled cell's position, its type, and its value `v` and formula `f` if it has them.

    A row or a cell that does not give its position follows the one before.
    """
    row = -1
    for _, element in ElementTree.iterparse(sheet):
        if _tag(element) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                reference = cell.get("r")
                row, column = xl_cell_to_rowcol(reference) if reference else (row, column + 1)
                if content := {_tag(part): (part.text or "").strip() for part in cell}:
                    yield (row, column), cell.get("t"), content
            element.clear()


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _sheet_member(archive: zipfile.ZipFile, workbook: str, link: str) -> str:
    """The file in the archive that one of the workbook's links leads to."""
    links = ElementTree.fromstring(archive.read(workbook.replace("xl/", "xl/_rels/") + ".rels"))
    target = {one.get("Id"): one.get("Target", "") for one in links}[link]
    path = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return {member.lower(): member for member in archive.namelist()}[path.lower()]


def _ods_with_visible_errors(archive: zipfile.ZipFile) -> bytes:
    """OpenDocument stores an error as an empty value, beside the text that is shown. Without that
    value, calamine reads the text."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for member in archive.namelist():
            content = archive.read(member).replace(b' office:string-value=""', b"")
            mended.writestr(member, content.replace(b' calcext:value-type="error"', b""))
    return copy.getvalue()
