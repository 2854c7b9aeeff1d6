"""From a grid of cells to named fields, steered by a table's declared layout."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from filiera.core.errors import InputError, listed
from filiera.core.names import fold
from filiera.reading import unused
from filiera.reading.absence import NoFigures
from filiera.reading.grids import Grid
from filiera.reading.numbers import STORED
from filiera_schemas.study.table import Table

_SEARCHED_ROWS = 60


def fields_of(
    grid: Grid,
    table: Table,
    required: Sequence[str],
    optional: Sequence[str],
    figures: Sequence[str],
) -> pd.DataFrame:
    """One text column a field, beside `_row`, `_sheet` and, for a matrix, `_column`."""
    where = table.label + (f", sheet {grid.sheet}" if grid.sheet else "")
    lines = f"{where}, {grid.unit}"
    _check_year(grid, table, where)
    supplied = {*table.constants, *([table.across, *figures[:1]] if table.across else [])}
    sources = {
        field: [dated(name, table) for name in table.columns.get(field, [field])]
        for field in (*required, *optional)
        if field not in supplied
    }
    needed = [names for field, names in sources.items() if field in required]
    needed += [[name] for name in table.where]
    needed = [names for names in needed if not table.blocks.keys() & set(names)]
    last_heading, headings = _headings(grid, table, needed, where)
    body, headings = (
        _with_blocks(_body(grid, table, last_heading), table),
        [*headings, *table.blocks],
    )
    columns = {field: _columns(names, headings, where) for field, names in sources.items()}
    filters = {name: _columns([name], headings, where)[0] for name in table.where}
    named = {*filters.values(), *(column for some in columns.values() for column in some)}
    matrix = [i for i, text in enumerate(headings) if table.across and text and i not in named]
    read = {*matrix, *(column for field in figures for column in columns.get(field, []))}

    if not table.header_row:
        labels = [
            some[0] for f, some in columns.items() if some and f in set(required) - {*figures}
        ]
        unused.check_titles(grid.cells[grid.cells.index < last_heading], labels, read, lines)
    body = unused.without_notes(body, bool(figures), table, lines)
    unused.refuse_overflow(body, headings, table, lines)
    body = _filtered(body, filters, table, where)
    if figures and table.others == "refuse":
        picked = bool(table.preset or table.shipped or set(figures) & set(table.columns))
        absent = [field for field, found in columns.items() if not found]
        unused.check_columns(body, headings, named | read, read, picked, absent, lines)

    frame = pd.DataFrame({"_row": body.index.to_numpy(), "_sheet": grid.sheet})
    for field, names in sources.items():
        if names == ["sheet name"]:
            frame[field] = grid.sheet
        elif columns[field]:
            frame[field] = _first_filled(body, columns[field]).array
    if table.across:
        frame = frame.loc[frame.index.repeat(len(matrix))].reset_index(drop=True)
        across = pd.array(np.tile([headings[i] for i in matrix], len(body)), dtype="str")
        frame[table.across] = frame["_column"] = across
        frame[figures[0] if figures else ""] = pd.array(body[matrix].to_numpy().ravel(), "str")
    return frame.assign(**table.constants)


def _body(grid: Grid, table: Table, last_heading: int) -> pd.DataFrame:
    body = grid.cells[grid.cells.index > last_heading]
    if table.last_row:
        body = body[body.index <= table.last_row]
    return body.apply(lambda column: column.str.strip())


def _with_blocks(body: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The lines that head blocks become further columns."""
    if not table.blocks:
        return body
    first, alone = body.iloc[:, 0], (body.iloc[:, 1:] == "").all(axis=1)
    body, heads = body.copy(), np.zeros(len(body), bool)
    for pattern in table.blocks.values():
        opens = (alone & first.str.fullmatch(pattern)).to_numpy() & ~heads
        body[body.shape[1]] = first.where(opens).ffill().fillna("").array
        heads |= opens
    return body[~heads]


def _filtered(
    body: pd.DataFrame, filters: dict[str, int], table: Table, where: str
) -> pd.DataFrame:
    for name, column in filters.items():
        allowed = {fold(dated(value, table)) for value in table.where[name]}
        present = body[column].unique()
        body = body[body[column].isin([text for text in present if fold(text) in allowed])]
        if body.empty:
            raise NoFigures(
                f'{where}: no row has {listed(allowed)} under "{name}", only {listed(present)}.\n'
                "Correct the table's `where` or its `year`."
            )
    return body


def _first_filled(body: pd.DataFrame, columns: list[int]) -> pd.Series:
    filled = body[columns[0]]
    for column in columns[1:]:
        filled = filled.where(filled != "", body[column].array)
    return filled


def dated(text: str, table: Table) -> str:
    return text.replace("{year}", str(table.year))


def _key(heading: str) -> str:
    return fold(heading.replace("_", " "))


def _columns(names: list[str], headings: list[str], where: str) -> list[int]:
    found = []
    for name in names:
        matches = [i for i, heading in enumerate(headings) if _key(heading) == _key(name)]
        if len(matches) > 1:
            raise InputError(f'{where} has two columns "{name}".\nRename or remove one.')
        if not matches and (position := re.fullmatch(r"column (\d+)", name)):
            matches = [int(position[1]) - 1] if 0 < int(position[1]) <= len(headings) else []
        found += matches
    return found


def _headings(
    grid: Grid, table: Table, needed: list[list[str]], where: str
) -> tuple[int, list[str]]:
    """The heading's row number and its text. Titles above it are passed over."""
    top = grid.cells.iloc[: max([_SEARCHED_ROWS, *table.header_row])]
    top = top[~top.index.duplicated()]
    rows = {n: [text.strip().lstrip(STORED) for text in row] for n, *row in top.itertuples()}
    if table.header_row:
        if not set(table.header_row) <= set(rows):
            raise InputError(f"{where} ends before its `header_row`.\nCorrect that number.")
        stacked = zip(*(rows[number] for number in table.header_row))
        rows = {max(table.header_row): [next(filter(None, texts), "") for texts in stacked]}
    rows = {number: row for number, row in rows.items() if any(row)}
    if not rows:
        raise InputError(f"{where} is empty.\nFill it in, or take it out of the study.")

    def lacking(number: int) -> list[list[str]]:
        return [n for n in needed if n != ["sheet name"] and not _columns(n, rows[number], where)]

    best = min(rows, key=lambda n: (len(lacking(n)), sum(map(bool, rows[n])) < 2))
    if missing := lacking(best):
        raise InputError(
            f'{where}, {grid.unit} {best}: there is no column "{missing[0][0]}" among '
            f"{listed(filter(None, rows[best]), 12)}.\n"
            "Rename the heading, or say which column it is with the table's `columns`; if the "
            "headings are in another row, give `header_row`."
        )
    return best, rows[best]


def _check_year(grid: Grid, table: Table, where: str) -> None:
    cell = re.fullmatch(r"([A-Z])(\d+)", table.year_cell or "")
    if cell and table.year:
        column = grid.cells.get(ord(cell[1]) - ord("A"), pd.Series())
        if (found := column.get(int(cell[2]), "").strip()) != str(table.year):
            raise InputError(
                f'{where}, cell {cell[0]}: the year is "{found}", not {table.year}.\n'
                "Choose that year's sheet, or correct `year`."
            )
