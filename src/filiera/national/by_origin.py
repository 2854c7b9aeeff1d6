"""A country's part of a multi-country table, such as FIGARO: its uses by country of origin."""

import pandas as pd

from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import FINAL_USES

_CELL = ["product", "user"]
_FINAL = [use for use in FINAL_USES if use != "exports"]
_VALUE_ADDED = ("production_taxes", "surplus")  # beside pay
_COSTS = ("pay", "taxes", *_VALUE_ADDED)


def home_and_abroad(table: Table, products: Classification) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Cells of domestic and imported use. The table is symmetric, so an industry's costs are its
    output, and what the country does not use of that is exported."""
    cells = _cells(table, products)
    made, at_home = _among(cells["product"], products), cells["origin"] == table.country
    if not (made & at_home).any():
        raise InputError(
            f'{table.label} has no use of the output of "{table.country}".\n'
            "Correct the table's `country`, or translate its origins with `recode`."
        )
    if not cells["product"].eq("surplus").any():
        raise InputError(
            f"{table.label} has no row `surplus`, so output cannot be told.\n"
            "Give that name, with `recode`, to operating surplus and mixed income."
        )
    costs = cells[(made | cells["product"].isin(_COSTS)) & _among(cells["user"], products)]
    output = _by_code(costs, "user", products)
    exports = output.sub(_by_code(cells[made & at_home], "product", products), fill_value=0)
    ledger.record(f"{table.label}: exports below zero, taken from stocks", exports.clip(upper=0))
    rest = pd.concat(
        {"exports": exports.clip(lower=0), "inventories": exports.clip(upper=0)}, names=["user"]
    )
    lines = cells[~made & ~cells["product"].isin(_VALUE_ADDED)]
    spelt = {_code(label, products): label for label in cells["product"][made].unique()}
    rest = rest.rename(spelt, level="product")
    domestic = pd.concat([cells[made & at_home], lines, rest.reset_index(name="value")])
    return _summed(domestic, _CELL), _summed(cells[made & ~at_home], _CELL)


def purchases(tables: dict[str, Table], products: Classification) -> pd.DataFrame:
    """What each country buys from each origin, as bilateral trade."""
    each = []
    for code, table in tables.items():
        cells = _cells(table, products)
        bought = _summed(cells[_among(cells["product"], products)], ["product", "origin"])
        each.append(bought[bought["origin"] != table.country].assign(destination=code))
    trade = pd.concat(each)
    ledger.record("Bilateral trade below zero, left out", trade["value"].clip(upper=0))
    codes = {table.country: code for code, table in tables.items()}
    return trade[trade["value"] > 0].replace({"origin": codes})


def _cells(table: Table, products: Classification) -> pd.DataFrame:
    keys = ["origin", *_CELL]
    rows = read_rows(table, keys, ["value"], totals=_CELL).unique(*keys)
    cells = pd.DataFrame({key: rows.text(key) for key in keys})
    if table.others == "refuse":
        for field, others in zip(_CELL, ((*_COSTS, "non_residents"), _FINAL), strict=True):
            rows.refuse(
                ~_among(cells[field], products) & ~cells[field].isin(others),
                f'{field} "{{{field}}}" is neither a product nor one of {listed(others, 12)}.',
                "Correct it, translate it with the table's `recode`, or give it `others: ignore`.",
            )
    return cells.assign(value=rows.numbers("value", signed=True))


def _among(labels: pd.Series, products: Classification) -> pd.Series:
    return labels.isin([label for label in labels.unique() if products.find(label)[0]])


def _code(label: str, products: Classification) -> str:
    return products.codes[products.find(label)[0][0]]


def _by_code(cells: pd.DataFrame, field: str, products: Classification) -> pd.Series:
    """Rows and columns may spell a product differently."""
    sums = cells.groupby(field)["value"].sum()
    codes = [_code(label, products) for label in sums.index.astype(str)]
    return sums.groupby(pd.Index(codes, name="product")).sum()


def _summed(cells: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return cells.groupby(keys, as_index=False)["value"].sum()
