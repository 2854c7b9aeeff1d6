"""One national table, in any declared layout, as a labelled matrix."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import fold
from filiera.reading.labels import each
from filiera.reading.rows import Rows, read_rows
from filiera.reading.totals import half_unit, is_total, rounding
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import FINAL_USES

_STOCKS = "inventories_and_valuables"
_UNLESS_A_CODE = ("wages", "contributions", "total")
OTHER_ROWS = (
    "taxes",
    "pay",
    "value_added",
    "output",
    "imports",
    "margins",
    "investing",
    "non_residents",
    *_UNLESS_A_CODE,
)
OTHER_COLUMNS = (*FINAL_USES, "imports", "margins", "taxes", _STOCKS, "non_residents", "total")
_NO_FIGURE = (
    "Fill it in; or give the table `missing: zero` if such cells mean zero; or set "
    "`national.rebalance: true` to have suppressed cells estimated."
)


@dataclass(frozen=True)
class Matrix:
    """Products and then OTHER_ROWS, by industries and then OTHER_COLUMNS. NaN is withheld."""

    values: Array
    given: Array  # how many of the file's cells went into each
    half_unit: float  # of the last printed decimal
    gaps: Rows  # the cells of the other rows and columns that have no figure, with their places
    estimating: bool  # whether withheld cells may be estimated

    @property
    def label(self) -> str:
        return self.gaps.table.label

    @property
    def products(self) -> int:
        return len(self.values) - len(OTHER_ROWS)

    @property
    def industries(self) -> int:
        return self.values.shape[1] - len(OTHER_COLUMNS)

    @property
    def users(self) -> int:
        return self.industries + len(FINAL_USES)

    @property
    def block(self) -> Array:
        """Products by industries and final uses."""
        return self.values[: self.products, : self.users]

    def published_row(self, name: str) -> Array | None:
        """By user, with NaN where it is withheld; None if the table lacks it."""
        at = self.products + OTHER_ROWS.index(name), slice(self.users)
        return self.values[at] if self.given[at].any() else None

    def published_column(self, name: str) -> Array | None:
        at = slice(self.products), self.industries + OTHER_COLUMNS.index(name)
        return self.values[at] if self.given[at].any() else None

    def known_row(self, name: str) -> Array:
        """By industry, with NaN where the cell is withheld or absent."""
        at = self.products + OTHER_ROWS.index(name), slice(self.industries)
        return np.where(self.given[at] > 0, self.values[at], np.nan)

    def known_column(self, name: str) -> Array:
        """By product, likewise."""
        at = slice(self.products), self.industries + OTHER_COLUMNS.index(name)
        return np.where(self.given[at] > 0, self.values[at], np.nan)

    def row_total(self, name: str) -> float:
        """Zero if the table lacks it."""
        return float(np.nan_to_num(self.values[self.products + OTHER_ROWS.index(name), -1]))

    def row(self, name: str, length: int | None = None) -> Array | None:
        """A row that results rest on, so that a gap in it is not passed over."""
        places, length = self.gaps.frame, length or self.users
        line = places["at_row"] == self.products + OTHER_ROWS.index(name)
        values = self.published_row(name)
        if values is not None:
            self._judge_gaps(line & (places["at_column"] < length))
        return None if values is None else np.nan_to_num(values[:length])

    def column(self, name: str) -> Array | None:
        """Likewise."""
        places = self.gaps.frame
        line = places["at_column"] == self.industries + OTHER_COLUMNS.index(name)
        values = self.published_column(name)
        if values is not None:
            self._judge_gaps(line & (places["at_row"] < self.products))
        return None if values is None else np.nan_to_num(values)

    def _judge_gaps(self, in_line: pd.Series) -> None:
        gaps = self.gaps.only(in_line)
        texts, declared = gaps.text("value"), bool(gaps.table.preset)
        # Eurostat prints a bare colon for a zero too.
        withheld = ~gaps.nil("value") & ~((texts == ":") & declared)
        if not self.estimating:
            gaps.refuse(withheld, "there is no figure in this cell.", _NO_FIGURE)
        gaps.warn(
            withheld,
            '{product} by {user} is withheld ("{value}").',
            "Imports, pay and an industry's taxes are estimated; anything else is read as zero.",
        )
        inner = gaps.frame["at_column"].between(self.industries, self.users - 1)
        gaps.warn(
            (texts == "") & ~inner & (not declared),
            "{product} by {user} is empty, and read as zero.",
            "Fill it in or, if that is right, give the table `missing: zero`.",
        )

    def rounding(self, axis: int) -> Array:
        """How far rounding alone can move the sum of each product's row or each user's column."""
        return rounding(self.half_unit, self.given[: self.products, : self.users].sum(axis) + 3)


def read_matrix(
    table: Table,
    products: Classification,
    industries: Classification,
    *,
    withheld: bool = False,
    given: pd.DataFrame | None = None,
) -> Matrix:
    """With `withheld`, suppressed cells come back as NaN instead of being refused."""
    keys = ["product", "user"]
    rows = read_rows(table, keys, ["value"], totals=keys, given=given)
    _refuse_if_transposed(rows)
    row, row_part = _positions(rows, "product", products, OTHER_ROWS)
    column, column_part = _positions(rows, "user", industries, OTHER_COLUMNS)
    shape = (len(products.codes) + len(OTHER_ROWS), len(industries.codes) + len(OTHER_COLUMNS))
    core = (row < len(products.codes)) & (column < len(industries.codes) + len(FINAL_USES))
    total = (row == shape[0] - 1) | (column == shape[1] - 1)
    wanted = (row >= 0) & (column >= 0)
    if not (core & wanted).any():
        raise InputError(f"{table.label} has no product by industry cell.\nCheck its layout.")
    depth = 2 * row_part + column_part
    rows = rows.beside(at_row=row, at_column=column, depth=depth, core=core, total=total)
    rows = rows.only(wanted)
    rows = rows.beside(figure=rows.numbers("value", signed=True, empty=True))
    lacking = rows.frame["figure"].isna()
    rows.only(rows.frame["core"] | ~rows.frame["total"] & ~lacking).unique(*keys)
    gaps = rows.only(lacking & ~rows.frame["core"])
    counted = rows.only(rows.frame["core"] | ~lacking)
    counted = _with_stocks_apart(counted, len(products.codes), len(industries.codes))
    counted.refuse(
        counted.frame["figure"].isna() & (not withheld),
        "there is no figure in this cell.",
        _NO_FIGURE,
    )
    cells = _counted_once(counted, products, industries)
    summed, count = np.zeros(shape), np.zeros(shape)
    np.add.at(summed, (cells["at_row"], cells["at_column"]), cells["figure"])
    np.add.at(count, (cells["at_row"], cells["at_column"]), 1)
    hidden = gaps.frame[~gaps.nil("value")]
    unknown = np.zeros(shape, bool)
    unknown[hidden["at_row"], hidden["at_column"]] = True
    summed[unknown & (count == 0)] = np.nan
    _add_non_residents(summed, count, len(products.codes), len(industries.codes))
    printed = rows.frame["figure"][rows.frame["core"]].to_numpy() / table.scale
    matrix = Matrix(summed, count, half_unit(printed) * table.scale, gaps, withheld)
    if table.others == "refuse":
        _check_totals(counted.only(counted.frame["total"]), matrix)
    return matrix


def _add_non_residents(values: Array, given: Array, products: int, industries: int) -> None:
    """A column of non-residents' purchases stands apart from households'. Move it into theirs,
    which then holds all that is bought in the country, and note its sum in the row of that name."""
    households, apart = (
        industries + OTHER_COLUMNS.index(name) for name in ("households", "non_residents")
    )
    if not given[:products, apart].any():
        return
    taxes, note = (products + OTHER_ROWS.index(name) for name in ("taxes", "non_residents"))
    bought = np.nan_to_num(values[:, apart])
    values[:, households] += bought
    given[:, households] += given[:, apart]
    values[:, apart] = 0
    values[note, households], given[note, households] = bought[:products].sum() + bought[taxes], 1


def _word(label: str) -> str:
    return "total" if is_total(label) else fold(label).replace(" ", "_")


def _refuse_if_transposed(rows: Rows) -> None:
    def final(field: str) -> Array:
        return each(rows.frame[field], lambda label: _word(label) in FINAL_USES).astype(bool)

    rows.refuse(
        final("product") & ~final("user").any(),
        'the final use "{product}" stands among the products, so the table looks transposed.',
        "Swap `product` and `user` in the table's `across` and `columns`.",
    )


def _positions(
    rows: Rows, field: str, known: Classification, others: tuple[str, ...]
) -> tuple[Array, Array]:
    """Each row's place on one axis (-1 to pass it over), and whether it is only a part."""

    def place(label: str) -> int:
        found = known.find(label)[0]
        if _word(label) in others and not (found and _word(label) in _UNLESS_A_CODE):
            return len(known.codes) + others.index(_word(label))
        return found[0] if len(found) == 1 else -1

    labels = rows.item_labels(field, known)
    places = each(labels, place).astype(int)
    if rows.table.others == "refuse":
        rows.refuse(
            places < 0,
            f'{field} "{{{field}}}" is neither one {known.what} of the study nor one of '
            f"{listed(others, 12)}.",
            "Correct it, translate it with the table's `recode`, or give it `others: ignore`.",
        )
    return places, each(labels, lambda label: known.find(label)[1]).astype(int)


