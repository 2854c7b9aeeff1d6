"""Tables in a workbook: headed, formatted, frozen, and never cut short."""

import datetime
import re
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

MOST_ROWS = 1_048_000
_HEADER_ROW = 3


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

    def add(
        self,
        name: str,
        title: str,
        unit: str,
        frame: pd.DataFrame,
        keys: int = 1,
        units: pd.DataFrame | None = None,
    ) -> None:
        """A long table continues on further sheets. The first `keys` columns stay in view.

        `units` is laid out like the frame, for figures that each show a unit of their own.
        """
        for start in range(0, max(len(frame), 1), MOST_ROWS):
            sheet = self._book.add_worksheet(self._sheet_name(name))
            self._explain(sheet.name, title + (" (continued)" if start else "") + f". {unit}")
            sheet.write_string(0, 0, title, self._title)
            sheet.write_string(1, 0, f"{unit} {self._banner}".strip())
            part = frame.iloc[start : start + MOST_ROWS]
            formats = []
            for index, (heading, column) in enumerate(part.items()):
                text = str(heading)
                numeric = column.dtype.kind in "fiu"
                formats.append(self._numbers[_decimals(column)] if numeric else None)
                longest = 11 if numeric or column.empty else column.astype("str").str.len().max()
                if numeric and units is not None:
                    longest += units.iloc[:, index].str.len().max()
                sheet.set_column(
                    index, index, min(max(longest, *map(len, text.split() or [""]), 7) + 3, 50)
                )
                sheet.write_string(_HEADER_ROW, index, text, self._heading)
            sheet.set_row(_HEADER_ROW, 48)
            for row, cells in enumerate(part.itertuples(index=False), _HEADER_ROW + 1):
                for index, (cell, number) in enumerate(zip(cells, formats)):
                    if cell == cell and number:
                        if units is not None:
                            own = str(units.iat[start + row - _HEADER_ROW - 1, index])
                            number = self._with_unit(cell, own)
                        sheet.write_number(row, index, cell, number)
                    elif cell == cell:
                        sheet.write_string(row, index, str(cell))
            sheet.freeze_panes(_HEADER_ROW + 1, keys)
            sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(part), part.shape[1] - 1)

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
