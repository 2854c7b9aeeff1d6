"""The fit and the score of the commuting gravity. Each set of zones counts equally."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.sparse import coo_array, csr_array, diags_array

from filiera.accounts.commuting import Gravity, Trips, gravity_flows
from filiera.core.arrays import Array

_UNITS = np.array([1, 10, 1, 1])  # so that the search moves all four at a like pace
_START = (1.5, 2.5, 0.5, 0.8)
_BOUNDS = ((0, 8), (0.1, 20), (0, 5), (0, 0.9))


@dataclass(frozen=True)
class Country:
    zones: pd.DataFrame
    observed: csr_array  # home, work

    @classmethod
    def of(cls, zones: pd.DataFrame, home: Array, work: Array, workers: Array) -> "Country":
        cells = coo_array((workers.astype(float), (home, work)), shape=(len(zones),) * 2)
        return cls(zones, cells.tocsr())

    @cached_property
    def jobs(self) -> Array:
        return self.observed.sum(0)

    @cached_property
    def _trips(self) -> Trips:
        return Trips.within_reach(self.zones, self.jobs)

    def estimate(self, gravity: Gravity) -> csr_array:
        people = self.zones["population"].to_numpy(float)
        return gravity_flows(self._trips, people, self.jobs, gravity).tocsr()

    def error(self, estimate: csr_array) -> float:
        """WAPE over all pairs of zones."""
        return float(abs(estimate - self.observed).sum() / self.jobs.sum())


def refit(countries: Sequence[Country]) -> Gravity:
    def gravity(x: Array) -> Gravity:
        return Gravity(*(x * _UNITS).tolist())

    def error(x: Array) -> float:
        return sum(country.error(country.estimate(gravity(x))) for country in countries)

    best = minimize(
        error, _START, method="L-BFGS-B", bounds=_BOUNDS, tol=1e-4, options={"eps": 1e-4}
    )
    return gravity(best.x)


def scores(countries: Mapping[str, Country]) -> pd.DataFrame:
    """In per cent, given each zone's true jobs."""
    rows, pooled = {}, refit(list(countries.values()))
    for name, country in countries.items():
        others = refit([other for key, other in countries.items() if key != name])
        estimate = country.estimate(others)
        rows[name] = {
            "nobody commutes": country.error(diags_array(country.jobs).tocsr()),
            "left out of the fit": country.error(estimate),
            "as shipped": country.error(country.estimate(pooled)),
            "work at home zone, left out": estimate.trace() / np.sum(country.jobs),
            "work at home zone, true": country.observed.trace() / np.sum(country.jobs),
        }
    return 100 * pd.DataFrame(rows)
