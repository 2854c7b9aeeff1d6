"""Cells that a national table leaves out, although its totals show that they are not zero.

Eurostat's replies leave out suppressed cells like empty ones. Where a table withholds a total too,
the other table often has it: use gives each industry's output, and supply each product's.
"""

from dataclasses import replace

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError
from filiera.national.cells import Matrix
from filiera_schemas.study.national import NationalSettings

_OWN_PRODUCT = 100  # how much likelier an industry is to make its own product; an assumption
_ROUNDS = 200
_NOTABLE, _LARGE = 0.001, 0.01  # of the table's published total


def completed_supply(supply: Matrix, use: Matrix, own: Array, settings: NationalSettings) -> Matrix:
    """`own` marks the cells in which an industry makes its own product."""
    rows = supply.known_column("total")
    if settings.use_is != "domestic":
        from_use = use.block.sum(1) - _other_supply(supply, settings)
        rows = np.where(np.isnan(rows) & _withheld(supply).any(1), from_use, rows)
    columns = supply.known_row("total")
    columns = np.where(np.isnan(columns), use.known_row("output"), columns)
    own_products_lack = _row_gaps(supply, rows) @ own
    return _filled(supply, rows, columns, own_products_lack, np.where(own, _OWN_PRODUCT, 1))


def completed_use(use: Matrix, supply: Matrix | None, settings: NationalSettings) -> Matrix:
    rows, columns, output = (
        use.known_column("total"),
        use.known_row("total"),
        use.known_row("output"),
    )
    if supply:
        make = supply.block[:, : supply.industries]
        output = np.where(np.isnan(output), make.sum(0), output)
    if supply and settings.use_is != "domestic":
        final = use.block[:, use.industries :].sum(1)
        from_supply = make.sum(1) + _other_supply(supply, settings) - final
        rows = np.where(np.isnan(rows) & _withheld(use).any(1), from_supply, rows)
    if settings.use_is != "domestic":
        taxes = np.nan_to_num(use.known_row("taxes")) * (settings.use_is == "total")
        columns = np.where(
            np.isnan(columns), output - use.known_row("value_added") - taxes, columns
        )
    return _filled(use, rows, columns, np.nan_to_num(output))


def completed_imports(imports: Matrix, use: Matrix) -> Matrix:
    inputs = np.nansum(use.block[:, : use.industries], 0)
    return _filled(imports, imports.known_column("total"), imports.known_row("total"), inputs)


def _withheld(matrix: Matrix) -> Array:
    return np.isnan(matrix.block[:, : matrix.industries])


def _other_supply(supply: Matrix, settings: NationalSettings) -> Array:
    """By product, what is used besides home output. NaN where that is withheld."""
    names = ["imports", "margins", "taxes"] if settings.use_is == "purchasers" else ["imports"]
    columns = [supply.published_column(name) for name in names]
    return sum((column for column in columns if column is not None), np.zeros(supply.products))


def _row_gaps(matrix: Matrix, totals: Array) -> Array:
    cells = matrix.block[:, : matrix.industries]  # which the column of totals covers
    return _shortfall(totals, np.nansum(cells, 1), matrix.rounding(1))


def _filled(
    matrix: Matrix, rows: Array, columns: Array, sizes: Array, odds: Array | float = 1
) -> Matrix:
    """What a row's total lacks goes to its absent cells in the columns that lack too.

    Columns whose total is unknown share what the others leave, by their `sizes`.
    """
    width = matrix.industries
    block, withheld = matrix.block[:, :width], _withheld(matrix)
    absent = (matrix.given[: matrix.products, :width] == 0) | withheld
    column_gaps = _shortfall(columns, np.nansum(block, 0), matrix.rounding(0)[:width])
    row_gaps = _row_gaps(matrix, rows)
    # Gaps as small as rounding count too, as far as the columns need them.
    small = np.maximum(np.nan_to_num(rows - np.nansum(block, 1)), 0) - row_gaps
    row_gaps += small * np.clip(ratio(column_gaps.sum() - row_gaps.sum(), small.sum()), 0, 1)
    unknown = np.isnan(columns) & (withheld.any(0) | absent.all(0))
    left = max(row_gaps.sum() - column_gaps.sum(), 0)
    column_gaps = column_gaps + left * shares(np.maximum(sizes, 0) * unknown)
    cells = absent * np.outer(row_gaps, column_gaps) * odds
    for _ in range(_ROUNDS):  # totals that disagree are met as nearly as they can be
        cells *= ratio(column_gaps, cells.sum(0))
        cells *= ratio(row_gaps, cells.sum(1))[:, None]
    ledger.record(f"{matrix.label}: absent cells estimated from its totals", cells, warning=True)
    values = matrix.values.copy()
    values[: matrix.products, :width] = np.where(cells > 0, cells, block)
    return replace(matrix, values=values)


def _shortfall(totals: Array, sums: Array, rounding: Array) -> Array:
    gaps = np.nan_to_num(totals - sums)
    return np.where(gaps > rounding + 1e-5 * np.abs(sums), gaps, 0)


def by_industry(use: Matrix, name: str, line: Array, output: Array) -> Array:
    """A row such as pay, in which an industry whose figure is withheld gets the others' share of
    output. Where total pay is published, they get what it lacks."""
    published, count = use.published_row(name), use.industries
    if published is None or not (withheld := np.isnan(published[:count])).any():
        return line
    estimate = output * withheld * ratio(line[:count].sum(), output[~withheld].sum())
    if (lacking := use.row_total(name) - line.sum()) > 0 and name == "pay":
        estimate = lacking * shares(output * withheld)
    ledger.record(f"{use.label}: withheld {name} of industries estimated", estimate, warning=True)
    return np.concatenate([line[:count] + estimate, line[count:]])


def check_output_is_whole(supply: Matrix, make: Array, confirmed: bool) -> None:
    """Where a whole product is suppressed in both tables, only the grand total tells."""
    missing = np.nan_to_num(supply.values[-1, -1]) - make.sum()
    if missing > _LARGE * make.sum() and not confirmed:
        raise InputError(
            f"{supply.label}: {missing:,.6g} of its total output, {supply.values[-1, -1]:,.6g}, is "
            "in no product's row, and would be missing from the study.\nFill in the suppressed "
            "products' totals, or take another year. To go without that output, give the table "
            "`confirmed: true`."
        )
    if missing > _NOTABLE * make.sum():
        ledger.record(
            f"{supply.label}: output that is in its total but in no cell, and so not in the study",
            missing,
            warning=True,
        )
