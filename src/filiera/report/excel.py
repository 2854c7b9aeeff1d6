"""Tables in a workbook: headed, formatted, frozen, and never cut short."""

import datetime
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

MOST_ROWS = 1_048_000
_HEADER_ROW = 3


class Sheet(NamedTuple):
    name: str
    title: str
    note: str  # such as the unit
    table: pd.DataFrame
    keys: int = 1  # the first columns, which stay in view
    units: pd.DataFrame | None = None  # laid out like the table, if each figure has its own


class Book:
    """The first sheet lists the others and says what each holds."""

    def __init__(self, path: Path, title: str, notes: list[str], banner: str) -> None:
        self._book = xlsxwriter.Workbook(path, {"constant_memory": True})
        # A fixed date, so that the same results give the same file.
        self._book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1)})
        self._banner, self._names = banner, {"about", "history"}
        style = self._book.add_format
        self._title = style({"bold": True, "font_size": 13})
        self._heading = style(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E3ECF3", "bottom": 1}
        )
        self._numbers = {d: style({"num_format": f"#,##0.{'0' * d}".rstrip(".")}) for d in range(4)}
        self._wrapped = style({"text_wrap": True, "valign": "top"})
        self._about = self._book.add_worksheet("About")
        self._about.set_column(0, 0, 32)
        self._about.set_column(1, 1, 110)
        self._about.write_string(0, 0, title, self._title)
        self._line = 1
        for note in filter(None, [banner, *notes]):
            self._explain("", note)

    def _explain(self, label: str, text: str) -> None:
        self._line += 1
        self._about.write_string(self._line, 0, label, self._wrapped)
        self._about.write_string(self._line, 1, text, self._wrapped)

    def _sheet_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\']", " ", wanted).strip()[:26] or "Sheet"
        names = (stem if n == 1 else f"{stem} {n}" for n in range(1, 10_000))
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name

    def _with_unit(self, value: float, unit: str) -> xlsxwriter.format.Format:
        decimals = "0" * _decimals(pd.Series([value], dtype=float))
        pattern = f"#,##0.{decimals}".rstrip(".") + ' "{}"'.format(unit.replace('"', ""))
        return self._book.add_format({"num_format": pattern})

    def add(self, sheet: Sheet) -> None:
        """A long table continues on further sheets."""
        for start in range(0, max(len(sheet.table), 1), MOST_ROWS):
            page = self._book.add_worksheet(self._sheet_name(sheet.name))
            continued = " (continued)" if start else ""
            self._explain(page.name, f"{sheet.title}{continued}. {sheet.note}")
            page.write_string(0, 0, sheet.title, self._title)
            page.write_string(1, 0, f"{sheet.note} {self._banner}".strip())
            rows = slice(start, start + MOST_ROWS)
            table = sheet.table.iloc[rows]
            self._write_table(page, table, None if sheet.units is None else sheet.units.iloc[rows])
            page.freeze_panes(_HEADER_ROW + 1, sheet.keys)
            page.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table), table.shape[1] - 1)

    def _write_table(
        self, page: Worksheet, table: pd.DataFrame, units: pd.DataFrame | None
    ) -> None:
        formats = []
        for index, (heading, column) in enumerate(table.items()):
            numeric = column.dtype.kind in "fiu"
            formats.append(self._numbers[_decimals(column)] if numeric else None)
            longest = 11 if numeric or column.empty else column.astype("str").str.len().max()
            if numeric and units is not None:
                longest += units.iloc[:, index].str.len().max()
            width = max(longest, *map(len, str(heading).split()), 7) + 3
            page.set_column(index, index, min(width, 50))
            page.write_string(_HEADER_ROW, index, str(heading), self._heading)
        page.set_row(_HEADER_ROW, 48)
        for row, cells in enumerate(table.itertuples(index=False)):
            for index, (cell, style) in enumerate(zip(cells, formats)):
                if cell == cell and style:  # NaN is unequal to itself, and leaves the cell empty
                    if units is not None:
                        style = self._with_unit(cell, str(units.iat[row, index]))
                    page.write_number(_HEADER_ROW + 1 + row, index, cell, style)
                elif cell == cell:
                    page.write_string(_HEADER_ROW + 1 + row, index, str(cell))

    def close(self) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from None


def _decimals(column: pd.Series) -> int:
    typical = column[column != 0].abs().median()
    if column.dtype.kind != "f" or not np.isfinite(typical):
        return 0
    return int(np.clip(2 - np.floor(np.log10(typical)), 0, 3))
