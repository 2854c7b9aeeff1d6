"""Cost-benefit analysis of a scenario's freight. Benefits are positive and costs negative."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.freight.tables import Freight
from filiera.routes.service import ROAD
from filiera.scenarios.shocks.registry import changes_transport, kind_of
from filiera.scenarios.user_benefits import (
    Savings,
    hauls,
    logsum_savings,
    money_and_time,
    rule_of_a_half,
)
from filiera_schemas.study.appraisal import Appraisal
from filiera_schemas.study.scenarios import Scenario
from filiera_schemas.vocabulary import MODES

_PROJECT_COSTS = ["investment", "upkeep", "residual_value"]
_LEAST_FRACTION = 0.005  # a smaller rate is no fraction, since it would stand for under 0.5 %


def cash_flows(yearly_benefits: dict[str, float], settings: Appraisal) -> pd.DataFrame:
    """By year since the opening, and item. An asset that wears out is built again in the years
    before it does, and what is left of the last one's life is given back at the end."""
    building, years = settings.building_years, settings.years
    since = np.arange(-building, years)
    index = (since >= 0) * (1 + settings.growth_percent / 100) ** since.astype(float)
    flows = {item: value * index for item, value in yearly_benefits.items()}
    built = np.ceil(np.round(np.arange(years + 1) / settings.life, 9))  # before each year begins
    built[1:] = np.maximum(built[1:], 1)
    under_way = np.append(np.convolve(np.diff(built), np.ones(building)), 0)
    left = max(built[-1] - years / settings.life, 0)
    flows["investment"] = -settings.investment / building * under_way
    flows["upkeep"] = -settings.upkeep * (since >= 0)
    flows["residual_value"] = settings.investment * left * (since == since[-1])
    return pd.DataFrame(flows, index=since, dtype=float) + 0  # adding 0 turns -0.0 into 0.0


def refuse_if_unfit(scenario: Scenario, year: int) -> None:
    """A scenario with an appraisal must hold a transport project, which opens in a year to come."""
    settings = scenario.appraisal
    assert settings
    if not settings.small_rate:
        _refuse_fraction("discount_percent", settings.discount_percent, limit=0.2)
        _refuse_fraction("growth_percent", settings.growth_percent, limit=0.1)
    opening = settings.opening_year
    if opening is not None and opening < year:
        raise InputError(
            f"The appraisal opens in {opening}, before the study's year, {year}.\n"
            "Give the opening year in full.",
            field="opening_year",
        )
    if not any(map(changes_transport, scenario.shocks)):
        raise InputError(
            "An appraisal values a change in transport, and this scenario makes none.\n"
            "Leave out `appraisal`, or add a shock of kind transport, link, gateway, terminal or "
            "service."
        )
    for shock in scenario.shocks:
        kind_of(shock).check_for_appraisal(shock)


def _refuse_fraction(key: str, percent: float, limit: float) -> None:
    """A rate under the limit is more likely a fraction: 0.035 where 3.5 is meant."""
    if _LEAST_FRACTION <= abs(percent) < limit:
        doubt = f"{percent:g} % a year. Is {100 * percent:g} % meant?\nThen write {100 * percent:g}"
        raise InputError(
            f"`{key}: {percent:g}` is {doubt}. To keep {percent:g} %, add `small_rate: true`.",
            field=key,
            in_form=f"This is {doubt}. Otherwise give 0, or at least {limit:g}.",
        )


