"""Where each industry's output lies, before official figures are met."""

import numpy as np
import pandas as pd

from filiera.accounts.indicators import filled_per_head
from filiera.accounts.observed import by_finest_zone
from filiera.accounts.per_job import output_per_job, real_estate
from filiera.accounts.visitors import households_purchases
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.national import National
from filiera.core.zones import Zones


def weighted_jobs(business: pd.DataFrame, zones: Zones, national: National, jobs: Array) -> Array:
    """Jobs by finest zone and industry, each counted by what it produces."""
    return jobs * np.nan_to_num(output_per_job(business, zones, national, jobs), nan=1)


def with_rents_at_homes(
    activity: Array, zones: Zones, national: National, keys: pd.DataFrame, visitors: Array
) -> Array:
    """What households buy of real estate is rent, paid or imputed, and homes produce it, not estate
    agents. It follows residents' income, or else their number, and the lets that `visitors` take.
    """
    residents = zones.people
    if len(income := keys[keys["series"] == "income"]):
        with ledger.collecting():  # counted with households' spending
            residents = filled_per_head(*by_finest_zone(income, zones, zones.people), zones)
    lets = real_estate(national.industries)
    makers = shares(national.make, 1)[:, lets]
    at_home = np.maximum(households_purchases(national) - visitors.sum(0), 0)
    rents = np.outer(shares(residents), at_home @ makers) + visitors @ makers
    of_homes = np.minimum(ratio(rents.sum(0), national.output[lets]), 1)
    result = activity.astype(float)
    result[:, lets] = of_homes * shares(rents) + (1 - of_homes) * shares(activity[:, lets])
    return result
