"""What the modes offer once lorries have shared themselves among roads that fill."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from filiera.core.arrays import Array
from filiera.routes.equilibrium import Equilibrium, Roads
from filiera.routes.lines import Lines
from filiera.routes.network import Routes
from filiera.routes.service import ROAD
from filiera.routes.supply import Supply


@dataclass(frozen=True, eq=False)
class SharedRoutes(Routes):
    """A trip may take several routes; its figures are then their mean."""

    shares: sparse.csr_array  # by trip and link

    @cached_property
    def incidence(self) -> sparse.coo_array:
        return self.shares.tocoo()


def _lorry_routes(lines: Lines) -> tuple[Routes, Routes]:
    return lines.road.routes.between_points, lines.feeders.routes


def lorry_trip_ends(lines: Lines) -> Array:
    """The first and last nodes of the trips between loading points, and then of the feeders'."""
    both = _lorry_routes(lines)
    return np.hstack([[routes.origins.ravel(), routes.destinations.ravel()] for routes in both])


@dataclass(frozen=True, eq=False, kw_only=True)
class CongestedSupply(Supply):
    free: Supply = field(repr=False)
    roads: Roads
    equilibrium: Equilibrium  # of the trips of `lorry_trip_ends`
    feedback_gap: float = np.inf  # the share of the lorries that its delays would still move

    @classmethod
    def of(cls, free: Supply, roads: Roads, equilibrium: Equilibrium) -> Self:
        slowed = free.networks[ROAD]._replace(home=roads.under(equilibrium.loads))
        return cls(
            free.layout,
            free.networks | {ROAD: slowed},
            free.terminals,
            free.zone_km,
            free.costs,
            free.changes,
            before=free.before or free,
            free=free,
            roads=roads,
            equilibrium=equilibrium,
        )

    @property
    def free_flowing(self) -> Supply:
        return self.free

    @cached_property
    def lines(self) -> Lines:
        lines, network = self.free.lines, self.networks[ROAD].home
        shares, count = self.equilibrium.routes.by_trip(), lines.road.routes.points.weight.size
        road, feeders = (
            SharedRoutes(network, free.origins, free.destinations, part)
            for free, part in zip(_lorry_routes(lines), (shares[:count], shares[count:]))
        )
        by_zone = replace(lines.road.routes, network=network, congested=road)
        return replace(
            lines,
            road=replace(lines.road, routes=by_zone),
            feeders=replace(lines.feeders, routes=feeders),
        )
