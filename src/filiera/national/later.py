"""What is known of a later year: its totals, and how foreign trade has grown."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.classification import Classification
from filiera.core.errors import InputError
from filiera.core.names import fold
from filiera.core.national import National
from filiera.reading.icio import icio_trade
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.national import TradeGrowth
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import FINAL_USES

_UNIT_SLIP = 200  # an assumption
_Groups = dict[tuple[int, ...], float]  # positions in a list, and the figure for them together


@dataclass(frozen=True)
class Totals:
    """The figures by industry are for groups, as the later table may be the coarser."""

    output: _Groups
    value_added: _Groups
    pay: _Groups
    uses: dict[str, float]  # final uses, `imports` and `non_residents`, at basic prices
    taxes: dict[str, float]  # on products, for the same and for all `industries`


def read_totals(table: Table, national: National) -> Totals:
    """From a list of totals, or from a whole use table, whose cells are only added up."""
    products, industries = national.products, national.industries
    keys = ["user", "product"]
    rows = read_rows(table, keys, ["value"], optional=["product"], known=[industries, products])
    line = rows.text("product", "output").map(fold)
    sold = line.isin([label for label in line.unique() if products.knows(label)])
    known = sold | line.isin(["output", "value_added", "pay", "taxes"])
    rows.refuse(
        ~known & (table.others == "refuse"),
        '"{product}" is neither a product nor one of output, value_added, pay and taxes.',
        "Correct it, translate it with the table's `recode`, or give it `others: ignore`.",
    )
    rows, line = rows.only(known).unique(*keys), line[known].reset_index(drop=True)
    user, values = rows.text("user").map(fold), pd.Series(rows.numbers("value", signed=True))
    final = user.isin([*FINAL_USES, "imports", "non_residents"])
    spent = final & (line == "output")
    if (cells := final & sold[known].to_numpy()).any():
        spent = cells

    def by_industry(name: str, signed: bool = False) -> _Groups:
        return _groups(rows.only(~final & (line == name)), "user", industries, signed)

    if not (output := by_industry("output")):
        raise InputError(f"{table.label} gives no industry's output.\nAdd at least one.")
    _check_unit(
        rows.only(~final & (line == "output")), growth_of(output, national.output), national
    )
    taxed = line == "taxes"
    return Totals(
        output,
        by_industry("value_added", signed=True),
        by_industry("pay"),
        values[spent].groupby(user).sum().to_dict(),
        values[taxed].groupby(user.where(final, "industries")).sum().to_dict(),
    )


def growth_of(later: _Groups, before: Array) -> Array:
    """Each item's group's later figure over its earlier one; NaN where there is none."""
    growth = np.full(len(before), np.nan)
    for group, value in later.items():
        growth[list(group)] = ratio(value, before[list(group)].sum(), 1)
    return growth


def read_trade_growth(trade: TradeGrowth, products: Classification) -> tuple[Array, Array]:
    """Of exports and of imports, by product. One that is not listed grows as all trade does."""
    growth = []
    for before, after in zip(
        *(_trade(t, trade.country, products) for t in (trade.then, trade.now))
    ):
        if before.keys() != after.keys():
            raise InputError(
                f"{trade.then.label} and {trade.now.label} do not list the same products.\n"
                "Give both years in the same detail, with zeros where there was no trade."
            )
        factors = np.full(len(products.codes), np.nan)
        for group in (group for group in before if before[group] > 0):
            factors[list(group)] = after[group] / before[group]
        ledger.record("Products whose foreign trade is grown like the others'", np.isnan(factors))
        growth.append(np.nan_to_num(factors, nan=sum(after.values()) / sum(before.values())))
    return growth[0], growth[1]


def _trade(table: Table, country: str, products: Classification) -> list[_Groups]:
    given = icio_trade(table) if table.label.endswith(".mat") else None
    if given is not None:
        ours = (given["origin"] == country) | (given["destination"] == country)
        given = given[ours] if ours.any() else given[:1]
    keys = ["product", "origin", "destination"]
    rows = read_rows(table, keys, ["value"], known=[products], given=given).unique(*keys)
    sold, bought = (rows.text(end).map(fold) == fold(country) for end in keys[1:])
    flows = [
        _groups(rows.only(way), "product", products) for way in (sold & ~bought, bought & ~sold)
    ]
    if not all(any(flow.values()) for flow in flows):
        raise InputError(
            f'{table.label} lacks the exports or the imports of "{country}".\n'
            "Add them, or correct national.update.trade.country."
        )
    return flows


def _groups(rows: Rows, field: str, known: Classification, signed: bool = False) -> _Groups:
    summed: _Groups = defaultdict(float)
    groups = rows.items(field, known)
    for group, value in zip(groups, rows.numbers("value", signed=signed)):
        summed[group] += value
    times = np.bincount([item for group in summed for item in group], minlength=1)
    rows.refuse(
        [(times[list(group)] > 1).any() for group in groups],
        f'"{{{field}}}" overlaps another row.',
        f"Give each {known.what} once.",
    )
    return dict(summed)


def _check_unit(rows: Rows, growth: Array, national: National) -> None:
    factors = np.array([growth[group[0]] for group in rows.items("user", national.industries)])
    rows.doubt(
        (factors > _UNIT_SLIP) | (factors > 0) & (factors < 1 / _UNIT_SLIP),
        f'the output of "{{user}}", {{value}}, differs over {_UNIT_SLIP}-fold from the tables\'.',
        f"Give it in the unit of the national tables {CONFIRM}",
    )
