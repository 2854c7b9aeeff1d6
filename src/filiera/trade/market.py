"""What every trade method starts from."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from filiera.core.arrays import Array, ratio, shares
from filiera.core.zones import starts
from filiera.trade.products import value_density
from filiera_schemas.vocabulary import GOODS

USUAL_SPACING_KM = 700.0  # the middle of the benchmarks', which run from about 500 to 1,100


class Deterrence(NamedTuple):
    """How trade falls with distance, and at a zone's edge."""

    form: Literal["power", "exponential"]
    value: float
    level: float = 0.0  # the logarithm of the country's home bias for goods over the usual one
    spacing_km: float = USUAL_SPACING_KM  # between its top zones, which sets that for services

    def __call__(self, km: Array) -> Array:
        if self.form == "power":
            return km**-self.value
        return np.exp(np.maximum(-self.value * km, -60))


@dataclass(frozen=True)
class Market:
    """Each product's supply to the home market and demand on it, by product and zone.

    Where a fall in stocks makes either negative, both are raised by `drawdown`, which is later
    taken off the zone's trade with itself.
    """

    supply: Array
    demand: Array
    drawdown: Array
    kinds: Array
    nace: Array  # empty where it is not known
    size: Array  # each zone's share of all supply and demand

    @classmethod
    def of(cls, supply: Array, demand: Array, kinds: ArrayLike, nace: ArrayLike = "") -> "Market":
        """From margins by zone and product."""
        drawdown = np.maximum(0, -np.minimum(supply, demand)).T
        supply, demand = supply.T + drawdown, demand.T + drawdown
        supply, demand = _without_traces(supply, demand)
        traits = (np.broadcast_to(np.asarray(t, str), len(supply)) for t in (kinds, nace))
        return cls(
            supply, demand, drawdown, next(traits), next(traits), shares((supply + demand).sum(0))
        )

    @property
    def goods(self) -> Array:
        return np.isin(self.kinds, GOODS)

    @property
    def value_density(self) -> Array:
        return np.array(list(map(value_density, self.kinds.tolist(), self.nace.tolist())))

    def spacing_km(self, km: Array) -> float:
        """The mean distance between two zones, weighted by their sizes; or that inside one."""
        pairs = np.outer(self.size, self.size) * (1 - np.eye(len(km)))
        return float(ratio((pairs * km).sum(), pairs.sum(), km.diagonal().mean()))

    def part(self, products: Array | slice) -> "Market":
        by_product = ("supply", "demand", "drawdown", "kinds", "nace")
        return replace(self, **{name: getattr(self, name)[products] for name in by_product})

    def net(self, flows: Array) -> Array:
        return flows - diagonal_matrices(self.drawdown)


def _without_traces(supply: Array, demand: Array) -> tuple[Array, Array]:
    """Where nearly all of a product is exported, what subtraction leaves over in its supply is
    no longer small beside its home market."""
    supplied, wanted = supply.sum(1, keepdims=True), demand.sum(1, keepdims=True)
    trace, gap = 1e-14 * (supplied + wanted).sum(), np.abs(supplied - wanted)
    supply = supply * np.where((gap > 1e-12 * wanted) & (gap < trace), ratio(wanted, supplied), 1)
    traded = supplied + wanted >= trace
    return supply * traded, demand * traded


def diagonal_matrices(values: Array) -> Array:
    return values[:, :, None] * np.eye(values.shape[1])


def within_parents(values: Array, groups: Array) -> Array:
    """Figures by product and zone, added up on the diagonal of their parents' matrices."""
    return diagonal_matrices(np.add.reduceat(values, starts(groups), axis=1))


def diagonals(flows: Array) -> Array:
    return np.einsum("pii->pi", flows)
