"""The error cells of Excel's binary workbooks (.xlsb), which calamine gives as empty ones."""

import io
import struct
from collections.abc import Iterator

import xlrd

_ROW, _ERROR, _FORMULA_ERROR, _SHEET = 0, 3, 11, 156  # kinds of record, in Microsoft's [MS-XLSB]


def errors_in(sheet: bytes) -> dict[tuple[int, int], str]:
    """A sheet's errors, by row and column from 0."""
    errors, row = {}, 0
    for kind, content in _records(sheet):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", content)
        elif kind in (_ERROR, _FORMULA_ERROR):
            column, _style, code = struct.unpack_from("<IIB", content)
            errors[row, column] = xlrd.error_text_from_code.get(code, "an error")
    return errors


def sheet_links(workbook: bytes) -> dict[str, str]:
    """By each sheet's name, the id of the link that leads to its file."""
    links = {}
    for kind, content in _records(workbook):
        if kind == _SHEET:
            fields = io.BytesIO(content[8:])
            link, name = _text(fields), _text(fields)
            links[name] = link
    return links


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    file = io.BytesIO(data)
    while file.tell() < len(data):
        kind, size = _number(file), _number(file)
        yield kind, file.read(size)


def _number(file: io.BytesIO) -> int:
    """Seven bits a byte, the lowest first; the eighth says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        (byte,) = file.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _text(file: io.BytesIO) -> str:
    return file.read(2 * int.from_bytes(file.read(4), "little")).decode("utf-16-le")
