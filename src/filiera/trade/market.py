"""What every trade method starts from."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from filiera.core.arrays import Array, shares
from filiera.core.zones import starts


class Deterrence(NamedTuple):
    form: Literal["power", "exponential"]
    value: float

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
    size: Array  # each zone's share of all supply and demand

    @classmethod
    def of(cls, supply: Array, demand: Array, kinds: Array) -> "Market":
        """From margins by zone and product."""
        drawdown = np.maximum(0, -np.minimum(supply, demand)).T
        supply, demand = supply.T + drawdown, demand.T + drawdown
        return cls(supply, demand, drawdown, np.asarray(kinds), shares((supply + demand).sum(0)))

    def part(self, products: Array | slice) -> "Market":
        supply, demand, drawdown = (
            self.supply[products],
            self.demand[products],
            self.drawdown[products],
        )
        return Market(supply, demand, drawdown, self.kinds[products], self.size)

    def net(self, flows: Array) -> Array:
        return flows - diagonal_matrices(self.drawdown)


def diagonal_matrices(values: Array) -> Array:
    return values[:, :, None] * np.eye(values.shape[1])


def within_parents(values: Array, groups: Array) -> Array:
    """Figures by product and zone, added up on the diagonal of their parents' matrices."""
    return diagonal_matrices(np.add.reduceat(values, starts(groups), axis=1))


def diagonals(flows: Array) -> Array:
    return np.einsum("pii->pi", flows)
