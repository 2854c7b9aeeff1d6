"""Plants that open or close, as conditions of the model. Arrays are by zone unless they say so."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.economy.conditions import Closures, Conditions, Plants
from filiera.economy.state import State
from filiera.scenarios.plants.rivals import find_buyers
from filiera.scenarios.plants.sizes import (
    GrownIndustries,
    Market,
    Plant,
    at_most_all,
    closed_shares,
    net_output,
)


def with_plants(
    conditions: Conditions, plants: Sequence[Plant], working: Array | float
) -> Conditions:
    """`working`, by site and industry, is the share of the year that a disruption leaves to a
    new plant."""
    if not plants:
        return conditions
    closed_shares(plants)  # refuses to close more than there is
    grown, added, closures = plants[0].grown, Plants(), Closures()
    for market, output in net_output(plants).items():
        if (output > 0).any():
            added = _opened(added, grown, np.maximum(output, 0) * working, market)
        if (output < 0).any():
            closures = _closed(closures, grown, np.maximum(-output, 0), market)
    for plant in plants:
        if plant.size and (plant.shock.inputs or plant.shock.pay is not None):
            added = _sum(added, plant.own_figures(grown.sites.add_up(plant.output * working)))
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


def _opened(plants: Plants, grown: GrownIndustries, by_site: Array, market: Market) -> Plants:
    """With the inputs and pay of their industries."""
    baseline, trend, output = grown.sites.baseline, grown.trend, grown.sites.add_up(by_site)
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
    jobs = grown.sites.add_up(by_site * grown.jobs_per_new_output)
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


def _closed(closures: Closures, grown: GrownIndustries, by_site: Array, market: Market) -> Closures:
    sites, trend = grown.sites, grown.trend
    of_industry, of_jobs = (
        ratio(sites.add_up(by_site * weights), sites.add_up(grown.output * weights))
        for weights in (1, grown.jobs_per_output)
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
        output=at_most_all(closures.output + of_industry),
        jobs=at_most_all(closures.jobs + of_jobs),
        exports=at_most_all(closures.exports + of_exports),
        home_sales=at_most_all(closures.home_sales + of_home_sales),
        to_rivals=closures.to_rivals + market.from_rivals * of_home_sales,
    )
