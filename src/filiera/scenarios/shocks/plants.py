"""Plants that open or close. Arrays are by site or zone, and then by industry or product."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.economy.conditions import Closures, Conditions, Plants
from filiera.economy.sites import Sites
from filiera.economy.solve import solve
from filiera.economy.state import State
from filiera.scenarios.shocks.rivals import find_buyers
from filiera.scenarios.shocks.spending import by_product
from filiera_schemas.study.scenarios import PlantShock
from filiera_schemas.vocabulary import USES


class Industries(NamedTuple):
    """As growth leaves them, before any plant opens or closes."""

    sites: Sites
    trend: State
    output: Array  # by site
    jobs_per_output: Array
    jobs_per_new_output: Array  # a new plant has its zone's, since a town may have few to go by


class Market(NamedTuple):
    """Where a plant sells."""

    export_share: float | None
    from_rivals: float


@dataclass(frozen=True)
class Plant:
    """One shock."""

    shock: PlantShock
    there: Industries
    whole: Array  # by site: the output of which its `percent` is taken
    per_job: Array | float = 1.0  # by site: its output for a job, over that of the site

    @cached_property
    def name(self) -> str:
        return ", ".join(self.shock.industries) or "any industry"

    @cached_property
    def cover(self) -> Array:
        return _cover(self.there.sites, self.shock)

    @cached_property
    def location(self) -> Array:
        """Each site's and industry's share of the plant: by their output, or else their zone's."""
        sites, output = self.there.sites, self.there.output
        people = sites.population_share[:, None]
        keys = output, sites.add_up(output)[sites.zone] * people, people
        named = next(key * self.cover for key in keys if (key * self.cover).any())
        return named / named.sum()

    @cached_property
    def output(self) -> Array:
        """By site, and negative if it closes."""
        shock = self.shock
        if shock.output is not None:
            return shock.output * self.location
        if shock.jobs is not None:
            if not (per_unit := (self.location * self.there.jobs_per_output).sum()):
                raise InputError(f"{self.name} has no jobs to go by.\nGive the plant's `output`.")
            return shock.jobs / per_unit * self.location * self.per_job
        return self.whole * self.cover * (shock.percent or 0) / 100

    @cached_property
    def size(self) -> float:
        return float(self.output.sum())

    def own_figures(self, output: Array) -> Plants:
        """How its `inputs` and `pay` differ from its industry's, if it makes so much by zone."""
        baseline, shock = self.there.sites.baseline, self.shock
        production, size = baseline.production, abs(self.size)
        differences, added = Plants(), output * production.rates["value_added"]
        if shock.inputs:
            amounts = by_product(baseline.national, shock.inputs)
            if amounts.sum() >= size:
                raise InputError(
                    f"The plant buys {amounts.sum():,.6g} to make {size:,.6g}, which is "
                    "unproductive.\nCorrect its inputs or its size.",
                    field="inputs",
                )
            inputs = np.outer(output.sum(1), amounts / size)
            home_inputs = inputs * baseline.home_shares[:, :, USES.index("intermediate")]
            usual, added = added, output * (1 - baseline.valuation.on_inputs - amounts.sum() / size)
            differences = Plants(
                {"value_added": added - usual},
                inputs=inputs - production.use(output),
                home_inputs=home_inputs - production.home_use(output),
            )
        if shock.pay is None:
            return differences
        if shock.pay > size:
            raise InputError(
                f"The plant pays more than the {size:,.6g} it makes.\nCorrect `pay`.", field="pay"
            )
        if shock.pay > (value_added := size * ratio(added.sum(), output.sum(), 1)):
            ledger.state(
                f"A plant pays {shock.pay:,.6g} but adds only {value_added:,.6g} of value, so it "
                "makes a loss. If it buys less than its industry does, give its `inputs`",
                warning=True,
            )
        pay = output * (shock.pay / size - production.rates["pay"])
        return replace(differences, measures=differences.measures | {"pay": pay})

    @property
    def construction(self) -> Array:
        """By zone and product."""
        sites = self.there.sites
        amounts = by_product(sites.baseline.national, self.shock.construction)
        return np.outer(sites.add_up(self.location).sum(1), amounts)


def _cover(sites: Sites, shock: PlantShock) -> Array:
    """1 for each site and industry that the shock names."""
    industries = sites.baseline.national.industries.select(shock.industries)
    return np.outer(sites.cover([shock.zone]), industries)


