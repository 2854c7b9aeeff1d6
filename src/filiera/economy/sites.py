"""The sites on which shocks act: the zones of the scenario's level, and smaller places if named.

A scenario that is solved by province may name a town. That town's province is then split into its
towns, each with its own output, jobs and demand. Shocks are sized and checked site by site, and
then added up to the provinces. Arrays are by site, and then by product or industry.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.accounts.local import Accounts
from filiera.core.arrays import Array, ratio, to_array
from filiera.core.zones import starts
from filiera.economy.baseline import Baseline
from filiera_schemas.vocabulary import USES


@dataclass(frozen=True)
class Sites:
    baseline: Baseline
    finer_level: str  # that of the places into which zones are split
    first_place: Array  # each site's first position in that level
    zone: Array  # each site's position in the scenario's level
    is_part: Array  # whether a site is only a part of its zone

    def cover(self, labels: Iterable[str]) -> Array:
        """1 for the sites that the labels name, and 0 for the others. No label means all."""
        return self.baseline.places.cover(labels, self.finer_level)[self.first_place]

    def add_up(self, values: Array) -> Array:
        """From sites to the zones of the scenario's level."""
        return np.add.reduceat(values, starts(self.zone)) if self.is_part.any() else values

    def shares(self, values: Array) -> Array:
        """Each site's share of a figure in its zone; equal shares where the zone has none."""
        weights = np.where(self.add_up(values)[self.zone] != 0, values, 1.0)
        return weights / self.add_up(weights)[self.zone]

    def name(self, site: int) -> str:
        level, position = (
            (self.finer_level, self.first_place[site])
            if self.is_part[site]
            else (self.baseline.level, self.zone[site])
        )
        place = self.baseline.places.zones.at(level).iloc[position]
        return f"{place['name']} ({place['zone']})"

    @cached_property
    def population_share(self) -> Array:
        """Of the site's zone."""
        zones = self.baseline.places.zones
        people = zones.add_up(zones.people, self.finer_level)
        return self.shares(np.add.reduceat(people, self.first_place))

    @cached_property
    def accounts(self) -> Accounts:
        whole = self.baseline.accounts
        if not self.is_part.any():
            return whole
        rows = self._rows(f"accounts/{self.finer_level}")
        parts = Accounts.from_frame(rows, self._codes, self.baseline.national.products.codes)
        return Accounts(
            self._joined(whole.output, parts.output),
            self._joined(whole.domestic, parts.domestic),
            self._joined(whole.foreign, parts.foreign),
        )

    def final_demand(self, use: str) -> Array:
        """With imports."""
        accounts, position = self.accounts, USES.index(use)
        return accounts.domestic[:, :, position] + accounts.foreign[:, :, position]

    @cached_property
    def foreign_visitors(self) -> Array:
        baseline, zones = self.baseline, self.baseline.places.zones
        whole = baseline.foreign_visitors
        if not self.is_part.any() or not whole.any():
            return whole[self.zone]
        finest = zones.codes(zones.finest)
        members = [zones.members[code] for code in self._codes]
        codes = [finest[position] for member in members for position in member]
        rows = baseline.tables.of_zones("work/visitors", codes).query("origin == 'foreign'")
        spent = to_array(rows, {"zone": codes, "product": baseline.national.products.codes})
        parts = np.add.reduceat(spent, np.cumsum([0, *map(len, members[:-1])]))
        return whole[self.zone] * self.shares(self._joined(whole, parts))

    @cached_property
    def output(self) -> Array:
        return self._of_industries(self.baseline.production.output, "output")

    @cached_property
    def jobs_per_output(self) -> Array:
        """The zone's, where a site lacks the industry."""
        production = self.baseline.production
        usual = production.rates["jobs"]
        jobs = self._of_industries(production.output * usual, "employment")
        own = self.is_part[:, None] & (self.output > 0)
        return np.where(own, ratio(jobs, self.output), usual[self.zone])

    def _of_industries(self, whole: Array, column: str) -> Array:
        if not self.is_part.any():
            return whole
        axes = {"zone": self._codes, "industry": self.baseline.national.industries.codes}
        return self._joined(whole, to_array(self._industries, axes, column))

    @cached_property
    def _industries(self) -> pd.DataFrame:
        return self._rows(f"industries/{self.finer_level}")

    @cached_property
    def _codes(self) -> list[str]:
        """Of the sites that are parts of zones."""
        codes = self.baseline.places.zones.codes(self.finer_level)
        return [codes[position] for position in self.first_place[self.is_part]]

    def _rows(self, table: str) -> pd.DataFrame:
        return self.baseline.tables.of_zones(table, self._codes)

    def _joined(self, of_zones: Array, of_parts: Array) -> Array:
        values = of_zones[self.zone]
        values[self.is_part] = of_parts
        return values


def sites_of(baseline: Baseline, named: Sequence[Sequence[str]] = ()) -> Sites:
    """Split the zones of which a shock names only a part. `named` has each shock's places."""
    zones = baseline.places.zones
    chosen = [baseline.places.cover(labels, zones.finest) for labels in named if labels]
    by_shock = np.reshape(chosen, (-1, len(zones.people))).T

    def partly_named(level: str) -> Array:
        count = zones.add_up(by_shock, level)
        whole = np.bincount(zones.ancestors(level))[:, None]
        return np.any((count > 0) & (count < whole), axis=1)

    levels = zones.levels[zones.levels.index(baseline.level) :]
    finer_level = next(level for level in levels if not partly_named(level).any())
    zone = zones.ancestors(baseline.level, finer_level)
    is_part = partly_named(baseline.level)[zone]
    first_place = np.union1d(starts(zone), np.flatnonzero(is_part))
    return Sites(baseline, finer_level, first_place, zone[first_place], is_part[first_place])
