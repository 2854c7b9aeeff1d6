"""What a disruption takes from a year's output, once demand has responded to it.

An industry that has lost both capacity and customers loses the larger of the two, not their sum.
The demand that it cannot meet enters the model as a closure.
"""

from dataclasses import replace

import numpy as np

from filiera.core.arrays import Array, ratio
from filiera.core.zones import starts
from filiera.economy.conditions import Closures, Conditions, Disruption
from filiera.economy.production import Production

_NEARLY_ALL = 0.99  # a share of a demand that is all gone would have no meaning


def unmet_demand(disruption: Disruption, fall_in_demand: Array) -> Array:
    """By site and industry: the share of what is still demanded that cannot be made."""
    fall = np.clip(fall_in_demand[disruption.zone], 0, _NEARLY_ALL)
    return np.maximum(disruption.lost - fall, 0) / (1 - fall)


def with_output_lost(production: Production, conditions: Conditions, lost: Array) -> Conditions:
    """The conditions with a closure in place of their disruption. `lost` is by site and industry,
    as a share of what is still open."""
    disruption, closures = conditions.disruption, conditions.closures
    assert disruption
    of_output, of_jobs = (
        np.add.reduceat(lost * shares, starts(disruption.zone))
        for shares in (disruption.output_shares, disruption.job_shares)
    )
    still_open = 1 - closures.output + 0 * of_output
    of_products = ratio(
        production.makers_mean(of_output * still_open), production.makers_mean(still_open)
    )
    home_sales = of_products * (1 - closures.home_sales)
    with_losses = Closures(
        output=closures.output + of_output * still_open,
        jobs=closures.jobs + of_jobs * (1 - closures.jobs),
        exports=closures.exports + of_products * (1 - closures.exports),
        home_sales=closures.home_sales + home_sales,
        to_rivals=closures.to_rivals,
        to_imports=closures.to_imports + disruption.replaced * home_sales,
    )
    return replace(conditions, closures=with_losses, disruption=None)
