"""What a layout leaves out: titles, notes and columns.

The rule for every input: a figure is used, or is left out by something that the table declares,
or is proved to be a total (`totals.py`) or a second listing (`repeats.py`). Any other figure is
refused. It is only named in a warning if it belongs to no field, as in a note or another column.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.errors import InputError, listed
from filiera.reading.numbers import STORED, is_figure
from filiera.reading.shapes import DRAWN
from filiera_schemas.study.table import Table

_CAPTION = re.compile(r"(sources?|notes?|font[ei]|nota|bron|quelle)\s*:", re.I)
_MARK = re.compile(r"[*#©]+ |\(\w\) ")
_YEAR = re.compile(r"(19|20)\d\d\.?")


def _warn(where: str, problem: str, cure: str) -> None:
    ledger.state(f"{where}: {problem} {cure}".replace(STORED, ""), warning=True)


def check_titles(
    above: pd.DataFrame, labels: Collection[int], figures: Collection[int], where: str
) -> None:
    """Rows above the headings are titles, unless they are filled in as data is."""
    for number, row in above.iterrows():
        texts = [text.strip() for text in row]
        amounts = [texts[i] for i in figures if not _YEAR.fullmatch(texts[i])]
        if any(map(is_figure, amounts)) and all(texts[i] for i in labels):
            row = listed((text.lstrip(STORED) for text in texts if text), 4)
            raise InputError(
                f"{where} {number}: this row ({row}) has figures, but lies above the headings.\n"
                "Move it below them or, if it is a title, give the table its `header_row`."
            )


def without_notes(body: pd.DataFrame, has_figures: bool, table: Table, where: str) -> pd.DataFrame:
    """Leave out empty rows, and the lines of prose below the data."""
    body = body[(body != "").any(axis=1)]
    end = len(body)
    for row in range(len(body) - 1, 0, -1):
        first, *rest = (text for text in body.iloc[row] if text)
        set_apart = body.index[row] > body.index[row - 1] + 1
        captioned, marked = _CAPTION.match(first), _MARK.match(first)
        # An unquoted comma cuts a note into cells, of which one may be a year.
        dated = bool(captioned or set_apart)
        figures = [
            text for text in rest if is_figure(text) and not (dated and _YEAR.fullmatch(text))
        ]
        if marked:
            like_data = figures or (rest and not has_figures and not set_apart)
        else:
            like_data = rest or body.shape[1] < 2 or " " not in first
        if like_data and not captioned:
            break
        if figures:
            _warn(
                f"{where} {body.index[row]}",
                f'"{first}" is taken for a note, and its figure {figures[0]} is not read.',
                "If that is right, give the table its `last_row`.",
            )
        # A lone cell might be a row whose figures were forgotten, unless it looks like a note.
        if captioned or marked or set_apart or first.endswith(".") or first.count(" ") > 6:
            end = row
    ledger.record(f"{table.label}: notes below the table passed over", np.ones(len(body) - end))
    return body.iloc[:end]


def refuse_overflow(body: pd.DataFrame, headings: list[str], table: Table, where: str) -> None:
    """A cell past the last heading is the mark of an unquoted comma, as in 1,5."""
    width = max(i for i, heading in enumerate(headings) if heading) + 1
    overflowing = (body.iloc[:, width:] != "").any(axis=1)
    if overflowing.any() and not table.header_row:
        raise InputError(
            f"{where} {overflowing.idxmax()}: this row has more cells than there are headings.\n"
            "Give every column of figures a heading of its own, or in a text file quote any cell "
            "that holds the separator. To leave the rest out, give `header_row` and "
            "`others: ignore`."
        )


def check_columns(
    body: pd.DataFrame,
    headings: list[str],
    used: Collection[int],
    figures: Collection[int],
    picked: bool,
    absent: Collection[str],
    where: str,
) -> None:
    """Columns of figures that no field takes. `figures` are the columns whose figures are read,
    and `picked` says that the table names them, and so leaves the other headings out. `absent`
    are the optional fields that have no column."""
    last = max(i for i, heading in enumerate(headings) if heading)
    for column, heading in enumerate(headings):
        beside = max((i for i in range(column + 1) if headings[i]), default=-1)
        if column in used or heading in DRAWN or picked and (heading or beside not in figures):
            continue
        cells = body[column][body[column] != ""]
        distinct = cells.drop_duplicates()
        found = distinct[distinct.map(is_figure).astype(bool)]
        if found.empty or (heading and 2 * len(found) <= len(distinct)):
            continue
        if (heading or not any(headings[:column])) and _is_index_or_year(cells, not heading):
            continue
        place, figure = f"{where} {found.index[0]}", found.iloc[0].lstrip(STORED)
        if not heading and beside in figures and column < last:
            raise InputError(
                f"{place}: the figure {figure} in column {column + 1} has no heading.\n"
                f'If "{headings[beside]}" is merged over two columns, give each a heading of its '
                "own. To leave the column out, give the table `others: ignore`."
            )
        if meant := get_close_matches(heading.lower(), absent, n=1, cutoff=0.75):
            raise InputError(
                f'{place}: column "{heading}" holds figures that would not be read.\n'
                f'If it is "{meant[0]}", rename it or say so with the table\'s `columns`. To leave '
                "it out, give the table `others: ignore`."
            )
        name = f'"{heading}"' if heading else f"{column + 1}, which has no heading,"
        _warn(
            place,
            f"column {name} holds figures, such as {figure}, that are not read.",
            "Correct its heading or, if that is right, give the table `others: ignore`.",
        )


def _is_index_or_year(cells: pd.Series, leading: bool) -> bool:
    if cells.nunique() == 1 and _YEAR.fullmatch(cells.iloc[0]):
        return True
    if leading:  # as pandas and R number the rows that they save
        return bool(cells.is_unique and cells.str.isdigit().all())
    counted = (pd.RangeIndex(first, first + len(cells)).astype("str") for first in (0, 1))
    return any((cells.to_numpy() == numbers).all() for numbers in counted)
