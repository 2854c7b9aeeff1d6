"""Routes between large zones, as the mix of the routes between the small zones inside them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio
from filiera.core.zones import starts
from filiera.places.geography import Geography
from filiera.routes.network import Routes
from filiera.routes.trees import Trees

_DECAY = 2  # the power of distance by which tonnes fall; an assumption


@dataclass(frozen=True, eq=False)
class SpreadRoutes(Routes):
    """Each stop has one or more parts. `origins` and `destinations` are the stops' own nodes, from
    which what passes through a zone is still traced."""

    nodes: Array  # by part
    stop: Array  # by part; the parts of one stop are adjacent
    pull: Array  # by pair of parts

    @cached_property
    def _parts(self) -> Trees:
        return Trees.between(self.network, self.nodes)

    def _added(self, by_parts: Array) -> Array:
        first = starts(self.stop)
        return np.add.reduceat(np.add.reduceat(by_parts, first), first, axis=1)

    def _split(self, by_stops: Array) -> Array:
        return by_stops[self.stop][:, self.stop]

    @cached_property
    def _shares(self) -> Array:
        """Of a trip between two stops, for each pair of their parts that a route joins."""
        pull = self.pull * self._parts.found
        return ratio(pull, self._split(self._added(pull)))

    @cached_property
    def found(self) -> Array:
        return self._added(self._shares) > 0

    def mean(self, by_parts: Array) -> Array:
        return self._added(np.where(self._shares > 0, by_parts, 0) * self._shares)

    def along(self, figure: str | Array) -> Array:
        values = self.network.links[figure].to_numpy(float) if isinstance(figure, str) else figure
        return self.mean(self._parts.along(values)) if values.any() else np.zeros(self.found.shape)

    def load(self, trips: Array) -> Array:
        return self._parts.load(self._split(trips) * self._shares)

    def at_nodes(self, trips: Array) -> Array:
        parts, size = self._split(trips) * self._shares, len(self.network.nodes)
        return np.array([np.bincount(self.nodes, parts.sum(end), size) for end in (1, 0)])

    def off_the_network(self, trips: Array) -> Array:
        return trips * np.where(self.found, self.mean(np.equal.outer(self.nodes, self.nodes)), 1)


def parts_of(
    stops: pd.DataFrame, zone_count: int, finest: pd.DataFrame
) -> tuple[pd.DataFrame, Array]:
    """The finest zones and then the stops that are no zones; and the stop of each."""
    first_leaves = stops["leaf"][:zone_count].to_numpy()
    owner = np.searchsorted(first_leaves, np.arange(len(finest)), side="right") - 1
    others = stops[zone_count:].assign(population=1.0)
    parts = pd.concat([finest.assign(border=False), others], ignore_index=True)
    return parts, np.r_[owner, np.arange(zone_count, len(stops))]


def pull_between(parts: pd.DataFrame, ashore: Array, zone_count: int, detour: float) -> Array:
    """Gravity by population. Only the parts `ashore`, on their stop's own island, have any."""
    km = Geography(parts.assign(island=""), pd.DataFrame(), detour).km()
    # A quay at a zone's centre is as far from its people as they are from each other.
    own = np.zeros(len(parts))
    own[:zone_count] = Geography(parts[:zone_count], pd.DataFrame(), detour).own_km
    km = np.maximum(km, np.maximum.outer(own, own))
    people = (parts["population"].to_numpy(float) + 1e-9) * ashore
    return np.outer(people, people) * km**-_DECAY
