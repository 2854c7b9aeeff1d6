"""The random numbers of one draw."""

import zlib
from dataclasses import dataclass

import numpy as np

from filiera.core.arrays import Array

AT_THE_END = 1.2815515655446004  # the normal deviate at the end of an 80 % interval


@dataclass(frozen=True)
class Draw:
    """Each assumption has a stream of its own, so that drawing one never changes another."""

    seed: int
    number: int

    def deviates(self, assumption: str, *shape: int) -> Array:
        """Standard normal ones."""
        stream = [self.seed, self.number, zlib.crc32(assumption.encode())]
        return np.random.default_rng(stream).standard_normal(shape)

    def factors(self, assumption: str, spread: float, *shape: int) -> Array:
        """Lognormal about 1: four in five lie between 1 / spread and spread."""
        return np.asarray(spread ** (self.deviates(assumption, *shape) / AT_THE_END))

    def factor(self, assumption: str, spread: float) -> float:
        return float(self.factors(assumption, spread))


def within(low: Array, value: Array | float, high: Array, deviates: Array) -> Array:
    """Figures whose median is `value`, and whose 80 % interval is from `low` to `high`."""
    return value + np.where(deviates < 0, value - low, high - value) * deviates / AT_THE_END
