"""What a unit of money weighs, by product, and what kind of cargo it is."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.files import resource
from filiera.freight.modes.commodity_choice import CHAPTERS
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.table import Table

_SHIPPED = "freight/commodities.csv"
_LABELS = ["perishable", "chapter", "foreign_chapter"]
_FIGURES = [
    *("euro_per_tonne", "handling", "foreign_euro_per_tonne", "foreign_handling"),
    *("distance_exponent", "pipeline_share"),
]
_WEIGHTS = ["tonnes_per_value", "foreign_tonnes_per_value"]
_BULK_EURO_PER_TONNE = 150  # below it, goods of no stated chapter travel like minerals


def read_commodities(
    table: Table,
    products: Classification,
    euro_per_unit: float,
    prices: Table | None,
    year: int,
    base_year: int | None = None,
) -> pd.DataFrame:
    """Tonnes carried for each unit of money, at home and abroad, for the physical products.

    The indices in `prices` start from the `base_year`.
    """
    optional = [*_LABELS, *_FIGURES[1:]]
    rows = read_rows(table, ["product", *_LABELS], _FIGURES, optional=optional, known=[products])
    rows.unique("product")
    codes = np.array(products.codes)
    physical = codes[products.table["physical"]]
    frame = by_product(rows, products, partial(_parsed, year=year))
    if (lacking := set(physical) - set(frame["product"])) or not len(physical):
        raise InputError(
            f"{table.label} has no value per tonne for "
            f"{listed(sorted(lacking)) or 'any physical product'}.\n"
            "Give freight.commodities a table of `product` and `euro_per_tonne` that has them all."
        )
    frame = _merged(frame).loc[physical]
    if prices:
        index = _price_index(prices, products)
        index = index[index.index.isin(physical)]
        earlier = _merged(by_product(rows, products, partial(_parsed, year=base_year or year)))
        frame.loc[index.index, _WEIGHTS] = earlier.loc[index.index, _WEIGHTS] / index
    frame[_WEIGHTS] *= euro_per_unit
    ledger.state("Freight covers the physical products; waste and parcels only if listed as such")
    return frame.reset_index()


def by_product(
    rows: Rows, products: Classification, parse: Callable[[Rows], pd.DataFrame]
) -> pd.DataFrame:
    """The parsed rows with their `product`. A row for several serves those that have none."""
    if rows.table.shipped:  # it lists products that the study may lack, and parts beside wholes
        labels = rows.text("product")
        parts = [part for part, _ in products.nested(labels.unique())]
        rows = rows.only(labels.map(products.knows) & ~labels.isin(parts))
    found = rows.items("product", products)
    own = {some[0] for some in found if len(some) == 1}
    served = [some if len(some) == 1 else sorted(set(some) - own) for some in found]
    ledger.record(
        f"{rows.table.label}: products given the figures of a wider group",
        [len(given) > 0 and len(some) > 1 for given, some in zip(served, found, strict=True)],
    )
    codes = [[products.codes[at] for at in some] for some in served]
    frame = parse(rows).assign(product=pd.Series(codes, dtype=object))
    return frame.explode("product").dropna(subset="product").reset_index(drop=True)


def _parsed(rows: Rows, year: int) -> pd.DataFrame:
    """Weights are for one euro."""

    def figure(name: str, usual: Array | float) -> Array:
        given = rows.numbers(name, empty=True)
        return np.where(np.isnan(given), usual, given)

    price = rows.numbers("euro_per_tonne")
    if rows.table.shipped == _SHIPPED:
        european = european_values(year).reindex(rows.text("product")) * rows.table.scale
        price = np.where(european.isna(), price, european)
    foreign_price, piped = figure("foreign_euro_per_tonne", price), figure("pipeline_share", 0)
    rows.refuse((price == 0) | (foreign_price == 0), "a value per tonne is zero.", "Correct it.")
    rows.refuse(piped > 1, "pipeline_share {pipeline_share} is over 1.", "Give it as a fraction.")
    perishable = rows.flags("perishable")
    guess = np.select([perishable, price < _BULK_EURO_PER_TONNE], [1, 6], 9)
    ledger.record(
        f"{rows.table.label}: products with no NST/R chapter, given one by their value per tonne",
        rows.text("chapter") == "",
    )
    chapter = _chapters(rows, "chapter", guess)
    return pd.DataFrame(
        {
            "tonnes_per_value": figure("handling", 1) / price,
            "foreign_tonnes_per_value": figure("foreign_handling", 1) / foreign_price,
            "distance_exponent": figure("distance_exponent", 0),
            "pipeline_share": piped,
            "perishable": perishable,
            "chapter": chapter,
            "foreign_chapter": _chapters(rows, "foreign_chapter", chapter),
        }
    )


def _chapters(rows: Rows, field: str, usual: Array) -> Array:
    given = (rows.text(field) != "").to_numpy()
    chapters = usual.copy()
    chapters[given] = rows.only(given).choice(field, CHAPTERS).astype(int)
    return chapters


def european_values(year: int) -> pd.Series:
    """Euro a tonne by product, on a straight line between the years that are known."""
    values = pd.read_csv(resource("freight/european_values.csv"), index_col="product")
    years = values.columns.astype(int)
    if not years[0] <= year <= years[-1]:
        nearest = np.clip(year, years[0], years[-1])
        ledger.state(f"Values per tonne are those of {nearest}, the nearest year that is known")
    return pd.Series([np.interp(year, years, row) for row in values.to_numpy()], values.index)


def _merged(frame: pd.DataFrame) -> pd.DataFrame:
    """A merged product has its parts' mean figures, and the chapter of the heaviest part."""
    parts = frame.sort_values("tonnes_per_value", ascending=False).groupby("product")
    ledger.record("Merged products given their parts' mean weight", parts.size() > 1)
    mean = parts.mean()
    mean[_LABELS[1:]] = parts[_LABELS[1:]].first()
    return mean.assign(perishable=mean["perishable"] > 0.5)


def _price_index(prices: Table, products: Classification) -> pd.DataFrame:
    """By product, at home and abroad."""
    figures = ["value", "foreign"]
    rows = read_rows(prices, ["product"], figures, optional=["foreign"], known=[products])
    home, foreign = rows.unique("product").numbers("value"), rows.numbers("foreign", empty=True)
    rows.refuse((home == 0) | (foreign == 0), "the price index is zero.", "Correct it.")
    codes = np.array(products.codes)[rows.item_positions("product", products)]
    indices = home, np.where(np.isnan(foreign), home, foreign)
    return pd.DataFrame(dict(zip(_WEIGHTS, indices))).groupby(codes).mean()