def _with_stocks_apart(rows: Rows, products: int, industries: int) -> Rows:
    """Where a row lacks its inventories but has their sum with valuables, they are what is left."""
    names = ("inventories", "valuables", _STOCKS)
    inventories, valuables, both = (industries + OTHER_COLUMNS.index(name) for name in names)
    cells = rows.frame
    column, has_figure, line = cells["at_column"], cells["figure"].notna(), cells["product"]
    summed = line.isin(line[column == both])
    lacks = summed & ~line.isin(line[(column == inventories) & has_figure])
    taken = lacks & (column == both)
    known = cells[column == valuables].groupby("product")["figure"].sum()
    rows = rows.beside(
        at_column=column.mask(taken, inventories),
        figure=cells["figure"] - line.map(known).fillna(0) * taken,
        core=cells["core"] | taken & (cells["at_row"] < products),
    )
    return rows.only(has_figure | ~(summed & column.isin([inventories, valuables])))


def _counted_once(rows: Rows, products: Classification, industries: Classification) -> pd.DataFrame:
    """Where a file lists divisions beside their group, or parts beside a sum, the whole counts."""
    cells = rows.frame
    place = [cells["at_row"], cells["at_column"]]
    lacking = cells["figure"].isna()
    depth = cells["depth"] + 4 * lacking
    counts = depth == depth.groupby(place).transform("min")
    counts |= lacking & (cells["depth"].groupby(place).transform("min") > 0)
    for field, known in (("product", products), ("user", industries)):
        counts &= ~rows.beside_their_whole(field, known, rows.item_labels(field, known))
    ledger.record(
        f"{rows.table.label}: parts listed beside their sum", cells["figure"][~counts].fillna(0)
    )
    cells = cells[counts]
    # A sheet may print a total twice, before and after its adjustments.
    return cells[~(cells.duplicated(["at_row", "at_column"]) & _in_total_row(cells, products))]