def plants_of(sites: Sites, conditions: Conditions, shocks: Sequence[PlantShock]) -> list[Plant]:
    """A fall by a percentage is of the industry as it has grown, so that -100 % leaves nothing.
    A rise is of the base year, but for the part that makes up for such a fall."""
    if not shocks:
        return []
    trend, base = solve(sites.baseline, conditions), np.maximum(sites.output, 0)
    grown = np.maximum(trend.measures["output"], 0)[sites.zone] * sites.shares(base)
    productivity = np.broadcast_to(conditions.productivity, len(sites.baseline.zones))
    staffing = sites.jobs_per_output, sites.baseline.production.rates["jobs"][sites.zone]
    there = Industries(sites, trend, grown, *(staffing / productivity[sites.zone, None]))
    rises, falls = np.zeros((2, *base.shape))
    for shock in shocks:
        if shock.percent:
            (rises if shock.percent > 0 else falls)[_cover(sites, shock) > 0] += abs(shock.percent)
    for_rises = base + (grown - base) * ratio(np.minimum(rises, falls), rises)
    plants = [Plant(s, there, for_rises if (s.percent or 0) > 0 else grown) for s in shocks]
    plants = _with_new_jobs(there, plants)
    alone = not any(plant.size for plant in plants)
    for plant in plants:
        _refuse_unknown_size(plant, alone=alone)
    return plants


def _with_new_jobs(there: Industries, plants: Sequence[Plant]) -> list[Plant]:
    """Jobs that replace lost ones make as much as those did; any more make their zone's mean."""
    hiring = [(plant.shock.jobs or 0) > 0 for plant in plants]
    gained = sum(plant.output for plant, hires in zip(plants, hiring) if hires)
    lost = sum(np.maximum(-plant.output, 0) for plant in plants)
    replacing = ratio(np.minimum(gained, lost), gained)
    new = ratio(there.jobs_per_output, there.jobs_per_new_output, 1)
    per_job = replacing + (1 - replacing) * new
    return [replace(one, per_job=per_job) if hires else one for one, hires in zip(plants, hiring)]


def _refuse_unknown_size(plant: Plant, *, alone: bool) -> None:
    """Among others, as in a list of towns, a percentage of nothing is just nothing."""
    shock, national = plant.shock, plant.there.sites.baseline.national
    if shock.percent and not plant.whole[plant.cover > 0].any():
        problem = f"{shock.zone} has no {plant.name}, so a `percent` of it changes nothing"
        if alone:
            raise InputError(f"{problem}.\nGive the plant's `jobs` or `output`.", field="percent")
        ledger.state(problem, warning=True)
    for industry in np.flatnonzero((national.output <= 0) & (plant.output > 0).any(0)):
        code = national.industries.codes[industry]
        if not shock.inputs or code not in national.products.codes:
            raise InputError(
                f"The country has no output of {code}, so it has no inputs to go by.\n"
                "Give the plant's `output` and `inputs`, or name a similar industry.",
                field="industry",
            )


def _net_output(plants: Sequence[Plant]) -> dict[Market, Array]:
    """By site. What opens takes the place of what closes there, if both sell alike."""
    net: dict[Market, Array] = {}
    for plant in plants:
        market = Market(plant.shock.export_share, plant.shock.from_rivals or 0)
        net[market] = net.get(market, 0) + plant.output
    rounding = 1e-12 * sum(np.abs(plant.output) for plant in plants)
    return {market: output * (np.abs(output) > rounding) for market, output in net.items()}


def closed_shares(plants: Sequence[Plant]) -> Array | float:
    """By site and industry."""
    if not plants:
        return 0.0
    there = plants[0].there
    lost = np.sum([np.maximum(-output, 0) for output in _net_output(plants).values()], axis=0)
    if (over := lost > there.output * (1 + 1e-9)).any():
        raise _too_much_closed(plants, lost, *np.argwhere(over)[0])
    return _at_most_all(ratio(lost, there.output))


def _too_much_closed(plants: Sequence[Plant], lost: Array, site: int, industry: int) -> InputError:
    """In the words of a shock to several industries or sites, if it takes too much in all."""
    there = plants[0].there
    industries, places = there.sites.baseline.national.industries, there.sites.baseline.places
    what = f"{industries.table['name'].iloc[industry]} in {there.sites.name(site)}"
    scope = np.zeros(lost.shape)
    scope[site, industry] = 1
    for plant in plants:
        too_much = ((lost - there.output) * plant.cover).sum() > 0
        if too_much and plant.cover[site, industry] and plant.cover.sum() > 1:
            named = industries.names_of(plant.shock.industries) or "all industries"
            scope, what = plant.cover, f"{named} in {places.names_of([plant.shock.zone])}"
    lost, output = lost * scope, there.output * scope
    lost_jobs, jobs = ((part * there.jobs_per_output).sum() for part in (lost, output))
    problem = (
        f"The shocks remove {lost_jobs:,.0f} jobs, or {lost.sum():,.6g} of the output of {what}, "
        f"but the base year gives it only {jobs:,.0f} jobs and {output.sum():,.6g} of output.\n"
        "If it really has more, say so under employment.facts in the study, and run it again. "
    )
    return InputError(
        f"{problem}Or close it with `percent: -100`.",
        in_form=f"{problem}Or close it as 100% of that industry.",
    )


