"""How exports or imports travel between a zone and a partner's place.

Goods go by ship or overland. By ship they choose a port, and a mode to reach it. Overland they
choose a mode and then a crossing, so that lorries change road before they change mode. Without
partners every gateway is a port, with nothing beyond it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from filiera.core.arrays import Array
from filiera.freight.gateways import Chosen, Sizes, choose
from filiera.freight.modes.logit import along_modes, logit
from filiera.freight.modes.mode_choice import ModeChoice, values_of_time
from filiera.freight.parameters import FreightParameters
from filiera.routes.service import ROAD, SEA, Service
from filiera_schemas.study.freight import FreightSettings
from filiera_schemas.vocabulary import MODES

# A lorry that left an island by ship crosses the border by road.
AT_BORDER = np.array([ROAD if mode == SEA else mode for mode in range(len(MODES))])


class Routed(NamedTuple):
    inland: Array  # tonnes by product, mode, zone and gateway
    onward: Array  # by product, mode at the border, gateway and place


@dataclass(frozen=True, eq=False)
class ForeignChoice:
    """For one direction. Zones come before gateways, whichever way the goods go."""

    inland: Service  # by mode, zone and gateway
    inland_split: Array  # by class, and then likewise
    inland_cost: Array  # the logsums, by class, zone and gateway
    onward: Service  # by mode at the border, gateway and place
    span: Array  # by zone and place
    borders: Array  # by gateway
    sizes: Sizes
    choice: ModeChoice
    classes: Array  # by product
    euro_per_tonne: Array  # by product
    settings: FreightSettings
    parameters: FreightParameters
    base: "ForeignChoice | None"  # in a scenario: the base year's
    stands_for: Array  # by gateway: the base year's at the same place, or -1

    @cached_property
    def ports(self) -> dict[int, Chosen]:
        """For each class, by port, zone and place."""
        sailing, sizes = self.onward[SEA, ~self.borders], self.sizes.of(~self.borders)
        fare = np.where(sailing.offered, sailing.euro / self.settings.tonnes_per_lorry, np.inf)
        inland = self.inland_cost[:, :, ~self.borders].swapaxes(1, 2)[..., None]
        return {
            kind: choose(inland[kind] + fare[:, None], sizes, self.parameters.gateway_sensitivity)
            for kind in np.unique(self.classes).tolist()
        }

    @cached_property
    def cost_by_ship(self) -> Array:
        """By product, zone and place. Time at sea costs valuable goods more."""
        old = self.onward.hours[SEA, self.stands_for >= 0].min(0)  # a tiny new port changes little
        hours = np.where(np.isfinite(old), old, self.onward.hours[SEA].min(0))
        days = np.where(np.isfinite(hours), hours, 0) / 24
        waiting = np.outer(self.euro_per_tonne * self.parameters.value_lost_a_day, days)
        return np.array([self.ports[kind].cost for kind in self.classes]) + waiting[:, None]

    @cached_property
    def _whole_way(self) -> Service:
        """Overland, by crossing, mode, zone and place."""
        inland = Service.of(lambda figure: np.moveaxis(figure, 2, 0), self.inland)
        onward = Service.of(lambda figure: figure[AT_BORDER].swapaxes(0, 1), self.onward)
        return inland[self.borders, :, :, None] + onward[self.borders, :, None]

    @cached_property
    def crossings(self) -> Chosen:
        return self._among_crossings(self._whole_way.hours)

    def _among_crossings(self, hours: Array) -> Chosen:
        way, settings = self._whole_way, self.settings
        cost = (way.euro + settings.euro_per_hour * np.where(way.offered, hours, 0)) / (
            settings.tonnes_per_lorry
        )
        sensitivity = self.parameters.crossing_sensitivity
        return choose(np.where(way.offered, cost, np.inf), self.sizes.of(self.borders), sensitivity)

    def _mean(self, figure: Array) -> Array:
        return (self.crossings.shares * np.where(self._whole_way.offered, figure, 0)).sum(0)

    @cached_property
    def _over_all_crossings(self) -> tuple[Array, Array]:
        """A load's hours and euro, by mode, zone and place. Together they make up the logsum.

        Crossings and modes are chosen at different values of time, so a scenario's own mean of the
        hours would book a gain or a loss to goods that switch between two equally good crossings.
        It takes the base year's mean, plus what the changes in time add to the logsum when an hour
        is worth what it is in the choice of mode.
        """
        way, base = self._whole_way, self.base
        hour, load = self.settings.euro_per_hour, self.settings.tonnes_per_lorry
        mean = self._mean(way.hours)
        if not base or not base.borders.any() or not hour:
            return mean, self.crossings.cost * load - hour * mean
        old, now = self.stands_for[self.borders], np.where(way.offered, way.hours, 0)
        then = base._whole_way.hours[np.cumsum(base.borders)[old] - 1]
        then = np.where(along_modes(old >= 0, then) & np.isfinite(then), then, now)
        worth = load * values_of_time(self.choice)[self.classes].mean(0)
        worth = np.where(worth > 0, worth, hour)[:, None, None]
        usual = self._among_crossings(then).cost
        changed = self._among_crossings(then + worth / hour * (now - then)).cost
        added = np.subtract(changed, usual, out=np.zeros(usual.shape), where=np.isfinite(usual))
        mean = np.where(np.isfinite(base.crossings.cost), base._over_all_crossings[0], mean)
        return mean + added * load / worth, usual * load - hour * mean

    @cached_property
    def overland(self) -> tuple[Array, Array]:
        """Modes' shares by class, mode, zone and place; and the logsums."""
        hours, euro = self._over_all_crossings
        service = Service(self._mean(self._whole_way.km), hours, euro).only(np.isfinite(euro))
        return self.choice.apply(replace(service, span=self.span), abroad=True)

    @cached_property
    def ship_and_cost(self) -> tuple[Array, Array]:
        """The share that goes by ship, and the logsum: by product, zone and place."""
        if not self.borders.any():
            return np.ones(self.cost_by_ship.shape), self.cost_by_ship
        sensitivity = self.parameters.ship_sensitivity
        costs = np.array([self.cost_by_ship, self.overland[1][self.classes]])
        chosen, logsum = logit(-sensitivity * costs)
        return chosen[0], -logsum / sensitivity

    def route(self, tonnes: Array) -> Routed:
        """From tonnes by product, zone and place."""
        products, zones, places = tonnes.shape
        inland = np.zeros((products, len(MODES), zones, len(self.borders)))
        onward = np.zeros((products, len(MODES), len(self.borders), places))
        by_ship, ports = tonnes * self.ship_and_cost[0], ~self.borders
        for product, kind in enumerate(self.classes):
            chosen, by_sea = self.ports[kind].shares, by_ship[product]
            to_port = np.einsum("gzk,zk->zg", chosen, by_sea)
            inland[product][:, :, ports] = self.inland_split[kind][:, :, ports] * to_port
            onward[product, SEA, ports] = np.einsum("gzk,zk->gk", chosen, by_sea)
        if self.borders.any():
            by_mode = (tonnes - by_ship)[:, None] * self.overland[0][self.classes]
            chosen = self.crossings.shares
            inland[..., self.borders] = np.einsum("pmzk,gmzk->pmzg", by_mode, chosen, optimize=True)
            crossed = np.einsum("pmzk,gmzk->mpgk", by_mode, chosen, optimize=True)
            for mode, at_border in enumerate(AT_BORDER):
                onward[:, at_border, self.borders] += crossed[mode]
        return Routed(inland, onward)