@dataclass(frozen=True)
class CostBenefit:
    """Money is in the study's unit."""

    before: Freight
    after: Freight
    settings: Appraisal
    year: int  # of the study, and of the present values
    euro: float  # in one unit
    # If trade responds: the scenario's goods without its transport, and the reverse.
    swapped: tuple[Freight, Freight] | None = None

    # One year

    @cached_property
    def savings(self) -> Savings:
        return logsum_savings(self.before, self.after)

    @cached_property
    def savings_by_rule_of_a_half(self) -> tuple[float, float]:
        return rule_of_a_half(self.before, self.after)

    @cached_property
    def users_savings(self) -> dict[str, float]:
        """The logsum's savings, in euro: money, time, and the rest, which is the worth of a mode or
        a gateway that suits its users. The money is the fall in spending on the same goods."""
        saved = money_and_time(self.before) - money_and_time(self.after)
        if self.swapped:
            saved = (saved + money_and_time(self.swapped[0]) - money_and_time(self.swapped[1])) / 2
        (money, all_hours), total = saved, self.savings.total
        # The rule of a half values faster trips, and does not hold it against a faster train that
        # it draws goods off still faster lorries. It misses detours round what has closed: as far
        # as it misses the logsum, the change in all hours is taken instead.
        by_halves = self.savings_by_rule_of_a_half
        missed = min(float(ratio(abs(total - sum(by_halves)), abs(total), 1)), 1)
        time = (1 - missed) * by_halves[1] + missed * all_hours
        return {"user_time": time, "user_cost": money, "user_choice": total - money - time}

    @cached_property
    def yearly_benefits(self) -> dict[str, float]:
        """In the opening year. Users pay tolls and duty in their costs, so those come back as
        someone's revenue."""
        settings, then, now = self.settings, self.before.whole_way(), self.after.whole_way()
        in_euro = self.users_savings | {
            "tolls": now["tolls"] - then["tolls"],
            "taxes": (now["lorry_km"] - then["lorry_km"]) * settings.tax_euro_per_lorry_km,
            "co2": (then["whole_co2_tonnes"] - now["whole_co2_tonnes"])
            * settings.co2_euro_per_tonne,
        }
        avoided = _tonne_km(self.before) - _tonne_km(self.after)
        for item in ("air_pollution", "accidents", "noise"):
            rates = settings.external_cost(item)
            in_euro[item] = avoided @ [rates[mode] for mode in MODES] / 1000
        return {item: float(value / self.euro) for item, value in in_euro.items()}

    # All the years

    @property
    def opening_year(self) -> int:
        given = self.settings.opening_year
        return self.year + self.settings.building_years if given is None else given

    @cached_property
    def cash_flows(self) -> pd.DataFrame:
        return cash_flows(self.yearly_benefits, self.settings)

    def discounted(self, flows: pd.DataFrame) -> pd.Series:
        years = self.opening_year - self.year + flows.index.to_numpy(float)
        return flows.T @ (1 + self.settings.discount_percent / 100) ** -years

    @cached_property
    def present_values(self) -> pd.Series:
        return self.discounted(self.cash_flows)

    def internal_rate_of_return(self) -> float | None:
        """In per cent: the highest rate at which the project breaks even, if there is one."""
        net = self.cash_flows.sum(axis=1).to_numpy()

        def net_value(rate: float) -> float:
            return float(net @ (1 + rate) ** -self.cash_flows.index.to_numpy(float))

        rates = np.geomspace(11, 0.5, 120) - 1
        paying = [net_value(rate) > 0 for rate in rates]
        if paying[0] or not any(paying):
            return None
        first = paying.index(True)
        return 100 * float(brentq(net_value, rates[first], rates[first - 1]))

    # Tables

    def summary(self) -> Iterator[tuple[str, float]]:
        """A ratio needs costs, and a rate of return needs a rate at which they are just met."""
        values = self.present_values
        yield "net_present_value", values.sum()
        if (costs := -values[_PROJECT_COSTS].sum()) > 0:
            yield "benefit_cost_ratio", values.drop(_PROJECT_COSTS).sum() / costs
        if (rate := self.internal_rate_of_return()) is not None:
            yield "internal_rate_of_return", rate
        yield "user_savings", self.savings.total / self.euro
        for item, saved in self.users_savings.items():
            yield f"{item}_savings", saved / self.euro
        yield "user_savings_by_rule_of_a_half", sum(self.savings_by_rule_of_a_half) / self.euro

    def by_item(self) -> pd.DataFrame:
        return self.present_values.rename_axis("item").reset_index(name="present_value")

    def by_zone(self) -> pd.DataFrame:
        """Users' savings. Those of transit belong to no zone."""
        years = self.discounted(cash_flows({"one": 1}, self.settings))["one"]
        values = self.savings.by_zone * years / self.euro
        return pd.DataFrame({"zone": self.before.model.zones, "present_value": values})

    def switching_values(self) -> pd.DataFrame:
        """By how many per cent an item alone must change for the project to break even. The
        residual value goes with the investment."""
        values = self.present_values.copy()
        values["investment"] += values.pop("residual_value")
        values["all benefits"] = values.drop(["investment", "upkeep"]).sum()
        values = values[values.abs() > 1e-9 * values.abs().max()]
        percent = -100 * self.present_values.sum() / values
        return percent.rename_axis("item").reset_index(name="percent")


def _tonne_km(freight: Freight) -> Array:
    """By mode, over the whole way. A lorry's leg to a quay or a station counts as road."""
    found = np.zeros(len(MODES))
    for tonnes, service, _ in hauls(freight):
        found += (tonnes.sum(0) * (service.km - service.lorry_km)).sum((1, 2))
        found[ROAD] += (tonnes.sum(0) * service.lorry_km).sum()
    return found