def with_plants(
    conditions: Conditions, plants: Sequence[Plant], working: Array | float = 1.0
) -> Conditions:
    """`working`, by site and industry, is the share of the year that a disruption leaves to a
    new plant."""
    if not plants:
        return conditions
    closed_shares(plants)  # refuses to close more than there is
    there, added, closures = plants[0].there, Plants(), Closures()
    for market, output in _net_output(plants).items():
        if (output > 0).any():
            added = _opened(added, there, np.maximum(output, 0) * working, market)
        if (output < 0).any():
            closures = _closed(closures, there, np.maximum(-output, 0), market)
    for plant in plants:
        if plant.size and (plant.shock.inputs or plant.shock.pay is not None):
            added = _sum(added, plant.own_figures(there.sites.add_up(plant.output * working)))
    gross = any(plant.shock.from_rivals is None for plant in plants)
    return replace(conditions, plants=added, closures=closures, gross=gross)


def _sum(one: Plants, other: Plants) -> Plants:
    return Plants(
        one.measures
        | {name: one.measures.get(name, 0) + value for name, value in other.measures.items()},
        products=one.products + other.products,
        exports=one.exports + other.exports,
        inputs=one.inputs + other.inputs,
        home_inputs=one.home_inputs + other.home_inputs,
        deliveries=(*one.deliveries, *other.deliveries),
        delivered=one.delivered + other.delivered,
        from_rivals=one.from_rivals + other.from_rivals,
    )


def _opened(plants: Plants, there: Industries, by_site: Array, market: Market) -> Plants:
    """With the inputs and pay of their industries."""
    baseline, trend, output = there.sites.baseline, there.trend, there.sites.add_up(by_site)
    production, national = baseline.production, baseline.national
    products = production.by_product(production.mix, output)
    # An industry that the country lacks makes the product of its own code.
    for industry in np.flatnonzero((national.output <= 0) & output.any(0)):
        product = national.products.codes.index(national.industries.codes[industry])
        products[:, product] += output[:, industry]
    exports = products * _export_share(trend, market)
    bought = trend.intermediate_use + trend.final_use - trend.imports_for_home_use
    deliveries, delivered = find_buyers(
        baseline, products - exports, market.from_rivals, bought - plants.from_rivals
    )
    measures = {measure: rate * output for measure, rate in production.rates.items()}
    jobs = there.sites.add_up(by_site * there.jobs_per_new_output)
    opened = Plants(
        measures | {"output": output, "jobs": jobs},
        products=products,
        exports=exports,
        inputs=production.use(output),
        home_inputs=production.home_use(output),
        deliveries=deliveries,
        delivered=delivered,
        from_rivals=market.from_rivals * delivered,
    )
    return _sum(plants, opened)


def _export_share(trend: State, market: Market) -> Array | float:
    """By default that of the zone's other makers of the product, or else the country's."""
    if market.export_share is not None:
        return market.export_share
    exports, made = trend.home_exports, trend.products
    usual = ratio(exports.sum(0), made.sum(0))
    return np.clip(np.where(made > 0, ratio(exports, made), usual), 0, 1)


def _closed(closures: Closures, there: Industries, by_site: Array, market: Market) -> Closures:
    sites, trend = there.sites, there.trend
    of_industry, of_jobs = (
        ratio(sites.add_up(by_site * weights), sites.add_up(there.output * weights))
        for weights in (1, there.jobs_per_output)
    )
    of_exports = of_home_sales = sites.baseline.production.makers_mean(of_industry)
    if market.export_share is not None:
        lost, home_sales = of_exports * trend.products, trend.products - trend.home_exports
        asked = lost * market.export_share
        left_abroad, left_at_home = (
            trend.home_exports * (1 - closures.exports),
            home_sales * (1 - closures.home_sales),
        )
        exports = np.minimum(np.maximum(asked, lost - left_at_home), left_abroad) * (lost > 0)
        ledger.record(
            "A closing plant's exports kept within what its zone exports and sells at home",
            (exports - asked).round(9),
            warning=True,
        )
        of_exports, of_home_sales = (
            ratio(exports, trend.home_exports),
            ratio(lost - exports, home_sales),
        )
    return Closures(
        output=_at_most_all(closures.output + of_industry),
        jobs=_at_most_all(closures.jobs + of_jobs),
        exports=_at_most_all(closures.exports + of_exports),
        home_sales=_at_most_all(closures.home_sales + of_home_sales),
        to_rivals=closures.to_rivals + market.from_rivals * of_home_sales,
    )


def _at_most_all(share: Array) -> Array:
    return np.where(share > 1 - 1e-12, 1.0, share)
