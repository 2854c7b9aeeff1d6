"""Pay, income and taxes by place."""

from functools import partial

import numpy as np

from filiera.accounts.households import (
    EMPLOYEES_CONTRIBUTIONS,
    EMPLOYERS_CONTRIBUTIONS,
    Incomes,
    commuting_shares,
)
from filiera.accounts.local import Accounts
from filiera.accounts.unknown import known_rows, unknown_pay
from filiera.accounts.valuation import valuation_of
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array, to_frame
from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.core.national import National


def publish_incomes(build: Build) -> Tables:
    """Worked out for the finest zones, and added up."""
    zones, national, tables = build.zones, build.national, build.tables
    finest = zones.codes(zones.finest)
    axes = {"zone": finest, "industry": national.industries.codes}
    output = to_array(tables[f"industries/{zones.finest}"], axes, "output")
    accounts = Accounts.from_frame(tables[f"accounts/{zones.finest}"], finest, build.products)
    top = zones.ancestors(zones.top)
    valuation = valuation_of(national, top)
    pay = np.nan_to_num(to_array(tables[f"industries/{zones.finest}"], axes, "pay"))
    on_final_use = ((accounts.domestic + accounts.foreign) * valuation.taxes).sum((1, 2))
    measures = {"pay": pay.sum(1)}
    measures |= {
        name: v.sum(1) for name, v in incomes_at(build, zones.finest).measures(pay).items()
    }
    measures["product_taxes"] = (output * valuation.on_inputs).sum(1) + on_final_use
    if any(
        one.pay.any() and not one.contributions.any() and _given_rate(build, one) is None
        for one in national.countries.values()
    ):
        assumed = EMPLOYERS_CONTRIBUTIONS
        ledger.state(
            f"The tables give no employers' contributions: {assumed:.0%} of pay is assumed"
        )
    for level in zones.levels:
        values = zones.add_up(np.column_stack(list(measures.values())), level)
        table = to_frame({"zone": zones.codes(level), "measure": measures}, value=values)
        yield f"incomes/{level}", known_rows(table, unknown_pay(build, level))


def incomes_at(build: Build, level: str) -> Incomes:
    zones, returns = build.zones, build.tables["work/income_tax"]
    income, tax = (
        zones.add_up(to_array(returns, {"zone": zones.codes(zones.finest)}, column), level)
        for column in ("income", "tax")
    )
    commuting = commuting_shares(build.tables["commuting"], zones, level)
    top = zones.ancestors(zones.top, level)
    contributions = build.national.in_each(partial(_contributions, build), top)
    return Incomes(commuting, contributions, ratio(tax, income))


def _given_rate(build: Build, country: National) -> float | None:
    return country.own_rates.get("contributions", build.study.model.contributions)


def _contributions(build: Build, national: National) -> Array:
    """By industry, employers' and employees' together, as a share of the labour cost."""
    if (given := _given_rate(build, national)) is not None:
        return np.full(len(national.pay), given)
    employers = np.full(len(national.pay), EMPLOYERS_CONTRIBUTIONS)
    if national.contributions.any():
        employers = ratio(national.contributions, national.pay)
    return employers + (1 - employers) * EMPLOYEES_CONTRIBUTIONS
