"""Tables in a workbook: headed, formatted, frozen, and never cut short."""

import datetime
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from filiera.core.arrays import Array

MOST_ROWS = 1_048_000
_HEADER_ROW = 3
_ABOUT_WIDTH = 110  # characters
_LONGEST_NAME = 31  # of a sheet, in Excel
_PAGE_WIDTH = 250  # characters that can still be read across a printed page
_NOTE_WIDTH = 120  # characters
_LONGEST_TEXT = 45  # characters on one line of a cell
_MOST_DECIMALS = 3
_HEADING = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E3ECF3", "bottom": 1}
_BETWEEN_HEADINGS = {"left": 2, "left_color": "white"}
_A4 = 9  # Excel's number for that paper


class Sheet(NamedTuple):
    name: str
    title: str
    note: str  # such as the unit
    table: pd.DataFrame
    keys: int = 1  # the first columns, which stay in view
    units: pd.DataFrame | None = None  # laid out like the table, if each figure has its own
    basis: str = "Modelled."  # it begins the note
    decimals: int = _MOST_DECIMALS  # at most


class Book:
    """The first sheet lists the others and says what each holds."""

    def __init__(self, path: Path, title: str, notes: list[str], banner: str) -> None:
        self._book = xlsxwriter.Workbook(path, {"constant_memory": True})
        # A fixed date, so that the same results give the same file.
        self._book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1)})
        self._banner, self._names = banner, {"about", "history"}
        self._styles: dict[str, Format] = {}
        self._cell_names: set[str] = set()
        style = self._book.add_format
        self._title = style({"bold": True, "font_size": 13})
        self._text = style({"indent": 1})  # so that it does not touch a figure before it
        self._long_text = style({"indent": 1, "text_wrap": True})
        self._wrapped = style({"text_wrap": True, "valign": "top"})
        self._about = self._book.add_worksheet("About")
        _print_across(self._about, pages=1)
        self._about.set_column(0, 0, 32)
        self._about.set_column(1, 1, _ABOUT_WIDTH)
        self._about.write_string(0, 0, title, self._title)
        self._line = 1
        for note in filter(None, [banner, *notes]):
            self._explain("", note)

    def _explain(self, label: str, text: str) -> None:
        self._line += 1
        # Left to itself, LibreOffice may give a text one line too few.
        self._about.set_row(self._line, 15 * (1 + len(text) // _ABOUT_WIDTH))
        self._about.write_string(self._line, 0, label, self._wrapped)
        self._about.write_string(self._line, 1, text, self._wrapped)

    def _list(self, sheet_name: str, text: str) -> None:
        self._explain(sheet_name, text)
        link = self.style(font_color="#005A8C", underline=1, valign="top")
        self._about.write_url(self._line, 0, f"internal:'{sheet_name}'!A1", link, sheet_name)

    def warn(self, warnings: Sequence[str]) -> None:
        """On the first sheet, below the sheets that it lists so far."""
        self._line += 1
        for warning in warnings:
            self._explain("Warning", f"{warning.removesuffix('.')}.")

    def _sheet_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\']", " ", wanted).strip()[:_LONGEST_NAME] or "Sheet"
        names = (stem if n == 1 else f"{stem[: _LONGEST_NAME - 5]} {n}" for n in range(1, 10_000))
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name

    def _with_unit(self, value: float, unit: str) -> Format:
        decimals = "0" * int(_for_three_digits(np.array(value))) if value % 1 else ""
        pattern = f"#,##0.{decimals}".rstrip(".") + ' "{}"'.format(unit.replace('"', ""))
        return self._book.add_format({"num_format": pattern})

    def style(self, **properties: Any) -> Format:
        if (key := repr(properties)) not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def figures(self, decimals: int, *, dash: bool = False, **properties: Any) -> Format:
        """With `dash`, zero is shown as one."""
        pattern = f"#,##0.{'0' * decimals}".rstrip(".")
        return self.style(num_format=f'{pattern};-{pattern};"–"' if dash else pattern, **properties)

    def named(self, wanted: str, cells: str) -> str:
        """Gives some cells a name for formulas, with a number if it is taken."""
        names = (wanted if n == 1 else f"{wanted}_{n}" for n in range(1, 10_000))
        name = next(name for name in names if name not in self._cell_names)
        self._cell_names.add(name)
        self._book.define_name(name, cells)
        return name

    def page(
        self, name: str, title: str, note: str, widths: Sequence[float], continued: bool = False
    ) -> Worksheet:
        """A new sheet with its title and note, which the first sheet lists. `widths` are those of
        its columns, in characters."""
        page = self._book.add_worksheet(self._sheet_name(name))
        self._list(page.name, f"{title}{' (continued)' * continued}")
        for index, width in enumerate(widths):
            page.set_column(index, index, width)
        _print_across(page, pages=int(np.ceil(sum(widths) / _PAGE_WIDTH)))
        page.write_string(0, 0, title, self._title)
        note = f"{note} {self._banner}".strip()
        last = min(int(np.searchsorted(np.cumsum(widths), _NOTE_WIDTH)), len(widths) - 1)
        page.set_row(1, 15 * (1 + len(textwrap.wrap(note, int(sum(widths[: last + 1]))))))
        if last:
            page.merge_range(1, 0, 1, last, "", self._wrapped)
        page.write_string(1, 0, note, self._wrapped)
        return page

    def add(self, sheet: Sheet) -> None:
        """A long table continues on further sheets."""
        note, widths = f"{sheet.basis} {sheet.note}".strip(), list(_widths(sheet))
        for start in range(0, max(len(sheet.table), 1), MOST_ROWS):
            page = self.page(sheet.name, sheet.title, note, widths, continued=bool(start))
            rows = slice(start, start + MOST_ROWS)
            table = sheet.table.iloc[rows]
            lines = max(len(textwrap.wrap(str(h), int(w) - 2)) for h, w in zip(table, widths))
            page.set_row(_HEADER_ROW, 15 * (lines + 1))  # with room for the filter's buttons
            units = None if sheet.units is None else sheet.units.iloc[rows]
            self._write_table(page, table, units, sheet.decimals)
            page.freeze_panes(_HEADER_ROW + 1, sheet.keys)
            page.repeat_rows(_HEADER_ROW)  # repeated columns make LibreOffice very slow to open
            page.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table), table.shape[1] - 1)

    def _write_table(
        self, page: Worksheet, table: pd.DataFrame, units: pd.DataFrame | None, decimals: int
    ) -> None:
        formats = []
        for index, (heading, column) in enumerate(table.items()):
            numeric = column.dtype.kind in "fiu"
            formats.append(self._formats(column, decimals, "Unit" in table) if numeric else None)
            aligned = {"align": "right"} if numeric else {"align": "left", "indent": 1}
            style = self.style(**_HEADING, **_BETWEEN_HEADINGS, **aligned)
            page.write_string(_HEADER_ROW, index, str(heading), style)
        for row, cells in enumerate(table.itertuples(index=False)):
            lines = 1
            for index, (cell, styles) in enumerate(zip(cells, formats)):
                if cell == cell and styles:  # NaN is unequal to itself, and leaves the cell empty
                    style = styles[row]
                    if units is not None:
                        style = self._with_unit(cell, str(units.iat[row, index]))
                    page.write_number(_HEADER_ROW + 1 + row, index, cell, style)
                elif cell == cell:
                    text, style = str(cell), self._text
                    if len(text) > _LONGEST_TEXT:  # LibreOffice would not make room by itself
                        lines = max(lines, len(textwrap.wrap(text, _LONGEST_TEXT)))
                        page.set_row(_HEADER_ROW + 1 + row, 15 * lines)
                        style = self._long_text
                    page.write_string(_HEADER_ROW + 1 + row, index, text, style)

    def _formats(self, column: pd.Series, most: int, mixed_units: bool) -> list[Format]:
        """One for each figure. A large one has no decimals, but keeps in line with the rest."""
        if str(column.name).lower().endswith((" lon", " lat")):
            return [self.figures(_MOST_DECIMALS)] * len(column)
        most = most if mixed_units else min(most, decimals_for(column))
        decimals = np.minimum(_for_three_digits(column.to_numpy(float)), most)
        longest = decimals.max(initial=0)
        styles = [self.style(num_format=_padded(count, longest)) for count in range(longest + 1)]
        return [styles[count] for count in decimals]

    def close(self) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from None


