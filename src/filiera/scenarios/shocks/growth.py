"""Growth to a horizon year: the trend on which every other shock acts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.core.words import given, moves
from filiera.economy.conditions import Conditions
from filiera.economy.sites import Sites
from filiera.economy.solve import solve
from filiera.economy.state import State
from filiera.scenarios.shocks.kind import EconomyDraft, Kind, Names
from filiera_schemas.study.scenarios import GrowthShock, Shock
from filiera_schemas.vocabulary import USES

_GROWING = {
    "gdp": "GDP",
    "employment": "Employment",
    "population": "Population",
    "population_abroad": "The population of the export markets",
}
_CONSUMPTION = np.isin(USES, ("households", "npish", "government"))
_EXPORTS = np.isin(USES, "exports")
_MOST_GROWTH = 1000  # times the base year
_LEAST_OUTPUT = 1e-6  # likewise


class Growth(NamedTuple):
    """By site, over the whole period."""

    rate: Array
    cover: Array  # 1 where a rate is given, and 0 elsewhere

    def or_else(self, other: "Growth") -> "Growth":
        uncovered = 1 - self.cover
        return Growth(self.rate + uncovered * other.rate, self.cover + uncovered * other.cover)


def grow(draft: EconomyDraft, shocks: list[GrowthShock]) -> EconomyDraft:
    """A forecast of growth includes what households spend, so where one is given, their extra
    income induces nothing more."""
    sites, baseline = draft.sites, draft.sites.baseline
    _warn_of_fractions(shocks)
    gdp, employment, population, abroad = (
        _growth(sites, [shock for shock in shocks if shock.of == of])
        for of in ("gdp", "employment", "population", "population_abroad")
    )
    economy = gdp.or_else(employment)
    consumption, exports = economy.or_else(population), abroad.or_else(economy)
    for hidden, what, by in (
        (population, "population", economy),
        (economy, "gdp or employment, for exports", abroad),
    ):
        if (hidden.cover * by.cover).any():
            ledger.state(
                f"Another forecast of growth takes the place of that of {what}", warning=True
            )
    by_use = np.where(_CONSUMPTION, consumption.rate[:, None], economy.rate[:, None])
    by_use = np.where(_EXPORTS, exports.rate[:, None], by_use)
    conditions = _with_grown_demand(sites, by_use)
    spending = np.abs(sites.final_demand("households")).sum(1)
    forecast = sites.add_up(consumption.cover * sites.shares(spending))
    trend = solve(baseline, replace(conditions, responsive=1 - forecast))
    if trend.measures["output"].sum() < _LEAST_OUTPUT * trend.base_output:
        raise InputError(
            "That decline leaves no economy at all.\nCorrect `percent_a_year` or `until`."
        )
    if not abroad.cover.any():
        _warn_of_leaks(sites, trend, gdp)
    further_income = (
        baseline.households.incomes.net(trend.measures["pay"]) - conditions.usual_income
    )
    conditions = replace(
        conditions,
        usual_income=conditions.usual_income + forecast * further_income,
        productivity=_productivity(sites, trend, shocks, gdp, employment),
    )
    return replace(draft, conditions=conditions, trend=conditions, demand_growth=1 + by_use)


def _warn_of_fractions(shocks: Sequence[GrowthShock]) -> None:
    """Populations often change by a few hundredths of a per cent a year, and economies seldom."""
    for shock in shocks:
        rate = shock.percent_a_year
        if shock.of in ("gdp", "employment") and 0.005 <= abs(rate) < 0.1:
            ledger.state(
                f"Growth is taken as {rate:g} % a year. If {100 * rate:g} % is meant, write "
                f"`percent_a_year: {100 * rate:g}`",
                warning=True,
            )


def _with_grown_demand(sites: Sites, rates: Array) -> Conditions:
    baseline, accounts = sites.baseline, sites.accounts
    of_final_uses = (rates * ~np.isin(USES, "intermediate"))[:, None, :]
    further = sites.add_up((accounts.domestic + accounts.foreign) * of_final_uses)
    visitors = sites.foreign_visitors * (1 + rates[:, [USES.index("households")]])
    return replace(
        baseline.conditions,
        final_demand=baseline.final_demand + further,
        foreign_visitors=sites.add_up(visitors),
        further_imports=(
            sites.add_up(accounts.foreign * rates[:, None, :]) if baseline.fixed_imports else 0.0
        ),
    )


def _growth(sites: Sites, shocks: Sequence[GrowthShock]) -> Growth:
    """Where several forecasts of one thing hold in a year, their yearly rates add up."""
    year, covers = sites.baseline.year, [sites.cover(shock.zones) for shock in shocks]
    horizons = sorted({shock.until for shock in shocks})
    if horizons and horizons[0] < year:
        raise InputError(
            f"Growth until {horizons[0]} ends before {year}.\nGive `until` as a year, in full.",
            field="until",
        )
    factor = np.ones(len(sites.zone))
    for start, end in zip([year, *horizons], horizons):
        percent = np.sum(
            [cover * s.percent_a_year for s, cover in zip(shocks, covers) if s.until >= end], axis=0
        )
        with np.errstate(over="ignore", invalid="ignore"):
            factor *= np.power(1 + percent / 100, float(end - start))
        if percent.min() < -100:
            raise InputError(
                f"Together the forecasts take {-percent.min():g} % a year from "
                f"{sites.name(percent.argmin())}, which is more than all.\n"
                "Correct `percent_a_year`."
            )
        if not factor.max() <= _MOST_GROWTH:
            raise InputError(
                f"{percent.max():g} % a year until {end} is more than {_MOST_GROWTH:,} "
                "times the base year.\nCorrect `percent_a_year` or `until`."
            )
    return Growth(factor - 1, np.max([0 * factor, *covers], axis=0))


def _productivity(
    sites: Sites, trend: State, shocks: Sequence[GrowthShock], gdp: Growth, employment: Growth
) -> Array:
    """By zone. Where jobs are forecast, it is whatever makes them come true."""
    speed, from_productivity = np.zeros((2, len(sites.zone)))
    for shock in (shock for shock in shocks if shock.of == "gdp"):
        weight = sites.cover(shock.zones) * abs(shock.percent_a_year)
        speed += weight
        from_productivity += weight * shock.from_productivity
    assumed = np.maximum(1 + gdp.rate, 1e-9) ** ratio(from_productivity, speed)
    before = (sites.output * sites.jobs_per_output).sum(1)
    needed = trend.measures["jobs"].sum(1)
    # A site that has no forecast of jobs follows its zone's output.
    following = needed[sites.zone] * sites.shares(before) / assumed
    forecast = np.where(employment.cover > 0, before * (1 + employment.rate), following)
    return np.maximum(ratio(needed, sites.add_up(forecast), 1), 1e-9)


def _warn_of_leaks(sites: Sites, trend: State, gdp: Growth) -> None:
    rates = sites.baseline.production.rates["value_added"]
    before = (sites.output * rates[sites.zone]).sum(1)
    asked = before @ gdp.rate
    gained = trend.measures["value_added"].sum(1) - sites.add_up(before)
    reached = gained @ (sites.add_up(gdp.cover) > 0)
    if abs(reached - asked) > 0.05 * abs(asked) > 0:
        ledger.state(
            f"Demand grows as given, but trade with the other zones leaves the growing ones with "
            f"{reached / asked:.0%} of that growth in value added",
            warning=True,
        )


def horizon(shocks: Sequence[Shock]) -> int | None:
    """The last year to which any of the shocks lets the economy grow."""
    return max((shock.until for shock in KIND.among(shocks)), default=None)


def describe(shock: GrowthShock, names: Names) -> str:
    text = (
        f"{_GROWING[shock.of]} {moves(shock.percent_a_year, 'grows', 'shrinks')} by "
        f"{given(shock.percent_a_year)}% a year until {shock.until}, for "
        f"{names.places(shock.zones)}."
    )
    if shock.of == "gdp":
        text += f" {shock.from_productivity:.0%} of that is productivity, and needs no more jobs."
    return text


KIND: Kind[GrowthShock] = Kind(
    GrowthShock, describe, zones=lambda shock: shock.zones, on_demand=grow
)
