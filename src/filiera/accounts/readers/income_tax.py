"""Taxable income and the tax on it, by place of residence."""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer
from filiera.reading.plausibility import CONFIRM, check_per_head
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.table import Table

_LOCAL_TAXES = ["regional_tax", "municipal_tax"]
# Shares of income, wide enough to catch only a slip (assumptions).
_LOWEST_RATES = {"tax": 0.005, "regional_tax": 0.0001, "municipal_tax": 0.0001}
_HIGHEST_RATE = 0.65
_AMOUNTS = f"Give the tax as an amount, in the unit of the income, {CONFIRM}"


def read_income_tax(given: Table | float, places: Gazetteer) -> pd.DataFrame:
    """For every finest zone. Only the ratio of tax to income counts, so any unit will do."""
    zones = places.zones
    if isinstance(given, Table):
        income, tax = _from_returns(given, places)
    else:
        income, tax = zones.people, zones.people * given
    return pd.DataFrame({"zone": zones.codes(zones.finest), "income": income, "tax": tax})


def _from_returns(table: Table, places: Gazetteer) -> tuple[Array, Array]:
    fields = ["income", "tax", *_LOCAL_TAXES]
    rows = read_rows(table, ["zone"], fields, optional=_LOCAL_TAXES, known=[places])
    rows = rows.in_known_zones(places, "zone").unique("zone").with_figures("income")
    income = rows.numbers("income")
    taxes = {
        field: np.nan_to_num(rows.numbers(field, empty=field != "tax")) * table.scale
        for field in fields[1:]
    }
    tax = np.sum(list(taxes.values()), 0)
    rows.refuse(tax > income, 'the tax of "{zone}" exceeds its income.', "Give both in one unit.")
    if not table.confirmed:
        _check_amounts(rows, income, taxes)
        check_per_head(rows, "income", places)
    meanings, people = rows.zones("zone", places), places.zones.people
    ledger.record(
        f"{table.label}: outside every zone, set aside", income[[not m for m in meanings]]
    )
    figures, listed = np.zeros((2, len(people))), np.zeros(len(people), bool)
    # A larger zone's figure gives its rate to those of its parts that have none of their own.
    leaves = [places.leaves(meant) for meant in meanings]
    for row in sorted(range(len(leaves)), key=lambda row: len(leaves[row])):
        share = shares(people[leaves[row]]) * ~listed[leaves[row]]
        figures[:, leaves[row]] += np.outer([income[row], tax[row]], share)
        listed[leaves[row]] |= income[row] > 0
    if not listed.any():
        raise InputError(f"{table.label} has no income for any zone.\nCheck its codes.")
    per_head = ratio(figures.sum(1), people[listed].sum())
    ledger.record(f"{table.label}: zones with no figure, given the country's rate", ~listed)
    figures[:, ~listed] = np.outer(per_head, people[~listed])
    return figures[0], figures[1]


def _check_amounts(rows: Rows, income: Array, taxes: dict[str, Array]) -> None:
    """Refuse a tax that is a rate, or in another unit than the income."""
    for field, tax in taxes.items():
        rate = float(ratio(tax.sum(), income[tax > 0].sum()))
        problem = f'{field} {{{field}}} is too little for the income of "{{zone}}", {{income}}.'
        rows.refuse((tax > 0) & (rate < _LOWEST_RATES[field]), problem, _AMOUNTS)
    tax, rates = taxes["tax"], ratio(taxes["tax"], income)
    rows.refuse(
        (rates > _HIGHEST_RATE) | (tax > 0) & (rates < np.median(rates) / 50),
        'tax {tax} can hardly be that on the income of "{zone}", {income}.',
        _AMOUNTS,
    )
    # With income in millions, a percentage may pass for an amount; but it does not grow with it.
    if (paying := tax > 0).sum() > 1 and tax.max() <= 100:
        of_tax, of_income = (np.ptp(np.log(values[paying])) for values in (tax, income))
        rows.refuse(
            paying & (of_income > np.log(3)) & (of_tax < of_income / 3),
            'tax {tax} of "{zone}" looks like a rate, as it hardly varies with income.',
            _AMOUNTS,
        )