def _padded(decimals: int, longest: int) -> str:
    """A number format. In it, an underscore leaves a gap as wide as the next character."""
    if not decimals:
        return "#,##0" + "_." * bool(longest) + "_0" * longest
    return "#,##0." + "0" * decimals + "_0" * (longest - decimals)


def _widths(sheet: Sheet) -> Iterator[float]:
    """Of each column, in characters. A figure that does not fit would be shown as ###."""
    for index, (heading, column) in enumerate(sheet.table.items()):
        if column.dtype.kind in "fiu":
            decimals = _MOST_DECIMALS if "Unit" in sheet.table else decimals_for(column)
            longest = len(f"-{column.abs().max():,.{min(decimals, sheet.decimals)}f}")
            if sheet.units is not None:
                longest += sheet.units.iloc[:, index].str.len().max()
        else:
            longest = column.fillna("").astype("str").str.len().max() if len(column) else 0
            longest = min(longest, _LONGEST_TEXT)
        yield max(longest, *map(len, str(heading).split()), 9) + 4


def _print_across(page: Worksheet, pages: int) -> None:
    page.set_paper(_A4)
    page.set_landscape()
    page.set_margins(left=0.4, right=0.4)
    page.fit_to_pages(pages, 0)
    page.set_footer("&C&A, page &P")


def decimals_for(column: pd.Series) -> int:
    typical = column[column != 0].abs().median()
    return int(_for_three_digits(np.array(typical))) if column.dtype.kind == "f" else 0


def _for_three_digits(values: Array) -> Array:
    """The decimals that each figure needs. Zero needs none."""
    with np.errstate(divide="ignore"):
        decimals = 2 - np.floor(np.log10(np.abs(values)))
    return np.nan_to_num(decimals, posinf=0).clip(0, _MOST_DECIMALS).astype(int)