def _in_total_row(cells: pd.DataFrame, products: Classification) -> pd.Series:
    return cells["at_row"] == len(products.codes) + OTHER_ROWS.index("total")


def _check_totals(totals: Rows, matrix: Matrix) -> None:
    """A total takes in some of the other lines, the same ones all along. Name where it does not."""
    values = np.nan_to_num(matrix.values)
    for field, across, lines, inner in (
        ("product", "at_column", values, matrix.products),
        ("user", "at_row", values.T, matrix.industries),
    ):
        terms = np.vstack([lines[:inner].sum(0), lines[inner:-1]])
        terms = terms[terms.any(1)]
        sums = np.array(list(product((0, 1), repeat=len(terms)))) @ terms
        if field == "user":  # imports may be deducted
            sums = np.vstack([sums, sums - lines[inner + OTHER_COLUMNS.index("imports")]])
        slack = rounding(matrix.half_unit, np.array(len(lines))) + 1e-5 * np.abs(sums)
        for label in filter(is_total, totals.text(field).unique()):
            line = totals.only(totals.text(field) == label)
            edge = matrix.users if field == "product" else matrix.products
            line = line.only((line.frame[across] < edge) & (line.frame[_other(across)] >= inner))
            at = line.frame[across].to_numpy()
            if len(set(at)) == len(at) and not np.isnan(matrix.block).any():
                wrong = np.abs(sums[:, at] - line.frame["figure"].to_numpy()) > slack[:, at]
                wrong = wrong[wrong.sum(1).argmin()]
                # If most are off, the total takes in lines that the file leaves out.
                mistyped = 2 * wrong.sum() <= len(wrong) and not matrix.estimating
                (line.doubt if mistyped else line.warn)(
                    wrong,
                    "{product} by {user} is {value}, which is not the sum of its cells.",
                    "Correct them or, to pass the totals over, give the table `others: ignore`.",
                )


def _other(axis: str) -> str:
    return "at_row" if axis == "at_column" else "at_column"
