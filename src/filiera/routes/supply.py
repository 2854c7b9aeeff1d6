"""What each mode offers between the zones and gateways, from the routes on its network."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, positions, ratio
from filiera.places.geography import Geography, on_sphere, straight_km
from filiera.routes.carbon import price_of_trips
from filiera.routes.changes import Changes, with_rise
from filiera.routes.layout import Layout, Networks
from filiera.routes.lines import CARRIERS, Lines, Planner
from filiera.routes.lorries import (
    BEYOND_THE_BORDER,
    against_usual,
    international_trips,
    on_fewer_lorries,
)
from filiera.routes.service import NOT_OFFERED, ROAD, SEA, Service
from filiera_schemas.vocabulary import MODES


class Voyages(NamedTuple):
    service: Service
    quay: Array  # by pair: where the lorry boards, or -1


@dataclass(frozen=True, eq=False)
class Supply:
    layout: Layout
    networks: dict[int, Networks]
    terminals: pd.DataFrame
    zone_km: Array
    costs: pd.DataFrame  # the user's own
    changes: Changes
    before: "Supply | None" = None  # in a scenario: the same points, without the changes

    @property
    def points(self) -> pd.DataFrame:
        """The zones and then the gateways, with the `hours` and `euro` that it takes to pass."""
        return self.layout.points

    @property
    def serves_a_seaport(self) -> Array:
        """By pair of points: whether either end is one."""
        is_gateway = np.arange(len(self.points)) >= len(self.zone_km)
        is_port = is_gateway & ~self.points["border"].to_numpy()
        return is_port | is_port[:, None]

    @property
    def free_flowing(self) -> "Supply":
        """Without the delays of congestion."""
        return self

    @cached_property
    def lines(self) -> Lines:
        if self.before:
            return self.before.lines.on(self.networks)
        return Planner(self.layout, self.networks, self.terminals, self.zone_km).lines()

    @cached_property
    def international(self) -> Array:
        """By mode and pair of points."""
        return international_trips(self.points, self.layout.finest)

    def per_lorry(self, service: Service, international: Array) -> Service:
        """With the money and CO2 of the lorries that such trips take."""
        factor = against_usual(self.layout.settings, international)
        return on_fewer_lorries(service, factor, self.layout.rates)

    @cached_property
    def journeys(self) -> Service:
        """By mode and pair of points, without what the gateways add."""
        service = self._with_given(self.estimate) if len(self.costs) else self.estimate
        return service + self.changes.savings(self._euro_per_hour)

    @property
    def _euro_per_hour(self) -> Array:
        """What the carrier's hour costs a load, by mode."""
        return np.array([self.layout.rates[mode].euro_per_hour for mode in MODES])

    @property
    def _at_gateways(self) -> Service:
        """By mode and point. At a border the vehicle waits, and in a port the cargo alone."""
        hours, charge = (self.points[figure].to_numpy(float) for figure in ("hours", "euro"))
        by_land = np.where(np.arange(len(MODES)) == SEA, ROAD, np.arange(len(MODES)))
        in_port = self.layout.rates["ship"].euro_per_hour
        waiting = self._euro_per_hour * against_usual(
            self.layout.settings, BEYOND_THE_BORDER.ravel()
        )
        paid = np.where(self.points["border"], waiting[by_land, None], in_port)
        return Service(np.zeros(()), hours, charge + paid * hours, toll=charge)

    @cached_property
    def service(self) -> Service:
        service = self.journeys + self._at_gateways[:, :, None] + self._at_gateways[:, None]
        if np.any(self.changes.carbon):
            service += Service(np.zeros(()), np.zeros(()), self.carbon, toll=self.carbon)
        span = straight_km(*[on_sphere(self.points)] * 2)
        np.fill_diagonal(span[: len(self.zone_km)], self.zone_km.diagonal() / self.layout.detour)
        return replace(service.only(service.offered), span=span)

    @cached_property
    def lorry_co2(self) -> Array:
        """Tonnes for a load, by mode and pair. A lorry that feeds a train or a ship is as clean as
        one that drives the whole way."""
        trips, settings = self.journeys, self.layout.settings
        usual = self.layout.rates["road"].co2_grams_per_tonne_km * trips.lorry_km
        grams = usual * against_usual(settings, self.international)
        by_road = usual[ROAD] + trips.more_co2[ROAD]
        cleaner = np.where(
            grams[ROAD] > 0, ratio(by_road, grams[ROAD]), 1 + self.changes.at_home(ROAD).overall[3]
        )
        return grams * cleaner * settings.tonnes_per_lorry / 1e6

    @cached_property
    def carbon(self) -> Array:
        """The charge on that CO2, in euro. Lorries keep to their routes."""
        if not np.any(self.changes.carbon):
            return np.zeros(())
        return self.lorry_co2 * price_of_trips(self.lines.road, self.points, self.changes)

    @cached_property
    def estimate(self) -> Service:
        by_mode = {ROAD: self._by_road(), SEA: self.voyages.service}
        by_mode |= {mode: self._by_carrier(mode) for mode in self.lines.carriers}
        usual = Service.stacked([by_mode.get(mode, NOT_OFFERED) for mode in range(len(MODES))])
        return self.per_lorry(usual, self.international)

    def _fixed(self, mode: int) -> Service:
        rates = self.layout.rates[MODES[mode]]
        return with_rise(rates.fixed, self.changes.at_home(mode), rates)

    def _by_road(self) -> Service:
        among = (slice(len(self.points)),) * 2
        return self._fixed(ROAD) + self.lines.road.service(self.changes.at_home(ROAD), among)

    def _by_carrier(self, mode: int) -> Service:
        """A lorry to the station, the train or barge, and a lorry again."""
        road, feeders, row = self.changes.at_home(ROAD), self.lines.feeders, CARRIERS.index(mode)
        lorries = feeders.service(road, np.s_[0, row, :, None]) + feeders.service(
            road, np.s_[1, row, None, :]
        )
        carried = self.lines.carriers[mode].service(self.changes.at_home(mode))
        return self._fixed(mode) + carried + lorries

    @cached_property
    def voyages(self) -> Voyages:
        """A lorry to a quay, the ship, and on."""
        sails = self.quay >= 0
        voyage = self._voyage(self.quay).only(sails) if sails.any() else NOT_OFFERED
        return Voyages(voyage.where(sails, self._by_several_ships()), self.quay)

    @cached_property
    def quay(self) -> Array:
        """Each pair keeps to the base year's cheapest ship."""
        if self.before:
            return self.before.quay
        quays, count = self.layout.quays, len(self.points)
        least, quay = np.full((count, count), np.inf), np.full((count, count), -1)
        land = np.where(self.lines.road.routes.found, self.lines.road.usual_km, np.inf)
        land, may_sail = land[:count, :count], ~self._to_own_port
        for port in np.flatnonzero(~quays["shuttle"].to_numpy(bool)):
            voyage = self._voyage(np.full_like(quay, port))
            # A ship competes with the road only where it takes most of the way.
            sensible = np.isinf(land) | (voyage.lorry_km < np.minimum(quays["km"].iloc[port], land))
            sensible &= may_sail & voyage.offered
            cost = np.where(sensible, self._generalised_cost(voyage), np.inf)
            least, quay = np.minimum(cost, least), np.where(cost < least, port, quay)
        return quay

    @property
    def _to_own_port(self) -> Array:
        """By pair: a seaport and a place on the same land. Nobody ships a lorry along the coast to
        meet another ship; cargo that changes ship is part of the ports' own traffic."""
        land = pd.factorize(self.points["island"])[0]
        return self.serves_a_seaport & np.equal.outer(land, land)

    def _generalised_cost(self, service: Service) -> Array:
        hours = np.where(service.offered, service.hours, 0)
        return service.euro + self.layout.settings.euro_per_hour * hours

    def _voyage(self, quay: Array) -> Service:
        count, road, rise = len(self.points), self.lines.road, self.changes.at_home(ROAD)
        quay, (origin, destination) = np.maximum(quay, 0), np.indices(quay.shape)
        lorries = road.service(rise, (origin, count + quay))
        lorries += road.service(rise, (count + (quay ^ 1), destination))
        return lorries + self._fixed(ROAD) + self._at_sea(self.layout.quays["km"].to_numpy()[quay])

    def _at_sea(self, km: Array) -> Service:
        rates = self.layout.rates["sea"]
        return with_rise(rates.fixed + rates.moving(km), self.changes.at_home(SEA), rates)

    def _by_several_ships(self) -> Service:
        """Between islands that no one ship joins: the shortest way, all at the ship's tariff."""
        km = (self.before or self)._km_between_islands
        return self._at_sea(np.where(np.isfinite(km), km, 0)).only(np.isfinite(km))

    @cached_property
    def _km_between_islands(self) -> Array:
        """Infinite where a road joins two points."""
        count, km = (
            len(self.points),
            Geography(self.points, self.layout.quays, self.layout.detour).km(),
        )
        return np.where(self.lines.road.routes.found[:count, :count], np.inf, km)

    def _with_given(self, estimate: Service) -> Service:
        """The user's times and costs, which shocks move as they move the estimates.

        A mode that the user offers where we do not takes the shortest way.
        """
        codes, usual = self.points["zone"], (self.before or self).estimate
        axes = {"mode": MODES, "origin": codes, "destination": codes}
        at = tuple(positions(self.costs[key], axis) for key, axis in axes.items())
        hours, euro, given = np.zeros((3, *usual.km.shape))
        hours[at], euro[at], given[at] = self.costs["hours"], self.costs["euro"], 1
        both = usual.offered & estimate.offered
        overall = np.stack([self.changes.at_home(m).overall for m in range(len(MODES))], 1)
        moved = [
            ratio(np.where(both, now, 1), np.where(both, then, 1), 1)
            for now, then in (
                (estimate.hours, usual.hours),
                (estimate.euro - estimate.toll, usual.euro - usual.toll),
            )
        ]
        slower, dearer = np.where(both, moved, 1 + overall[:2])
        rates = [self.layout.rates[mode] for mode in MODES]
        shortest = np.where(usual.offered, usual.km, np.inf).min(0)
        km = np.where(both, estimate.km, shortest)
        driven = np.where(
            both, estimate.lorry_km, km * (np.arange(len(MODES)) == ROAD)[:, None, None]
        )
        trips, grams = np.array([(r.trips, r.co2_grams_per_tonne_km) for r in rates]).T[
            ..., None, None
        ]
        more_toll = np.where(both, estimate.toll - usual.toll, km * overall[2] * trips)
        more_co2 = np.where(both, estimate.more_co2, km * overall[3] * grams)
        # The user's euro holds the base year's tolls. A change in them is paid as it is collected.
        toll = np.minimum(usual.toll, euro)
        markup = (euro - toll) * np.where(both, ratio(estimate.markup, usual.work), overall[1])
        euro, toll = (euro - toll) * dearer + toll + more_toll, toll + more_toll
        theirs = Service(km, hours * slower, euro, None, driven, toll, more_co2, markup)
        return theirs.only(both | ~usual.offered).where(given > 0, estimate)
