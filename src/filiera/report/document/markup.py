"""What python-docx does slowly or not at all: long tables, repeated headings and page numbers."""

import re
from xml.sax.saxutils import escape

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm, Length
from docx.text.paragraph import Paragraph

from filiera.report.brief.parts import Column, Table
from filiera.report.brief.words import number, signed, with_unit

TABLE_STYLE = "Light List Accent 1"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MINUS = re.compile(r"(?<=[ (])-(?=\d)|^-(?=\d)")
_FORMS = {"change": signed, "amount": number, "whole": "{:,.0f}".format}
_STYLES = ("Cell", "Figure")  # of names, and of figures
_WIDEST_NAMES_CM = 6.5
_KEPT_TOGETHER = 12  # rows
_KEPT_AT_AN_END = 3  # rows of a longer table


def printable(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def with_minus_signs(text: str) -> str:
    """True ones, since a line may break after a hyphen."""
    return _MINUS.sub("−", text)


def add_paragraph(document: Document, text: str, style: str) -> None:
    paragraph = document.add_paragraph(with_minus_signs(printable(text)))
    paragraph._p.style = style.replace(" ", "")  # its id: looking that up is slow


def add_table(document: Document, table: Table, width: Length) -> None:
    grid = document.add_table(0, 1 + len(table.columns), TABLE_STYLE)
    grid.autofit = False
    letters = max([*map(len, table.names), 1.2 * len(table.heading)])  # the heading is bold
    for_names = Cm(min(1 + 0.16 * letters, _WIDEST_NAMES_CM))
    each = min(Cm(4.5), (width - for_names) // len(table.columns))
    # Names may take two lines, but a word of a heading must not be broken.
    each = max(each, min(Cm(2.3), width // (len(table.columns) + 1)))
    for index, column in enumerate(grid.columns):
        column.width = Length(each if index else width - each * len(table.columns))
    headings = [table.heading, *(with_unit(one.heading, one.unit) for one in table.columns)]
    count, rows = len(table.names), [_row(headings, heading=True, with_next=True)]
    for place, cells in enumerate(zip(table.names, *map(_cells, table.columns)), 1):
        at_an_end = place < _KEPT_AT_AN_END or place > count - _KEPT_AT_AN_END
        rows.append(
            _row(list(cells), heading=False, with_next=count <= _KEPT_TOGETHER or at_an_end)
        )
    grid._tbl.extend(parse_xml(f"<w:tbl {nsdecls('w')}>{''.join(rows)}</w:tbl>"))


def _cells(column: Column) -> list[str]:
    return ["" if value is None else _FORMS[column.form](value) for value in column.values]


def _row(texts: list[str], heading: bool, with_next: bool) -> str:
    cells = (
        f'<w:tc><w:p><w:pPr><w:pStyle w:val="{_STYLES[index > 0]}"/>{"<w:keepNext/>" * with_next}'
        f'</w:pPr><w:r><w:rPr><w:b w:val="{int(heading)}"/></w:rPr>'
        f"<w:t>{escape(printable(text))}</w:t></w:r></w:p></w:tc>"
        for index, text in enumerate(texts)
    )
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * heading}</w:trPr>{''.join(cells)}</w:tr>"
    )


def add_page_number(paragraph: Paragraph) -> None:
    field = f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))
