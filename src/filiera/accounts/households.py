"""From work to spending: earnings go home, lose contributions and income tax, and are spent."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.core.arrays import Array, positions, ratio
from filiera.core.zones import Zones

# Assumptions, for what neither the tables nor the study give.
EMPLOYERS_CONTRIBUTIONS = 0.22  # of the labour cost
EMPLOYEES_CONTRIBUTIONS = 0.09  # of gross wages
SELF_EMPLOYED_CONTRIBUTIONS = 0.2  # of their earnings
INCOME_SPENT = 0.9  # of income after tax


@dataclass(frozen=True)
class Incomes:
    """What becomes of earnings from work. `earned` holds `pay`, and maybe the self-employed's
    earnings, by workplace and industry: as amounts, or for a unit of output."""

    commuting: sparse.csr_array  # by home and workplace: each workplace's shares
    contributions: Mapping[str, Array]  # shares of each kind of earnings, by workplace and industry
    income_tax: Array  # by home: of what is left

    def taxable(self, earned: Mapping[str, Array]) -> Array:
        """By workplace and industry: what is left after contributions."""
        kinds = [kind for kind in self.contributions if kind in earned]
        return reduce(np.add, (earned[kind] * (1 - self.contributions[kind]) for kind in kinds))

    def measures(self, earned: Mapping[str, Array]) -> dict[str, Array]:
        """By home and industry. They add up to the earnings."""
        taxable = self.commuting @ self.taxable(earned)
        paid = sum(earned.get(kind, 0) * rate for kind, rate in self.contributions.items())
        return {
            "household_income": taxable * (1 - self.income_tax[:, None]),
            "income_tax": taxable * self.income_tax[:, None],
            "social_contributions": self.commuting @ paid,
        }

    def net(self, taxable: Array) -> Array:
        """Households' income by home."""
        return (1 - self.income_tax) * (self.commuting @ taxable.sum(1))

    def homes_mean(self, by_home: Array) -> Array:
        """By workplace, what a unit of taxable earnings brings of a figure that goes with income:
        the transpose of `net`."""
        return self.commuting.T @ ((1 - self.income_tax) * by_home)

    @property
    def staying(self) -> Array:
        """By workplace: the part of taxable earnings that is income in the same zone."""
        return self.commuting.diagonal() * (1 - self.income_tax)


@dataclass(frozen=True)
class Households:
    """Their purchases at basic prices for a further unit of income, by zone and product."""

    incomes: Incomes
    at_home: Array  # in the zone where they live
    on_trips: Array  # where the country's residents spend their nights away, wherever they live
    home_share: Array  # the part of any purchase that is sought in the country
    country: Array  # each zone's

    def purchases(self, income: Array) -> Array:
        national = _in_own_country(income, self.country)
        return self.at_home * income[:, None] + self.on_trips * national[:, None]

    def purchases_mean(self, values: Array) -> Array:
        """By home, what a unit of income brings of a figure that goes with home purchases."""
        weighted = values * self.home_share
        on_trips = _in_own_country((self.on_trips * weighted).sum(1), self.country)
        return (self.at_home * weighted).sum(1) + on_trips

    @cached_property
    def local_basket(self) -> Array:
        """What a unit of income makes its own zone seek in the country."""
        return (self.at_home + self.on_trips) * self.home_share


def _in_own_country(by_zone: Array, country: Array) -> Array:
    """For each zone, the sum over its country."""
    return np.bincount(country, by_zone)[country]


def baskets(
    residents: Array, trips: Array, tax_rates: Array, spent: Array, country: Array
) -> tuple[Array, Array]:
    """`at_home` and `on_trips`, in the base year's proportions, for each zone's share `spent`."""
    cost_at_home, cost_of_trips = ((part * (1 + tax_rates)).sum(1) for part in (residents, trips))
    whole = _in_own_country(cost_at_home + cost_of_trips, country)
    part_at_home = ratio(_in_own_country(cost_at_home, country), whole)
    at_home = part_at_home[:, None] * ratio(residents, cost_at_home[:, None])
    return spent[:, None] * at_home, spent[:, None] * ratio(trips, whole[:, None])


def commuting_shares(commuters: pd.DataFrame, zones: Zones, level: str) -> sparse.csr_array:
    """From workers between the finest zones. Where nobody works, new workers would live there."""
    above, finest = zones.ancestors(level), zones.codes(zones.finest)
    homes, workplaces = (
        above[positions(commuters[end], finest)] for end in ("origin", "destination")
    )
    size = len(zones.at(level))
    workers = sparse.csr_array((commuters["workers"], (homes, workplaces)), (size, size))
    jobs = workers.sum(0)
    return (
        workers @ sparse.diags_array(ratio(1, jobs)) + sparse.diags_array(1.0 * (jobs == 0))
    ).tocsr()
