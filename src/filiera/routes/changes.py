"""What shocks do to whole trips. What they do to links is in the networks themselves."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from filiera.core.arrays import Array
from filiera.routes.service import Service
from filiera_schemas.vocabulary import MODES


class Rise(NamedTuple):
    """A mode's relative changes in hours and then in euro; each may be by pair of points."""

    overall: Array  # of the whole trip
    at_ends: Array  # of what is on no link: loading, terminals and the first and last km


def scaled(service: Service, factors: Array) -> Service:
    """Hours and euro times their factors. What is not offered stays so."""
    hours = np.where(service.offered, service.hours, 0) * factors[0]
    hours = np.where(service.offered, hours, np.inf)
    return replace(service, hours=hours, euro=service.euro * factors[1])


def with_rise(service: Service, rise: Rise) -> Service:
    """For the part of a trip that is on no link."""
    return scaled(service, 1 + rise.overall + rise.at_ends)


@dataclass(frozen=True)
class Changes:
    """Relative changes, which add up. The first axes are the mode, and then hours and euro."""

    everywhere: Array  # at home and abroad
    between: Array  # by pair of points
    around: Array  # by point
    saved: Array  # by point, in hours and euro: on every trip from or to it

    @classmethod
    def none(cls, points: int) -> Self:
        axes = len(MODES), 2
        return cls(
            np.zeros(axes),
            np.zeros((*axes, points, points)),
            np.zeros((*axes, points)),
            np.zeros((*axes, points)),
        )

    def at_home(self, mode: int) -> Rise:
        around = self.around[mode]
        overall = self.everywhere[mode][:, None, None] + self.between[mode]
        return Rise(overall, (around[:, :, None] + around[:, None, :]) / 2)

    def abroad(self, mode: int) -> Rise:
        return Rise(self.everywhere[mode], np.zeros(2))

    def savings(self) -> Service:
        """Negative, by mode and pair. A trip saves once, at the end that saves more."""
        saved = -np.maximum(self.saved[..., :, None], self.saved[..., None, :])
        return Service(np.zeros(()), saved[:, 0], saved[:, 1])
